//! Text for the user that may name one of their choices.
//!
//! The command, the library and any other caller spell a choice differently, so a message keeps it as a value.

use std::fmt;

/// Something that a caller can choose, by the name of the library's method that makes the choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice(pub &'static str);

/// Those that advice often names. The library declares the options, and a new one needs no constant here.
#[allow(missing_docs, non_upper_case_globals)]
impl Choice {
    pub const Against: Self = Self("against");
    pub const At: Self = Self("at");
    pub const Branches: Self = Self("branches");
    pub const Compact: Self = Self("compact");
    pub const Digits: Self = Self("digits");
    pub const Each: Self = Self("each");
    pub const Expand: Self = Self("expand");
    pub const Factor: Self = Self("factor");
    pub const Format: Self = Self("format");
    pub const Free: Self = Self("free");
    pub const Limit: Self = Self("limit");
    pub const Method: Self = Self("method");
    pub const Multistage: Self = Self("multistage");
    pub const Notation: Self = Self("notation");
    pub const Of: Self = Self("of");
    pub const Order: Self = Self("order");
    pub const Over: Self = Self("over");
    pub const Pade: Self = Self("pade");
    pub const Prove: Self = Self("prove");
    pub const Range: Self = Self("range");
    pub const Set: Self = Self("set");
    pub const Solve: Self = Self("solve");
    pub const Space: Self = Self("space");
    pub const Start: Self = Self("start");
    pub const Tolerance: Self = Self("tolerance");
    pub const UpdateHbar: Self = Self("update_hbar");
    pub const Vary: Self = Self("vary");
}

impl Choice {
    /// The choice with a value, in backquotes.
    pub fn with(self, value: impl Into<String>) -> Message {
        Message::quoted(Piece::Choice(self, Some(value.into())))
    }

    /// The choice without backquotes, as the origin of a text.
    pub fn origin(self) -> Message {
        Message(vec![Piece::Choice(self, None)])
    }
}

/// Spells a choice, given its name and perhaps a value.
pub type Wording = fn(&str, Option<&str>) -> String;

/// `over 0:1`.
pub const PLAIN_WORDING: Wording =
    |name, value| value.map_or_else(|| name.to_owned(), |value| format!("{name} {value}"));

#[derive(Clone, Debug, PartialEq, Eq)]
enum Piece {
    Words(String),
    Choice(Choice, Option<String>),
}

/// Words and choices. [`message!`](crate::message) joins several. It displays in the [`PLAIN_WORDING`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message(Vec<Piece>);

/// Joins texts, choices and messages: `message!["leave out ", Choice::Pade]`.
#[macro_export]
macro_rules! message {
    ($($piece:expr),+ $(,)?) => { [$($crate::Message::from($piece)),+].into_iter().collect::<$crate::Message>() };
}

impl Message {
    fn quoted(piece: Piece) -> Self {
        let quote = || Piece::Words("`".to_owned());
        Self(vec![quote(), piece, quote()])
    }

    /// The text, with each choice spelt by `wording`.
    pub fn worded(&self, wording: Wording) -> String {
        let spelt = |piece: &Piece| match piece {
            Piece::Words(words) => words.clone(),
            Piece::Choice(choice, value) => wording(choice.0, value.as_deref()),
        };
        self.0.iter().map(spelt).collect()
    }
}

impl From<String> for Message {
    fn from(words: String) -> Self {
        Self(vec![Piece::Words(words)])
    }
}

impl From<&str> for Message {
    fn from(words: &str) -> Self {
        words.to_owned().into()
    }
}

impl From<&Message> for Message {
    fn from(message: &Message) -> Self {
        message.clone()
    }
}

/// The choice in backquotes.
impl From<Choice> for Message {
    fn from(choice: Choice) -> Self {
        Self::quoted(Piece::Choice(choice, None))
    }
}

impl FromIterator<Message> for Message {
    fn from_iter<I: IntoIterator<Item = Self>>(messages: I) -> Self {
        Self(messages.into_iter().flat_map(|message| message.0).collect())
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(PLAIN_WORDING))
    }
}
