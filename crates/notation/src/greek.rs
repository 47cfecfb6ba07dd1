//! The names that stand for one letter.

/// Each name, which is also its LaTeX command, with its letter.
#[rustfmt::skip]
pub const LETTERS: &[(&str, char)] = &[
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ε'), ("zeta", 'ζ'),
    ("eta", 'η'), ("theta", 'θ'), ("iota", 'ι'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'),
    ("nu", 'ν'), ("xi", 'ξ'), ("pi", 'π'), ("rho", 'ρ'), ("sigma", 'σ'), ("tau", 'τ'),
    ("upsilon", 'υ'), ("phi", 'φ'), ("chi", 'χ'), ("psi", 'ψ'), ("omega", 'ω'), ("Gamma", 'Γ'),
    ("Delta", 'Δ'), ("Theta", 'Θ'), ("Lambda", 'Λ'), ("Xi", 'Ξ'), ("Pi", 'Π'), ("Sigma", 'Σ'),
    ("Upsilon", 'Υ'), ("Phi", 'Φ'), ("Psi", 'Ψ'), ("Omega", 'Ω'), ("hbar", 'ħ'), ("varepsilon", 'ε'),
    ("vartheta", 'ϑ'), ("varrho", 'ϱ'), ("varsigma", 'ς'), ("varphi", 'φ'),
];

/// `text` with those names as letters, and true primes and minus signs, for the labels of a figure.
pub fn with_symbols(text: &str) -> String {
    let mut out = String::new();
    for piece in text.split_inclusive(|c: char| !c.is_ascii_alphabetic()) {
        let (word, rest) = piece.split_at(piece.trim_end_matches(|c: char| !c.is_ascii_alphabetic()).len());
        match LETTERS.iter().find(|(name, _)| *name == word) {
            Some((_, letter)) => out.push(*letter),
            None => out.push_str(word),
        }
        out.push_str(rest);
    }
    out.replace("'''", "‴").replace("''", "″").replace('\'', "′").replace('-', "−").replace('*', "·")
}

/// Whether `word` is the name of one of the [`LETTERS`].
pub fn is_greek(word: &str) -> bool {
    LETTERS.iter().any(|(name, _)| *name == word)
}
