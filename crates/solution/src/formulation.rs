//! A system as the solver takes it: each integral is one more unknown, and the conditions are as many as it needs.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use homotopia_algebra::{Atom, Basis, Function, Scalar};
use homotopia_model::{Domain, Integration, Kernel, Operand, Order, Point, Reader, System, Term, TermKind, Unknown};
use homotopia_notation::Formula;
use homotopia_syntax::{Choice, Diagnostic, Result, Span, message};

use crate::slot::Slot;

/// An unknown function.
#[derive(Clone, Debug)]
pub(crate) struct UnknownFunction {
    /// The order of its highest derivative.
    pub order: Order,
    /// The model's guess, and its derivatives up to that order.
    pub guess: Option<Vec<Term>>,
    /// Its values before the start and their derivatives up to that order, if the model has them.
    pub history: Vec<Term>,
}

/// How an integral is computed. Unless it is known, it has an unknown function of its own.
#[derive(Clone, Debug)]
pub(crate) enum Realisation {
    /// It holds no unknown, and has this closed form.
    Known(Term),
    /// It is this function, whose derivative is the integrand.
    Antiderivative(usize),
    /// It is a fractional integral of this function, which is the integrand.
    Fractional(usize),
    /// It is the transform with this place.
    Transform(usize),
}

/// The integral of a function that stands for an integrand, with any kernel.
#[derive(Clone, Debug)]
pub(crate) struct Transform {
    pub function: usize,
    pub kernel: Kernel,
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

/// The arithmetic in which the Jacobian is factored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Jacobian {
    Doubles,
    /// MPFR, for an ill-conditioned boundary-value problem.
    Precise,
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
    pub transforms: Vec<Transform>,
    /// Each integral, by its formula.
    pub integrals: Vec<(Formula, Realisation)>,
    /// The constant delays.
    pub lags: Vec<Scalar>,
    /// The constant that is the frequency ω, if the functions are those of the phase ωt.
    pub frequency: Option<usize>,
    /// The parameter that the terms leave free, with its value.
    pub slot: Option<Slot>,
    pub jacobian: Jacobian,
    /// The end at which normalised time is 0. Only there can a mesh be graded without limit.
    pub origin: End,
    /// The count of zeros that an eigenfunction is to have, whatever the model guesses.
    pub mode: Option<usize>,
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
pub(crate) fn check_is_ordinary(system: &System) -> Result<()> {
    if !system.is_partial() {
        return Ok(());
    }
    Err(Diagnostic::unsupported("`solve` does not take a partial differential equation")
        .at(&system.equations()[0].span)
        .help("`eval` gives the values of its series in time, and says how accurate they are"))
}

/// The guess of a function with its derivatives, if the model gives one in numbers.
fn guess_of(system: &System, function: usize, order: &Order) -> Option<Vec<Term>> {
    let (settings, span) = (&system.settings()[function], &system.equations()[function].span);
    let guess = &settings.guess.clone().or_else(|| Some(Term::number(settings.start.clone()?, span)))?;
    require_numbers(std::slice::from_ref(guess), None).ok()?;
    let reader = Reader::for_questions(system);
    (0..=order.ceiling).map(|k| reader.derivative(guess, k).ok()).collect()
}

/// The history of a function with its derivatives, or nothing.
fn history_of(system: &System, function: usize, order: &Order) -> Vec<Term> {
    (0..=order.ceiling).map_while(|k| system.history_of(&Operand::derivative(function, k)).ok()).collect()
}

/// A `term` that holds no unknown as a sum of powers of the variable, if it is one.
fn powers(term: &Term) -> Option<Function> {
    let all = |parts: &[Term]| parts.iter().map(powers).collect::<Option<Vec<_>>>();
    match term.kind() {
        TermKind::Constant(c) => Some(Function::constant(c.value.clone())),
        TermKind::Variable => Some(Function::variable()),
        TermKind::Sum(terms) => all(terms).map(Function::sum),
        TermKind::Product(factors) => all(factors)?.into_iter().reduce(|a, b| a.times(&b)),
        TermKind::Power(base, p) if matches!(base.kind(), TermKind::Variable) && p.value.is_constant() => {
            Some(Function::term(Basis::monomial(p.value.clone()), Scalar::one()))
        }
        TermKind::Integral(x, Kernel { integration, factor: None }) => integration.of(&powers(x)?).ok(),
        _ => None,
    }
}

/// The closed form of an `integral` of powers, which may be too singular for collocation.
fn in_powers(integral: &Term) -> Option<Term> {
    let terms = powers(integral)?.into_terms().into_iter().map(|(basis, c)| (basis.power, c));
    Some(Term::of_powers(terms, &integral.span))
}

impl Formulation {
    /// The formulation of `system` that also gives the integrals in `quantities`. One `parameter` may be free in it.
    pub fn new(system: &System, quantities: &[&Term], parameter: Option<&str>) -> Result<Self> {
        check_is_ordinary(system)?;
        let linear = system.conditions().iter().map(|condition| condition.difference());
        let conditions: Vec<Term> = linear.chain(system.nonlinear_conditions().iter().cloned()).collect();
        require_numbers(&[system.equations(), &conditions].concat(), parameter)?;

        let function = |k: usize| {
            let order = Order::highest(system.equations(), k).cloned().unwrap_or_default();
            UnknownFunction { guess: guess_of(system, k, &order), history: history_of(system, k, &order), order }
        };
        let declared = system.unknowns().constants.iter().zip(system.constant_guesses()).map(|(constant, guess)| {
            let guess = guess.as_ref().filter(|x| x.is_constant()).map(Scalar::estimate);
            UnknownConstant {
                name: constant.name.text.clone(),
                guess: guess.unwrap_or(1.0),
                is_guessed: guess.is_some(),
            }
        });
        let given = system.conditions().iter().filter_map(|condition| {
            condition.as_value().map(|(operand, point)| (operand.clone(), point.clone(), condition.value.clone()))
        });
        let frequency = system.unknowns().frequency().and_then(|unknown| match unknown {
            Unknown::Constant(k) => Some(k),
            Unknown::Function(_) => None,
        });
        let mut formulation = Self {
            variable: system.variable().to_owned(),
            functions: (0..system.equations().len()).map(function).collect(),
            constants: declared.collect(),
            equations: system.equations().to_vec(),
            conditions,
            redundant: Vec::new(),
            regular: Vec::new(),
            given: given.collect(),
            domain: system.domain().clone(),
            frequency,
            slot: None,
            jacobian: Jacobian::Doubles,
            origin: End::Left,
            mode: None,
            transforms: Vec::new(),
            integrals: Vec::new(),
            lags: system.lags().into_iter().collect(),
        };
        formulation.start_at_origin();
        let histories: Vec<Term> = formulation.functions.iter().flat_map(|function| function.history.clone()).collect();
        require_numbers(&histories, None)?;
        for term in system.equations().iter().chain(quantities.iter().copied()) {
            formulation.add_integrals(term)?;
        }
        Ok(formulation)
    }

