//! What an operand of a PDE does in space.

use std::collections::BTreeMap;

use homotopia_algebra::{Atom, Coefficient, Function, Outside, Place, Scalar};

/// A derivative by the coordinates, which is then taken at a place. The default changes nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Spatial {
    /// The order by each coordinate, of which none is zero.
    pub orders: BTreeMap<Atom, u32>,
    /// What stands for a coordinate, such as 0 or x/2.
    pub place: Place,
}

impl Spatial {
    /// Whether it changes nothing.
    pub fn is_identity(&self) -> bool {
        self.orders.is_empty() && self.place.is_empty()
    }

    /// Whether some coordinate is held fixed, as on a boundary.
    pub fn is_on_boundary(&self) -> bool {
        self.place.values().any(|point| !point.varies_in_space())
    }

    /// The derivative of `u`, before it is taken at the place.
    pub fn derivative_of<C: Coefficient>(&self, u: &Function<C>) -> Result<Function<C>, Outside> {
        let mut steps = self.orders.iter().flat_map(|(x, order)| std::iter::repeat_n(x, *order as usize));
        let first = steps.next().map_or_else(|| Ok(u.clone()), |x| u.by_coordinate(x))?;
        steps.try_fold(first, |f, x| f.by_coordinate(x))
    }

    /// The derivative of `u` at the place.
    pub fn of<C: Coefficient>(&self, u: &Function<C>) -> Result<Function<C>, Outside> {
        let derivative = self.derivative_of(u)?;
        if self.place.is_empty() { Ok(derivative) } else { derivative.placed(&self.place, |c| c.at(&self.place)) }
    }

    /// The same, and then taken at `place`.
    pub fn at(&self, place: &Place) -> Option<Self> {
        let mut all = place.clone();
        for (x, point) in &self.place {
            all.insert(x.clone(), point.at(place)?);
        }
        Some(Self { orders: self.orders.clone(), place: all })
    }
}

/// `x = 0.7, y = 1`.
pub fn describe(place: &Place) -> String {
    let shown = |value: &Scalar| {
        let decimal = value.decimal(12).map(homotopia_notation::Decimal::trimmed);
        decimal
            .filter(|own| Some(&own.to_rational()) == value.as_rational())
            .map_or_else(|| value.to_string(), |x| x.to_string())
    };
    place.iter().map(|(x, value)| format!("{} = {}", x.formula(), shown(value))).collect::<Vec<_>>().join(", ")
}
