//! The kinds of fractional derivative.

use std::fmt;

use crate::{Diagnostic, Result, Span};

pub(crate) const RIEMANN_LIOUVILLE: &str = "Riemann-Liouville";

/// A derivative that papers name.
enum Known {
    Supported(Fractional),
    Refused(&'static str),
}

/// Each but Caputo's, with a word of its name and the marks that papers put on its D.
const KNOWN: [(Known, &str, &[&str]); 7] = [
    (Known::Refused(RIEMANN_LIOUVILLE), "riemann", &["RL", "R", "L", "CFR", "ABR"]),
    (Known::Supported(Fractional::CaputoFabrizio), "fabrizio", &["CF", "CFC"]),
    (Known::Supported(Fractional::AtanganaBaleanu), "atangana", &["AB", "ABC"]),
    (Known::Refused("Grünwald-Letnikov"), "letnikov", &["GL"]),
    (Known::Refused("Hadamard or Hilfer"), "hadamard", &["H", "CH"]),
    (Known::Refused("fractal-fractional"), "fractal", &["FF", "FFP", "FFE", "FFM"]),
    (Known::Supported(Fractional::Conformable), "conformable", &["conf"]),
];

impl Known {
    fn kind(&self, span: &Span) -> Result<Fractional> {
        match self {
            Self::Supported(kind) => Ok(*kind),
            Self::Refused(name) => Err(refusal(name, span)),
        }
    }
}

/// The kind that `mark` stands for, if it is one.
pub(crate) fn marked(mark: &str, span: &Span) -> Option<Result<Fractional>> {
    let found = KNOWN.iter().find(|(_, _, marks)| marks.iter().any(|known| known.eq_ignore_ascii_case(mark)));
    found.map(|(known, ..)| known.kind(span))
}

/// The kind that a `word` of a sentence names, if it names one.
pub(crate) fn mentioned(word: &Span) -> Option<Result<Fractional>> {
    KNOWN.iter().find(|(_, name, _)| name.eq_ignore_ascii_case(word.text())).map(|(known, ..)| known.kind(word))
}

pub(crate) fn refusal(kind: &str, span: &Span) -> Diagnostic {
    let kinds = Fractional::ALL.map(Fractional::word).join(", ");
    Diagnostic::unsupported(format!("the {kind} derivative is not supported"))
        .at(span)
        .help(format!("`D^mu u` is taken from 0, and a line such as `derivative caputo` gives its kind: {kinds}"))
}

/// What `D^` means in a model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fractional {
    /// The kernel is a power.
    #[default]
    Caputo,
    /// The kernel is an exponential.
    CaputoFabrizio,
    /// The kernel is a Mittag-Leffler function.
    AtanganaBaleanu,
    /// t^(1 - μ) times the ordinary derivative.
    Conformable,
}

impl Fractional {
    /// The word that starts the statement, and under which a kind is set or varied.
    pub const KEYWORD: &str = "derivative";
    /// The name of the factor M(μ) or B(μ).
    pub const NORMALIZATION: &str = "normalization";
    /// Every kind.
    pub const ALL: [Self; 4] = [Self::Caputo, Self::CaputoFabrizio, Self::AtanganaBaleanu, Self::Conformable];

    /// How a statement spells it.
    pub fn word(self) -> String {
        self.to_string().to_lowercase()
    }

    /// The kind that `word` spells, in either case.
    pub fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.word() == word.trim().to_lowercase().replace('–', "-"))
    }

    /// Whether its kernel is bounded, so that an equation stands for its integral form.
    pub fn is_nonsingular(self) -> bool {
        matches!(self, Self::CaputoFabrizio | Self::AtanganaBaleanu)
    }
}

impl fmt::Display for Fractional {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Caputo => "Caputo",
            Self::CaputoFabrizio => "Caputo-Fabrizio",
            Self::AtanganaBaleanu => "Atangana-Baleanu",
            Self::Conformable => "conformable",
        })
    }
}
