//! The systems that a model may be pasted from.

use std::fmt;

/// The system whose rules a text is read by, where those of the systems differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Notation {
    /// The model language, and what papers print.
    #[default]
    Plain,
    /// LaTeX source.
    Latex,
    /// Maple's input.
    Maple,
    /// Mathematica's `InputForm`.
    Mathematica,
    /// MATLAB's symbolic toolbox.
    Matlab,
    /// Python with SymPy.
    Sympy,
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Plain => "plain",
            Self::Latex => "LaTeX",
            Self::Maple => "Maple",
            Self::Mathematica => "Mathematica",
            Self::Matlab => "MATLAB",
            Self::Sympy => "SymPy",
        })
    }
}

impl Notation {
    /// Every notation.
    pub const ALL: &[Self] = &[Self::Plain, Self::Latex, Self::Maple, Self::Mathematica, Self::Matlab, Self::Sympy];

    /// The notation that displays as `name`, in either case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|notation| notation.to_string().eq_ignore_ascii_case(name))
    }

    /// Whether it is a programming language, in which `ab` is one name and never a product.
    pub fn is_program(self) -> bool {
        !matches!(self, Self::Plain | Self::Latex)
    }
}
