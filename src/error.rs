//! The error of the library.

use std::{fmt, io};

use homotopia_syntax::{Diagnostic, Span};

/// The result of every call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Bad input, a limit that was reached, or a failure to write.
///
/// It displays as the command prints it: the cause, the line with the place marked, and how to mend it.
pub struct Error {
    diagnostic: Diagnostic,
    io: Option<io::ErrorKind>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Diagnostic::new(message).help(help).into()
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        self.diagnostic.message()
    }

    /// How to mend it.
    pub fn help(&self) -> Option<&str> {
        self.diagnostic.remedy()
    }

    /// The line of the input, from 1, if the error has a place.
    pub fn line(&self) -> Option<usize> {
        self.diagnostic.span().map(Span::line)
    }

    /// What went wrong with reading or writing, if that was the cause.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.io
    }
}

#[doc(hidden)]
impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, io: None }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self { diagnostic: Diagnostic::new(error.to_string()), io: Some(error.kind()) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

/// The same as `Display`, so that `main` can return it.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

impl std::error::Error for Error {}
