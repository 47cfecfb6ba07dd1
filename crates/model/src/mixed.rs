//! Chooses the notation of a model. One that mixes a program's forms with a paper's is read as a paper.

use std::sync::Arc;

use homotopia_syntax::{Choice, ErrorKind, Notation, Note, Result, Source, Told, message};

use crate::{Limits, Model, System};

fn meaning(model: &Result<Model>) -> Result<System> {
    System::read(model.as_ref().map_err(Clone::clone)?, Limits::default())
}

impl Model {
    /// Parses `source`, in the notation that it names or shows.
    pub fn parse(source: Arc<Source>) -> Result<Self> {
        Self::parse_as(source, None)
    }

    /// The same, but in `notation` if one is given.
    pub fn parse_as(source: Arc<Source>, notation: Option<Notation>) -> Result<Self> {
        match notation.map_or_else(|| Told::by(&source), |notation| Ok(Told::Named(notation)))? {
            Told::Named(notation) | Told::Shown(notation @ Notation::Plain) => Self::parse_in(source, notation),
            Told::Shown(guessed) => Self::parse_as_guessed(source, guessed),
        }
    }

    fn parse_as_guessed(source: Arc<Source>, guessed: Notation) -> Result<Self> {
        let model = Self::parse_in(Arc::clone(&source), guessed).map(|mut model| {
            let text = format!("the text is read as {guessed}; ");
            model.document.notes.insert(0, Note::info(message![text, Choice::Notation, " names another notation"]));
            model
        });
        if !guessed.is_program() {
            return model;
        }
        let other = match meaning(&model).map_err(|error| error.kind()) {
            // A name such as `ky` may be a product.
            Err(ErrorKind::Model) => Notation::Plain,
            Err(ErrorKind::Syntax) if source.text.contains(['&', '\\', '~']) => Notation::Latex,
            _ => return model,
        };
        let mixed = Self::parse_in(source, other);
        let (Ok(_), Ok(mut mixed)) = (meaning(&mixed), mixed) else { return model };
        let text = format!("the text looks like {guessed} but has no meaning there, so it is read as {other}; ");
        mixed.document.notes.push(Note::warning(message![text, Choice::Notation, " names the notation"]));
        Ok(mixed)
    }
}
