//! A series in closed form, whether it was just solved or read back.

mod cancellation;
mod compact;
mod rounded;

use homotopia_algebra::{Atom, Basis, Function, Precision, Scalar};
use homotopia_method::{Combination, ConstantKind, Expansion, Part};
use homotopia_notation::Formula;
use homotopia_syntax::Result;

use crate::Posed;
pub use compact::Compact;

/// Up to this order exact arithmetic is quick, and it shows which decimals end.
const EXACT_UP_TO: usize = 20;

/// Which parts of a series are wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Parts {
    /// u_0 + ... + u_M.
    #[default]
    Sum,
    /// Each u_m.
    Each,
}

impl Parts {
    /// Those of a series of `order`.
    pub fn up_to(self, order: usize) -> Vec<Part> {
        match self {
            Self::Sum => vec![Part::Sum(order)],
            Self::Each => (0..=order).map(Part::Term).collect(),
        }
    }
}

/// The coefficients of a series.
#[derive(Clone, Debug)]
pub enum Body {
    /// The terms of the solver, from which every part follows.
    Solved(Expansion),
    /// For each unknown, the functions that are these parts.
    Stored(Parts, Vec<Vec<Function>>),
}

/// The series of all unknowns, with what a reader needs to know of it.
#[derive(Clone, Debug)]
pub struct Listing {
    /// `ham`, `hpm`, `adm` or `taylor`.
    pub method: String,
    /// The name of the variable.
    pub variable: String,
    /// The basis functions are those of the variable less this.
    pub centre: Scalar,
    /// The names of the unknowns.
    pub unknowns: Vec<String>,
    /// The kind of the last of them, if it is a constant. With a frequency ω, the basis functions are those of ωt.
    pub constant: Option<ConstantKind>,
    /// The order.
    pub order: usize,
    /// The free symbols.
    pub symbols: Vec<Atom>,
    /// The denominators that are assumed not to be zero.
    pub assumed_nonzero: Vec<Scalar>,
    /// What is assumed to be positive.
    pub assumed_positive: Vec<Scalar>,
    /// The digits that stored coefficients were rounded to.
    pub rounded_to: Option<usize>,
    /// The coefficients.
    pub body: Body,
}

/// The terms of one part of one unknown's series in reading order, each computed when it is asked for.
pub enum Terms<'a> {
    /// Of a series that was solved.
    Solved(Combination<'a>),
    /// Of one that was stored.
    Stored(Vec<(Basis, Scalar)>),
}

impl Terms<'_> {
    /// The count of basis functions.
    pub fn count(&self) -> usize {
        match self {
            Self::Solved(combination) => combination.size(),
            Self::Stored(terms) => terms.len(),
        }
    }

    /// The k-th basis function and its coefficient, which may be zero.
    pub fn get(&self, k: usize) -> (Basis, Scalar) {
        match self {
            Self::Solved(combination) => combination.term(k),
            Self::Stored(terms) => terms[k].clone(),
        }
    }
}

impl Listing {
    /// The name of the frequency, if the series is an oscillator's.
    pub fn frequency(&self) -> Option<&str> {
        self.unknowns.last().filter(|_| self.constant == Some(ConstantKind::Frequency)).map(String::as_str)
    }

    /// The exact series up to `order`.
    pub fn exact(posed: &Posed, order: usize) -> Result<Self> {
        let expansion = posed.at_given_place(posed.centred().1.exact(order)?, Precision::EXACT)?;
        let assumed_nonzero = expansion.assumed_nonzero();
        Ok(Self { assumed_nonzero, ..Self::of(posed, order, Body::Solved(expansion)) })
    }

    /// The series, of which only `parts` to `digits` digits are wanted. Floating point is used where it pays.
    pub fn rounded(posed: &Posed, order: usize, parts: Parts, digits: usize) -> Result<Self> {
        posed.problem().limits().check_order(order)?;
        let exact_up_to = if posed.problem().system.is_partial() { rounded::EXACT_ORDERS } else { EXACT_UP_TO };
        if order > exact_up_to
            && let Some(functions) = rounded::rounded_series(&posed.centred().1, &parts.up_to(order), digits)?
        {
            let body = Body::Stored(parts, functions);
            return Ok(Self { rounded_to: Some(digits), ..Self::of(posed, order, body) });
        }
        Self::exact(posed, order)
    }

    /// What an unknown function is a function of.
    pub fn argument(&self) -> Formula {
        Formula::arguments(self.symbols.iter().filter(|x| x.is_coordinate()).map(Atom::formula), &self.variable)
    }

    /// What the basis functions are functions of.
    pub fn basis_argument(&self) -> Formula {
        let phase = Formula::product(self.frequency().into_iter().chain([&*self.variable]).map(Formula::name));
        Formula::sum([phase, (-&self.centre).formula()])
    }

    fn of(posed: &Posed, order: usize, body: Body) -> Self {
        let problem = posed.problem();
        let space = problem.system.space();
        let mut symbols = problem.symbols();
        space.place.values().for_each(|value| value.collect_symbols(&mut symbols));
        let coordinates = space.coordinates.iter().filter(|x| !space.place.contains_key(x)).cloned();
        Self {
            method: problem.method.name().to_owned(),
            variable: problem.variable().to_owned(),
            centre: posed.centred().0,
            unknowns: problem.names().into_iter().map(str::to_owned).collect(),
            constant: problem.unknowns().constants.last().map(|constant| constant.kind),
            order,
            symbols: coordinates.chain(symbols.into_iter().filter(|x| !x.is_coordinate())).collect(),
            assumed_nonzero: Vec::new(),
            assumed_positive: problem.assumed_positive(),
            rounded_to: None,
            body,
        }
    }

    /// One part of one unknown's series.
    pub fn function(&self, unknown: usize, part: Part) -> Function {
        match (&self.body, part) {
            (Body::Stored(Parts::Each, functions), Part::Term(m)) => functions[unknown][m].clone(),
            (Body::Stored(_, functions), _) => Function::sum(functions[unknown].iter().cloned()),
            (Body::Solved(expansion), _) => expansion.combination(unknown, part).function(),
        }
    }

    /// The same, term by term.
    pub fn terms(&self, unknown: usize, part: Part) -> Terms<'_> {
        match &self.body {
            Body::Solved(expansion) => Terms::Solved(expansion.combination(unknown, part)),
            Body::Stored(..) => {
                let mut terms = self.function(unknown, part).into_terms();
                Basis::sort_for_reading(&mut terms, |(basis, _)| basis);
                Terms::Stored(terms)
            }
        }
    }
}
