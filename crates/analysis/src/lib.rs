//! Typed results from a [`Posed`] problem: its series, their values with every digit certified, and how far they
//! can be trusted. Nothing here makes a table or a figure.

mod accuracy;
mod approximant;
mod approximation;
mod certify;
mod check;
mod compare;
mod decay;
mod estimate;
mod expansions;
mod field;
mod hbar;
mod ladder;
mod memo;
mod numeric;
mod plot;
mod polynomial;
mod posed;
mod quadrature;
mod residual;
mod root;
mod series;
mod simple;
mod space;
mod space_conditions;
mod squared_residual;
mod unjudged;

pub use accuracy::Judge;
pub use approximation::{Approximation, Stages};
pub use check::{Checked, CheckedTerm, Printed, Verdict};
pub use compare::{Comparison, ComparisonRequest, Reach};
pub use estimate::Estimate;
pub use field::{FieldMap, profiles};
pub use hbar::{
    Crossings, CurveRequest, HbarCurves, Minima, MinimaRequest, Minimum, ORDER_SLACK, RESIDUAL_SHARE, Region, Validity,
    curve_precision,
};
pub use plot::{Against, Layer, plot};
pub use posed::{Posed, Recipe};
pub use residual::Residuals;
pub use root::{HbarRule, Iterate, Iterates, NewtonHam, ScalarEquation};
pub use series::{Body, Compact, Listing, Parts, Terms};
pub use space::Places;
