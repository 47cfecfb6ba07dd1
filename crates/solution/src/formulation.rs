//! A system as the solver takes it: each integral is one more unknown, and the conditions are as many as it needs.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use homotopia_algebra::{Atom, Scalar};
use homotopia_model::{Domain, Operand, Order, Point, Reader, System, Term, TermKind, Unknown};
use homotopia_notation::Formula;
use homotopia_syntax::{Choice, Diagnostic, Result, Span, message};

/// An unknown function.
#[derive(Clone, Debug)]
pub(crate) struct UnknownFunction {
    /// The order of its highest derivative.
    pub order: Order,
    /// The model's guess, and its derivatives up to that order.
    pub guess: Option<Vec<Term>>,
    /// What it is the integral of, if it stands for one.
    integrand: Option<Formula>,
}

/// An unknown constant, or a parameter that is being continued.
#[derive(Clone, Debug)]
pub(crate) struct UnknownConstant {
    pub name: String,
    pub guess: f64,
    /// Whether the model gives that guess.
    pub is_guessed: bool,
}

/// An end of the domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Left,
    Right,
}

/// Equations and conditions, each as a term that must vanish.
#[derive(Clone, Debug)]
pub(crate) struct Formulation {
    pub variable: String,
    pub functions: Vec<UnknownFunction>,
    pub constants: Vec<UnknownConstant>,
    /// One for each function.
    pub equations: Vec<Term>,
    pub conditions: Vec<Term>,
    /// Conditions that follow from the others, and are checked afterwards.
    pub redundant: Vec<Term>,
    /// In place of a condition, each of these functions is smooth at an end where its equation is singular.
    pub regular: Vec<(usize, End)>,
    /// The values that conditions give outright.
    pub given: Vec<(Operand, Point, Scalar)>,
    pub domain: Domain,
    /// The constant that is the frequency ω, if the functions are those of the phase ωt.
    pub frequency: Option<usize>,
}

/// The k-th derivative of a function at a point.
pub(crate) fn value_at(function: usize, k: u32, point: &Point, span: &Span) -> Term {
    Term::new(TermKind::Value(Operand::derivative(function, k), point.clone()), span)
}

/// An unknown constant.
pub(crate) fn constant(k: usize, span: &Span) -> Term {
    Term::new(TermKind::Operand(Operand::itself(Unknown::Constant(k))), span)
}

/// a - b.
pub(crate) fn difference(a: Term, b: Term) -> Term {
    let span = a.span.clone();
    let negative = Term::new(TermKind::Product(vec![Term::number(-1, &span), b]), &span);
    Term::new(TermKind::Sum(vec![a, negative]), &span)
}

/// Refuses free symbols, but for the parameter that is being continued.
fn require_numbers(terms: &[Term], parameter: Option<&str>) -> Result<()> {
    let mut symbols = BTreeSet::new();
    terms.iter().for_each(|term| term.collect_symbols(&mut symbols));
    let names: Vec<&str> = symbols.iter().filter_map(Atom::name).filter(|&name| Some(name) != parameter).collect();
    let Some(first) = names.first() else { return Ok(()) };
    Err(Diagnostic::request(format!("numbers are needed, but there is no value for {}", names.join(", ")))
        .help(message!["give each a value in the model, or with ", Choice::Set.with(format!("{first}=VALUE"))]))
}

/// Refuses a PDE.
pub fn check_is_ordinary(system: &System) -> Result<()> {
    if !system.is_partial() {
        return Ok(());
    }
    Err(Diagnostic::unsupported("`solve` does not take a partial differential equation")
        .at(&system.equations()[0].span)
        .help("`eval` gives the values of its series in time, and says how accurate they are"))
}

/// The guess of a function with its derivatives, if the model gives one in numbers.
fn guess_of(system: &System, function: usize, order: &Order) -> Option<Vec<Term>> {
    let guess = system.settings()[function].guess.as_ref()?;
    require_numbers(std::slice::from_ref(guess), None).ok()?;
    let reader = Reader::for_questions(system);
    (0..=order.ceiling).map(|k| reader.derivative(guess, k).ok()).collect()
}

impl Formulation {
    /// The formulation of `system` that also gives the integrals in `quantities`. A `parameter` is its last constant.
    pub fn new(system: &System, quantities: &[&Term], parameter: Option<&str>) -> Result<Self> {
        check_is_ordinary(system)?;
        let linear = system.conditions().iter().map(|condition| condition.difference());
        let conditions: Vec<Term> = linear.chain(system.nonlinear_conditions().iter().cloned()).collect();
        require_numbers(&[system.equations(), &conditions].concat(), parameter)?;

        let function = |k: usize| {
            let order = Order::highest(system.equations(), k).cloned().unwrap_or_default();
            UnknownFunction { guess: guess_of(system, k, &order), order, integrand: None }
        };
        let declared = system.unknowns().constants.iter().zip(system.constant_guesses()).map(|(own, guess)| {
            let guess = guess.as_ref().filter(|x| x.is_constant()).map(Scalar::estimate);
            UnknownConstant { name: own.name.text.clone(), guess: guess.unwrap_or(1.0), is_guessed: guess.is_some() }
        });
        let continued = parameter.map(|name| UnknownConstant { name: name.to_owned(), guess: 1.0, is_guessed: false });
        let given = system.conditions().iter().filter(|condition| condition.value.is_constant()).filter_map(|own| {
            own.as_value().map(|(operand, point)| (operand.clone(), point.clone(), own.value.clone()))
        });
        let frequency = system.unknowns().frequency().and_then(|unknown| match unknown {
            Unknown::Constant(k) => Some(k),
            Unknown::Function(_) => None,
        });
        let mut formulation = Self {
            variable: system.variable().to_owned(),
            functions: (0..system.equations().len()).map(function).collect(),
            constants: declared.chain(continued).collect(),
            equations: system.equations().to_vec(),
            conditions,
            redundant: Vec::new(),
            regular: Vec::new(),
            given: given.collect(),
            domain: system.domain().clone(),
            frequency,
        };
        for term in system.equations().iter().chain(quantities.iter().copied()) {
            formulation.add_integrals(term)?;
        }
        Ok(formulation)
    }

