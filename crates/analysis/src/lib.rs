//! Typed results from a [`Posed`] problem: its series, their values with every digit certified, and how far they
//! can be trusted. Nothing here makes a table or a figure.

mod accuracy;
mod approximant;
mod approximation;
mod certify;
mod check;
mod compare;
mod decay;
mod expansions;
mod hbar;
mod ladder;
mod memo;
mod numeric;
mod plot;
mod points;
mod polynomial;
mod posed;
mod quadrature;
mod quantity;
mod residual;
mod root;
mod series;
mod simple;
mod solve;
mod space;
mod squared_residual;

pub use accuracy::Judge;
pub use approximation::{Approximation, Stages, Values};
pub use check::{Checked, CheckedTerm, Printed, Verdict};
pub use compare::{Comparison, ComparisonRequest, Reach};
pub use hbar::{
    Crossings, CurveRequest, HbarCurves, Minima, MinimaRequest, Minimum, ORDER_SLACK, RESIDUAL_SHARE, Region, Validity,
    curve_precision,
};
pub use homotopia_solution::{Branches, Measure};
pub use plot::{Against, Layer, Plot, SampledLayer, Shown, Traces};
pub use points::{Interval, abscissa, as_given, point_as_given, read_number, read_points};
pub use posed::{Estimate, Posed, Recipe, Reference};
pub use quantity::Quantity;
pub use residual::Residuals;
pub use root::{HbarRule, Iterate, Iterates, NewtonHam, ScalarEquation};
pub use series::{Body, Compact, Listing, Parts, Terms};
pub use solve::{
    BranchFormulas, CaseLabel, Diagram, KeptSolution, SolutionFigure, SolutionFormulas, Solutions, SolveRequest,
};
pub use space::{FieldMap, Places, profiles};
