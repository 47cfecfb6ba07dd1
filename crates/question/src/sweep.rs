//! A parameter that runs through several values.

use homotopia_algebra::Atom;
use homotopia_model::{Limits, Model, Point, Reader};
use homotopia_syntax::{Choice, Fractional, Result};

use crate::points::read_points;

/// A parameter and its values. A kind of derivative is a symbol among those.
#[derive(Clone, Debug)]
pub struct Sweep {
    /// The parameter, in the model's own spelling.
    pub name: String,
    /// Its values, in the order given.
    pub values: Vec<Point>,
}

impl Sweep {
    /// Reads the `values` of the parameter `name` of `model`.
    pub fn read(model: &Model, limits: Limits, name: &str, values: &str) -> Result<Self> {
        let kind = |word| Some(Point::Finite(Atom::symbol(&Fractional::named(word)?.word(), None).into()));
        let kinds = values.split(',').map(kind).collect::<Option<_>>().filter(|_| name == Fractional::KEYWORD);
        let numbers = || read_points(&mut Reader::with_values_of(model, limits)?, &Choice::Vary.origin(), values);
        Ok(Self { name: model.clone().resolve(name)?, values: kinds.map_or_else(numbers, Ok)? })
    }

    /// `model` at one value, for work that a slot cannot serve: an exact series, or a parameter that changes the structure.
    pub fn model_at(&self, model: &Model, value: &Point) -> Result<Model> {
        let mut model = model.clone();
        model.set(&self.name, &value.formula().to_string())?;
        Ok(model)
    }
}
