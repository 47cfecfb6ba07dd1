//! What a problem is asked for.

use homotopia_syntax::{Choice, message};

use crate::{Error, Result, setters};

/// The choices that each question reads.
pub(crate) mod reads {
    use homotopia_syntax::Choice::{self, *};

    pub const VALUES: &[Choice] = &[Space, At, Of, Order, Digits, Pade, Multistage, Tolerance];
    pub const RESIDUALS_AT: &[Choice] = &[Space, At, Order, Digits, Pade, Multistage, Tolerance];
    pub const SQUARED_RESIDUALS: &[Choice] = &[Space, Over, Order, Orders, Digits];
    pub const COMPARISON: &[Choice] = &[Space, At, Over, Of, Order, Digits, Pade, Multistage, Tolerance];
    pub const HBAR_CURVES: &[Choice] = &[Space, Over, Of, Order, Orders, Digits, Tolerance, Range, Points];
    pub const MINIMA: &[Choice] = &[Space, Over, Order, Digits, Range, Equation];
    pub const PIECES: &[Choice] = &[Over, Order, Digits, Tolerance];
    pub const PLOT: &[Choice] = &[Over, Of, Against, Order, Orders, Digits, Pade, Multistage, Tolerance];
    pub const FIELD_PLOT: &[Choice] = &[Space, At, Over, Of, Order, Orders, Digits, Pade];
    pub const SOLVE: &[Choice] = &[At, Over, Of, Digits, Vary, Branches];
    pub const SOLVED: &[Choice] = &[At, Over, Of, Digits];
    pub const SOLUTION_FORMULAS: &[Choice] = &[Over, Digits, Branches];
    pub const SOLUTION_PLOT: &[Choice] = &[Over, Of, Against, Vary, Branches];
    pub const REPORT: &[Choice] = HBAR_CURVES;
}

/// Points, orders and other choices. Each method of [`Problem`](crate::Problem) says which of them it reads.
///
/// Numbers are text in the model language, so `0.1`, `1/3` and `pi/2` are exact.
#[derive(Clone, Debug, Default)]
pub struct Query {
    pub(crate) at: Option<String>,
    pub(crate) over: Option<String>,
    pub(crate) of: Vec<String>,
    pub(crate) against: Option<String>,
    pub(crate) order: Option<usize>,
    pub(crate) orders: Vec<usize>,
    pub(crate) digits: Option<usize>,
    pub(crate) pade: Option<usize>,
    pub(crate) multistage: bool,
    pub(crate) tolerance: Option<String>,
    pub(crate) vary: Option<(String, String)>,
    pub(crate) range: Option<String>,
    pub(crate) points: Option<usize>,
    pub(crate) equation: Option<String>,
    pub(crate) branches: bool,
    pub(crate) space: Vec<(String, String)>,
}

