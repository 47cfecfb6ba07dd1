//! Which resolution to solve next, given how far the last two fall short of a goal.

use homotopia_syntax::{Choice, Diagnostic, Result, message};

use crate::discrete::Resolution;

/// The most digits that can be asked for. The tables of a piece grow as their cube.
const MAX_DIGITS: usize = 500;
/// A resolution has this many digits more than seem to be needed, since a margin costs less than one more run.
const MARGIN: usize = 2;
/// The two resolutions that are compared are at least this many digits apart.
const SEPARATION: usize = 4;
/// No coarser resolution is tried.
const LEAST_DIGITS: usize = 4;
/// A value that has no digit at this many more than are asked for, and is tiny, is taken for zero.
const DIGITS_FOR_ZERO: usize = 18;
/// Where no digit is settled the resolution is doubled, and raised by at least this many digits.
const LEAST_LEAP: usize = 20;
/// It rises by no more than so many such leaps at once, since the growth along a wrong solution may be far too large.
const MAX_LEAPS: usize = 4;

/// How a run was solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Collocation,
    Taylor,
}

/// How much work a solution may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// For a solution that was asked for.
    Full,
    /// For a check on a series, which must not hold that up.
    Brief,
}

impl Effort {
    pub(crate) fn max_unknowns(self) -> usize {
        match self {
            Self::Full => 3_000_000,
            Self::Brief => 150_000,
        }
    }

    /// How many digits the resolution may have beyond those that are asked for.
    fn max_extra_digits(self, method: Method) -> usize {
        match (self, method) {
            (Self::Full, Method::Collocation) => 100,
            (Self::Full, Method::Taylor) => 400,
            (Self::Brief, Method::Collocation) => 24,
            (Self::Brief, Method::Taylor) => 120,
        }
    }
}

/// What an error is measured against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// The value itself, as in a table.
    Value,
    /// The largest value of its quantity at the points, as in a figure.
    Column,
}

/// How accurate some values are to be.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// The count of digits.
    pub digits: usize,
    /// What they are digits of.
    pub measure: Measure,
    /// How much work that may take.
    pub effort: Effort,
}

impl Goal {
    /// The highest resolution that is tried for it.
    pub(crate) fn finest(self, method: Method) -> Resolution {
        Resolution { digits: self.digits + self.effort.max_extra_digits(method) }
    }
}

/// What to solve next.
pub(crate) enum Next {
    /// Nothing: the goal is met, or cannot be.
    Stop,
    /// One finer run, to be held against the finest so far.
    One(Resolution),
    /// Two new runs, of which this is the coarser. The finest so far would fall short too.
    Pair(Resolution),
}

/// The way to one goal.
pub(crate) struct Refinement {
    goal: Goal,
    last_deficit: f64,
}

impl Resolution {
    /// The resolution that this one is held against.
    pub fn finer(self) -> Self {
        Self { digits: self.digits + SEPARATION }
    }

    /// The one to fall back on where this one cannot be reached.
    pub fn coarser(self) -> Option<Self> {
        (self.digits > LEAST_DIGITS).then(|| Self { digits: (2 * self.digits / 3).max(LEAST_DIGITS) })
    }
}

impl Refinement {
    pub fn new(goal: Goal) -> Result<Self> {
        if goal.digits > MAX_DIGITS {
            return Err(Diagnostic::limit(format!("a solution has at most {MAX_DIGITS} digits"))
                .help(message!["ask for fewer ", Choice::Digits]));
        }
        Ok(Self { goal, last_deficit: f64::INFINITY })
    }

    pub fn first(&self) -> Resolution {
        Resolution { digits: self.goal.digits + MARGIN }.max(Resolution::SEARCH)
    }

    /// How many digits the `coarse` run lacks for a tiny value with no digit to be taken for zero.
    pub fn deficit_of_zero(&self, coarse: Resolution) -> f64 {
        (self.goal.digits + DIGITS_FOR_ZERO).saturating_sub(coarse.digits) as f64
    }

    /// Whether a high resolution has gained nothing on the last. Only an initial-value problem may then still yield.
    pub fn has_stalled(&self, coarse: Resolution, deficit: f64) -> bool {
        self.deficit_of_zero(coarse) == 0.0 && deficit >= self.last_deficit
    }

    /// `deficit` is how many digits the `coarse` run lacks, by its distance from the `fine` one.
    pub fn next(&mut self, [coarse, fine]: [Resolution; 2], method: Method, deficit: f64) -> Next {
        self.last_deficit = deficit;
        let finest = self.goal.finest(method);
        // With no digit at all, the error may be far larger than the distance shows.
        let has_no_digit = deficit > self.goal.digits as f64 + 1.0;
        let leap = coarse.digits.max(LEAST_LEAP);
        let rise = (deficit.ceil() as usize).clamp(if has_no_digit { leap } else { 0 }, MAX_LEAPS * leap);
        let needed = Resolution { digits: coarse.digits + rise };
        let single = needed.max(fine.finer());
        let pair = Resolution { digits: single.digits + MARGIN };
        match single {
            _ if deficit <= 0.0 || fine.finer() > finest => Next::Stop,
            _ if needed > fine && pair.finer() <= finest => Next::Pair(pair),
            single => Next::One(single.min(finest)),
        }
    }
}