    /// Whether an equation looks back to 0, by a Caputo derivative or a proportional delay.
    pub fn needs_origin(&self) -> bool {
        self.equations.iter().flat_map(Term::operands).any(|u| u.order.is_fractional() || !u.ratio.is(1))
    }

    /// With such a memory, conditions after 0 make a boundary-value problem from 0.
    fn start_at_origin(&mut self) {
        let (Domain::Initial(last) | Domain::Interval(_, last)) = &self.domain else { return };
        let starts_later = self.domain.start().constant_sign() == Some(Ordering::Greater);
        if starts_later && self.needs_origin() && self.lags.is_empty() {
            self.domain = Domain::Interval(Scalar::default(), last.clone());
        }
    }

    /// The place of an end. A domain that has no right end gives its start.
    pub fn place_of(&self, end: End) -> &Scalar {
        match (&self.domain, end) {
            (Domain::Interval(_, last), End::Right) => last,
            _ => self.domain.start(),
        }
    }

    /// The same with the Jacobian in MPFR, and from the right if only that end is singular.
    pub fn precise(&self) -> Self {
        let can_turn = !self.has_memory() && !self.needs_origin() && !self.is_singular_at(End::Left);
        let origin = if can_turn && self.is_singular_at(End::Right) { End::Right } else { End::Left };
        Self { jacobian: Jacobian::Precise, origin, ..self.clone() }
    }

    /// The same with its free parameter as the last unknown constant, to be continued.
    pub fn continuing(mut self, parameter: &str) -> Self {
        self.constants.push(UnknownConstant { name: parameter.to_owned(), guess: 1.0, is_guessed: false });
        self.given.retain(|(.., value)| value.is_constant());
        self
    }

    /// The same with a value for its free parameter.
    pub fn with_slot(mut self, slot: &Slot) -> Self {
        let at_value = |(operand, point, value)| Some((operand, point, slot.put_into(&value)?));
        self.given = self.given.into_iter().filter_map(at_value).collect();
        Self { slot: Some(slot.clone()), ..self }
    }

    /// What tells one integral from another.
    fn key(&self, integral: &Term) -> Formula {
        let member = |unknown: Unknown| Formula::Member {
            name: format!("{unknown:?}"),
            index: None,
            arguments: vec![Formula::name(&self.variable)],
            implicit: true,
        };
        integral.formula(&self.variable, &member)
    }

