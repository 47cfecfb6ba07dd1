//! Terms as sums of whole powers of the variable, however they are written: `t/2`, `(t + 1)/2 - 1/2`, `t^2/(2*t)`.

use std::collections::BTreeMap;

use homotopia_algebra::{Atom, Scalar};

use crate::{Term, TermKind};

/// What stands for the outer variable in a coefficient. No model can spell its name.
pub(super) fn outer_symbol() -> Atom {
    Atom::symbol("outer variable", None)
}

/// Σ c_n t^n over integers n, with no c_n that is 0.
type Laurent = BTreeMap<i64, Scalar>;

/// No argument that is worth the work has more terms on the way, or a higher power.
const MAX_TERMS: usize = 16;
const MAX_POWER: u32 = 8;

fn collected(terms: impl IntoIterator<Item = (i64, Scalar)>) -> Option<Laurent> {
    let mut sum = Laurent::new();
    for (power, c) in terms {
        let own = sum.entry(power).or_default();
        *own = &*own + &c;
    }
    sum.retain(|_, c| !c.is_zero());
    let is_small =
        |(power, c): (&i64, &Scalar)| power.unsigned_abs() <= 4 * u64::from(MAX_POWER) && c.term_count() <= 100;
    (sum.len() <= MAX_TERMS && sum.iter().all(is_small)).then_some(sum)
}

fn product(a: Laurent, b: &Laurent) -> Option<Laurent> {
    collected(a.iter().flat_map(|(m, x)| b.iter().map(move |(n, y)| (m + n, x * y))))
}

fn laurent(term: &Term) -> Option<Laurent> {
    let one = Laurent::from([(0, Scalar::one())]);
    match term.kind() {
        TermKind::Constant(c) => collected([(0, c.value.clone())]),
        TermKind::Variable => collected([(1, Scalar::one())]),
        TermKind::OuterVariable => collected([(0, outer_symbol().into())]),
        TermKind::Sum(terms) => collected(terms.iter().map(laurent).collect::<Option<Vec<_>>>()?.into_iter().flatten()),
        TermKind::Product(factors) => factors.iter().try_fold(one, |so_far, factor| product(so_far, &laurent(factor)?)),
        TermKind::Power(base, exponent) => {
            let mut base = laurent(base)?;
            let n = exponent.value.as_natural().or_else(|| {
                let (power, c) = base.pop_first().filter(|_| base.is_empty())?;
                base.insert(-power, c.recip()?);
                (-&exponent.value).as_natural()
            });
            (0..n.filter(|&n| n <= MAX_POWER)?).try_fold(one, |so_far, _| product(so_far, &base))
        }
        _ => None,
    }
}

impl Term {
    /// The coefficient of each power of the variable, if the term is a short sum of whole powers.
    pub fn powers(&self) -> Option<BTreeMap<i64, Scalar>> {
        laurent(self)
    }

    /// The a and b of a term that is a + b t.
    pub(crate) fn as_linear(&self) -> Option<(Scalar, Scalar)> {
        let mut powers = laurent(self)?;
        let [constant, slope] = [0, 1].map(|n| powers.remove(&n).unwrap_or_default());
        powers.is_empty().then_some((constant, slope))
    }

    /// Σ c t^a, for these pairs of a and c.
    pub fn of_powers(powers: impl IntoIterator<Item = (Scalar, Scalar)>, span: &homotopia_syntax::Span) -> Self {
        let monomial = |(a, c): (Scalar, Scalar)| {
            let (t, c) = (Self::new(TermKind::Variable, span), Self::number(c, span));
            match a.as_natural() {
                Some(0) => c,
                Some(1) => Self::new(TermKind::Product(vec![c, t]), span),
                _ => Self::new(TermKind::Product(vec![c, Self::new(TermKind::Power(t, a.into()), span)]), span),
            }
        };
        let mut terms: Vec<Self> = powers.into_iter().map(monomial).collect();
        if terms.len() == 1 { terms.remove(0) } else { Self::sum(terms, span) }
    }
}
