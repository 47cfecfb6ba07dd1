//! From terms to a [`Program`].

use std::collections::BTreeMap;

use homotopia_algebra::{Elementary, Scalar};
use homotopia_model::{Kernel, Operand, Order, Point, Term, TermKind, Unknown};
use homotopia_notation::Formula;
use homotopia_syntax::{Choice, Diagnostic, Result, message};

use crate::formulation::{Formulation, Realisation};
use crate::program::{Derivative, Input, Program, Step};
use crate::real::float;

/// Adds steps to a program, each only once.
pub(crate) struct Compiler<'a> {
    formulation: &'a Formulation,
    bits: u32,
    program: Program,
    steps: BTreeMap<Step, usize>,
    numbers: BTreeMap<Scalar, usize>,
}

fn needs_value(what: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::request(format!("numbers are needed, but there is no value for {what}"))
        .help(message!["give it one in the model, or with ", Choice::Set])
}

impl<'a> Compiler<'a> {
    pub fn new(formulation: &'a Formulation, bits: u32) -> Self {
        Self { formulation, bits, program: Program::default(), steps: BTreeMap::new(), numbers: BTreeMap::new() }
    }

    /// The program whose outputs are `terms`.
    pub fn compile<'t>(mut self, terms: impl IntoIterator<Item = &'t Term>) -> Result<Program> {
        for term in terms {
            let output = self.term(term).map_err(|error| error.at(&term.span))?;
            self.program.outputs.push(output);
        }
        Ok(self.program)
    }

    /// The step that reads `input`. Inputs are numbered as they first come.
    pub fn input(&mut self, input: Input) -> usize {
        let inputs = &mut self.program.inputs;
        let place = inputs.iter().position(|known| *known == input).unwrap_or_else(|| {
            inputs.push(input);
            inputs.len() - 1
        });
        self.step(Step::Input(place))
    }

    fn step(&mut self, step: Step) -> usize {
        *self.steps.entry(step).or_insert_with(|| {
            self.program.steps.push(step);
            self.program.steps.len() - 1
        })
    }

    fn number(&mut self, value: &Scalar) -> usize {
        let place = *self.numbers.entry(value.clone()).or_insert_with(|| {
            self.program.numbers.push(float(value, self.bits).into());
            self.program.numbers.len() - 1
        });
        self.step(Step::Number(place))
    }

    /// parts[0] ∘ parts[1] ∘ ..., or `neutral` if there are none.
    fn chain(&mut self, parts: Vec<usize>, join: fn(usize, usize) -> Step, neutral: i32) -> usize {
        let joined = parts.into_iter().reduce(|a, b| self.step(join(a.min(b), a.max(b))));
        joined.unwrap_or_else(|| self.number(&neutral.into()))
    }

    fn power(&mut self, base: usize, exponent: &Scalar) -> Result<usize> {
        if let Some(n) = exponent.as_integer() {
            return Ok(self.step(Step::WholePower(base, n)));
        }
        let step = self.constant(exponent)?;
        Ok(if exponent.is_constant() { self.step(Step::RealPower(base, step)) } else { self.exponential(base, step) })
    }

    /// base^exponent as exp(exponent × log(base)).
    fn exponential(&mut self, base: usize, exponent: usize) -> usize {
        let logarithm = self.step(Step::Call(Elementary::Log, base));
        let product = self.step(Step::Product(logarithm, exponent));
        self.step(Step::Call(Elementary::Exp, product))
    }

    /// A number, or a formula in the parameter that is being continued.
    fn constant(&mut self, value: &Scalar) -> Result<usize> {
        if value.is_constant() { Ok(self.number(value)) } else { self.formula(&value.formula()) }
    }

    fn formula(&mut self, formula: &Formula) -> Result<usize> {
        let mut all = |parts: &[Formula]| parts.iter().map(|part| self.formula(part)).collect::<Result<Vec<_>>>();
        Ok(match formula {
            Formula::Sum(terms) => all(terms).map(|terms| self.chain(terms, Step::Sum, 0))?,
            Formula::Product(factors) => all(factors).map(|factors| self.chain(factors, Step::Product, 1))?,
            Formula::Number(n) => self.number(&n.clone().into()),
            Formula::Pi => self.number(&Scalar::pi()),
            Formula::Name(name) => match self.formulation.constants.iter().position(|own| own.name == *name) {
                Some(k) => self.input(Input::Constant(k)),
                None => return Err(needs_value(name)),
            },
            Formula::Negate(x) => {
                let step = Step::Product(self.number(&Scalar::from(-1)), self.formula(x)?);
                self.step(step)
            }
            Formula::Quotient(above, below) => {
                let (above, below) = (self.formula(above)?, self.formula(below)?);
                let reciprocal = self.step(Step::WholePower(below, -1));
                self.step(Step::Product(above, reciprocal))
            }
            Formula::Power(base, exponent) => {
                let base = self.formula(base)?;
                match &**exponent {
                    Formula::Number(n) => self.power(base, &n.clone().into())?,
                    other => self.formula(other).map(|exponent| self.exponential(base, exponent))?,
                }
            }
            Formula::Call(function, x) => self.formula(x).map(|x| self.step(Step::Call(*function, x)))?,
            other => return Err(needs_value(other)),
        })
    }

    fn operand(&mut self, operand: &Operand, at: Option<&Point>) -> Result<usize> {
        let function = match operand.unknown {
            Unknown::Constant(k) => return Ok(self.input(Input::Constant(k))),
            Unknown::Function(function) => function,
        };
        let place = if let Some(Point::Finite(x)) = at { Some(x) } else { None };
        if let Some(free) =
            [&operand.order.value, &operand.ratio, &operand.lag].into_iter().chain(place).find(|x| !x.is_constant())
        {
            return Err(needs_value(free));
        }
        let Operand { order, ratio, lag, .. } = operand.clone();
        if !lag.is_zero() && self.formulation.functions[function].history.len() <= order.ceiling as usize {
            return Err(Diagnostic::request("this delay needs the values before the start")
                .help("give them in the model, as in `history[y] = 1`"));
        }
        let highest = &self.formulation.functions[function].order;
        if order.ceiling > highest.ceiling && (order.is_fractional() || highest.is_fractional()) {
            return Err(Diagnostic::unsupported("this derivative is too far above the one that its equation gives")
                .help(format!("ask for an order of at most {}", highest.ceiling)));
        }
        Ok(self.input(Input::Derivative(Derivative { function, order, ratio, lag, at: at.cloned() })))
    }

    fn integral(&mut self, term: &Term, kernel: &Kernel) -> Result<usize> {
        let not_solved = || Diagnostic::request("the solution was not solved for this integral");
        Ok(match self.formulation.realisation_of(term).ok_or_else(not_solved)? {
            Realisation::Known(closed_form) => self.term(closed_form)?,
            Realisation::Antiderivative(function) => self.input(Input::Derivative(Derivative::whole(*function, 0))),
            Realisation::Transform(place) => self.input(Input::Transform(*place)),
            Realisation::Fractional(function) => {
                let order = kernel.integration.order();
                let gamma = self.number(&order.gamma().ok_or_else(not_solved)?);
                let integral =
                    Derivative { order: Order { value: -&order, ceiling: 0 }, ..Derivative::whole(*function, 0) };
                let step = Step::Product(gamma, self.input(Input::Derivative(integral)));
                self.step(step)
            }
        })
    }

    fn term(&mut self, term: &Term) -> Result<usize> {
        let mut all = |parts: &[Term]| parts.iter().map(|part| self.term(part)).collect::<Result<Vec<_>>>();
        match term.kind() {
            TermKind::Sum(terms) => all(terms).map(|terms| self.chain(terms, Step::Sum, 0)),
            TermKind::Product(factors) => all(factors).map(|factors| self.chain(factors, Step::Product, 1)),
            TermKind::Constant(constant) => self.constant(&constant.value),
            TermKind::Variable => Ok(self.step(Step::Variable)),
            TermKind::Operand(operand) => self.operand(operand, None),
            TermKind::Value(operand, point) => self.operand(operand, Some(point)),
            TermKind::Power(base, exponent) => self.term(base).and_then(|base| self.power(base, &exponent.value)),
            TermKind::Call(function, x) => self.term(x).map(|x| self.step(Step::Call(*function, x))),
            TermKind::OuterVariable => Ok(self.input(Input::OuterVariable)),
            TermKind::Integral(_, kernel) => self.integral(term, kernel),
        }
        .map_err(|error| error.at(&term.span))
    }
}
