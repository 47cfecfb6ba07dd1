//! The value of an expression when known functions stand for the unknowns.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use homotopia_algebra::{Argument, Ball, Coefficient, Function, Number, Precision, Scalar};
use homotopia_kernel::Expression;
use homotopia_method::{Kernel, Operand, Point, Problem, Term, TermKind, closed_form, explain};
use homotopia_question::Interval;
use homotopia_syntax::{Choice, Diagnostic, Result, message};

use crate::numeric::Numeric;
use crate::quadrature::Quadrature;

/// The value that a condition gives. It is taken from there, since no ball could show it to be exactly zero.
pub(crate) fn fixed_value<N: Number>(
    problem: &Problem,
    operand: &Operand,
    point: &Point,
    precision: Precision,
) -> Option<N> {
    let condition =
        problem.conditions().iter().find(|c| problem.meets_conditions() && c.as_value() == Some((operand, point)));
    condition.filter(|c| c.value.is_constant()).map(|c| N::lift(&c.value, precision))
}

/// The error for a `term` that has no value at `point`.
pub(crate) fn undefined(problem: &Problem, term: &Term, point: &Point) -> Diagnostic {
    let place = match term.operands().is_empty() {
        true => String::new(),
        false => format!(" at {} = {}", problem.variable(), point.formula()),
    };
    Diagnostic::undefined(format!(
        "`{}` does not exist{place}: the series gives it no finite real value",
        term.span.excerpt()
    ))
    .help("ask for another point. A fractional power of the variable has no derivative at 0, and no value below 0")
}

/// What tells a term from the others, for as long as it is borrowed.
fn address(term: &Term) -> usize {
    std::ptr::from_ref(term.kind()).addr()
}

/// A function for each unknown, with the derivatives and integrals that some terms need.
pub(crate) struct Approximant<'a, N: Number> {
    problem: &'a Problem,
    operands: Vec<(Operand, Function<N>)>,
    /// The integrals that have a closed form.
    integrals: Vec<(&'a Term, Function<N>)>,
    /// Each term and each part of an integral in it, by its [address].
    expressions: BTreeMap<usize, Expression<N>>,
    /// An oscillator's functions are taken at this times the variable.
    pub frequency: Option<N>,
    pub precision: Precision,
}

/// An approximant at one point, with each operand evaluated at most once.
pub(crate) struct Sample<'a, N: Number> {
    approximant: &'a Approximant<'a, N>,
    /// The point, where it is known exactly.
    point: Option<&'a Point>,
    /// The variable, unless the point is infinity.
    t: Option<N>,
    argument: Option<Argument<N>>,
    operands: Vec<OnceCell<Option<N>>>,
}

impl<'a, N: Numeric> Approximant<'a, N> {
    pub fn new(
        problem: &'a Problem,
        functions: &[Function<N>],
        terms: impl IntoIterator<Item = &'a Term>,
        precision: Precision,
    ) -> Result<Self> {
        let terms = Vec::from_iter(terms);
        let mut parts = Vec::new();
        terms.iter().for_each(|term| term.walk(&mut |part| parts.push(part)));
        let integrals = terms.iter().flat_map(|term| term.integrals());
        let inner = integrals.flat_map(|(integrand, kernel)| kernel.factor.iter().chain([integrand]));
        let compiled = |term: &Term| (address(term), Expression::new(term, precision));
        let expressions = terms.iter().copied().chain(inner).map(compiled).collect();
        let frequency = problem
            .unknowns()
            .frequency()
            .and_then(|omega| functions[problem.unknowns().position(omega)].as_constant());
        if let Some(delayed) = parts.iter().find(|part| matches!(part.kind(), TermKind::Operand(u) if !u.lag.is_zero()))
        {
            return Err(Diagnostic::unsupported("one series has no value at a constant delay")
                .at(&delayed.span)
                .help(message!["use `solve` or ", Choice::Multistage]));
        }
        let mut this = Self { problem, operands: Vec::new(), integrals: Vec::new(), expressions, frequency, precision };
        for part in &parts {
            if let TermKind::Operand(operand) | TermKind::Value(operand, _) = part.kind()
                && this.index(operand).is_none()
            {
                let function = operand
                    .of(&functions[problem.unknowns().position(operand.unknown)])
                    .map_err(|e| explain(&e, problem.variable()).at(&part.span))?;
                this.operands.push((operand.clone(), function));
            }
        }
        let integrals =
            parts.into_iter().filter(|part| matches!(part.kind(), TermKind::Integral(..)) && !problem.oscillates());
        this.integrals = integrals.filter_map(|part| Some((part, this.function(part)?))).collect();
        Ok(this)
    }

