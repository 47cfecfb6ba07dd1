//! Taylor models in real powers, which bound a residual on a step that starts at a singular point.

use homotopia_algebra::{Ball, Basis, Bounds, Coefficient, Elementary, Function, Number, Precision, Scalar};
use homotopia_kernel::{Arithmetic, Builder, Checked, Jet, Node, NodeId, Program};
use homotopia_method::{Term, TermKind};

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
#[derive(Clone, Copy)]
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
    fn truncated_product(&self, a: &Enclosure, b: &Enclosure) -> Option<Enclosure> {
        let product = a.times(b);
        let Some((first, _)) = lowest(&product) else { return Some(product) };
        let last = Basis::monomial(&first.power + &self.depth.into());
        let (kept, high): (Vec<_>, Vec<_>) =
            product.into_terms().into_iter().partition(|(b, _)| power_of(b) < power_of(&last));
        let rest = self.range(&high.into_iter().collect(), &last.power)?;
        Some(kept.into_iter().chain([(last, rest.to_ball())]).collect())
    }

    /// The sum, without the terms that cancel to within rounding. Over a power of s, those would have no bound.
    fn cleared_sum(&self, parts: [&Enclosure; 2]) -> Enclosure {
        let cancels = |(basis, c): &(Basis, Ball)| {
            let exceeds = |part: &&Enclosure| {
                part.coefficient(basis).upper_bound() >> (self.precision.0 / 4 * 3) > c.upper_bound()
            };
            c.may_be_zero() && parts.iter().any(exceeds)
        };
        parts[0].plus(parts[1]).into_terms().into_iter().filter(|term| !cancels(term)).collect()
    }

    /// f(c + g) = Σ_(k<n) f_k(c) g^k + f_n(range of x) g^n, where g vanishes at the start.
    fn composed(&self, f: impl FnOnce(&mut Builder, NodeId) -> NodeId, x: &Enclosure) -> Option<Enclosure> {
        let mut builder = Builder::default();
        let argument = builder.add(Node::Variable);
        let output = f(&mut builder, argument);
        let graph = builder.finish(vec![output]);
        let ranges = Program::new(&graph, Checked::<Bounds>::new(self.precision), &[]);
        let balls = Checked::<Ball>::new(self.precision);
        let coefficients = |at: Bounds, count: usize| {
            let values = ranges.values_and_slopes(&Some(at), &[]);
            let mut jet = Jet::new(&graph, &balls, values.iter().map(|value| value.as_ref().map(Bounds::to_ball)));
            (1..=count).for_each(|m| jet.extend(m, |_| None));
            (0..=count)
                .map(|m| jet.coefficient(graph.outputs()[0], m).clone().map(Function::constant))
                .collect::<Option<Vec<_>>>()
        };
        let g: Enclosure = x.terms().iter().filter(|(basis, _)| !basis.is_one()).cloned().collect();
        let count =
            lowest(&g).map_or(0, |(basis, _)| (self.depth as f64 / power_of(basis)).ceil() as usize).min(MAX_POWERS);
        let c = Bounds::of_ball(&x.coefficient(&Basis::default()).with_precision(self.precision));
        let remainder = coefficients(self.range(x, &Scalar::default())?.hull(&c), count)?.pop()?;
        let at_start = coefficients(c, count)?;
        at_start[..count].iter().rev().try_fold(remainder, |sum, c| Some(self.truncated_product(&sum, &g)?.plus(c)))
    }

    /// `None` if the term may have no value somewhere on the step.
    pub fn enclose(self, term: &Term) -> Option<Enclosure> {
        let mut inputs = Vec::new();
        let mut builder = Builder::default();
        let output = builder.term(term, &mut |builder, part| {
            let TermKind::Operand(u) = part.kind() else { return Ok(None) };
            inputs.push(u.unknown.as_function().and_then(|function| u.of(&self.functions[function]).ok()));
            Ok(Some(builder.add(Node::Input(inputs.len() - 1))))
        });
        let program = Program::new(&builder.finish(vec![output.ok()?]), self, &[]);
        program.outputs(&Some(Function::variable().lift(self.precision)), &inputs).pop()?
    }
}

impl Arithmetic for Encloser<'_> {
    type Value = Option<Enclosure>;

    fn constant(&self, value: &Scalar) -> Self::Value {
        Some(Function::constant(Ball::lift(value, self.precision)))
    }

    fn sum(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        Some(self.cleared_sum([a.as_ref()?, b.as_ref()?]))
    }

    fn product(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        self.truncated_product(a.as_ref()?, b.as_ref()?)
    }

    fn reciprocal(&self, a: &Self::Value) -> Self::Value {
        self.power(a, &Scalar::from(-1), &None)
    }

    /// x^p = s^(ap) (x/s^a)^p, where s^a is the lowest power in x.
    fn power(&self, x: &Self::Value, p: &Scalar, _: &Self::Value) -> Self::Value {
        let x = x.as_ref()?;
        let a = &lowest(x)?.0.power;
        let raised = |f: &Enclosure, rise: &Scalar| f.map_powers(rise, |_| Some(Scalar::one())).ok();
        raised(&self.composed(|builder, x| builder.power(x, p), &raised(x, &-a)?)?, &(a * p))
    }

    fn call(&self, function: Elementary, x: &Self::Value) -> Self::Value {
        self.composed(|builder, x| builder.add(Node::Call(function, x)), x.as_ref()?)
    }
}