    /// What tells one integrand from another.
    fn key(&self, integrand: &Term) -> Formula {
        let member = |unknown: Unknown| Formula::Member {
            name: format!("{unknown:?}"),
            index: None,
            arguments: vec![Formula::name(&self.variable)],
            implicit: true,
        };
        integrand.formula(&self.variable, &member)
    }

    /// The function that stands for the integral of `integrand`.
    pub fn integral_of(&self, integrand: &Term) -> Option<usize> {
        let key = Some(self.key(integrand));
        self.functions.iter().position(|function| function.integrand == key)
    }

    /// Adds w' = f with w(0) = 0 for each integral of f in `term`.
    fn add_integrals(&mut self, term: &Term) -> Result<()> {
        let mut integrands = Vec::new();
        term.walk(&mut |part| {
            if let TermKind::Integral(integrand) = part.kind() {
                integrands.push((integrand, &part.span));
            }
        });
        for (integrand, span) in integrands {
            let origin = Point::Finite(Scalar::default());
            let holds_origin = match &self.domain {
                Domain::Initial(start) => start.is_zero(),
                Domain::Interval(start, end) => start.estimate() <= 0.0 && end.estimate() >= 0.0,
                Domain::HalfLine(start) => start.estimate() <= 0.0,
            };
            if !holds_origin || self.frequency.is_some() {
                return Err(Diagnostic::unsupported("an integral needs conditions at 0, and no `frequency`").at(span));
            }
            if self.integral_of(integrand).is_none() {
                let w = self.functions.len();
                let key = Some(self.key(integrand));
                self.functions.push(UnknownFunction { order: Order::whole(1), guess: None, integrand: key });
                let slope = Term::new(TermKind::Operand(Operand::derivative(w, 1)), span);
                self.equations.push(difference(slope, integrand.clone()));
                self.conditions.push(value_at(w, 0, &origin, span));
                self.given.push((Operand::derivative(w, 0), origin, Scalar::default()));
            }
        }
        Ok(())
    }

    /// Refuses a memory that does not start at 0 or looks ahead, and a point outside a boundary-value problem.
    pub fn check_reach(&self, points: &[Point]) -> Result<()> {
        let is_before = |a: &Scalar, b: &Scalar| (a - b).constant_sign() == Some(Ordering::Less);
        let (domain, variable) = (&self.domain, &self.variable);
        for equation in &self.equations {
            for operand in equation.operands().into_iter().filter(|u| u.order.is_fractional() || !u.ratio.is(1)) {
                if !domain.start().is_zero() || !(0.0..=1.0).contains(&operand.ratio.estimate()) {
                    return Err(Diagnostic::unsupported("a memory must start at 0, and a delay must look back")
                        .at(&equation.span)
                        .help(format!("give the conditions at 0, and use y(q*{variable}) only with q from 0 to 1")));
                }
            }
        }
        if self.is_fractional() && matches!(domain, Domain::HalfLine(_)) {
            return Err(Diagnostic::unsupported("a Caputo derivative with a condition at infinity is not solved")
                .at(self.span())
                .help("put that condition at a far point"));
        }
        if points.iter().any(|point| matches!(point, Point::Finite(t) if t.estimate().is_infinite())) {
            return Err(Diagnostic::limit("a point is too far: the limit is 1e308").help("ask for a nearer one"));
        }
        let is_outside = |point: &&Point| match (point, domain.end()) {
            (Point::Infinity, end) => end != Some(Point::Infinity) && (end.is_some() || self.frequency.is_some()),
            (Point::Finite(t), Some(Point::Finite(end))) => is_before(t, domain.start()) || is_before(&end, t),
            (Point::Finite(t), Some(Point::Infinity)) => is_before(t, domain.start()),
            (Point::Finite(_), None) => false,
        };
        match points.iter().find(is_outside) {
            Some(point) => {
                Err(Diagnostic::request(format!("{variable} = {} lies outside the problem", point.formula()))
                    .help("ask for points between those of its conditions"))
            }
            None => Ok(()),
        }
    }

    /// Where the first equation was written.
    pub fn span(&self) -> &Span {
        &self.equations[0].span
    }

    /// Whether an equation has a Caputo derivative.
    pub fn is_fractional(&self) -> bool {
        self.equations.iter().flat_map(Term::operands).any(|operand| operand.order.is_fractional())
    }

    /// The function and the order of each derivative that a condition takes at infinity.
    pub fn limits(&self) -> Vec<(usize, u32)> {
        let operands =
            self.conditions.iter().flat_map(Term::point_values).filter(|(_, point)| **point == Point::Infinity);
        operands.filter_map(|(operand, _)| Some((operand.unknown.as_function()?, operand.order.ceiling))).collect()
    }
}
