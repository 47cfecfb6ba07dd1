//! The laws that the algebra must obey, on seeded random values.

use homotopia_algebra::{
    Atom, Ball, Basis, Coefficient, Complex, Elementary, Function, Number, Precision, Scalar, roots,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rug::Float;

fn symbol(name: &str) -> Scalar {
    Atom::symbol(name, None).into()
}

fn rationals() -> impl Strategy<Value = Scalar> {
    (-6..=6_i64, 1..=4_i64).prop_map(|(p, q)| Scalar::ratio(p, q))
}

fn scalars() -> impl Strategy<Value = Scalar> {
    let sqrt = |x: Scalar| x.apply(Elementary::Sqrt).unwrap();
    let atoms =
        vec![symbol("a"), symbol("b"), sqrt(2.into()), sqrt(6.into()), sqrt(symbol("a")), symbol("b").gamma().unwrap()];
    prop_oneof![rationals(), proptest::sample::select(atoms)].prop_recursive(3, 12, 2, |inner| {
        (inner.clone(), inner, 0..3).prop_map(|(x, y, operation)| match operation {
            0 => &x + &y,
            1 => &x * &y,
            _ => x.over(&y).unwrap_or(x),
        })
    })
}

fn functions() -> impl Strategy<Value = Function> {
    let term = (rationals(), 0..3_u32, -1..=1_i32, 0..=2_i32, any::<bool>(), any::<bool>()).prop_map(
        |(c, power, rate, frequency, sine, symbolic)| {
            let c = if symbolic { &c * &symbol("a") } else { c };
            Function::wave(rate.into(), frequency.into(), sine).times(&Function::term(Basis::monomial(power.into()), c))
        },
    );
    proptest::collection::vec(term, 0..4).prop_map(Function::sum)
}

fn ring_laws<C: Coefficient>([x, y, z]: [C; 3]) -> bool {
    let equal = |a: C, b: C| a.minus(&b).may_be_zero();
    equal(x.plus(&y), y.plus(&x))
        && equal(x.times(&y), y.times(&x))
        && equal(x.plus(&y).plus(&z), x.plus(&y.plus(&z)))
        && equal(x.times(&y).times(&z), x.times(&y.times(&z)))
        && equal(x.times(&y.plus(&z)), C::dot(&[(&x, &y), (&x, &z)]))
        && equal(C::sum(vec![x.clone(), y.clone(), z.clone()]), x.plus(&y).plus(&z))
}

/// Σ p[k] D^k f.
fn applied(p: &[Scalar], f: &Function) -> Function {
    Function::sum(p.iter().zip(0..).map(|(c, k)| f.derivative(k).scaled(c)))
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(1992), failure_persistence: None, ..Config::default() })]

    #[test]
    fn scalars_are_a_field(values in [scalars(), scalars(), scalars()]) {
        let [x, y, _] = &values;
        prop_assert!(x.over(y).is_none_or(|quotient| (&(&quotient * y) - x).is_zero()));
        prop_assert!(ring_laws(values));
    }

    #[test]
    fn balls_enclose_a_ring(values in [rationals(), rationals(), rationals()]) {
        prop_assert!(ring_laws(values.map(|x| Ball::lift(&x, Precision(32)))));
    }

    #[test]
    fn a_rough_ball_holds_the_precise_value(x in rationals(), function in proptest::sample::select(&Elementary::ALL[..])) {
        let x = &x + &Scalar::ratio(1, 7);
        let by_mpfr: [fn(Float) -> Float; 15] = [
            Float::sqrt, Float::exp, Float::ln, Float::sin, Float::cos, Float::tan,
            Float::sinh, Float::cosh, Float::tanh, Float::atan, Float::gamma,
            Float::asin, Float::acos, Float::asinh, Float::erf,
        ];
        let precise = by_mpfr[function as usize](Float::with_val(300, x.as_rational().unwrap()));
        let rough = Ball::lift(&x, Precision(32)).apply(function);
        prop_assert_eq!(rough.is_some(), precise.is_finite());
        if let Some(rough) = rough {
            prop_assert!(rough.minus(&Ball::of_float(precise)).may_be_zero());
            prop_assert!(rough.has_digits(5));
        }
    }

    #[test]
    fn a_dot_product_holds_that_of_any_ends(entries in proptest::collection::vec([(-99..99, -90..90, -3..=3), (-99..99, -90..90, -3..=3)], 0..12)) {
        // A ball, and the end of it that `side` points to.
        let ball = |(n, shift, side): (i32, i32, i32)| {
            let (centre, offset) = ((Float::with_val(64, n) / 7_u32) << shift, Float::with_val(64, side) << (shift - 60));
            (Ball::of_float(centre.clone()).widened(&offset), Float::with_val(2000, centre) + offset)
        };
        let entries: Vec<[(Ball, Float); 2]> = entries.into_iter().map(|pair| pair.map(ball)).collect();
        let exact = entries.iter().fold(Float::new(2000), |sum, [a, b]| sum + &a.1 * &b.1);
        let dot = Ball::dot(&entries.iter().map(|[a, b]| (&a.0, &b.0)).collect::<Vec<_>>());
        prop_assert!((exact - dot.midpoint()).abs() <= dot.radius());
    }

