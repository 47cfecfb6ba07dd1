//! From the series without ħ to the series with it.
//!
//! The zeroth-order equation is L[φ - u_0] = -p (L[u_0] + G[φ]) with p = -ħq/(1 - (1 + ħ) q), so φ is a power series
//! Σ w_n p^n whose terms w_n do not hold ħ. With one ħ_i for each equation it is a series in all the p_i.

use homotopia_algebra::{Atom, Coefficient, Precision, Scalar};
use rayon::prelude::*;
use rug::Integer;
use rug::ops::SubFrom;

use super::Part;

/// The weight of each of w_0, w_1, ... in `part`. In u_m it is C(m-1, n-1) (-ħ)^n (1 + ħ)^(m-n),
/// and in u_0 + ... + u_M it is Σ_(k≥n) C(M, k) (-ħ)^k (1 + ħ)^(M-k).
pub(super) fn weights<C: Coefficient>(hbar: &Scalar, part: Part, precision: Precision) -> Vec<C> {
    let m = part.order();
    let powers = |x: Scalar| {
        let x = C::lift(&x, precision);
        std::iter::successors(Some(C::lift(&Scalar::one(), precision)), move |power| Some(power.times(&x))).take(m + 1)
    };
    let kept: Vec<C> = powers(hbar + &Scalar::one()).collect();
    let term = |(k, gained): (usize, C)| match &kept[m - k] {
        zero if zero.is_zero() => C::zero(),
        kept => kept.times(&gained).scaled(&part.binomial(k).into()),
    };
    let mut weights: Vec<C> = powers(-hbar).enumerate().map(term).collect();
    if let Part::Sum(_) = part {
        (1..m).rev().for_each(|n| weights[n] = weights[n].plus(&weights[n + 1]));
        weights[0] = C::lift(&Scalar::one(), precision);
    }
    weights
}

/// The [`weights`] in u_0 + ... + u_M for a free ħ, each by itself: Σ_(k≥n) (-1)^n C(M, k) C(k-1, n-1) ħ^k.
pub(super) fn free_weights(hbar: &Atom, order: usize) -> Vec<Scalar> {
    let weight = |n: usize| {
        let mut coefficients = vec![Integer::new(); n];
        coefficients.push(Part::Sum(order).binomial(n) * if n.is_multiple_of(2) { 1 } else { -1 });
        for k in n..order {
            let above = Integer::from(&coefficients[k] * (order - k)) * k;
            coefficients.push(above.div_exact(&(Integer::from(k + 1) * (k + 1 - n))));
        }
        Scalar::univariate(hbar, coefficients)
    };
    (0..=order).into_par_iter().map(weight).collect()
}

/// Takes a polynomial in the p_i, each written as its ħ_i, to its share of `part`.
///
/// Since p = -z/(1 - z) with z = ħq/(1 - q), substitute that in each variable; z^e then gives ħ^e times the
/// coefficient of q^m in (q/(1 - q))^|e|, or its sum up to M.
pub(super) fn substitute(polynomial: Scalar, hbars: &[Atom], part: Part) -> Scalar {
    let binomials: Vec<Integer> = (0..=part.order()).map(|degree| part.binomial(degree)).collect();
    hbars.iter().enumerate().fold(polynomial, |polynomial, (k, hbar)| {
        polynomial.map_univariate(hbar, hbars, |other_degree, line| {
            let mut series = vec![Integer::new(); binomials.len().saturating_sub(other_degree)];
            for c in line.into_iter().rev() {
                // Horner's rule: multiplying by -z/(1 - z) takes a series to minus its running sums.
                let mut running = Integer::new();
                for x in &mut series {
                    std::mem::swap(x, &mut running);
                    running.sub_from(&*x);
                }
                series.iter_mut().take(1).for_each(|constant| *constant += &c);
            }
            if k + 1 == hbars.len() {
                series.iter_mut().zip(binomials.iter().skip(other_degree)).for_each(|(x, binomial)| *x *= binomial);
            }
            series
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_closed_form_gives_the_plain_weights() {
        let hbar = Atom::symbol("hbar", None);
        for order in 0..40 {
            let plain: Vec<Scalar> = weights(&hbar.clone().into(), Part::Sum(order), Precision::EXACT);
            assert_eq!(free_weights(&hbar, order), plain);
        }
    }
}
