//! ħ-curves: a quantity against ħ, for several orders.

use homotopia_algebra::{Ball, Coefficient, Number, Precision, Scalar};
use homotopia_kernel::Expression;
use homotopia_method::{Part, Point, Term, TermKind};
use homotopia_notation::{Decimal, Formula};
use homotopia_question::{Interval, Quantity};
use homotopia_syntax::{Choice, Diagnostic, Result, message};
use rayon::prelude::*;
use rug::Float;

use super::family::Family;
use super::region::{LastOrders, Validity};
use super::zeros::{bisect, zeros};
use crate::Posed;
use crate::approximant::{Approximant, undefined};
use crate::certify::{Computation, certified};
use crate::numeric::Numeric;
use crate::polynomial::Polynomial;

/// The steps of the curves in a figure, and of the scan for crossings.
const FINE_STEPS: usize = 400;
const CROSSING_DIGITS: usize = 9;

/// What an ħ-curve is asked for.
pub struct CurveRequest<'a> {
    /// A number such as `S(1)`.
    pub quantity: &'a Quantity,
    /// The orders, ascending.
    pub orders: &'a [usize],
    /// The values of ħ in the table, ascending.
    pub hbars: &'a [Scalar],
    /// Where the residual is measured.
    pub interval: &'a Interval,
    /// How far the curve may vary in the valid region, relative to its value.
    pub tolerance: f64,
    /// The digits in the table.
    pub digits: usize,
}

/// Where the curves of two orders cross.
#[derive(Clone, Debug)]
pub struct Crossings {
    /// The lower and the higher order.
    pub orders: (usize, usize),
    /// The values of ħ, ascending.
    pub hbars: Vec<Decimal>,
}

/// A quantity against ħ, for several orders.
#[derive(Clone, Debug)]
pub struct HbarCurves {
    /// The name of ħ.
    pub name: String,
    /// The quantity.
    pub label: Formula,
    /// The orders, ascending.
    pub orders: Vec<usize>,
    /// The values of ħ that were asked for.
    pub hbars: Vec<Scalar>,
    /// The least and the greatest of them.
    pub range: (f64, f64),
    /// For each of them, the quantity at each order.
    pub rows: Vec<Vec<Decimal>>,
    /// For each order, the points (ħ, quantity) of its curve on a fine grid.
    pub curves: Vec<Vec<(f64, f64)>>,
    /// The valid region of the highest order.
    pub validity: Validity,
    /// Where its residual was measured.
    pub interval: Interval,
    /// How far the curve may vary in it, relative to its value.
    pub tolerance: f64,
    /// One for each pair of orders.
    pub crossings: Vec<Crossings>,
}

/// The precision of curves up to `order`. No other analysis of that order starts from a higher one.
pub fn curve_precision(order: usize) -> Precision {
    Precision(256 + 16 * order as u32)
}

/// The quantity at one order: each value of an unknown in it as a polynomial in x.
struct InHbar<'a, N: Number> {
    expression: Expression<N>,
    values: Vec<(&'a Term, Polynomial<N>)>,
    precision: Precision,
}

impl<N: Number> InHbar<'_, N> {
    fn leaf(&self, leaf: &Term) -> Option<&Polynomial<N>> {
        self.values.iter().find(|(known, _)| std::ptr::eq(known.kind(), leaf.kind())).map(|(_, value)| value)
    }

    fn polynomial(&self) -> Option<Polynomial<N>> {
        self.expression.lifted(self.precision).value(None, |leaf| self.leaf(leaf).cloned())
    }

    fn at(&self, x: &N) -> Option<N> {
        self.expression.value(None, |leaf| Some(self.leaf(leaf)?.at(std::slice::from_ref(x))))
    }
}

/// The table of the curves.
struct Curves<'a> {
    family: &'a Family,
    request: &'a CurveRequest<'a>,
}

impl<'a> Curves<'a> {
    /// The quantity at each of `orders`, which ascend.
    fn in_hbar<N: Numeric>(&self, orders: &[usize], precision: Precision) -> Result<Vec<InHbar<'a, N>>> {
        let (problem, quantity) = (self.family.posed.problem(), self.request.quantity);
        let expansion = self.family.posed.expansion::<Polynomial<N>>(orders[orders.len() - 1], precision)?;
        let mut parts = Vec::new();
        quantity.term.walk(&mut |part| {
            if let TermKind::Value(_, point) = part.kind() {
                parts.push((part, point));
            }
        });
        let at_order = |&order: &usize| {
            let series =
                Approximant::new(problem, &expansion.functions(Part::Sum(order)), [&quantity.term], precision)?;
            let value = |&(part, point): &(&'a Term, &Point)| {
                Ok((part, series.at(point).leaf(part).ok_or_else(|| undefined(problem, part, point))?))
            };
            let values = parts.iter().map(value).collect::<Result<_>>()?;
            Ok(InHbar { expression: Expression::new(&quantity.term, precision), values, precision })
        };
        orders.iter().map(at_order).collect()
    }
}

