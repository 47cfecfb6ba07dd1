//! What the reader tells the user about a text: how it took a form, and what it left out.

use crate::{Diagnostic, Fractional, Note, Result, Span};

/// A text with more remarks than this gets only a count of the rest.
const MAX_LISTED: usize = 50;

#[derive(Default)]
pub(crate) struct Remarks {
    notes: Vec<Note>,
    unlisted: usize,
    skipped: Vec<Span>,
    /// The kind of derivative that a statement or a mark has chosen.
    derivative: Option<Fractional>,
    /// One that a sentence names, which chooses nothing.
    pub mentioned_derivative: Option<(Fractional, Span)>,
}

impl Remarks {
    pub fn add(&mut self, note: Note) {
        if self.notes.contains(&note) {
            return;
        }
        if self.notes.len() < MAX_LISTED {
            self.notes.push(note);
        } else {
            self.unlisted += 1;
        }
    }

    /// Records text that is no part of the problem.
    pub fn skip(&mut self, span: Span) {
        self.skipped.push(span);
    }

    /// Records that the text at `span` means this `kind` of derivative.
    pub fn choose_derivative(&mut self, kind: Fractional, span: &Span) -> Result<()> {
        let Some(other) = self.derivative.replace(kind).filter(|other| *other != kind) else { return Ok(()) };
        Err(Diagnostic::unsupported(format!("one model cannot have both the {other} and the {kind} derivative"))
            .at(span)
            .help("keep one kind"))
    }

    /// The kind that was chosen, or else Caputo's. A text that names another in a sentence alone is refused.
    pub fn chosen_derivative(&self) -> Result<Fractional> {
        let (None, Some((kind, span))) = (self.derivative, &self.mentioned_derivative) else {
            return Ok(self.derivative.unwrap_or_default());
        };
        Err(Diagnostic::unsupported(format!("the text names the {kind} derivative, but does not choose it"))
            .at(span)
            .help(format!("add the line `derivative {}`, or `derivative caputo`", kind.word())))
    }

    pub fn into_notes(mut self) -> Vec<Note> {
        if self.unlisted > 0 {
            self.notes.push(Note::warning(format!("{} more remarks on the text are not shown", self.unlisted)));
        }
        self.skipped.sort_by_key(|span| span.range.start);
        let mut list: Vec<String> =
            self.skipped.iter().take(MAX_LISTED).map(|span| format!("`{}`", span.excerpt())).collect();
        if self.skipped.len() > MAX_LISTED {
            list.push(format!("and {} more", self.skipped.len() - MAX_LISTED));
        }
        if !list.is_empty() {
            self.notes.push(Note::info(format!("skipped, as no part of the problem: {}", list.join(", "))));
        }
        self.notes
    }
}
