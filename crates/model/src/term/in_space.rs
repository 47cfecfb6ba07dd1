//! The derivatives and values of terms in space.

use homotopia_algebra::{Atom, Coefficient, Place};
use homotopia_syntax::{Diagnostic, Result, Span};

use super::arithmetic::Arithmetic;
use super::{Constant, Operand, Term, TermKind, describe};

impl Term {
    /// The term with the coordinates at `place`.
    pub fn at_place(&self, place: &Place) -> Result<Self> {
        let undefined = |part: &Self| {
            Diagnostic::undefined(format!("`{}` has no finite real value at {}", part.span.excerpt(), describe(place)))
                .at(&part.span)
                .help("choose another place")
        };
        let moved = |u: &Operand, leaf: &Self| match u.unknown.is_constant() {
            true => Ok(u.clone()),
            false => Ok(Operand { space: u.space.at(place).ok_or_else(|| undefined(leaf))?, ..u.clone() }),
        };
        self.try_map_leaves(&|leaf| {
            Ok(Self::new(
                match leaf.kind() {
                    TermKind::Constant(c) if c.value.varies_in_space() => {
                        TermKind::Constant(c.value.at(place).ok_or_else(|| undefined(leaf))?.into())
                    }
                    TermKind::Operand(u) => TermKind::Operand(moved(u, leaf)?),
                    TermKind::Value(u, point) => TermKind::Value(moved(u, leaf)?, point.clone()),
                    _ => return Ok(leaf.clone()),
                },
                &leaf.span,
            ))
        })
    }
}

impl Arithmetic {
    /// The n-th derivative of `term` by the coordinate `x`.
    pub fn space_derivative(&self, term: &Term, x: &Atom, n: u32, span: &Span) -> Result<Term> {
        self.limits.check_exponent(n.into())?;
        let of_leaf = |leaf: &Term| self.leaf_by_coordinate(leaf, x, span);
        (0..n).try_fold(term.clone(), |term, _| self.by_chain_rule(&term, &of_leaf, span)?.within_extent())
    }

    fn leaf_by_coordinate(&self, leaf: &Term, x: &Atom, span: &Span) -> Result<Term> {
        // The derivative of u(p(x)) is p'(x) u_x(p(x)).
        let raised = |u: &Operand, form: &dyn Fn(Operand) -> TermKind| {
            let mut next = u.clone();
            *next.space.orders.entry(x.clone()).or_default() += 1;
            let next = Term::new(form(next), span);
            match u.space.place.get(x) {
                _ if u.unknown.is_constant() => Ok(Term::number(0, span)),
                Some(point) => self.product(vec![Term::number(point.derivative(x), span), next], span),
                None => Ok(next),
            }
        };
        match leaf.kind() {
            TermKind::Constant(Constant { value, .. }) => {
                let slope = value.derivative(x);
                crate::Limits::check_monomials(slope.term_count() as f64)?;
                Ok(Term::number(slope, span))
            }
            TermKind::Operand(u) => raised(u, &TermKind::Operand),
            TermKind::Value(u, point) => raised(u, &|next| TermKind::Value(next, point.clone())),
            TermKind::Integral(of, kernel) => {
                let own = Term::new(TermKind::Integral(self.space_derivative(of, x, 1, span)?, kernel.clone()), span);
                let Some(factor) = &kernel.factor else { return Ok(own) };
                let of_factor =
                    self.integral_with_factor(self.space_derivative(factor, x, 1, span)?, of, kernel, span)?;
                Ok(Term::sum([own].into_iter().chain(of_factor).collect(), span))
            }
            _ => Ok(Term::number(0, span)),
        }
    }
}
