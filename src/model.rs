//! A model, with the values and the method that are chosen for it.

use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, Mutex, Weak};

use homotopia_analysis::{Posed, Recipe};
use homotopia_method as method;
use homotopia_syntax::{Choice, Diagnostic, PLAIN_WORDING, Source, message};
use serde::{Deserialize, Serialize};

use crate::{Cancellation, Error, Limits, Notation, Result, Wording, with_deep_stack};

/// The homotopy analysis method, or one of its special cases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// The homotopy analysis method.
    #[default]
    Ham,
    /// The homotopy perturbation method: hbar = -1.
    Hpm,
    /// Adomian's decomposition method: hbar = -1, with the source term in u_0.
    Adm,
    /// The series in powers of t - t0, or of t^mu for one Caputo order. Its order is its degree.
    Taylor,
}

/// A system of differential equations with its conditions.
///
/// Reading a model checks its syntax. Its meaning is checked by each call that uses it, since that depends on the values.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) recipe: Recipe,
    pub(crate) limits: Limits,
    pub(crate) wording: Wording,
    /// Where a session keeps its problem. A model of the caller's own keeps none.
    pub(crate) kept: Weak<KeptProblem>,
}

/// A posed problem, with the order that it was posed for.
pub(crate) type KeptProblem = Mutex<Option<(Posed, usize)>>;

impl Model {
    /// Reads the text of a model.
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_reader("model", text.as_bytes(), Limits::default())
    }

    /// Reads the text of a model by the rules of `notation`, whatever it looks like.
    pub fn parse_as(text: &str, notation: Notation) -> Result<Self> {
        Self::from_reader_as("model", text.as_bytes(), Limits::default(), Some(notation))
    }

    /// Reads a model file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        let file = std::fs::File::open(path).map_err(|error| unreadable(&name, &error))?;
        Self::from_reader(&name, file, Limits::default())
    }

    /// Reads a model in UTF-8, UTF-16 or Windows-1252 that messages call `name`, under `limits`.
    pub fn from_reader(name: &str, reader: impl Read, limits: Limits) -> Result<Self> {
        Self::from_reader_as(name, reader, limits, None)
    }

    /// The same, by the rules of `notation`. With none, the text names it or shows it, and a note says which.
    pub fn from_reader_as(name: &str, reader: impl Read, limits: Limits, notation: Option<Notation>) -> Result<Self> {
        let source = read_source(name, reader, limits)?;
        let parsed = with_deep_stack(|| method::Model::parse_as(source, notation))?;
        Ok(Self { recipe: Recipe::new(parsed, limits.of_method()), limits, wording: PLAIN_WORDING, kept: Weak::new() })
    }

    /// Gives `name` a value, such as `0.01` or `2*gamma`, in place of any that it has. That of `derivative` is a kind, such
    /// as `conformable`.
    pub fn set(&mut self, name: &str, value: &str) -> Result<&mut Self> {
        with_deep_stack(|| self.recipe.set(name, value))?;
        Ok(self)
    }

    /// Takes the value of `name` away, so that it is a free symbol.
    pub fn free(&mut self, name: &str) -> Result<&mut Self> {
        with_deep_stack(|| self.recipe.free(name))?;
        Ok(self)
    }

    /// Chooses the method.
    pub fn method(&mut self, method: Method) -> &mut Self {
        self.recipe.method = match method {
            Method::Ham => method::Method::Ham,
            Method::Hpm => method::Method::Hpm,
            Method::Adm => method::Method::Adm,
            Method::Taylor => method::Method::Taylor,
        };
        self
    }

    /// Calls `listener` during long work with a word for what is counted, how many are done, and how many there are.
    pub fn on_progress(&mut self, listener: impl Fn(&str, usize, usize) + Send + Sync + 'static) -> &mut Self {
        self.recipe.progress.listen(listener);
        self
    }

    /// How the notes inside a report name a choice.
    pub fn wording(&mut self, wording: Wording) -> &mut Self {
        self.wording = wording;
        self
    }

    /// Lets `cancellation` stop the work on this model, and on the problems that are posed from it afterwards.
    pub fn cancel_with(&mut self, cancellation: &Cancellation) -> &mut Self {
        self.recipe.progress.cancel_on(Arc::clone(&cancellation.0));
        self
    }
}

/// All that `reader` has, which must be within the limit on the size of a file.
pub(crate) fn read_bytes(name: &str, reader: impl Read, limits: Limits) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader
        .take((limits.file_size as u64).saturating_add(1))
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(name, &error))?;
    if bytes.len() > limits.file_size {
        let message = format!("{name} is too large: the limit is {} bytes", limits.file_size);
        return Err(Diagnostic::limit(message)
            .help(message!["if this is meant, raise the limit with ", Choice::Limit.with("file-size=N")])
            .into());
    }
    Ok(bytes)
}

pub(crate) fn read_source(name: &str, reader: impl Read, limits: Limits) -> Result<Arc<Source>> {
    Ok(Arc::new(Source {
        name: name.into(),
        text: homotopia_syntax::decode(name, &read_bytes(name, reader, limits)?)?,
        nesting: limits.nesting.min(1000),
    }))
}

fn unreadable(name: &str, error: &io::Error) -> Error {
    io::Error::new(error.kind(), format!("cannot read {name}: {error}")).into()
}