    /// How `integral` is computed, if it was provided for.
    pub fn realisation_of(&self, integral: &Term) -> Option<&Realisation> {
        let key = self.key(integral);
        self.integrals.iter().find(|(known, _)| *known == key).map(|(_, realisation)| realisation)
    }

    /// Adds the unknown whose derivative of this `order` is the `integrand`.
    fn add_function(&mut self, integrand: &Term, order: u32) -> usize {
        let w = self.functions.len();
        self.functions.push(UnknownFunction { order: Order::whole(order), guess: None, history: Vec::new() });
        let highest = Term::new(TermKind::Operand(Operand::derivative(w, order)), &integrand.span);
        self.equations.push(difference(highest, integrand.clone()));
        w
    }

    fn realised(&mut self, integrand: &Term, kernel: &Kernel) -> Result<Realisation> {
        let (Integration { from, to, exponent }, span) = (&kernel.integration, &integrand.span);
        if let Some(free) = [from, exponent].into_iter().chain(to).find(|x| !x.is_constant()) {
            return Err(Diagnostic::request(format!("numbers are needed, but there is no value for {free}")).at(span));
        }
        let is_inside = |x: &Scalar| match &self.domain {
            Domain::Initial(start) => x == start || to.is_some() && x.estimate() >= start.estimate(),
            Domain::Interval(start, end) => (start.estimate()..=end.estimate()).contains(&x.estimate()),
            Domain::HalfLine(start) => start.estimate() <= x.estimate(),
        };
        let starts_with_memory = exponent.is_zero() || self.domain.start().is_zero();
        if !(to.iter().chain([from]).all(is_inside) && starts_with_memory) || self.frequency.is_some() {
            return Err(
                Diagnostic::unsupported(format!("an integral needs conditions at {from}, and no `frequency`")).at(span)
            );
        }
        Ok(match (&kernel.factor, to) {
            (None, None) if exponent.is_zero() => {
                let (w, origin) = (self.add_function(integrand, 1), Point::Finite(from.clone()));
                self.conditions.push(value_at(w, 0, &origin, span));
                self.given.push((Operand::derivative(w, 0), origin, Scalar::default()));
                Realisation::Antiderivative(w)
            }
            (None, None) => Realisation::Fractional(self.add_function(integrand, 0)),
            _ => {
                let function = self.add_function(integrand, 0);
                self.transforms.push(Transform { function, kernel: kernel.clone() });
                Realisation::Transform(self.transforms.len() - 1)
            }
        })
    }

    /// Provides for each integral in `term`.
    fn add_integrals(&mut self, term: &Term) -> Result<()> {
        let mut parts = Vec::new();
        term.walk(&mut |part| parts.push(part));
        for part in parts {
            if let TermKind::Integral(integrand, kernel) = part.kind()
                && self.realisation_of(part).is_none()
            {
                let known = in_powers(part).map(Realisation::Known);
                let realisation = known.map_or_else(|| self.realised(integrand, kernel), Ok)?;
                self.integrals.push((self.key(part), realisation));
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
                    .help("ask for points between those of its conditions. It is not continued past a singular end"))
            }
            None => Ok(()),
        }
    }

    /// Where the first equation was written.
    pub fn span(&self) -> &Span {
        &self.equations[0].span
    }

    /// The orders of the derivatives in the equations, and those of their fractional integrals.
    pub fn orders(&self) -> Vec<Scalar> {
        let derivatives = self.equations.iter().flat_map(Term::operands).map(|u| u.order.value.clone());
        let integrals = self.equations.iter().flat_map(Term::integrals).map(|(_, kernel)| &kernel.integration);
        let integrals = integrals.filter(|integration| integration.is_fractional()).map(Integration::order);
        derivatives.chain(integrals).filter(|order| !order.is_zero()).collect()
    }

    /// Whether an equation has a Caputo derivative or a fractional integral.
    pub fn is_fractional(&self) -> bool {
        self.orders().iter().any(|order| order.as_natural().is_none())
    }

    /// Whether each piece reads all the earlier ones.
    pub fn has_memory(&self) -> bool {
        self.is_fractional() || !self.transforms.is_empty()
    }

    /// The function and the order of each derivative that a condition takes at infinity.
    pub fn limits(&self) -> Vec<(usize, u32)> {
        self.derivatives_at(&Point::Infinity)
    }

    /// The same for the right end of any boundary-value problem.
    pub fn far_derivatives(&self) -> Vec<(usize, u32)> {
        self.domain.end().map_or_else(Vec::new, |end| self.derivatives_at(&end))
    }

    fn derivatives_at(&self, place: &Point) -> Vec<(usize, u32)> {
        let operands = self.conditions.iter().flat_map(Term::point_values).filter(|(_, point)| *point == place);
        operands.filter_map(|(operand, _)| Some((operand.unknown.as_function()?, operand.order.ceiling))).collect()
    }
}
