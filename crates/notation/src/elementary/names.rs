//! What a function is called, in a model and in each target.

/// The names of a function in each convention. A target picks one of them.
#[derive(Clone, Copy, Debug)]
pub struct Names {
    /// In the model language.
    pub model: &'static str,
    /// As in C's library, which most languages follow: `log`, `atan`, `gamma`.
    pub short: &'static str,
    /// As in Maple: `ln`, `arctan`, `GAMMA`.
    pub long: &'static str,
    /// As in Mathematica: `Log`, `ArcTan`, `Gamma`.
    pub capitalised: &'static str,
    /// In print.
    pub typeset: Typeset,
}

/// How a function is set in print.
#[derive(Clone, Copy, Debug)]
pub enum Typeset {
    /// These TeX commands, and then the argument in brackets.
    Operator(&'static str),
    /// The argument under a root sign.
    Radical,
    /// The argument as an exponent of e.
    PowerOfE,
}

/// The words for a function in a model.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Input {
    /// The `words` are never a free parameter or an unknown. The `synonyms` are replaced by the function's own name.
    Reserved { words: &'static [&'static str], synonyms: &'static [&'static str] },
    /// These words mean the function only where they are called. A function that is added must be of this kind, since
    /// a stored model may use its name for something else.
    /// Those that are `never_free` must be defined by a model that uses them so.
    WhenCalled { words: &'static [&'static str], never_free: &'static [&'static str] },
}