    /// The approximant for integrals over `interval`.
    pub fn over(self, interval: &Interval) -> Self {
        Self { frequency: self.frequency.filter(|_| !interval.is_period), ..self }
    }

    fn index(&self, operand: &Operand) -> Option<usize> {
        self.operands.iter().position(|(known, _)| known == operand)
    }

    /// The term as a function, if it is a polynomial in the unknowns and their integrals.
    fn function(&self, term: &Term) -> Option<Function<N>> {
        if let Ok(known) = closed_form(term, self.problem.variable()) {
            return Some(known.lift(self.precision));
        }
        let one = || Function::one().lift(self.precision);
        match term.kind() {
            TermKind::Operand(operand) => Some(self.operands[self.index(operand)?].1.clone()),
            TermKind::Sum(terms) => {
                terms.iter().map(|x| self.function(x)).collect::<Option<Vec<_>>>().map(Function::sum)
            }
            TermKind::Product(factors) => {
                factors.iter().try_fold(one(), |product, x| Some(product.times(&self.function(x)?)))
            }
            TermKind::Power(base, exponent) => {
                let (n, base) = (exponent.value.as_natural()?, self.function(base)?);
                Some((0..n).fold(one(), |power, _| power.times(&base)))
            }
            TermKind::Integral(x, Kernel { integration, factor: None }) => integration.of(&self.function(x)?).ok(),
            TermKind::Integral(x, kernel) => self.function(&kernel.separated(x, &term.span).ok()?),
            _ => None,
        }
    }

    /// The same approximant with other coefficients.
    pub fn map<M: Numeric>(&self, f: impl Fn(&N) -> M + Sync) -> Approximant<'a, M> {
        Approximant {
            problem: self.problem,
            operands: self.operands.iter().map(|(operand, function)| (operand.clone(), function.map(&f))).collect(),
            integrals: self.integrals.iter().map(|(term, function)| (*term, function.map(&f))).collect(),
            expressions: self.expressions.iter().map(|(key, x)| (*key, x.lifted(self.precision))).collect(),
            frequency: self.frequency.as_ref().map(&f),
            precision: self.precision,
        }
    }

    /// The operands that its terms have.
    pub fn operands(&self) -> impl Iterator<Item = &Operand> {
        self.operands.iter().map(|(operand, _)| operand)
    }

    /// The function that stands for one of them.
    pub fn function_of(&self, operand: &Operand) -> Option<&Function<N>> {
        Some(&self.operands[self.index(operand)?].1)
    }

    fn sample<'s>(&'s self, point: Option<&'s Point>, t: Option<N>) -> Sample<'s, N> {
        let argument = t.clone().map(|t| Argument::new(t, self.precision));
        Sample { approximant: self, point, t, argument, operands: vec![OnceCell::new(); self.operands.len()] }
    }

    /// At an exact point.
    pub fn at<'s>(&'s self, point: &'s Point) -> Sample<'s, N> {
        let t = if let Point::Finite(x) = point { Some(N::lift(x, self.precision)) } else { None };
        self.sample(Some(point), t)
    }

    /// At a node of a quadrature.
    pub fn at_node(&self, t: &Ball) -> Option<Sample<'_, N>> {
        Some(self.sample(None, Some(N::of_ball(t.clone())?)))
    }
}

