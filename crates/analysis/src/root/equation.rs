//! One equation f(x) = 0, with its first two derivatives.

use std::collections::BTreeSet;

use homotopia_algebra::{Atom, Number, Precision, Scalar};
use homotopia_kernel::Expression;
use homotopia_method::{Limits, Model, Reader, Term, TermKind, is_function_name};
use homotopia_notation::Formula;
use homotopia_question::read_number;
use homotopia_syntax::{Choice, Diagnostic, Message, Result, Source, Spellings, message, parse_expression};

/// f, f' and f'' as terms in the one name that has no value.
pub struct ScalarEquation {
    derivatives: Vec<Term>,
    reader: Reader,
}

impl ScalarEquation {
    /// Reads an expression or an equation, with the `values` of its parameters.
    pub fn read(text: &str, values: &[(String, String)], limits: Limits) -> Result<Self> {
        let text = match text.split_once('=') {
            Some((left, right)) => format!("{} - ({})", left.trim(), right.trim_start_matches('=').trim()),
            None => text.to_owned(),
        };
        let mut spellings = Spellings::default();
        let mut names = BTreeSet::new();
        let equation = parse_expression(&Source::new("equation", &text), &mut spellings)?;
        equation.walk(&mut |part| names.extend(part.as_name().map(str::to_owned)));
        for (name, _) in values {
            let parsed = parse_expression(&Source::new("name", name), &mut spellings)?;
            if !parsed.as_name().is_some_and(|name| names.remove(name) || name == "hbar") {
                return Err(Diagnostic::request(format!("the equation has no name `{name}`"))
                    .help("set hbar, or one of its parameters"));
            }
        }
        let is_called =
            |name: &str| equation.any(&|part| part.as_applied().is_some_and(|(head, _)| head.as_name() == Some(name)));
        let is_function = |name: &str| {
            is_function_name(name) || name.len() > 1 && is_called(name) && !homotopia_notation::is_greek(name)
        };
        names.retain(|name| !is_function(name) && name != "pi");
        let variable = names.get("x").or_else(|| names.iter().find(|name| *name != "e")).or(names.first());
        let variable = variable.ok_or_else(|| {
            Diagnostic::request("the equation has no unknown").help("write one in x, such as `x^2 - 2`")
        })?;
        let mut model = Model::parse(Source::new("variable", &format!("variable {variable}")))?;
        values.iter().try_for_each(|(name, value)| model.set(name, value))?;
        let mut reader = Reader::with_values_of(&model, limits)?;
        let f = reader.read("equation", &text)?;
        if let Some(integral) = f.find(&|kind| matches!(kind, TermKind::Integral(..))) {
            return Err(Diagnostic::unsupported("`root` takes no integrals")
                .at(&integral.span)
                .help("write the integral in closed form"));
        }
        let derivatives = (0..=2).map(|n| reader.derivative(&f, n)).collect::<Result<_>>()?;
        Ok(Self { derivatives, reader })
    }

    /// The name of the unknown.
    pub fn variable(&self) -> &str {
        self.reader.variable()
    }

    /// A number, which messages call `origin`.
    pub fn number(&mut self, origin: &Message, text: &str) -> Result<Scalar> {
        read_number(&mut self.reader, origin, text)
    }

    pub(super) fn require_numbers(&self) -> Result<()> {
        let mut symbols = BTreeSet::new();
        self.derivatives[0].collect_symbols(&mut symbols);
        symbols.iter().find_map(Atom::name).map_or(Ok(()), |name| {
            Err(Diagnostic::request(format!("the unknown is {}, and `{name}` has no value", self.variable()))
                .help(message!["give it one with ", Choice::Set.with(format!("{name}=VALUE"))]))
        })
    }

    /// The values of the parameters, and each derivative as a formula.
    pub(super) fn formulas(&self) -> (Vec<(Formula, Formula)>, Vec<Formula>) {
        let values = self.reader.values().into_iter().map(|(name, value)| (Formula::Name(name), value.formula()));
        (
            values.collect(),
            self.derivatives.iter().map(|term| term.formula(self.variable(), &|_| Formula::integer(0))).collect(),
        )
    }

    /// The n-th derivative at `x`.
    pub(super) fn value<N: Number>(&self, n: usize, x: &N, precision: Precision) -> Option<N> {
        Expression::new(&self.derivatives[n], precision).value(Some(x.clone()), |_| None)
    }
}
