//! Remarks that come with a result.

use std::fmt;

use homotopia_method as method;

/// A choice that was made for the user, or a warning. It displays as `note: ...` or `warning: ...`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note(method::Note);

impl Note {
    pub(crate) fn list<'a>(notes: impl IntoIterator<Item = &'a method::Note>) -> Vec<Self> {
        let mut list = Vec::new();
        for note in notes.into_iter().cloned().map(Self) {
            if !list.contains(&note) {
                list.push(note);
            }
        }
        list
    }

    /// Whether it points at a likely mistake.
    pub fn is_warning(&self) -> bool {
        matches!(self.0, method::Note::Warning(_))
    }

    /// The remark.
    pub fn text(&self) -> &str {
        let (method::Note::Info(text) | method::Note::Warning(text)) = &self.0;
        text
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", if self.is_warning() { "warning" } else { "note" }, self.text())
    }
}
