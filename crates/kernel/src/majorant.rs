//! Upper bounds on absolute values. A [`Jet`](crate::Jet) in them is a majorant series, which bounds a Taylor remainder.

use homotopia_algebra::{Ball, Coefficient, Elementary, Magnitude, Precision, Scalar};

use crate::Arithmetic;

/// Bounds that every operation rounds up. A bound on |a| gives none on 1/a or f(a), so order 0 must come from intervals.
#[derive(Clone, Copy, Debug)]
pub struct Majorants;

impl Arithmetic for Majorants {
    type Value = Magnitude;

    fn constant(&self, value: &Scalar) -> Magnitude {
        Ball::lift(value, Precision(f64::MANTISSA_DIGITS)).magnitude()
    }

    fn sum(&self, a: &Magnitude, b: &Magnitude) -> Magnitude {
        *a + *b
    }

    fn product(&self, a: &Magnitude, b: &Magnitude) -> Magnitude {
        *a * *b
    }

    fn reciprocal(&self, _: &Magnitude) -> Magnitude {
        Magnitude::INFINITE
    }

    fn power(&self, _: &Magnitude, _: &Scalar, _: &Magnitude) -> Magnitude {
        Magnitude::INFINITE
    }

    fn call(&self, _: Elementary, _: &Magnitude) -> Magnitude {
        Magnitude::INFINITE
    }

    fn scaled(&self, a: &Magnitude, above: i64, below: i64) -> Magnitude {
        *a * Magnitude::new((above as f64 / below as f64).abs(), 0)
    }

    fn convolution(&self, a: &[Magnitude], b: &[Magnitude]) -> Magnitude {
        Magnitude::dot(a.iter().copied().zip(b.iter().copied().rev()))
    }
}
