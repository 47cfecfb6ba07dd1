//! The error of the library.

use std::ops::Range;
use std::{fmt, io};

pub use homotopia_syntax::ErrorKind;
use homotopia_syntax::{Diagnostic, Message, PLAIN_WORDING, Span};
use serde::{Serialize, Serializer};

/// The result of every call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Spells a choice that a message names, given the name of the method that makes it and perhaps a value.
///
/// By default advice reads `over 0:1`. The command turns that into its flag.
pub type Wording = fn(choice: &str, value: Option<&str>) -> String;

/// Bad input, a limit that was reached, or a failure to write.
///
/// It displays as the cause, the line with the place marked, and how to mend it.
pub struct Error {
    diagnostic: Diagnostic,
    io: Option<io::ErrorKind>,
    wording: Wording,
    message: String,
    help: Option<String>,
}

impl Error {
    fn of(diagnostic: Diagnostic, io: Option<io::ErrorKind>, wording: Wording) -> Self {
        Self { message: diagnostic.cause(wording), help: diagnostic.remedy(wording), diagnostic, io, wording }
    }

    /// A fault in what was asked for.
    pub(crate) fn new(message: impl Into<Message>, help: impl Into<Message>) -> Self {
        Diagnostic::request(message).help(help).into()
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.diagnostic.kind()
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// How to mend it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The line of the input, from 1, if the error has a place.
    pub fn line(&self) -> Option<usize> {
        self.diagnostic.span().map(Span::line)
    }

    /// That place, as bytes of the input in UTF-8.
    pub fn span(&self) -> Option<Range<usize>> {
        self.diagnostic.span().map(Span::range)
    }

    /// What went wrong with reading or writing, if that was the cause.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.io
    }

    /// The same error, with the choices that it names spelt by `wording`.
    #[must_use]
    pub fn worded(self, wording: Wording) -> Self {
        Self::of(self.diagnostic, self.io, wording)
    }
}

#[doc(hidden)]
impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::of(diagnostic, None, PLAIN_WORDING)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::of(Diagnostic::new(ErrorKind::Io, error.to_string()), Some(error.kind()), PLAIN_WORDING)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.diagnostic.render(self.wording))
    }
}

/// The same as `Display`, so that `main` can return it.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// With the keys `kind`, `text` for all that it displays, `message`, `help`, `line` and `span`.
impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let parts = serde_json::json!({
            "kind": format!("{:?}", self.kind()), "text": self.to_string(),
            "message": self.message, "help": self.help, "line": self.line(), "span": self.span(),
        });
        parts.serialize(serializer)
    }
}

impl std::error::Error for Error {}
