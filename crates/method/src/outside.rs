//! Explains an operation that leaves the function space.

use homotopia_algebra::Outside;
use homotopia_syntax::Diagnostic;

/// The error for a term that an operation cannot take: which term, and what to try.
pub fn explain(outside: &Outside, variable: &str) -> Diagnostic {
    let (Outside::Integral(basis)
    | Outside::Caputo(basis)
    | Outside::Value(basis)
    | Outside::Space(basis)
    | Outside::Limit(basis)) = outside;
    let term = basis.formula(variable);
    let no_waves = "keep exp, sin and cos out of L, the guess and H, so that they are expanded in powers";
    let (message, help) = match outside {
        Outside::Integral(_) if basis.wave.is_some() => {
            (format!("the integral of the term {term} needs a special function"), no_waves.to_owned())
        }
        Outside::Integral(_) => (
            format!("L cannot be inverted on the term {term}: the result is singular at 0, or needs a logarithm"),
            format!("try the default L, a guess that does not vanish at 0, or a power of {variable} for H"),
        ),
        Outside::Caputo(_) if basis.wave.is_some() => {
            (format!("the Caputo derivative of the term {term} needs a special function"), no_waves.to_owned())
        }
        Outside::Caputo(_) => (
            format!("the term {term} is too singular at 0 to have this Caputo derivative"),
            "choose an L whose order is at least that of every derivative of its unknown".to_owned(),
        ),
        Outside::Value(_) => (
            format!("the term {term} has no finite real value at a point where one is needed"),
            "look for a coefficient that is singular there, or an L of lower order than the equation".to_owned(),
        ),
        Outside::Space(_) if basis.power.varies_in_space() => (
            format!("the derivative in space of the term {term} needs a logarithm"),
            format!("keep the space variables out of the exponents of {variable}"),
        ),
        Outside::Space(_) => (
            format!("the factor of {term} in the series has no finite real value at a place where one is needed"),
            "choose another place, and give each arbitrary function a definition".to_owned(),
        ),
        Outside::Limit(_) => (
            match basis.is_one() {
                true => "a constant term does not decay, so a condition at infinity cannot be met".to_owned(),
                false => format!("the term {term} does not decay, so a condition at infinity cannot be met"),
            },
            format!(
                "leave out L and the guess to have decaying ones chosen. Or give a guess that satisfies the equation at \
                 infinity, or `H[...] = exp(-{variable})` to damp the term"
            ),
        ),
    };
    Diagnostic::unsupported(message).help(help)
}
