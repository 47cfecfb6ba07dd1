//! The fixed words and signs of a target. In a pattern, each `<hole>` stands for a part that is already written.

use crate::elementary::Names;

/// Who reads a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// A person, who is shown primes and not every argument.
    Person,
    /// An algebra system.
    Algebra,
    /// A program in numbers, which cannot hold an arbitrary function.
    Numbers,
}

/// What a target says by a table alone.
#[derive(Clone, Copy, Debug)]
pub struct Syntax {
    pub(crate) audience: Audience,
    /// The words that mean something else, with blanks between them.
    pub(crate) reserved: &'static str,
    /// The convention that its functions are named by.
    pub(crate) function: fn(&Names) -> &'static str,
    /// Whether their names are reserved too.
    pub(crate) reserves_functions: bool,
    pub(crate) pi: &'static str,
    pub(crate) infinity: &'static str,
    pub(crate) times: &'static str,
    pub(crate) over: &'static str,
    pub(crate) raise: &'static str,
    pub(crate) call: &'static str,
    /// A function of the model, with its arguments.
    pub(crate) member: &'static str,
    /// Without one, calculus is written as in the model language.
    pub(crate) calculus: Option<Calculus>,
    pub(crate) comment: &'static str,
    pub(crate) definition: &'static str,
    pub(crate) equation: &'static str,
    /// The list of all equations, and what stands between two of them.
    pub(crate) list: (&'static str, &'static str),
}

/// The patterns of calculus in the variable `<t>`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Calculus {
    pub derivative: &'static str,
    pub at_point: &'static str,
    pub caputo: &'static str,
    pub integral: &'static str,
    pub sigma: &'static str,
}

impl Syntax {
    /// What most languages share.
    pub(crate) const USUAL: Self = Self {
        audience: Audience::Algebra,
        reserved: "",
        function: |names| names.short,
        reserves_functions: false,
        pi: "pi",
        infinity: "inf",
        times: "*",
        over: "/",
        raise: "^",
        call: "<function>(<of>)",
        member: "<name>(<arguments>)",
        calculus: None,
        comment: "# <text>",
        definition: "<left> = <right>",
        equation: "<left> = <right>",
        list: ("<equations>", ","),
    };
}

/// `pattern` with its holes filled by the `parts` of those names.
pub(crate) fn fill(pattern: &str, parts: &[(&str, &str)]) -> String {
    let part = |hole| parts.iter().find(|(name, _)| *name == hole).expect("a pattern has only known holes").1;
    let pieces =
        pattern.split('<').map(|piece| piece.split_once('>').map_or(["", piece], |(hole, text)| [part(hole), text]));
    pieces.flatten().collect()
}
