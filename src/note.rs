//! Remarks that come with a result.

use std::fmt;

use homotopia_syntax as syntax;
use serde::Serialize;

use crate::Wording;

/// A choice that was made for the user, or a warning. It displays as `note: ...` or `warning: ...`.
///
/// It is serialised with the keys `is_warning` and `text`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Note {
    #[serde(skip)]
    content: syntax::Note,
    is_warning: bool,
    text: String,
}

impl Note {
    /// Each distinct one of `notes`, in order.
    pub(crate) fn list<'a>(notes: impl IntoIterator<Item = &'a syntax::Note>) -> Vec<Self> {
        let mut list = Vec::new();
        for content in notes {
            let text = content.message().to_string();
            let note = Self { content: content.clone(), is_warning: content.is_warning(), text };
            if !list.contains(&note) {
                list.push(note);
            }
        }
        list
    }

    pub(crate) fn content(&self) -> &syntax::Note {
        &self.content
    }

    /// Whether it points at a likely mistake.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }

    /// The remark.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The same note, with the choices that it names spelt by `wording`.
    #[must_use]
    pub fn worded(self, wording: Wording) -> Self {
        Self { text: self.content.message().worded(wording), ..self }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", if self.is_warning() { "warning" } else { "note" }, self.text())
    }
}