impl Computation for Curves<'_> {
    fn posed(&self) -> &Posed {
        &self.family.posed
    }

    fn count(&self) -> usize {
        self.request.hbars.len() * self.request.orders.len()
    }

    fn guard(&self) -> u32 {
        4 * self.request.orders[self.request.orders.len() - 1] as u32
    }

    fn run<N: Numeric>(&self, wanted: &[usize], precision: Precision) -> Result<Vec<Result<N>>> {
        let curves = self.in_hbar::<N>(self.request.orders, precision)?;
        // At ħ = 0 every sum is the guess. No ball could show that the later terms cancel there.
        let guess = self.in_hbar::<N>(&[0], precision)?.remove(0);
        let value = |&k: &usize| {
            let hbar = &self.request.hbars[k / curves.len()];
            let curve = if hbar.is_zero() { &guess } else { &curves[k % curves.len()] };
            let undefined = || {
                Diagnostic::undefined(format!("`{}` has no real value at hbar = {hbar}", self.request.quantity.label))
                    .help(message!["narrow ", Choice::Range])
            };
            curve.at(&N::lift(&(hbar + &Scalar::one()), precision)).ok_or_else(undefined)
        };
        Ok(wanted.par_iter().map(value).collect())
    }
}

/// The x at which two curves cross: all of them for a polynomial, and otherwise those that `grid` parts.
fn crossings(a: &InHbar<'_, Ball>, b: &InHbar<'_, Ball>, grid: &[Float]) -> Vec<Float> {
    let gap = a.polynomial().zip(b.polynomial()).map(|(a, b)| a.minus(&b).dense());
    let sign = |x: &Float| {
        let x = Ball::of_float(x.clone());
        a.at(&x)?.minus(&b.at(&x)?).sign()
    };
    let mut found = gap.and_then(|gap| zeros(&gap, CROSSING_DIGITS)).map_or_else(
        || {
            grid.windows(2)
                .filter_map(|ends| bisect(ends[0].clone(), ends[1].clone(), CROSSING_DIGITS + 4, sign))
                .collect()
        },
        |zeros| zeros.into_iter().map(|(x, _)| x).collect::<Vec<_>>(),
    );
    // At ħ = 0 every order is the initial guess.
    found.retain(|x| (&grid[0]..=&grid[grid.len() - 1]).contains(&x) && (x.to_f64() - 1.0).abs() > 1e-6);
    found
}

impl HbarCurves {
    /// The curves of `posed`, whose free ħ are taken as equal.
    pub fn new(posed: &Posed, request: &CurveRequest<'_>) -> Result<Self> {
        let CurveRequest { quantity, orders, hbars, interval, tolerance, digits } = *request;
        let family = Family::tied(posed)?;
        if !quantity.is_number() {
            let cause = format!("`{}` is a function, but an hbar-curve shows one number", quantity.label);
            let help = message!["give its point, as in ", Choice::Of.with("S(1)"), " or ", Choice::Of.with("f''(0)")];
            return Err(Diagnostic::request(cause).help(help));
        }
        let (table, highest) = (Curves { family: &family, request }, orders[orders.len() - 1]);
        let precision = curve_precision(highest);
        let curves = table.in_hbar::<Ball>(orders, precision)?;
        let rows = certified(&table, digits)?.chunks(orders.len()).map(<[Decimal]>::to_vec).collect();

        let estimates = || hbars.iter().map(Scalar::estimate).filter(|hbar| hbar.is_finite());
        let (low, high) = estimates().reduce(f64::min).zip(estimates().reduce(f64::max)).unwrap_or_default();
        let x_at = |k: usize| Float::with_val(precision.0, 1.0 + low + (high - low) * k as f64 / FINE_STEPS as f64);
        let grid: Vec<Float> = (0..=FINE_STEPS).map(x_at).collect();
        let earlier = [(highest / 3).max(2), 2, 1, 0].map(|back| highest.saturating_sub(back));
        let compared = table.in_hbar::<Ball>(&earlier, precision)?;
        let last_orders = |x: &Float| {
            let x = Ball::of_float(x.clone());
            let values: Vec<Ball> = compared.iter().map(|curve| curve.at(&x)).collect::<Option<_>>()?;
            // The initial guess is no witness against a series of order 2.
            let change = |from: usize, to: usize| match earlier[from] == 0 && from < 2 {
                true => Ball::zero(),
                false => values[to].minus(&values[from]),
            };
            let value = values[3].clone();
            Some(LastOrders {
                value,
                last_change: change(2, 3),
                change_before: change(1, 2),
                late_change: change(0, 3),
            })
        };
        let validity = family.valid_region(highest, &last_orders, (low, high), interval, tolerance)?;

        let pairs = (0..orders.len()).flat_map(|k| (0..k).map(move |j| (j, k)));
        let of_pair = |(j, k): (usize, usize)| {
            let as_hbar = |x: Float| Decimal::of_float(&(x - 1_i32), CROSSING_DIGITS);
            let hbars = crossings(&curves[j], &curves[k], &grid).into_iter().map(as_hbar).collect();
            Crossings { orders: (orders[j], orders[k]), hbars }
        };
        let sampled = |curve: &InHbar<'_, Ball>| {
            let value = |x: &Float| curve.at(&Ball::of_float(x.clone())).map_or(f64::NAN, |q| q.to_f64());
            grid.par_iter().map(|x| (x.to_f64() - 1.0, value(x))).collect()
        };
        Ok(Self {
            name: family.names[0].clone(),
            label: quantity.label.clone(),
            orders: orders.to_vec(),
            hbars: hbars.to_vec(),
            range: (low, high),
            rows,
            curves: curves.iter().map(sampled).collect(),
            validity,
            interval: interval.clone(),
            tolerance,
            crossings: pairs.map(of_pair).collect(),
        })
    }
}
