//! Exact complex numbers, as roots of a characteristic polynomial.

use crate::Scalar;

/// re + i im.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Complex {
    /// The real part.
    pub re: Scalar,
    /// The imaginary part.
    pub im: Scalar,
}

impl Complex {
    /// A real number.
    pub fn real(re: Scalar) -> Self {
        Self { re, im: Scalar::default() }
    }

    /// re + i im and re - i im.
    pub(super) fn conjugate_pair(re: Scalar, im: Scalar) -> Vec<Self> {
        vec![Self { re: re.clone(), im: -&im }, Self { re, im }]
    }

    /// The difference.
    pub fn minus(&self, other: &Self) -> Self {
        Self { re: &self.re - &other.re, im: &self.im - &other.im }
    }

    /// Whether both parts [vanish](Scalar::vanishes).
    pub fn vanishes(&self) -> bool {
        self.re.vanishes() && self.im.vanishes()
    }

    pub(crate) fn norm(&self) -> Scalar {
        &self.re.pow(2) + &self.im.pow(2)
    }

    /// 1/self, unless it vanishes.
    pub(crate) fn recip(&self) -> Option<Self> {
        if self.im.vanishes() {
            return self.re.recip().map(Self::real);
        }
        if self.re.vanishes() {
            return Some(Self { re: Scalar::default(), im: -&self.im.recip()? });
        }
        let scale = self.norm().recip()?;
        Some(Self { re: &self.re * &scale, im: -&(&self.im * &scale) })
    }
}
