//! The error of every stage: a cause, a place and a remedy.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::Span;

/// The result of a stage.
pub type Result<T> = std::result::Result<T, Diagnostic>;

/// Why input was refused.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug)]
struct Parts {
    message: String,
    span: Option<Span>,
    help: Option<String>,
}

/// Longer texts are cut, since they can quote a formula of any size.
const MAX_TEXT: usize = 1000;

fn shortened(mut text: String) -> String {
    if let Some((end, _)) = text.char_indices().nth(MAX_TEXT) {
        text.replace_range(end.., "...");
    }
    text
}

impl Diagnostic {
    /// An error that names its cause.
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Parts { message: shortened(message.into()), span: None, help: None }))
    }

    /// Points at `span`, unless the error already has a place.
    pub fn at(mut self, span: &Span) -> Self {
        self.0.span.get_or_insert_with(|| span.clone());
        self
    }

    /// Says how to mend it.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(shortened(help.into()));
        self
    }

    /// The cause.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The place.
    pub fn span(&self) -> Option<&Span> {
        self.0.span.as_ref()
    }

    /// The remedy.
    pub fn remedy(&self) -> Option<&str> {
        self.0.help.as_deref()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut group = Group::with_title(Level::ERROR.primary_title(self.message()));
        if let Some(Span { source, range }) = self.span() {
            let end = source.text[range.clone()].char_indices().nth(100).map_or(range.end, |(n, _)| range.start + n);
            let place = AnnotationKind::Primary.span(range.start..end);
            group = group.element(Snippet::source(source.text.as_str()).path(source.name.as_str()).annotation(place));
        }
        if let Some(help) = self.remedy() {
            group = group.element(Level::HELP.message(help));
        }
        f.write_str(&Renderer::plain().render(&[group]))
    }
}

impl std::error::Error for Diagnostic {}

/// The candidate that `name` is most likely a slip for.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let allowed = name.chars().count().div_ceil(3).min(3);
    candidates.into_iter().map(|c| (distance(c), c)).filter(|(d, _)| *d <= allowed).min().map(|(_, c)| c)
}