impl<N: Numeric> Sample<'_, N> {
    /// The same, told the `values` of the [operands](Approximant::operands).
    pub fn knowing(mut self, values: impl IntoIterator<Item = N>) -> Self {
        self.operands.iter_mut().zip(values).for_each(|(cell, value)| *cell = Some(value).into());
        self
    }

    fn of(&self, f: &Function<N>) -> Option<N> {
        let Approximant { frequency, precision, .. } = self.approximant;
        match (self.t.as_ref().zip(self.argument.as_ref()), frequency) {
            (Some((t, _)), Some(omega)) if f.as_constant().is_none() => f.value(&t.times(omega), *precision),
            (Some((_, argument)), _) => argument.of(f),
            (None, _) => f.limit(),
        }
        .ok()
    }

    /// The value of the function that stands for `operand`, whatever the conditions say.
    pub fn operand(&self, operand: &Operand) -> Option<N> {
        let index = self.approximant.index(operand)?;
        self.operands[index].get_or_init(|| self.of(&self.approximant.operands[index].1)).clone()
    }

    fn meeting_conditions(&self, operand: &Operand) -> Option<N> {
        let Approximant { problem, precision, .. } = self.approximant;
        self.point.and_then(|point| fixed_value(problem, operand, point, *precision)).or_else(|| self.operand(operand))
    }

    /// The integral of `integrand` here, where it has no closed form.
    fn by_quadrature(&self, integrand: &Term, Kernel { integration, factor }: &Kernel) -> Option<N> {
        let (approximant, precision) = (self.approximant, self.approximant.precision);
        let t = self.t.as_ref()?.as_ball()?;
        let at = |s: &Ball, distance: &Ball| {
            let mut value = approximant.at_node(s)?.value(integrand)?.as_ball()?.clone();
            if let Some(factor) = factor {
                let factor = approximant.expressions[&address(factor)]
                    .value(N::of_ball(s.clone()), |_| N::of_ball(t.clone()))?;
                value = value.times(factor.as_ball()?);
            }
            Some(if integration.is_fractional() { value.times(&distance.power(&integration.exponent)?) } else { value })
        };
        let integral = |from: Ball, to: Ball, f: &(dyn Fn(&Ball) -> Option<Ball> + Sync)| {
            let quadrature = Quadrature::between(from, Some(to), precision);
            Some(quadrature.integrate(precision.0 as usize / 5, f, &|x: &Ball| vec![x.clone()])?.enclosure())
        };
        let forwards = |s: &Ball| at(s, &t.minus(s));
        if !integration.is_fractional() {
            let end = integration.to.as_ref().map_or_else(|| t.clone(), |end| Ball::lift(end, precision));
            return N::of_ball(integral(Ball::lift(&integration.from, precision), end, &forwards)?);
        }
        // Each half is taken from its singular end, where a node must keep its distance from that.
        let (middle, backwards) = (t.scaled(&Scalar::ratio(1, 2)), |distance: &Ball| at(&t.minus(distance), distance));
        N::of_ball(integral(Ball::zero(), middle.clone(), &forwards)?.plus(&integral(
            Ball::zero(),
            middle,
            &backwards,
        )?))
    }

    /// Whether an integral with this `kernel` has its two limits here.
    fn is_empty(&self, Kernel { integration, .. }: &Kernel) -> bool {
        let is_at_zero = integration.from.is_zero() && self.t.as_ref().is_some_and(N::is_zero);
        integration.to.is_none() && (is_at_zero || self.point == Some(&Point::Finite(integration.from.clone())))
    }

    /// Σ N² for these `equations`. Cancelled work has none, which ends every integral and search.
    pub fn density(&self, equations: &[&Term]) -> Option<N> {
        self.approximant.problem.progress.check().ok()?;
        let residuals = equations.iter().map(|term| self.value(term)).collect::<Option<Vec<N>>>()?;
        Some(N::dot(&residuals.iter().map(|r| (r, r)).collect::<Vec<_>>()))
    }

    /// The value of an operand, a value at a point or an integral.
    pub fn leaf(&self, leaf: &Term) -> Option<N> {
        match leaf.kind() {
            TermKind::Operand(operand) => self.meeting_conditions(operand),
            TermKind::Value(operand, point) => self.approximant.at(point).meeting_conditions(operand),
            TermKind::Integral(_, kernel) if self.is_empty(kernel) => Some(N::zero()),
            TermKind::Integral(integrand, kernel) => {
                match self.approximant.integrals.iter().find(|(known, _)| address(known) == address(leaf)) {
                    Some((_, function)) => self.of(function),
                    None => self.by_quadrature(integrand, kernel),
                }
            }
            _ => None,
        }
    }

    /// As a function, a term may have a limit where its parts have none: y'/x at 0, or f - t at infinity.
    fn with_limits(&self, term: &Term) -> Option<N> {
        let Approximant { precision, frequency, .. } = self.approximant;
        self.point.filter(|_| frequency.is_none())?;
        let plain = |part: &Term| Expression::new(part, *precision).value(self.t.clone(), |leaf| self.leaf(leaf));
        let limit = |part: &Term| self.of(&self.approximant.function(part)?);
        let expression =
            Expression::with_leaves(term, *precision, &|part| plain(part).is_none() && limit(part).is_some());
        expression.value(self.t.clone(), |part| self.leaf(part).or_else(|| limit(part)))
    }

    /// The value of one of the approximant's terms, if it has one.
    pub fn value(&self, term: &Term) -> Option<N> {
        let expression = &self.approximant.expressions[&address(term)];
        expression.value(self.t.clone(), |leaf| self.leaf(leaf)).or_else(|| self.with_limits(term))
    }
}
