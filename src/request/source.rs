//! The text that a question is about.

use serde::{Deserialize, Serialize};

use crate::{Limits, Method, Model, Notation, Result};

/// The text of a model, with the values and the method that are chosen for it. Nothing is read until it is asked about.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Source {
    /// What messages call it.
    pub name: String,
    /// The text, in UTF-8, UTF-16 or Windows-1252. JSON may give it as a string, or as a list of bytes.
    #[serde(with = "serde_bytes")]
    pub text: Vec<u8>,
    /// The rules that it is read by. The default is what it looks like.
    pub notation: Option<Notation>,
    /// The method of its series.
    pub method: Method,
    /// In turn, each name with the value that it is given, or with none if it is freed.
    pub values: Vec<(String, Option<String>)>,
}

impl Default for Source {
    fn default() -> Self {
        Self::new("")
    }
}

impl Source {
    /// A text called `model`, with nothing chosen for it.
    pub fn new(text: impl Into<Vec<u8>>) -> Self {
        Self { name: "model".to_owned(), text: text.into(), notation: None, method: Method::Ham, values: Vec::new() }
    }

    pub(super) fn model(&self, limits: Limits) -> Result<Model> {
        let mut model = Model::from_reader_as(&self.name, self.text.as_slice(), limits, self.notation)?;
        for (name, value) in &self.values {
            match value {
                Some(value) => model.set(name, value)?,
                None => model.free(name)?,
            };
        }
        model.method(self.method);
        Ok(model)
    }
}
