//! Text for the user that may name one of their choices.
//!
//! The command, the library and any other caller spell a choice differently, so a message keeps it as a value.

use std::fmt;

/// Something that a caller can choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Choice {
    Against,
    At,
    Branches,
    Compact,
    Digits,
    Each,
    Equation,
    Expand,
    Factor,
    Format,
    Free,
    Limit,
    Method,
    Multistage,
    Notation,
    Of,
    Order,
    Orders,
    Over,
    Pade,
    Points,
    Range,
    Set,
    Solve,
    Space,
    Start,
    Tolerance,
    UpdateHbar,
    Vary,
}

impl Choice {
    /// The name of the library's method that makes the choice.
    pub fn name(self) -> &'static str {
        match self {
            Self::Against => "against",
            Self::At => "at",
            Self::Branches => "branches",
            Self::Compact => "compact",
            Self::Digits => "digits",
            Self::Each => "each",
            Self::Equation => "equation",
            Self::Expand => "expand",
            Self::Factor => "factor",
            Self::Format => "format",
            Self::Free => "free",
            Self::Limit => "limit",
            Self::Method => "method",
            Self::Multistage => "multistage",
            Self::Notation => "notation",
            Self::Of => "of",
            Self::Order => "order",
            Self::Orders => "orders",
            Self::Over => "over",
            Self::Pade => "pade",
            Self::Points => "points",
            Self::Range => "range",
            Self::Set => "set",
            Self::Solve => "solve",
            Self::Space => "space",
            Self::Start => "start",
            Self::Tolerance => "tolerance",
            Self::UpdateHbar => "update_hbar",
            Self::Vary => "vary",
        }
    }

    /// The choice with a value, in backquotes.
    pub fn with(self, value: impl Into<String>) -> Message {
        Message::quoted(Piece::Choice(self, Some(value.into())))
    }

    /// The choice without backquotes, as the origin of a text.
    pub fn origin(self) -> Message {
        Message(vec![Piece::Choice(self, None)])
    }
}

/// Spells a choice, given its [name](Choice::name) and perhaps a value.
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
            Piece::Choice(choice, value) => wording(choice.name(), value.as_deref()),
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
