//! The closed-form series of a model.

use std::io::Write;

use homotopia_algebra::{Atom, Basis, Scalar};
use homotopia_analysis::{self as analysis, Listing, Parts, Posed};
use homotopia_export::{self as export, Coefficients};
use homotopia_method::{self as method, Part, Reader, closed_form};
use homotopia_notation::Formula;
use homotopia_syntax::{Choice, message};

use crate::format::rendered;
use crate::{Error, Format, Limits, Model, Note, Number, Result, on_deep_stack, setters, with_deep_stack};

/// How a series is set out. By default it is exact, summed, and grouped by basis function.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    pub(crate) digits: Option<usize>,
    pub(crate) expand: bool,
    pub(crate) factor: bool,
    pub(crate) each: bool,
}

impl Style {
    setters! {
        /// Rounds the coefficients to this many significant digits, all of them right.
        digits(digits: usize) => Some(digits);
        /// Writes one flat sum of monomials.
        expand(expand: bool) => expand;
        /// Draws the common factors out of each coefficient, over one denominator.
        factor(factor: bool) => factor;
        /// Writes each u_m rather than their sum.
        each(each: bool) => each;
    }

    fn checked(self, limits: Limits) -> Result<export::Style> {
        self.digits.map(|digits| crate::limits::check_digits(&limits.of_method(), digits)).transpose()?;
        let parts = if self.each { Parts::Each } else { Parts::Sum };
        let coefficients = match (self.expand, self.factor) {
            (false, false) => Coefficients::Grouped,
            (true, false) => Coefficients::Expanded,
            (false, true) => Coefficients::Factored,
            (true, true) => {
                let help = message!["choose ", Choice::Expand, " or ", Choice::Factor];
                return Err(Error::new("a series cannot be both expanded and factored", help));
            }
        };
        Ok(export::Style { digits: self.digits, coefficients, parts })
    }
}

/// The series u_0 + ... + u_M of each unknown.
#[derive(Clone, Debug)]
pub struct Series {
    listing: Listing,
    pub(crate) notes: Vec<Note>,
    limits: Limits,
}

/// One term of a series: a coefficient times t^power exp(rate t) cos(frequency t), or the same with sin.
///
/// Exact values are text in the model language.
#[derive(Clone, Debug)]
pub struct Term {
    basis: Basis,
    coefficient: Scalar,
    /// What the basis function is one of.
    argument: Formula,
}

impl Term {
    /// The basis function, such as `t^2*exp(-t)`. An oscillator's is a function of the phase.
    pub fn basis(&self) -> String {
        on_deep_stack(|| match &self.argument {
            Formula::Name(variable) => self.basis.formula(variable).to_string(),
            since_start => Formula::product(self.basis.factors(since_start)).to_string(),
        })
    }

    /// The exponent of the variable.
    pub fn power(&self) -> String {
        on_deep_stack(|| self.basis.power.to_string())
    }

    /// The exact coefficient.
    pub fn coefficient(&self) -> String {
        on_deep_stack(|| self.coefficient.to_string())
    }

    /// The coefficient to `digits` digits, if no symbol is in it.
    pub fn value(&self, digits: usize) -> Option<Number> {
        let is_allowed = (1..=Limits::default().digits).contains(&digits) && self.coefficient.is_constant();
        is_allowed.then(|| on_deep_stack(|| self.coefficient.decimal(digits))).flatten().map(Number)
    }
}

/// Refuses an arbitrary function in a format that only computes with numbers.
fn check_has_no_function(symbols: &[Atom], format: Format) -> Result<()> {
    let is_numeric = matches!(format.for_formulas()?, export::FormulaFormat::Target(target) if target.is_numeric());
    match symbols.iter().find_map(Atom::function_name).filter(|_| is_numeric) {
        Some(name) => Err(Error::new(
            format!("a series with the arbitrary function {name} cannot be written as {format}"),
            "define the function, or choose a format for an algebra system",
        )),
        None => Ok(()),
    }
}

/// The notes of the problem, and what the result assumes.
fn notes(posed: &Posed, assumed_nonzero: &[Scalar]) -> Vec<Note> {
    let list: Vec<String> = assumed_nonzero.iter().map(Scalar::to_string).collect();
    let assumed = homotopia_syntax::Note::info(format!("assumed not zero: {}", list.join(", ")));
    Note::list(posed.problem().notes().iter().chain((!list.is_empty()).then_some(&assumed)))
}

impl Model {
    /// The exact series with each coefficient defined from earlier ones. It stays small where the expanded one explodes.
    pub fn compact(&self, order: usize) -> Result<Compact> {
        let problem = self.pose_for_one_question(order)?;
        problem.work(|| {
            let content = analysis::Compact::new(&problem.posed, order)?;
            Ok(Compact { notes: notes(&problem.posed, &content.assumed_nonzero), content })
        })
    }
}

