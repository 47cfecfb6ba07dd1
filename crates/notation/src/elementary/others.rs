//! The words for functions that have no record: quotients of those that have one, and those that are not supported.

use super::Elementary::{self, *};

/// Each quotient, with its numerator if that is not 1, and its denominator.
const QUOTIENTS: [([&str; 2], Option<Elementary>, Elementary); 6] = [
    (["sec", "Sec"], None, Cos),
    (["csc", "Csc"], None, Sin),
    (["cot", "Cot"], Some(Cos), Sin),
    (["sech", "Sech"], None, Cosh),
    (["csch", "Csch"], None, Sinh),
    (["coth", "Coth"], Some(Cosh), Sinh),
];

/// Each kind of function that is not supported, its words in lower case, and what to do.
const UNSUPPORTED: [(&str, &str, &str); 6] = [
    ("an absolute value or a sign", "abs sgn sign signum csgn realabs", "where the sign is known, write `u` or `-u`"),
    (
        "a piecewise function",
        "piecewise if which heaviside heavisidetheta unitstep boole dirac diracdelta max min floor ceil ceiling round mod",
        "solve each piece by itself, from the values at the end of the one before",
    ),
    (
        "a special function",
        "erfc erfi besselj bessely besseli besselk airyai airybi airy lambertw productlog legendrep hypergeom mittagleffler \
         mittaglefflere acosh arccosh atanh arctanh acot arccot asec arcsec acsc arccsc",
        "write it with the functions that there are, or make it an unknown with its own equation",
    ),
    ("a complex number", "complex conj conjugate imag", "write equations for the real and the imaginary part"),
    ("a sum or product over an index", "sum add product mul summation symsum", "write its terms out"),
    ("a part of an equation", "lhs rhs", "write that side out"),
];

/// Those of them that never pass for free parameters.
const NEVER_FREE: [&str; 3] = ["abs", "erfc", "sgn"];

/// The numerator, if it is not 1, and the denominator of the quotient that `word` calls.
pub fn quotient(word: &str) -> Option<(Option<Elementary>, Elementary)> {
    QUOTIENTS.iter().find(|(words, ..)| words.contains(&word)).map(|&(_, above, below)| (above, below))
}

/// The kind of function that `word` calls, and what to do instead, if it is not supported. A record overrides this.
pub fn unsupported(word: &str) -> Option<(&'static str, &'static str)> {
    let is_listed = |words: &str| words.split_whitespace().any(|listed| listed.eq_ignore_ascii_case(word));
    let found = UNSUPPORTED.iter().find(|(_, words, _)| is_listed(words));
    found.filter(|_| Elementary::named(word).is_none()).map(|&(kind, _, help)| (kind, help))
}

/// Whether `word` is never a free parameter, though a model may define it.
pub fn is_never_free(word: &str) -> bool {
    let input = Elementary::named(word).map(|function| function.record().input);
    NEVER_FREE.contains(&word)
        || matches!(input, Some(super::Input::WhenCalled { never_free, .. }) if never_free.contains(&word))
}
