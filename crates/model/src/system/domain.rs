//! Where the conditions of a problem lie.

use homotopia_algebra::Scalar;

use super::condition::Condition;
use crate::{Integration, Kernel, Point, Term};

/// The span of the points of the conditions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Domain {
    /// An initial-value problem, from this point.
    Initial(Scalar),
    /// A boundary-value problem between two points.
    Interval(Scalar, Scalar),
    /// A boundary-value problem from this point to infinity.
    HalfLine(Scalar),
}

impl Domain {
    /// That of these conditions, and of the limits of the integrals in the `equations`.
    pub(super) fn of(conditions: &[Condition], nonlinear: &[Term], equations: &[Term]) -> Self {
        let of_nonlinear = || nonlinear.iter().flat_map(Term::point_values).map(|(_, point)| point);
        let points = || conditions.iter().flat_map(|c| &c.terms).map(|(.., point)| point).chain(of_nonlinear());
        let mut finite: Vec<&Scalar> =
            points().filter_map(|point| if let Point::Finite(x) = point { Some(x) } else { None }).collect();
        for (_, Kernel { integration, .. }) in equations.iter().flat_map(Term::integrals) {
            // An integral from 0 to the variable leaves an initial-value problem that starts elsewhere as it is.
            let has_say = *integration != Integration::default() || conditions.is_empty();
            finite.extend(has_say.then_some(&integration.from).into_iter().chain(&integration.to));
        }
        finite.sort_by(|a, b| a.estimate().total_cmp(&b.estimate()).then(a.cmp(b)));
        let first = finite.first().map(|&x| x.clone()).unwrap_or_default();
        match finite.last() {
            _ if points().any(|point| *point == Point::Infinity) => Self::HalfLine(first),
            Some(&last) if *last != first => Self::Interval(first, last.clone()),
            _ => Self::Initial(first),
        }
    }

    /// The left end.
    pub fn start(&self) -> &Scalar {
        let (Self::Initial(start) | Self::Interval(start, _) | Self::HalfLine(start)) = self;
        start
    }

    /// The right end, for a boundary-value problem.
    pub fn end(&self) -> Option<Point> {
        match self {
            Self::Initial(_) => None,
            Self::Interval(_, end) => Some(Point::Finite(end.clone())),
            Self::HalfLine(_) => Some(Point::Infinity),
        }
    }

    /// Where to expand a function that leaves the space, best first: at infinity, so that what is deferred decays;
    /// in the middle of an interval, so that it is small; or at the start.
    pub fn anchors(&self) -> Vec<Point> {
        let middle = match self {
            Self::Interval(a, b) => Some(Point::Finite(&(a + b) * &Scalar::ratio(1, 2))),
            _ => self.end(),
        };
        middle.into_iter().chain([Point::Finite(self.start().clone())]).chain(self.end()).collect()
    }
}