impl Query {
    /// A query with every choice at its default.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// Points, such as `0.5`, `0.1,pi/2` or `0:1:0.1`.
        at(points: &str) => Some(points.to_owned());
        /// An interval, such as `0:1` or `0:inf`. The default is that of a boundary-value problem.
        over(interval: &str) => Some(interval.to_owned());
        /// Draws against this expression rather than the variable, which makes a phase portrait.
        against(expression: &str) => Some(expression.to_owned());
        /// Sums u_0 to u_order.
        order(order: usize) => Some(order);
        /// Several orders, to be shown side by side.
        orders(orders: &[usize]) => orders.to_vec();
        /// The count of significant digits, by default 10.
        digits(digits: usize) => Some(digits);
        /// Takes the \[N/N\] homotopy-Padé approximant, from order 2N, in place of the sum.
        pade(degree: usize) => Some(degree);
        /// Restarts the series in steps that meet the tolerance.
        multistage(multistage: bool) => multistage;
        /// The tolerance of the stages, of a comparison, or of the flatness of an hbar-curve.
        tolerance(tolerance: &str) => Some(tolerance.to_owned());
        /// The values of hbar to look at, such as `-2:0` or `-2:0:0.1`.
        range(range: &str) => Some(range.to_owned());
        /// The count of points in that range.
        points(count: usize) => Some(count);
        /// Takes the residual of this unknown's equation alone.
        equation(unknown: &str) => Some(unknown.to_owned());
        /// Looks for the other solutions of a boundary-value problem too.
        branches(branches: bool) => branches;
    }

    /// Adds an expression to show, such as `f''`, `S + I` or `S(1)`. The default is each unknown.
    #[must_use]
    pub fn of(mut self, expression: &str) -> Self {
        self.of.push(expression.to_owned());
        self
    }

    /// Lets a space variable of a PDE run through `values`, which are given as points are. Each call adds one variable.
    #[must_use]
    pub fn space(mut self, name: &str, values: &str) -> Self {
        self.space.push((name.to_owned(), values.to_owned()));
        self
    }

    /// Repeats the work for each of the `values` of a parameter, given as points are.
    #[must_use]
    pub fn vary(self, name: &str, values: &str) -> Self {
        Self { vary: Some((name.to_owned(), values.to_owned())), ..self }
    }

    /// The highest order that is named.
    pub(crate) fn given_order(&self) -> Option<usize> {
        self.orders.iter().copied().max().or(self.order)
    }

    /// The order that a Padé approximant needs, or 0.
    pub(crate) fn pade_order(&self) -> usize {
        self.pade.unwrap_or(0).saturating_mul(2)
    }

    /// The query with the choices in `read`, and every other at its default.
    pub(crate) fn only(&self, read: &[Choice]) -> Self {
        fn kept<T: Clone + Default>(is_read: bool, value: &T) -> T {
            if is_read { value.clone() } else { T::default() }
        }
        let reads = |choice: Choice| read.contains(&choice);
        // Where several orders cannot be shown, the highest stands for them. Stages choose their own.
        let order = if reads(Choice::Orders) || self.multistage { self.order } else { self.given_order() };
        Self {
            at: kept(reads(Choice::At), &self.at),
            over: kept(reads(Choice::Over), &self.over),
            of: kept(reads(Choice::Of), &self.of),
            against: kept(reads(Choice::Against), &self.against),
            order: kept(reads(Choice::Order), &order),
            orders: kept(reads(Choice::Orders), &self.orders),
            digits: kept(reads(Choice::Digits), &self.digits),
            pade: kept(reads(Choice::Pade), &self.pade),
            multistage: kept(reads(Choice::Multistage), &self.multistage),
            tolerance: kept(reads(Choice::Tolerance), &self.tolerance),
            vary: kept(reads(Choice::Vary), &self.vary),
            range: kept(reads(Choice::Range), &self.range),
            points: kept(reads(Choice::Points), &self.points),
            equation: kept(reads(Choice::Equation), &self.equation),
            branches: kept(reads(Choice::Branches), &self.branches),
            space: kept(reads(Choice::Space), &self.space),
        }
    }

    /// Refuses a choice that was made and is not in `read`.
    pub(crate) fn refuse_all_but(&self, read: &[Choice]) -> Result<()> {
        let is_made = [
            (Choice::At, self.at.is_some()),
            (Choice::Over, self.over.is_some()),
            (Choice::Of, !self.of.is_empty()),
            (Choice::Against, self.against.is_some()),
            (Choice::Order, self.order.is_some()),
            (Choice::Orders, !self.orders.is_empty()),
            (Choice::Digits, self.digits.is_some()),
            (Choice::Pade, self.pade.is_some()),
            (Choice::Multistage, self.multistage),
            (Choice::Tolerance, self.tolerance.is_some()),
            (Choice::Vary, self.vary.is_some()),
            (Choice::Range, self.range.is_some()),
            (Choice::Points, self.points.is_some()),
            (Choice::Equation, self.equation.is_some()),
            (Choice::Branches, self.branches),
            (Choice::Space, !self.space.is_empty()),
        ];
        match is_made.into_iter().find(|(choice, is_made)| *is_made && !read.contains(choice)) {
            Some((choice, _)) => Err(Error::new(message![choice, " does not apply to this result"], "leave it out")),
            None => Ok(()),
        }
    }
}
