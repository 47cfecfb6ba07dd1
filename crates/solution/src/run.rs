//! A solution at one resolution.

use std::sync::Arc;

use rug::Float;

use crate::discrete::{Resolution, Spline};
use crate::error_growth::ErrorGrowth;
use crate::estimate::log10;
use crate::formulation::Formulation;
use crate::taylor::Trajectory;

/// A solution on one side of its start.
#[derive(Clone, Debug)]
pub(crate) enum Side {
    /// By collocation. That of an initial-value problem knows how its errors have grown.
    Spline(Spline<Float>, Option<ErrorGrowth>),
    Stages(Trajectory),
}

#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub formulation: Arc<Formulation>,
    pub resolution: Resolution,
    pub sides: Vec<Side>,
}

impl From<Spline<Float>> for Run {
    fn from(spline: Spline<Float>) -> Self {
        let formulation = Arc::clone(&spline.scheme.formulation);
        Self { formulation, resolution: spline.scheme.resolution, sides: vec![Side::Spline(spline, None)] }
    }
}

impl Side {
    /// Whether `t` lies on this side.
    pub fn faces(&self, t: &Float) -> bool {
        match self {
            Self::Spline(spline, _) => spline.scheme.normalised(t) >= 0,
            Self::Stages(stages) => stages.faces(t),
        }
    }

    /// The start of each piece.
    pub fn breaks(&self) -> Vec<Float> {
        match self {
            Self::Spline(Spline { scheme, mesh, .. }, _) => {
                mesh.iter().map(|&s| scheme.variable_at(&Float::with_val(53, s))).collect()
            }
            Self::Stages(stages) => stages.breaks().collect(),
        }
    }
}

impl Run {
    /// The spline of its first side, which a boundary-value problem or one with unknown constants always has.
    pub fn spline(&self) -> Option<&Spline<Float>> {
        if let Side::Spline(spline, _) = &self.sides[0] { Some(spline) } else { None }
    }

    /// log10 of the largest initial value, and at least 0.
    pub fn size(&self) -> f64 {
        match self.spline() {
            Some(Spline { scheme, x, .. }) => x[..scheme.state_size().max(1)].iter().map(log10).fold(0.0, f64::max),
            None => self.formulation.given.iter().map(|(.., value)| value.estimate().abs().log10()).fold(0.0, f64::max),
        }
    }
}
