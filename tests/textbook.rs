//! Holds the engine equal to the textbook recurrence u_m = χ_m u_(m-1) + ħ J[R_m] on random polynomial systems.
//!
//! The recurrence here shares no code with the engine: no tape, no transform and no packed arithmetic.

use std::collections::BTreeMap;

use homotopia::{Query, Style};
use proptest::prelude::*;
use rug::ops::Pow;
use rug::{Float, Rational};

use crate::support::*;

/// numerator/4 × [a] × t^power × Π unknowns.
#[derive(Clone, Debug)]
struct Reaction {
    numerator: i32,
    symbolic: bool,
    power: u32,
    unknowns: Vec<usize>,
}

/// lead × D^order u = Σ reactions, with u(0), u'(0) = start.
#[derive(Clone, Debug)]
struct Equation {
    lead: i32,
    order: Rational,
    start: [i32; 2],
    hbar: &'static str,
    reactions: Vec<Reaction>,
}

/// The numbers of a series: rationals, or floats where Gamma comes in.
trait Field: Clone + for<'a> std::ops::AddAssign<&'a Self> + for<'a> std::ops::Mul<&'a Self, Output = Self> {
    fn of(value: Rational) -> Self;
    /// Γ(a + 1)/Γ(a + shift + 1).
    fn gamma_ratio(a: &Rational, shift: &Rational) -> Self;
}

impl Field for Rational {
    fn of(value: Rational) -> Self {
        value
    }

    fn gamma_ratio(a: &Rational, shift: &Rational) -> Self {
        let factorial = |x: Self| rug::Integer::from(rug::Integer::factorial(x.numer().to_u32().unwrap()));
        (factorial(a.clone()), factorial(a.clone() + shift)).into()
    }
}

impl Field for Float {
    fn of(value: Rational) -> Self {
        Self::with_val(BITS, value)
    }

    fn gamma_ratio(a: &Rational, shift: &Rational) -> Self {
        Self::of(a.clone() + 1).gamma() / Self::of(a.clone() + shift + 1).gamma()
    }
}

type Poly<F> = BTreeMap<Monomial, F>;

fn term<F: Field>(number: impl Into<Rational>, power: u32, symbol: Option<&str>) -> Poly<F> {
    [((power.into(), symbol.map(|name| (name.to_owned(), 1)).into_iter().collect()), F::of(number.into()))].into()
}

fn sum<F: Field>(polys: impl IntoIterator<Item = Poly<F>>) -> Poly<F> {
    let mut total = Poly::new();
    for (monomial, c) in polys.into_iter().flatten() {
        *total.entry(monomial).or_insert_with(|| F::of(0.into())) += &c;
    }
    total
}

fn product<F: Field>(a: &Poly<F>, b: &Poly<F>) -> Poly<F> {
    sum(a.iter().flat_map(|x| b.iter().map(move |y| (x, y))).map(|(((p, x), c), ((q, y), d))| {
        let mut factors = x.clone();
        y.iter().for_each(|(name, e)| *factors.entry(name.clone()).or_default() += e);
        [((p.clone() + q, factors), c.clone() * d)].into()
    }))
}

/// J^shift, or the Caputo derivative for a negative shift.
fn differintegral<F: Field>(poly: &Poly<F>, shift: &Rational) -> Poly<F> {
    let survives = |a: &Rational| !a.is_integer() || a.clone() + shift >= 0;
    let terms = poly.iter().filter(|((a, _), _)| survives(a));
    terms.map(|((a, x), c)| ((a.clone() + shift, x.clone()), c.clone() * &F::gamma_ratio(a, shift))).collect()
}

/// The coefficient of q^m in a product of unknowns.
fn cauchy<F: Field>(terms: &[Vec<Poly<F>>], unknowns: &[usize], m: usize) -> Poly<F> {
    match unknowns {
        [] => term(i32::from(m == 0), 0, None),
        [u] => terms[*u][m].clone(),
        [u, rest @ ..] => sum((0..=m).map(|k| product(&terms[*u][k], &cauchy(terms, rest, m - k)))),
    }
}

fn solve<F: Field>(system: &[Equation], order: usize) -> Vec<Vec<Poly<F>>> {
    let guess =
        |e: &Equation| sum([term(e.start[0], 0, None), term(if e.order > 1 { e.start[1] } else { 0 }, 1, None)]);
    let mut terms: Vec<Vec<Poly<F>>> = system.iter().map(|e| vec![guess(e)]).collect();
    for m in 1..=order {
        for (k, e) in system.iter().enumerate() {
            let leading = product(&term(e.lead, 0, None), &differintegral(&terms[k][m - 1], &-e.order.clone()));
            let reactions = e.reactions.iter().map(|r| {
                product(
                    &term((-r.numerator, 4), r.power, r.symbolic.then_some("a")),
                    &cauchy(&terms, &r.unknowns, m - 1),
                )
            });
            let residual = sum(reactions.chain([leading]));
            let hbar = e.hbar.parse::<Rational>().map_or_else(|_| term(1, 0, Some(e.hbar)), |h| term(h, 0, None));
            let step = product(&product(&hbar, &term((1, e.lead), 0, None)), &differintegral(&residual, &e.order));
            let next = if m > 1 { sum([terms[k][m - 1].clone(), step]) } else { step };
            terms[k].push(next);
        }
    }
    terms
}

