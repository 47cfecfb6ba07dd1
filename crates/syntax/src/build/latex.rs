//! LaTeX's fractions, roots, dots and integrals.

use homotopia_grammar::Rule;

use super::{Builder, Node, derivative, integral, quotient};
use crate::{Bounds, Diagnostic, Expr, ExprKind, Operator, Result, Span};

impl Builder<'_> {
    pub(super) fn latex(&mut self, rule: Rule, mut children: Vec<Node<'_>>, span: Span) -> Result<Expr> {
        if rule == Rule::latex_dot {
            return self.with_dots(children, "", &span);
        }
        if children[0].as_rule() == Rule::latex_upper {
            children.swap(0, 1);
        }
        let mut parts = children.into_iter().map(|child| self.expr(child)).collect::<Result<Vec<_>>>()?;
        let last = parts.remove(parts.len() - 1);
        Ok(match (rule, parts.pop()) {
            (Rule::latex_fraction, Some(above)) => quotient(above, last, &span),
            (Rule::latex_integral, Some(end)) => return self.integral_sign(last, [parts.remove(0), end], span),
            (_, Some(degree)) => Expr::power(last, quotient(Expr::number("1", &span), degree, &span), &span),
            (_, None) => Expr::call("sqrt", last, &span),
        })
    }

    /// `\ddot{x}_1`, from its dots, its name and its index. The name goes on with `ending`.
    pub(super) fn with_dots(&mut self, children: Vec<Node<'_>>, ending: &str, span: &Span) -> Result<Expr> {
        let order = children[0].as_str().matches('d').count();
        let name: String = children[1..].iter().map(Node::as_str).chain([ending]).collect();
        Ok(derivative(self.dotted_name(&name, span)?, order as u32, None, span))
    }

    /// The integrand reaches to the differential, `ds` or `d s`, and what follows multiplies the integral.
    fn integral_sign(&mut self, written: Expr, [lower, upper]: [Expr; 2], span: Span) -> Result<Expr> {
        let mut factors = if let ExprKind::Product(factors) = written.kind { factors } else { Vec::new() };
        let differential = |k: usize| match factors[k].1.as_name()?.strip_prefix('d')? {
            "" => Some((k, 2, factors.get(k + 1)?.1.as_name()?.to_owned())),
            rest => (rest.len() == 1 || matches!(rest, "tau" | "xi" | "eta")).then(|| (k, 1, rest.to_owned())),
        };
        let Some((at, width, dummy)) = (1..factors.len()).rev().find_map(differential) else {
            return Err(Diagnostic::syntax("this integral has no differential")
                .at(&span)
                .help("end it with `dt`, and put a sum under it in brackets"));
        };
        let mut rest = factors.split_off(at).split_off(width);
        let body = Expr::product(factors, &span);
        rest.insert(0, (Operator::Times, integral(body, Bounds { dummy, lower, upper }, span.clone())));
        Ok(Expr::product(rest, &span))
    }
}
