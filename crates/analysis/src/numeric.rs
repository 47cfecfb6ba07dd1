//! What the analysis needs of a number beyond arithmetic.

use homotopia_algebra::{Ball, Number, Precision, Scalar};
use homotopia_method::Expansion;
use rug::Float;

/// A number that may be converted from and to a ball. An exact one is neither, so it takes no part in a quadrature.
pub(crate) trait Numeric: Number + 'static {
    /// The numbers among these that hold no ħ.
    type Plain: Numeric;

    /// A series of plain numbers, as one of these.
    fn embedded(series: Expansion<Self::Plain>, precision: Precision) -> Expansion<Self>;
    /// The same number at a lower precision.
    fn rounded(&self, precision: Precision) -> Self;
    fn of_ball(ball: Ball) -> Option<Self>;
    fn as_ball(&self) -> Option<&Ball>;
}

impl Numeric for Ball {
    type Plain = Self;

    fn embedded(series: Expansion<Self>, _: Precision) -> Expansion<Self> {
        series
    }

    fn rounded(&self, precision: Precision) -> Self {
        self.with_precision(precision)
    }

    fn of_ball(ball: Ball) -> Option<Self> {
        Some(ball)
    }

    fn as_ball(&self) -> Option<&Ball> {
        Some(self)
    }
}

impl Numeric for Scalar {
    type Plain = Self;

    fn embedded(series: Expansion<Self>, _: Precision) -> Expansion<Self> {
        series
    }

    fn rounded(&self, _: Precision) -> Self {
        self.clone()
    }

    fn of_ball(_: Ball) -> Option<Self> {
        None
    }

    fn as_ball(&self) -> Option<&Ball> {
        None
    }
}

/// |midpoint|.
pub(crate) fn size(ball: &Ball) -> Float {
    Float::with_val(53, ball.midpoint()).abs()
}
