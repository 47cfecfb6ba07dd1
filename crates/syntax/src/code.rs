//! The text that the grammar reads: a source after edits, with the place that each byte came from.

use std::ops::Range;
use std::sync::Arc;

use crate::{Diagnostic, Result, Source, Span};

pub(crate) struct Code {
    pub source: Arc<Source>,
    pub text: String,
    /// For each byte of `text`, the stretch of the source that it stands for.
    origins: Vec<Range<usize>>,
}

/// Replacements in a [`Code`].
#[derive(Default)]
pub(crate) struct Edits(Vec<(Range<usize>, String)>);

impl Edits {
    pub fn replace(&mut self, range: Range<usize>, text: impl Into<String>) {
        self.0.push((range, text.into()));
    }

    pub fn insert(&mut self, at: usize, text: &str) {
        self.replace(at..at, text);
    }

    pub fn blank(&mut self, range: Range<usize>) {
        self.replace(range, " ");
    }
}

impl Code {
    pub fn new(source: &Arc<Source>) -> Self {
        let text = source.text.clone();
        let origins = text.char_indices().flat_map(|(at, c)| std::iter::repeat_n(at..at + c.len_utf8(), c.len_utf8()));
        Self { source: Arc::clone(source), origins: origins.collect(), text }
    }

    fn origin(&self, range: Range<usize>) -> Range<usize> {
        let start = self.origins.get(range.start).map_or(self.source.text.len(), |first| first.start);
        if range.is_empty() { start..start } else { start..self.origins[range.end - 1].end.max(start) }
    }

    /// The place in the source of a `range` of the text.
    pub fn span(&self, range: Range<usize>) -> Span {
        Span::new(&self.source, self.origin(range))
    }

    /// The place of the character that starts `at` this byte.
    pub fn character(&self, at: usize) -> Span {
        self.span(at..at + self.text[at..].chars().next().map_or(0, char::len_utf8))
    }

    /// The bytes of the text that `part`, a slice of it, covers.
    pub fn range_of(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + part.len()
    }

    /// Makes all the edits. Two that overlap are two readings of one stretch, which is refused.
    pub fn edit(&mut self, Edits(mut edits): Edits) -> Result<()> {
        if edits.is_empty() {
            return Ok(());
        }
        edits.sort_by_key(|(range, _)| (range.start, !range.is_empty()));
        let (mut text, mut origins, mut done) = (String::new(), Vec::new(), 0);
        for (range, replacement) in edits {
            if range.start < done {
                return Err(Diagnostic::syntax("ambiguous: this can be read in two ways")
                    .at(&self.span(range.start..done))
                    .help("write it in plain notation"));
            }
            text.push_str(&self.text[done..range.start]);
            origins.extend_from_slice(&self.origins[done..range.start]);
            text.push_str(&replacement);
            origins.extend(std::iter::repeat_n(self.origin(range.clone()), replacement.len()));
            done = range.end;
        }
        text.push_str(&self.text[done..]);
        origins.extend_from_slice(&self.origins[done..]);
        (self.text, self.origins) = (text, origins);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edited(ranges: [Range<usize>; 2]) -> Result<String> {
        let mut code = Code::new(&Source::new("text", "abcdef"));
        code.edit(Edits(ranges.map(|range| (range, "-".to_owned())).into()))?;
        Ok(code.text)
    }

    #[test]
    fn edits_may_touch_but_not_overlap() {
        assert_eq!(edited([3..5, 1..3]).unwrap(), "a--f");
        assert_eq!(edited([1..3, 1..1]).unwrap(), "a--def");
        assert_eq!(edited([1..4, 2..5]).unwrap_err().span().unwrap().text(), "cd");
        assert!(edited([1..4, 2..2]).is_err());
    }
}
