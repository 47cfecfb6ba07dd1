//! The kinds of fractional derivative.

use std::fmt;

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
