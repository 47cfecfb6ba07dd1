//! Collects the parts of a report, and says so where one is missing.

use homotopia_export::Block;

use crate::{Figure, Note, Query, Result, Table, Wording};

/// Puts a report together, section by section.
pub(super) struct Writer<'a> {
    pub query: &'a Query,
    pub order: usize,
    pub wording: Wording,
    /// The first section, which is found last.
    pub result: Vec<Block>,
    pub blocks: Vec<Block>,
    pub notes: Vec<Note>,
}

impl Writer<'_> {
    /// Has `write` add to the first section.
    pub fn in_result(&mut self, write: impl FnOnce(&mut Self)) {
        std::mem::swap(&mut self.result, &mut self.blocks);
        write(self);
        std::mem::swap(&mut self.result, &mut self.blocks);
    }

    pub fn paragraphs(&mut self, texts: &[String]) {
        self.blocks.extend(texts.iter().cloned().map(Block::Paragraph));
    }

    pub fn heading(&mut self, text: &str) {
        self.blocks.push(Block::Heading(text.to_owned()));
    }

    pub fn remark(&mut self, kind: &str, note: &Note) {
        self.blocks.push(Block::Paragraph(format!("{kind}: {}.", note.clone().worded(self.wording).text())));
    }

    /// Gives the part, or says why it is missing.
    pub fn or_left_out<T>(&mut self, part: Result<T>) -> Option<T> {
        let error = match part {
            Ok(part) => return Some(part),
            Err(error) => error.worded(self.wording),
        };
        let text = format!("Left out, since {}.", error.message());
        self.blocks.push(Block::Paragraph(text.clone()));
        let warning = Note::list([&homotopia_syntax::Note::warning(text)]).remove(0);
        if !self.notes.contains(&warning) {
            self.notes.push(warning);
        }
        None
    }

    /// Adds the warnings among `notes` that the report does not have yet.
    pub fn warnings(&mut self, notes: &[Note]) {
        for note in notes {
            if note.is_warning() && !self.notes.contains(note) {
                self.remark("Warning", note);
                self.notes.push(note.clone());
            }
        }
    }

    pub fn table(&mut self, table: Result<Table>) {
        if let Some(table) = self.or_left_out(table) {
            self.blocks.push(Block::Table(table.content.clone()));
            self.warnings(table.notes());
        }
    }

    pub fn figure(&mut self, figure: Result<Figure>, caption: &str) {
        if let Some(Figure { content, notes }) = self.or_left_out(figure) {
            if !content.is_blank() {
                self.blocks.push(Block::Figure(content, caption.to_owned()));
            }
            self.warnings(&notes);
        }
    }
}