fn text(system: &[Equation]) -> String {
    let equation = |(k, e): (usize, &Equation)| {
        let reaction = |r: &Reaction| {
            let unknowns: String = r.unknowns.iter().map(|u| format!("*u{u}")).collect();
            format!(" + ({}/4){}*t^{}{unknowns}", r.numerator, if r.symbolic { "*a" } else { "" }, r.power)
        };
        let slope = if e.order > 1 { format!("; u{k}'(0) = {}", e.start[1]) } else { String::new() };
        let right: String = e.reactions.iter().map(reaction).collect();
        format!(
            "{}*D^({}) u{k} = 0{right}; u{k}(0) = {}{slope}; hbar[u{k}] = {}\n",
            e.lead, e.order, e.start[0], e.hbar
        )
    };
    system.iter().enumerate().map(equation).collect()
}

/// Systems with one of `schemes` for their values of ħ.
fn systems(
    orders: &'static [(i32, i32)],
    schemes: &'static [[&'static str; 3]],
    symbolic: f64,
) -> impl Strategy<Value = Vec<Equation>> {
    (1..=3_usize, proptest::sample::select(schemes)).prop_flat_map(move |(count, hbars)| {
        let reaction =
            (-5..=5, proptest::bool::weighted(symbolic), 0..=1_u32, proptest::collection::vec(0..count, 0..=3))
                .prop_map(|(numerator, symbolic, power, unknowns)| Reaction { numerator, symbolic, power, unknowns });
        let equation = |&hbar| {
            let leads = proptest::sample::select(&[1, 1, 2, -3][..]);
            (
                leads,
                proptest::sample::select(orders),
                [-2..=3, -2..=3],
                proptest::collection::vec(reaction.clone(), 1..=3),
            )
                .prop_map(move |(lead, order, start, reactions)| Equation {
                    lead,
                    order: order.into(),
                    start,
                    hbar,
                    reactions,
                })
        };
        hbars[..count].iter().map(equation).collect::<Vec<_>>()
    })
}

/// One for each way in which the solver treats ħ.
const SCHEMES: &[[&str; 3]] = &[
    ["h"; 3],
    ["h1", "h2", "h3"],
    ["h1", "h2", "h1"],
    ["h", "-1", "-1"],
    ["-1"; 3],
    ["-3/4"; 3],
    ["-1/2", "-1", "-5/4"],
    ["a", "h", "h"],
];

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn exact_series_are_those_of_the_textbook(system in systems(&[(1, 1), (2, 1)], SCHEMES, 0.25), order in 0..=4_usize) {
        let shown = |poly: Poly<Rational>| poly.into_iter().filter(|(_, c)| *c != 0).map(|(m, c)| (m, c.to_string())).collect();
        let (series, terms) = (model(&text(&system), "").series(order).unwrap(), solve::<Rational>(&system, order));
        let each: Vec<BTreeMap<_, _>> = terms.iter().flatten().cloned().map(shown).collect();
        prop_assert_eq!(monomials(&series, Style::default().each(true)), each);
        prop_assert_eq!(monomials(&series, Style::default()), terms.into_iter().map(sum).map(shown).collect::<Vec<_>>());
    }

    #[test]
    fn fractional_series_and_values_are_those_of_the_textbook(
        system in systems(&[(1, 2), (3, 4), (1, 1), (4, 3), (3, 2)], &SCHEMES[4..7], 0.0),
        order in 1..=4_usize,
    ) {
        let model = model(&text(&system), "");
        let ours = monomials(&model.series(order).unwrap(), Style::default().digits(40));
        let at = |t: &str, (power, _): &Monomial, c: Float| c * float(t).pow(real(power));
        // Values are judged against the solution, which may blow up early. More digits make up for the short time.
        let early = "7e-6";
        let values = model.pose(order).unwrap().values(&Query::new().at(early).digits(120)).unwrap();
        for (k, terms) in solve::<Float>(&system, order).into_iter().enumerate() {
            let terms = sum(terms);
            let wanted = |t| terms.iter().map(|(m, c)| at(t, m, real(c))).fold(real(0), |a, b| a + b);
            let listed = ours[k].iter().map(|(m, c)| at("0.7", m, float(c))).fold(real(0), |a, b| a + b);
            let value = float(&values.of(&format!("u{k}")).unwrap()[0].to_string());
            for (got, wanted, tolerance) in [(listed, wanted("0.7"), 1e-30), (value, wanted(early), 1e-110)] {
                prop_assert!(real(&got - &wanted).abs() < tolerance, "got {got:.35}, wanted {wanted:.35}");
            }
        }
    }
}
