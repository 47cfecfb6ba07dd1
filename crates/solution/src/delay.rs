//! The breaks of a problem with constant delays: a jump in a derivative at the start recurs after each sum of delays.

use std::collections::BTreeSet;

use homotopia_algebra::Scalar;
use homotopia_model::Term;

use crate::discrete::Resolution;
use crate::formulation::Formulation;

/// Past this many breaks the later ones are left to the choice of steps.
const MAX_BREAKS: usize = 20_000;
/// A break this near the end, relative to the length, is the end.
const NEARNESS: f64 = 1e-13;

/// The breaks within `length` of the start, as ascending distances from it, that a polynomial of `degree` would feel.
///
/// Each delay moves a jump to a higher derivative, unless the highest derivative is itself delayed.
pub(crate) fn breaks(formulation: &Formulation, length: &Scalar, degree: usize) -> Vec<Scalar> {
    let delayed = formulation.equations.iter().flat_map(Term::operands).filter(|u| !u.lag.is_zero());
    let gains = delayed.filter_map(|u| {
        Some(formulation.functions[u.unknown.as_function()?].order.value.estimate() - u.order.value.estimate())
    });
    let levels = (degree + 2) as f64 / gains.fold(1.0, f64::min).max(1e-9);
    let (mut all, mut last) = (BTreeSet::new(), vec![Scalar::default()]);
    for _ in 0..levels as usize {
        let next = last.iter().flat_map(|before| formulation.lags.iter().map(move |lag| before + lag));
        let is_inside = |at: &Scalar| at.estimate() < length.estimate() * (1.0 - NEARNESS);
        last = next.filter(is_inside).filter(|at| all.insert(at.clone())).collect();
        if last.is_empty() || all.len() > MAX_BREAKS {
            break;
        }
    }
    let mut ascending = Vec::from_iter(all);
    ascending.sort_by(|a, b| a.estimate().total_cmp(&b.estimate()));
    ascending
}

/// The way from the start over some length, in normalised time.
pub(crate) struct Course {
    pub span: Scalar,
    /// Where pieces must end. The last is the end of the way.
    pub stops: Vec<f64>,
}

impl Course {
    /// A mesh is held in doubles, so the span is a power of two times the common divisor of the delays.
    ///
    /// Where they have none, the breaks are rounded. The span then depends on the resolution, so that two resolutions
    /// differ by the effect of that.
    pub fn new(formulation: &Formulation, length: &Scalar, resolution: Resolution) -> Self {
        let Some(first) = formulation.lags.first() else { return Self { span: length.clone(), stops: vec![1.0] } };
        let denominator = |lag: &Scalar| lag.over(first)?.as_rational()?.denom().to_i32();
        let common = formulation.lags.iter().try_fold(1_i32, |all, lag| {
            let below = denominator(lag)?;
            rug::Integer::from(all).lcm(&below.into()).to_i32()
        });
        let digits = resolution.digits as i64;
        let unit = first * &common.map_or_else(|| Scalar::ratio(digits, digits + 7), |n| Scalar::ratio(1, n.into()));
        let doublings = (length.estimate() / unit.estimate()).log2().ceil().clamp(-900.0, 900.0) as i32;
        let span = &unit * &Scalar::from(2).powi(doublings).unwrap_or_else(Scalar::one);
        let normalised =
            |distance: &Scalar| homotopia_kernel::float(&distance.over(&span).unwrap_or_default(), 53).to_f64();
        let mut stops: Vec<f64> = breaks(formulation, length, resolution.degree()).iter().map(normalised).collect();
        stops.push(normalised(length).next_up());
        stops.dedup_by(|later, earlier| *later - *earlier < NEARNESS * *later);
        Self { span, stops }
    }
}