#[test]
    fn a_power_of_a_wide_ball_holds_those_of_its_ends(p in -9..10_i64, q in 2..25_i64, share in 0.0..0.9, shift in -60..60) {
        let centre: Float = Float::with_val(64, 0.7) << shift;
        let radius = centre.clone() * share;
        let power = Ball::of_float(centre.clone()).widened(&radius).power(&Scalar::ratio(p, q)).unwrap();
        for end in [Float::with_val(300, &centre - &radius), Float::with_val(300, &centre + &radius)] {
            let precise = rug::ops::Pow::pow(end, Float::with_val(300, p) / q);
            prop_assert!(power.minus(&Ball::of_float(precise)).may_be_zero());
        }
    }

#[test]
    fn a_wide_ball_holds_the_values_at_its_ends(hundredths in -85..=85_i32) {
        type Plain = fn(Float) -> Float;
        let functions: [(Elementary, Plain); 4] = [
            (Elementary::Asin, Float::asin), (Elementary::Acos, Float::acos),
            (Elementary::Asinh, Float::asinh), (Elementary::Erf, Float::erf),
        ];
        let (centre, radius) = (Float::with_val(64, hundredths) / 100_i32, Float::with_val(64, 0.125));
        let ball = Ball::of_float(centre.clone()).widened(&radius);
        for (function, by_mpfr) in functions {
            for end in [Float::with_val(300, &centre - &radius), Float::with_val(300, &centre + &radius)] {
                prop_assert!(ball.apply(function).unwrap().minus(&Ball::of_float(by_mpfr(end))).may_be_zero());
            }
        }
        let past_the_domain = ball.widened(&Float::with_val(64, 1));
        prop_assert!(past_the_domain.apply(Elementary::Asin).or(past_the_domain.apply(Elementary::Acos)).is_none());
    }

    #[test]
    fn functions_are_a_differential_ring([f, g, h] in [functions(), functions(), functions()]) {
        prop_assert_eq!(f.times(&g), g.times(&f));
        prop_assert_eq!(f.times(&g).times(&h), f.times(&g.times(&h)));
        prop_assert_eq!(f.times(&g.plus(&h)), Function::dot(&[(&f, &g), (&f, &h)]));
        prop_assert_eq!(f.times(&g).derivative(1), Function::dot(&[(&f.derivative(1), &g), (&f, &g.derivative(1))]));
        prop_assert_eq!(f.particular_solution(&[Default::default()]).unwrap().derivative(1), f);
    }

    #[test]
    fn a_derivative_at_a_point_is_the_value_of_the_derivative(f in functions(), n in 0..4_u32, point in 0..2_i32) {
        prop_assert_eq!(f.derivative_at(n, &point.into()).unwrap(), f.derivative(n).at(&point.into()).unwrap());
        prop_assert_eq!(f.derivative_limit(n).ok(), f.derivative(n).limit().ok());
    }

    #[test]
    fn an_operator_undoes_its_inverse(f in functions(), lower in proptest::collection::vec(-2..=2_i32, 1..=3)) {
        let p: Vec<Scalar> = lower.into_iter().chain([1]).map(Scalar::from).collect();
        let solution = f.particular_solution(&roots(&p).unwrap()).unwrap();
        let gap = applied(&p, &solution).minus(&f);
        let vanishes = |c: &Scalar| c.split(Atom::is_constant).iter().all(|(_, constant)| constant.vanishes());
        prop_assert!(gap.terms().iter().all(|(_, c)| vanishes(c)));
    }
}

