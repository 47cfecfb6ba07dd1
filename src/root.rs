//! Roots of one equation, by the Newton-Raphson HAM.

use std::io::Write;

use homotopia_algebra::Scalar;
use homotopia_analysis::{self as analysis, HbarRule, NewtonHam, ScalarEquation};
use homotopia_method::Reader;
use homotopia_question::read_number;
use homotopia_syntax::{Choice, message};

use crate::{Error, Format, Limits, Note, Number, Query, Result, Table, setters, with_deep_stack};

/// Zhang's Newton-Raphson HAM for f(x) = 0. Order 0 is Newton's method, and order 1 at hbar = -1 is Householder's.
///
/// ```
/// let root = homotopia::Root::of("x^2 = 2").digits(12).find("1")?.root();
/// assert_eq!(root.to_string(), "1.41421356237");
/// # Ok::<(), homotopia::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Root {
    equation: Option<String>,
    values: Vec<(String, String)>,
    order: usize,
    digits: usize,
    iterations: usize,
    update_hbar: bool,
    limits: Limits,
}

/// The way to a root.
#[derive(Clone, Debug)]
pub struct Iterates {
    content: analysis::Iterates,
    pub(crate) notes: Vec<Note>,
}

impl Iterates {
    /// The root, with every digit proven.
    pub fn root(&self) -> Number {
        Number(self.content.root.clone())
    }

    /// A row for each iterate.
    pub fn table(&self) -> Table {
        Table::new(&self.content, &self.notes)
    }
}

impl Root {
    /// The method for any f, which has a formula but nothing to solve.
    pub fn generic() -> Self {
        Self {
            equation: None,
            values: Vec::new(),
            order: 2,
            digits: 20,
            iterations: 200,
            update_hbar: false,
            limits: Limits::default(),
        }
    }

    /// The method for an expression that is to be zero, or for an equation.
    pub fn of(equation: &str) -> Self {
        Self { equation: Some(equation.to_owned()), ..Self::generic() }
    }

    setters! {
        /// The order M of each step.
        order(order: usize) => order;
        /// The count of significant digits.
        digits(digits: usize) => digits;
        /// Gives up after this many iterations.
        iterations(most: usize) => most;
        /// Improves hbar by a Newton step at each iteration.
        update_hbar(update: bool) => update;
        /// The limits.
        limits(limits: Limits) => limits;
    }

    /// Gives a value to `hbar` or to a parameter of the equation.
    #[must_use]
    pub fn set(mut self, name: &str, value: &str) -> Self {
        let name = if matches!(name, "ħ" | "ℏ") { "hbar" } else { name };
        self.values.retain(|(earlier, _)| earlier != name);
        self.values.push((name.to_owned(), value.to_owned()));
        self
    }

    /// The same, with the options that `query` gives.
    pub(crate) fn with_options(self, query: &Query) -> Self {
        Self {
            order: query.order.unwrap_or(self.order),
            digits: query.digits.unwrap_or(self.digits),
            iterations: query.iterations.unwrap_or(self.iterations),
            update_hbar: query.update_hbar,
            ..self
        }
    }

    fn parts(&self) -> Result<(NewtonHam, Option<ScalarEquation>, Option<Scalar>)> {
        let limits = self.limits.of_method();
        let equation =
            self.equation.as_ref().map(|text| ScalarEquation::read(text, &self.values, limits)).transpose()?;
        if let (None, Some((name, _))) = (&equation, self.values.iter().find(|(name, _)| name != "hbar")) {
            return Err(Error::new(format!("the formula has no name `{name}`"), "did you mean `hbar`?"));
        }
        let hbar = self.values.iter().find(|(name, _)| name == "hbar");
        let hbar = hbar
            .map(|(_, value)| read_number(&mut Reader::in_variable("x", limits)?, &"hbar".into(), value))
            .transpose()?;
        Ok((NewtonHam::new(self.order, limits)?, equation, hbar))
    }

    /// The table of [`Self::find`]. The rows are the iterates, and the finding is the root.
    pub fn solve(&self, start: &str) -> Result<Table> {
        Ok(self.find(start)?.table())
    }

    /// Iterates from `start` until every digit of the root is proven.
    pub fn find(&self, start: &str) -> Result<Iterates> {
        with_deep_stack(|| {
            crate::limits::check_digits(&self.limits.of_method(), self.digits)?;
            let (step, equation, hbar) = self.parts()?;
            let mut equation =
                equation.ok_or_else(|| Error::new("there is no equation to solve", "give one, such as `x^2 - 2`"))?;
            let start = equation.number(&Choice::Start.origin(), start)?;
            let takes_default = hbar.is_none() && !self.update_hbar && self.order > 0;
            let rule = match self.update_hbar {
                // Zhang's update starts from 0.
                true => HbarRule::Updated(hbar.unwrap_or_default()),
                false => HbarRule::Fixed(hbar.unwrap_or_else(|| Scalar::from(-1))),
            };
            let content = step.solve(&equation, &start, &rule, self.digits, self.iterations)?;
            let default =
                message!["taking hbar = -1; see ", Choice::Set.with("hbar=VALUE"), " and ", Choice::UpdateHbar];
            let notes = Note::list(takes_default.then(|| homotopia_syntax::Note::info(default)).as_slice());
            Ok(Iterates { content, notes })
        })
    }

    /// Writes the iteration formula in a format for formulas, with hbar free unless it was set.
    pub fn write_formula(&self, out: &mut dyn Write, format: Format) -> Result<()> {
        with_deep_stack(|| {
            let (form, (step, equation, hbar)) = (format.for_formulas()?, self.parts()?);
            let definitions = step.formula(equation.as_ref(), hbar.as_ref(), form.is_code());
            format.enclose(out, |out| homotopia_export::write_definitions(out, &definitions, form))
        })
    }
}
