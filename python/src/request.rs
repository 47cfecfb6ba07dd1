//! A model and its choices, as Python describes them.

use homotopia::{DEFAULT_ORDER, Limits, Method, Model, Notation, Plot, Query, Root, Style};
use pyo3::prelude::*;

use crate::failure::{Refusal, Result, as_keyword};

/// The fields of `_request.Source`.
#[derive(FromPyObject)]
pub struct Source {
    pub name: String,
    pub text: Vec<u8>,
    notation: Option<String>,
    method: String,
    /// Each name with its value, or with none if it is freed.
    values: Vec<(String, Option<String>)>,
}

/// The fields of `Settings` that bound a request.
#[derive(FromPyObject)]
pub struct Settings {
    max_order: Option<usize>,
    max_digits: Option<usize>,
    max_exponent: Option<usize>,
    max_nesting: Option<usize>,
    max_file_size: Option<usize>,
}

/// The fields of `_request.Choices`.
#[derive(FromPyObject)]
pub struct Choices {
    at: Option<String>,
    over: Option<String>,
    of: Vec<String>,
    against: Option<String>,
    pub order: Option<usize>,
    orders: Vec<usize>,
    digits: Option<usize>,
    pade: Option<usize>,
    multistage: bool,
    tolerance: Option<String>,
    vary: Option<(String, String)>,
    space: Vec<(String, String)>,
    range: Option<String>,
    points: Option<usize>,
    equation: Option<String>,
    branches: bool,
    expand: bool,
    factor: bool,
    each: bool,
    show: String,
    pub printed: Vec<u8>,
    pub start: Option<String>,
    iterations: Option<usize>,
    update_hbar: bool,
}

/// Applies a setter where its value is given.
trait Given: Sized {
    fn given<T>(self, value: Option<T>, set: impl Fn(Self, T) -> Self) -> Self {
        value.into_iter().fold(self, set)
    }
}

impl Given for Query {}
impl Given for Root {}
impl Given for Style {}

fn no_such(what: &str, name: &str, known: &str) -> Refusal {
    Refusal::new(format!("there is no {what} `{name}`: choose {known}"))
}

impl Settings {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.order = self.max_order.unwrap_or(limits.order);
        limits.digits = self.max_digits.unwrap_or(limits.digits);
        limits.exponent = self.max_exponent.unwrap_or(limits.exponent);
        limits.nesting = self.max_nesting.unwrap_or(limits.nesting);
        limits.file_size = self.max_file_size.unwrap_or(limits.file_size);
        limits
    }
}

impl Source {
    pub fn model(&self, limits: Limits) -> Result<Model> {
        let notation = |name: &str| {
            Notation::named(name)
                .ok_or_else(|| no_such("notation", name, "plain, latex, maple, mathematica, matlab or sympy"))
        };
        let notation = self.notation.as_deref().map(notation).transpose()?;
        let mut model = Model::from_reader_as(&self.name, self.text.as_slice(), limits, notation)?;
        for (name, value) in &self.values {
            match value {
                Some(value) => model.set(name, value)?,
                None => model.free(name)?,
            };
        }
        model.wording(as_keyword).method(match self.method.to_lowercase().as_str() {
            "ham" => Method::Ham,
            "hpm" => Method::Hpm,
            "adm" => Method::Adm,
            "taylor" => Method::Taylor,
            other => return Err(no_such("method", other, "ham, hpm, adm or taylor")),
        });
        Ok(model)
    }

    /// The text as a scalar equation. With no text, it is any f.
    pub fn root(&self, choices: &Choices, limits: Limits) -> Root {
        let root = if self.text.is_empty() { Root::generic() } else { Root::of(&String::from_utf8_lossy(&self.text)) };
        let root = root.limits(limits).update_hbar(choices.update_hbar).given(choices.order, Root::order);
        let root = root.given(choices.digits, Root::digits).given(choices.iterations, Root::iterations);
        self.values
            .iter()
            .fold(root, |root, (name, value)| root.given(value.as_deref(), |root, value| root.set(name, value)))
    }
}

impl Choices {
    pub fn order_of_series(&self) -> usize {
        self.order.unwrap_or(DEFAULT_ORDER)
    }

    pub fn query(&self) -> Query {
        let query = self.of.iter().fold(Query::new(), |query, of| query.of(of));
        let query = self.space.iter().fold(query, |query, (name, values)| query.space(name, values));
        query
            .given(self.at.as_deref(), Query::at)
            .given(self.over.as_deref(), Query::over)
            .given(self.against.as_deref(), Query::against)
            .given(self.order, Query::order)
            .given(self.digits, Query::digits)
            .given(self.pade, Query::pade)
            .given(self.tolerance.as_deref(), Query::tolerance)
            .given(self.vary.as_ref(), |query, (name, values)| query.vary(name, values))
            .given(self.range.as_deref(), Query::range)
            .given(self.points, Query::points)
            .given(self.equation.as_deref(), Query::equation)
            .orders(&self.orders)
            .multistage(self.multistage)
            .branches(self.branches)
    }

    pub fn style(&self) -> Style {
        Style::default().expand(self.expand).factor(self.factor).each(self.each).given(self.digits, Style::digits)
    }

    pub fn plot(&self) -> Result<Plot> {
        match self.show.as_str() {
            "both" => Ok(Plot::Solution),
            "series" => Ok(Plot::Series),
            "residual" => Ok(Plot::Residual),
            "error" => Ok(Plot::Error),
            other => Err(no_such("figure of the", other, "both, series, residual or error")),
        }
    }
}
