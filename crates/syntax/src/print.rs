//! A tree in the model language, such that parsing it gives the same tree.

use std::fmt::{self, Display, Formatter};

use crate::{Expr, ExprKind, Operator};

/// An operand, in brackets unless it is a name or a number.
struct Inner<'a>(&'a Expr);

impl Display for Inner<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.0.kind {
            ExprKind::Name(name) if name != "D" => write!(f, "{name}"),
            ExprKind::Number(number) => write!(f, "{number}"),
            _ => write!(f, "({})", self.0),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.kind {
            ExprKind::Number(text) | ExprKind::Name(text) => f.write_str(text),
            ExprKind::Gap => f.write_str("..."),
            ExprKind::Negate(x) => write!(f, "-{}", Inner(x)),
            ExprKind::Sum(terms) => terms
                .iter()
                .enumerate()
                .try_for_each(|(k, x)| write!(f, "{}{}", if k > 0 { " + " } else { "" }, Inner(x))),
            ExprKind::Product(factors) => factors.iter().enumerate().try_for_each(|(k, (operator, x))| {
                let sign = if *operator == Operator::Over { "/" } else { "*" };
                write!(f, "{}{}", if k > 0 { sign } else { "" }, Inner(x))
            }),
            ExprKind::Power(base, exponent) => write!(f, "{}^{}", Inner(base), Inner(exponent)),
            ExprKind::Apply(head, argument) => write!(f, "{head}({argument})"),
            ExprKind::Derivative { of, order, variable: Some(t) } => write!(f, "diff({of}, {t}${order})"),
            ExprKind::Derivative { of, order, variable: None } => {
                write!(f, "{}{}", Inner(of), "'".repeat(*order as usize))
            }
            ExprKind::Caputo { of, order } => write!(f, "D^{} ({of})", Inner(order)),
        }
    }
}
