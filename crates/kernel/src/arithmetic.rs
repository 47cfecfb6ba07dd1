//! What a graph needs of its numbers.

use std::marker::PhantomData;

use homotopia_algebra::{Elementary, Number, Precision, Scalar};

/// The operations on one kind of number, with what they need beside their arguments, such as a precision.
///
/// An operation never fails. Where it is undefined it gives a value that says so, which spoils only the nodes that read it.
pub trait Arithmetic {
    /// A number.
    type Value: Clone;

    /// The image of an exact number.
    fn constant(&self, value: &Scalar) -> Self::Value;
    /// a + b.
    fn sum(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    /// a b.
    fn product(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    /// 1/a.
    fn reciprocal(&self, a: &Self::Value) -> Self::Value;
    /// a^p for a p that is no integer, given exactly and as its image.
    fn power(&self, a: &Self::Value, p: &Scalar, image: &Self::Value) -> Self::Value;
    /// function(a).
    fn call(&self, function: Elementary, a: &Self::Value) -> Self::Value;

    /// a².
    fn square(&self, a: &Self::Value) -> Self::Value {
        self.product(a, a)
    }

    /// a × above/below.
    fn scaled(&self, a: &Self::Value, above: i64, below: i64) -> Self::Value {
        self.product(a, &self.constant(&Scalar::ratio(above, below)))
    }

    /// Σ a_k b_(n-1-k), for two lists of the length n > 0.
    fn convolution(&self, a: &[Self::Value], b: &[Self::Value]) -> Self::Value {
        let products = a.iter().zip(b.iter().rev()).map(|(a, b)| self.product(a, b));
        products.reduce(|sum, product| self.sum(&sum, &product)).expect("the lists are not empty")
    }
}

/// Exact numbers, balls or intervals. A value is `None` where it is undefined, or cannot be told to be defined.
#[derive(Debug)]
pub struct Checked<N>(Precision, PhantomData<fn() -> N>);

impl<N> Checked<N> {
    /// With this working precision.
    pub fn new(precision: Precision) -> Self {
        Self(precision, PhantomData)
    }
}

impl<N: Number> Arithmetic for Checked<N> {
    type Value = Option<N>;

    fn constant(&self, value: &Scalar) -> Option<N> {
        Some(N::lift(value, self.0))
    }

    fn sum(&self, a: &Option<N>, b: &Option<N>) -> Option<N> {
        Some(a.as_ref()?.plus(b.as_ref()?))
    }

    fn product(&self, a: &Option<N>, b: &Option<N>) -> Option<N> {
        Some(a.as_ref()?.times(b.as_ref()?))
    }

    fn reciprocal(&self, a: &Option<N>) -> Option<N> {
        a.as_ref()?.reciprocal()
    }

    fn power(&self, a: &Option<N>, p: &Scalar, _: &Option<N>) -> Option<N> {
        a.as_ref()?.power(p)
    }

    fn call(&self, function: Elementary, a: &Option<N>) -> Option<N> {
        a.as_ref()?.apply(function)
    }

    /// The square of an interval about zero is not negative, which a product would not know.
    fn square(&self, a: &Option<N>) -> Option<N> {
        a.as_ref()?.power(&Scalar::from(2))
    }

    fn convolution(&self, a: &[Option<N>], b: &[Option<N>]) -> Option<N> {
        let pairs = a.iter().zip(b.iter().rev()).map(|(a, b)| a.as_ref().zip(b.as_ref()));
        let mut pairs: Vec<(&N, &N)> = pairs.collect::<Option<_>>()?;
        pairs.retain(|(a, b)| !a.is_zero() && !b.is_zero());
        Some(N::dot(&pairs))
    }
}