#[test]
fn repeated_and_symbolic_roots() {
    let (a, b) = (symbol("a"), symbol("b"));
    let real = |p: &[Scalar]| {
        roots(p)
            .unwrap()
            .into_iter()
            .map(|Complex { re, im }| format!("{re}, {im}"))
            .collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(real(&[&a * &b, &a + &b, 1.into()]), ["-a, 0", "-b, 0"].map(String::from).into());
    assert_eq!(real(&[a.pow(2), 0.into(), 1.into()]), ["0, a", "0, -a"].map(String::from).into());
    // (x + 1)² (x² + x + 1) (x² + 4)
    let p = [4, 12, 17, 15, 8, 3, 1].map(Scalar::from);
    assert_eq!(real(&p), ["-1, 0", "0, 2", "0, -2", "-1/2, sqrt(3)/2", "-1/2, -sqrt(3)/2"].map(String::from).into());
}

#[test]
fn gamma_obeys_its_recurrence() {
    let x = &symbol("mu") * &3.into();
    let shifted = (&x + &3.into()).gamma().unwrap();
    let product = &(&x + &2.into()) * &(&x + &1.into());
    assert!((&shifted - &(&product * &(&x + &1.into()).gamma().unwrap())).is_zero());
    assert_eq!(Scalar::from(6).gamma(), Some(120.into()));
    assert_eq!(Scalar::ratio(-3, 2).gamma().unwrap().to_string(), "4*Gamma(1/2)/3");
}

/// A full grid of t^(j/2) exp(-k t/3), with coefficients of both signs and of several limbs.
fn grids() -> impl Strategy<Value = Function> {
    (proptest::collection::vec((any::<i64>(), 1..50_i64, 1..4_u32), 64), -2..3_i64).prop_map(
        |(coefficients, offset)| {
            Function::sum(coefficients.into_iter().zip(0..).map(|((p, q, size), k): (_, i64)| {
                let term =
                    Function::term(Basis::monomial(Scalar::ratio(k % 8 + offset, 2)), Scalar::ratio(p, q).pow(size));
                term.times(&Function::wave(Scalar::ratio(offset - k / 8, 3), 0.into(), false))
            }))
        },
    )
}

/// 144 monomials in four symbols, whose exponents are `origin` plus a grid of multiples of two `steps`.
fn plane(origin: [i32; 4], steps: [[i32; 4]; 2], coefficients: &[(i64, u32)]) -> Scalar {
    let monomial = |(&(c, size), k): (&(i64, u32), i32)| {
        (0..4).fold(Scalar::ratio(c, 1).pow(size), |product, j| {
            let exponent = origin[j] + k / 12 * steps[0][j] + k % 12 * steps[1][j];
            &product * &symbol(["a", "b", "c", "d"][j]).raised(&exponent.into()).unwrap()
        })
    };
    Scalar::sum(coefficients.iter().zip(0..).map(monomial).collect())
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1851), failure_persistence: None, ..Config::default() })]

    /// The second product lies in the plane of the first, between its points, or off it.
    #[test]
    fn dense_polynomial_products_are_the_plain_ones(
        coefficients in proptest::collection::vec((any::<i64>(), 1..4_u32), 3 * 144),
        origin in [-9..9, -9..9, -9..9, -9..9],
        steps in [[-2..3, -2..3, -2..3, -2..3], [-2..3, -2..3, -2..3, -2..3]],
        shift in prop_oneof![Just([0; 4]), [0..2, 0..2, 0..2, 0..2]],
    ) {
        let origins = [origin, [0; 4], [0, 1, 2, 3].map(|j| shift[j] + 2 * steps[0][j])];
        let [f, g, h] = [0, 1, 2].map(|k| plane(origins[k], steps, &coefficients[144 * k..][..144]));
        let plain = |f: &Scalar, g: &Scalar| Scalar::sum(f.summands().iter().map(|term| term * g).collect());
        let third = &f * &Scalar::ratio(-1, 3);
        prop_assert_eq!(Scalar::dot(&[(&f, &g), (&h, &third)]), &plain(&f, &g) + &plain(&h, &third));
        prop_assert!(Scalar::dot(&[(&f, &g), (&g, &-&f)]).is_zero());
    }
}

proptest! {
    #![proptest_config(Config { cases: 20, rng_seed: RngSeed::Fixed(1882), failure_persistence: None, ..Config::default() })]

    /// A product with a single term is never dense, so the right side takes the plain path.
    #[test]
    fn dense_products_are_the_plain_ones([f, g, h] in [grids(), grids(), grids()]) {
        let plain = |f: &Function, g: &Function| Function::sum(f.terms().iter().map(|(b, c)| g.times(&Function::term(b.clone(), c.clone()))));
        let wanted = plain(&f, &g).plus(&plain(&h, &h));
        prop_assert_eq!(&Function::dot(&[(&f, &g), (&h, &h)]), &wanted);
        let [f, g, h] = [f, g, h].map(|x| x.lift::<Ball>(Precision(100)));
        let rough = Function::dot(&[(&f, &g), (&h, &h)]);
        prop_assert!(rough.minus(&wanted.lift(Precision(2000))).terms().iter().all(|(_, c)| c.may_be_zero()));
        prop_assert!(rough.terms().iter().all(|(_, c)| c.has_digits(20)));
    }
}