/// A series as a list of definitions.
#[derive(Clone, Debug)]
pub struct Compact {
    content: analysis::Compact,
    pub(crate) notes: Vec<Note>,
}

impl Compact {
    /// Writes the definitions in a format for formulas.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> Result<()> {
        let form = format.for_formulas()?;
        check_has_no_function(&self.content.symbols, format)?;
        format.enclose(out, |out| export::write_compact(out, &self.content, form))
    }
}

impl Series {
    /// The series of `posed`, to be written in `style` alone.
    pub(crate) fn solve(posed: &Posed, order: usize, style: Style, limits: Limits) -> Result<Self> {
        let style = style.checked(limits)?;
        let listing = match style {
            // Only exact coefficients have common factors.
            export::Style { coefficients: Coefficients::Factored, .. } => Listing::exact(posed, order)?,
            export::Style { digits: Some(digits), parts, .. } => Listing::rounded(posed, order, parts, digits)?,
            _ => Listing::exact(posed, order)?,
        };
        let mut notes = notes(posed, &listing.assumed_nonzero);
        notes.extend(Note::list(&style.digits.and_then(|digits| listing.cancellation(posed, style.parts, digits))));
        Ok(Self { notes, listing, limits })
    }

    /// Reads back a series that this or an earlier release wrote as [`Format::Json`].
    pub fn from_json(text: &str) -> Result<Self> {
        Ok(Self {
            listing: with_deep_stack(|| export::read_series(text))?,
            notes: Vec::new(),
            limits: Limits::default(),
        })
    }

    /// The names of the unknowns, in the order of their equations.
    pub fn unknowns(&self) -> &[String] {
        &self.listing.unknowns
    }

    /// The order M.
    pub fn order(&self) -> usize {
        self.listing.order
    }

    /// The place of `unknown` in a series whose coefficients are exact.
    fn exact_unknown(&self, unknown: &str) -> Result<usize> {
        let listing = &self.listing;
        if listing.rounded_to.is_some() {
            return Err(Error::new(
                "this series is rounded, so it has no exact coefficient",
                "write it, or solve it with `Model::series`",
            ));
        }
        let no_such = || {
            Error::new(
                format!("there is no unknown `{unknown}`"),
                format!("the unknowns are {}", listing.unknowns.join(", ")),
            )
        };
        listing.unknowns.iter().position(|name| name == unknown).ok_or_else(no_such)
    }

    /// The terms in the sum for `unknown`, in the order in which they are written.
    pub fn terms(&self, unknown: &str) -> Result<Vec<Term>> {
        let terms = self.listing.terms(self.exact_unknown(unknown)?, Part::Sum(self.order()));
        let nonzero = (0..terms.count()).map(|k| terms.get(k)).filter(|(_, coefficient)| !coefficient.is_zero());
        let listing = &self.listing;
        let argument =
            if listing.centre.is_zero() { Formula::name(&listing.variable) } else { listing.basis_argument() };
        let public = |(basis, coefficient)| Term { basis, coefficient, argument: argument.clone() };
        with_deep_stack(|| Ok(nonzero.map(public).collect()))
    }

    /// The exact coefficient of a basis function, such as `t^2`, `t^(2*mu)`, `t*exp(-t)` or `(t - 1)^2`, in the model language.
    pub fn coefficient(&self, unknown: &str, basis: &str) -> Result<String> {
        let (listing, index) = (&self.listing, self.exact_unknown(unknown)?);
        let mut reader =
            Reader::in_variable(&listing.variable, method::Limits { exponent: 1_000_000, ..self.limits.of_method() })?;
        reader.declare(&listing.symbols);
        let since_start =
            |term: method::Term| if listing.centre.is_zero() { term } else { term.shifted(&listing.centre) };
        match with_deep_stack(|| closed_form(&since_start(reader.read("basis function", basis)?), &listing.variable))?
            .terms()
        {
            [(basis, factor)] if factor.is(1) => {
                with_deep_stack(|| Ok(listing.function(index, Part::Sum(listing.order)).coefficient(basis).to_string()))
            }
            _ => Err(Error::new(
                format!("`{basis}` is not one basis function"),
                "write it like `t^2` or `t*exp(-t)*cos(2*t)`",
            )),
        }
    }

    /// Writes the series in a format for formulas, as it is computed. Give it a buffered writer.
    pub fn write(&self, out: &mut dyn Write, format: Format, style: Style) -> Result<()> {
        let style = style.checked(self.limits)?.suited_to(&self.listing)?;
        with_deep_stack(|| match format.for_formulas()? {
            export::FormulaFormat::Target(target) => {
                check_has_no_function(&self.listing.symbols, format)?;
                format.enclose(out, |out| export::write_series(out, &self.listing, target, style))
            }
            export::FormulaFormat::Json => Ok(export::write_series_json(out, &self.listing, style)?),
        })
    }

    /// The same as a string.
    pub fn render(&self, format: Format, style: Style) -> Result<String> {
        rendered(|out| self.write(out, format, style))
    }
}
