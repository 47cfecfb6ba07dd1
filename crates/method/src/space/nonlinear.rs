//! Nonlinear functions of a known function, where the result stays in the function space.

use homotopia_algebra::{Basis, Elementary, Function, Number, Scalar, Wave};
use homotopia_notation::elementary::Parity;

/// (c t^a exp(σt))^p. A sum or an oscillation has no such power.
pub(super) fn power(f: &Function, p: &Scalar) -> Option<Function> {
    let [(Basis { wave, power }, c)] = f.terms() else { return None };
    let Wave { rate, frequency, .. } = wave.as_deref().cloned().unwrap_or_default();
    if !frequency.is_zero() || c.vanishes() {
        return None;
    }
    let monomial = Function::term(Basis::monomial(power * p), c.raised(p)?);
    Some(monomial.times(&Function::wave(&rate * p, frequency, false)))
}

/// Whether f(x) = x + O(x³): f is odd, and its slope at 0 is 1.
pub(crate) fn starts_as_argument(function: Elementary) -> bool {
    /// So small that the term in x³ is lost to rounding.
    const SMALL: f64 = 1e-20;
    let record = function.record();
    matches!(record.parity, Parity::Odd) && ((record.double)(SMALL) / SMALL - 1.0).abs() <= 4.0 * f64::EPSILON
}

/// function(f): any function of a constant, the logarithm of c exp(σt), and with `waves` exp, sin, cos, sinh and cosh
/// of c + σt.
pub(super) fn call(function: Elementary, f: &Function, waves: bool) -> Option<Function> {
    use Elementary::*;
    if let Some(c) = f.as_constant() {
        return c.apply(function).map(Function::constant);
    }
    if let (Log, [(Basis { wave: Some(wave), power }, c)]) = (function, f.terms()) {
        let exponential = power.is_zero() && wave.frequency.is_zero();
        return c
            .apply(Log)
            .filter(|_| exponential)
            .map(|log| Function::variable().scaled(&wave.rate).plus(&Function::constant(log)));
    }
    let slope = f.coefficient(&Basis::monomial(Scalar::one()));
    let c = f.minus(&Function::variable().scaled(&slope)).as_constant().filter(|_| waves)?;
    let zero = Scalar::default;
    let exp =
        |sign: i32| Some(Function::wave(&slope * &sign.into(), zero(), false).scaled(&(&c * &sign.into()).apply(Exp)?));
    let turn =
        |sine: bool, phase: Elementary| Some(Function::wave(zero(), slope.clone(), sine).scaled(&c.apply(phase)?));
    match function {
        Exp => exp(1),
        Sin => Some(turn(true, Cos)?.plus(&turn(false, Sin)?)),
        Cos => Some(turn(false, Cos)?.minus(&turn(true, Sin)?)),
        Sinh => Some(exp(1)?.minus(&exp(-1)?).scaled(&Scalar::ratio(1, 2))),
        Cosh => Some(exp(1)?.plus(&exp(-1)?).scaled(&Scalar::ratio(1, 2))),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_functions_that_start_as_their_argument() {
        use Elementary::*;
        assert!([Sin, Tan, Sinh, Tanh, Asin, Atan, Asinh].into_iter().all(starts_as_argument));
        // erf is odd too, but its slope at 0 is 2/√π.
        assert!(![Sqrt, Exp, Log, Cos, Cosh, Gamma, Acos, Erf].into_iter().any(starts_as_argument));
    }
}
