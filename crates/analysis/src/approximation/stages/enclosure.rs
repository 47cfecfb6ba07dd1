//! Taylor models in real powers, which bound a residual on a step that starts at a singular point.

use homotopia_algebra::{Ball, Basis, Bounds, Coefficient, Function, Number, Precision, Scalar};
use homotopia_method::{Term, TermKind};

use super::jet::Jet;
use super::tape::{Node, Tape};

/// A function of a series is expanded in at most this many powers of it.
const MAX_POWERS: usize = 200;

/// Σ c s^a, where at every 0 < s ≤ h some numbers in the balls c give the value of the function that it stands for.
pub(super) type Enclosure = Function<Ball>;

fn power_of(basis: &Basis) -> f64 {
    basis.power.estimate()
}

fn lowest(f: &Enclosure) -> Option<&(Basis, Ball)> {
    f.terms().iter().min_by(|a, b| power_of(&a.0).total_cmp(&power_of(&b.0)))
}

/// The arithmetic of enclosures on one step.
pub(super) struct Encloser<'a> {
    /// What stands for each unknown.
    pub functions: &'a [Enclosure],
    /// h.
    pub length: &'a Ball,
    /// Each enclosure keeps the powers up to this far above its lowest.
    pub depth: usize,
    pub precision: Precision,
}

impl Encloser<'_> {
    /// The values of s^a on the step, for a ≥ 0.
    fn range_of_power(&self, a: &Scalar) -> Option<Bounds> {
        let end = Bounds::of_ball(self.length).power(a).filter(|_| a.estimate() >= 0.0)?;
        Some(if a.is_zero() { end } else { end.hull(&Bounds::zero()) })
    }

    /// The values of f s^-a on the step, where f has no power below a.
    pub fn range(&self, f: &Enclosure, a: &Scalar) -> Option<Bounds> {
        let term =
            |(basis, c): &(Basis, Ball)| Some(Bounds::of_ball(c).times(&self.range_of_power(&(&basis.power - a))?));
        f.terms().iter().map(term).collect::<Option<_>>().map(Bounds::sum)
    }

    /// a b, with the high powers taken into the highest that is kept.
    fn product(&self, a: &Enclosure, b: &Enclosure) -> Option<Enclosure> {
        let product = a.times(b);
        let Some((first, _)) = lowest(&product) else { return Some(product) };
        let last = Basis::monomial(&first.power + &self.depth.into());
        let (kept, high): (Vec<_>, Vec<_>) =
            product.into_terms().into_iter().partition(|(b, _)| power_of(b) < power_of(&last));
        let rest = self.range(&high.into_iter().collect(), &last.power)?;
        Some(kept.into_iter().chain([(last, rest.to_ball())]).collect())
    }

    /// The sum, without the terms that cancel to within rounding. Over a power of s, those would have no bound.
    fn sum(&self, parts: &[Enclosure]) -> Enclosure {
        let cancels = |(basis, c): &(Basis, Ball)| {
            let exceeds = |part: &Enclosure| {
                part.coefficient(basis).upper_bound() >> (self.precision.0 / 4 * 3) > c.upper_bound()
            };
            c.may_be_zero() && parts.iter().any(exceeds)
        };
        Function::sum(parts.iter().cloned()).into_terms().into_iter().filter(|term| !cancels(term)).collect()
    }

    /// f(c + g) = Σ_(k<n) f_k(c) g^k + f_n(range of x) g^n, for the f on `tape`, where g vanishes at the start.
    fn composed(&self, tape: &Tape, x: &Enclosure) -> Option<Enclosure> {
        let jet = |at: &Bounds, count: usize| {
            let mut jet = Jet::new(tape, at, |_, _| Bounds::zero(), self.precision)?;
            (1..=count).for_each(|m| jet.extend(m, |_, _| Ball::zero()));
            Some(jet)
        };
        let g: Enclosure = x.terms().iter().filter(|(basis, _)| !basis.is_one()).cloned().collect();
        let count =
            lowest(&g).map_or(0, |(basis, _)| (self.depth as f64 / power_of(basis)).ceil() as usize).min(MAX_POWERS);
        let c = Bounds::of_ball(&x.coefficient(&Basis::default()).with_precision(self.precision));
        let (at_start, anywhere) = (jet(&c, count)?, jet(&self.range(x, &Scalar::default())?.hull(&c), count)?);
        let mut sum = Function::constant(anywhere.residuals(count).remove(0));
        for k in (0..count).rev() {
            sum = self.product(&sum, &g)?.plus(&Function::constant(at_start.residuals(k).remove(0)));
        }
        Some(sum)
    }

    /// x^p = s^(ap) (x/s^a)^p, where s^a is the lowest power in x.
    fn power(&self, x: &Enclosure, p: &Scalar) -> Option<Enclosure> {
        let one = Function::one().lift(self.precision);
        if let Some(n) = p.as_natural() {
            return (0..n).try_fold(one, |power, _| self.product(&power, x));
        }
        let a = &lowest(x)?.0.power;
        let raised = |f: &Enclosure, rise: &Scalar| f.map_powers(rise, |_| Some(Scalar::one())).ok();
        let tape = Tape::of_time(|tape, x| Some(tape.add(Node::Power(x, p.clone()))))?;
        raised(&self.composed(&tape, &raised(x, &-a)?)?, &(a * p))
    }

    /// `None` if the term may have no value somewhere on the step.
    pub fn enclose(&self, term: &Term) -> Option<Enclosure> {
        let all = |parts: &[Term]| parts.iter().map(|x| self.enclose(x)).collect::<Option<Vec<_>>>();
        match term.kind() {
            TermKind::Constant(c) => Some(Function::constant(Ball::lift(&c.value, self.precision))),
            TermKind::Variable => Some(Function::variable().lift(self.precision)),
            TermKind::Operand(u) => u.of(&self.functions[u.unknown.as_function()?]).ok(),
            TermKind::Sum(terms) => Some(self.sum(&all(terms)?)),
            TermKind::Product(factors) => all(factors)?.into_iter().map(Some).reduce(|a, b| self.product(&a?, &b?))?,
            TermKind::Power(base, exponent) => self.power(&self.enclose(base)?, &exponent.value),
            TermKind::Call(f, x) => self.composed(&Tape::of_time(|tape, x| tape.call(*f, x))?, &self.enclose(x)?),
            TermKind::Value(..) | TermKind::Integral(..) | TermKind::OuterVariable => None,
        }
    }
}
