//! A question with all that its answer depends on, as the command and Python put it.

mod answer;
mod question;
mod session;
mod source;

use serde::{Deserialize, Serialize};

use crate::{Error, Limits, Query, Result};
pub use answer::Answer;
pub use question::Question;
pub use session::Session;
pub use source::Source;

/// One command line as a value, which a [`Session`] answers. It names no file, so it can be sent to another process.
///
/// In JSON, all but the question may be left out, and an unknown key is an error.
///
/// ```
/// use homotopia::{Query, Question, Request, Source};
///
/// let sent = r#"{"question": "eval", "source": {"text": "y' = y; y(0) = 1"}, "query": {"at": "1", "order": 20}}"#;
/// let query = Query::new().at("1").order(20);
/// assert_eq!(Request::from_json(sent)?, Request::new(Question::Eval, Source::new("y' = y; y(0) = 1"), query));
/// # Ok::<(), homotopia::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Request {
    /// What is asked.
    pub question: Question,
    /// What it is asked of.
    #[serde(default)]
    pub source: Source,
    /// The options.
    #[serde(default)]
    pub query: Query,
    /// A second text, of which only the name and the text count: the printed series of [`Question::Check`].
    pub attachment: Option<Source>,
    /// What the work may not exceed.
    #[serde(default)]
    pub limits: Limits,
}

impl Request {
    /// A request with no attachment, under the default limits.
    pub fn new(question: Question, source: Source, query: Query) -> Self {
        Self { question, source, query, attachment: None, limits: Limits::default() }
    }

    /// Reads a request from JSON. An error names the key that is at fault.
    pub fn from_json(text: &str) -> Result<Self> {
        let malformed = |cause: String| Error::new(format!("the request is malformed: {cause}"), "mend that part");
        let value: serde_json::Value = text.parse().map_err(|error| malformed(format!("{error}")))?;
        serde_path_to_error::deserialize(value).map_err(|error| malformed(error.to_string()))
    }
}
