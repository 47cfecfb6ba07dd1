//! Derivatives that are written as subscripts or as a Laplacian.

use homotopia_syntax::{DerivativeKind, Expr, ExprKind, LAPLACIAN, Note, Operator, Span, Spellings};

use super::Fields;
use crate::Notes;

fn derivative(of: Expr, variable: &str, order: u32, span: &Span) -> Expr {
    let (of, variable) = (Box::new(of), Some(variable.to_owned()));
    Expr { kind: ExprKind::Derivative { of, variable, kind: DerivativeKind::Ordinary(order) }, span: span.clone() }
}

impl Fields {
    /// The order by each variable, if `subscript` holds nothing but variables.
    fn orders_in(&self, mut subscript: &str) -> Option<Vec<(&str, u32)>> {
        let mut orders: Vec<(&str, u32)> = self.variables().into_iter().map(|name| (name, 0)).collect();
        loop {
            let starting = orders.iter_mut().filter(|(name, _)| subscript.starts_with(name));
            let (name, order) = starting.max_by_key(|(name, _)| name.len())?;
            (subscript, *order) = (subscript[name.len()..].trim_start_matches('_'), *order + 1);
            if subscript.is_empty() {
                return Some(orders.into_iter().filter(|(_, order)| *order > 0).collect());
            }
        }
    }

    /// The function and the orders of a name such as `u_xxt`. A function with an index has it in `u_1x` too.
    pub(super) fn derivative_named(&self, name: &str) -> Option<(&str, Vec<(&str, u32)>)> {
        let key = Spellings::key(name);
        let stems = self.unknowns.iter().map(|unknown| &unknown.text).chain(&self.functions);
        stems.filter(|_| name.contains('_') && !self.is_unknown(name)).find_map(|stem| {
            let rest = key.strip_prefix(&Spellings::key(stem))?;
            let has_index = stem.ends_with(|c: char| c.is_ascii_digit());
            Some((stem.as_str(), self.orders_in(rest.strip_prefix('_').or(has_index.then_some(rest))?)?))
        })
    }

    pub(super) fn is_derivative_of_unknown(&self, name: &str) -> bool {
        self.derivative_named(name).is_some_and(|(stem, _)| self.is_unknown(stem))
    }

    /// What a product that is written as one name, such as `uu_x`, can be made of.
    pub fn pieces<'a>(&self, names: impl Iterator<Item = &'a str>) -> Vec<String> {
        const LONGEST: usize = 60;
        let mut pieces: Vec<String> = self.unknowns.iter().map(|u| &u.text).chain(&self.space).cloned().collect();
        for name in names.filter(|name| name.len() <= LONGEST && name.contains('_') && name.is_ascii()) {
            for start in 0..name.len() {
                // The subscript is as long as it can be: u_xt is not u_x times t.
                let mut parts = (start + 1..=name.len()).rev().map(|end| &name[start..end]);
                pieces.extend(
                    parts.find(|part| !part.ends_with('_') && self.is_derivative_of_unknown(part)).map(String::from),
                );
            }
        }
        pieces
    }

    fn laplacian(&self, of: &Expr, span: &Span) -> ExprKind {
        ExprKind::Sum(self.space.iter().map(|x| derivative(of.clone(), x, 2, span)).collect())
    }

    fn holds_unknown(&self, expr: &Expr) -> bool {
        expr.free_names().iter().any(|name| self.is_unknown(name))
    }

    /// Δ before an unknown is the Laplacian.
    fn write_deltas(&self, factors: &mut Vec<(Operator, Expr)>, notes: &mut Notes) {
        for k in (1..factors.len()).rev() {
            let [(first, delta), (second, operand)] = &factors[k - 1..=k] else { continue };
            let is_side_by_side = !delta.span.to(&operand.span).text().contains('*');
            if [*first, *second] == [Operator::Times; 2]
                && delta.as_name() == Some("Delta")
                && is_side_by_side
                && self.holds_unknown(operand)
            {
                let span = delta.span.to(&operand.span);
                notes.add(Note::info("`Delta` before an unknown is read as the Laplacian; for a product, write `*`"));
                factors[k - 1].1 = Expr { kind: self.laplacian(operand, &span), span };
                factors.remove(k);
            }
        }
    }

    /// `f'(x)` and `g_x(x, t)`, for a function that is no unknown, as derivatives of `f(x)` and `g(x, t)`.
    fn derivative_of_call(&self, head: &Expr, arguments: &[Expr], span: &Span) -> Option<Expr> {
        let names: Vec<&str> = arguments.iter().map(Expr::as_name).collect::<Option<_>>()?;
        let ExprKind::Derivative { of, variable, kind: DerivativeKind::Ordinary(order) } = &head.kind else {
            let is_function = head.as_name().is_some_and(|name| !self.is_unknown(name));
            let kind = ExprKind::Apply(Box::new(head.clone()), arguments.to_vec());
            return is_function.then(|| Expr { kind, span: span.clone() });
        };
        let variable = match (variable, names.as_slice()) {
            (Some(variable), _) => variable.as_str(),
            (None, [only]) => only,
            (None, _) => return None,
        };
        let inner = self.derivative_of_call(of, arguments, span)?;
        names.iter().all(|name| self.is_variable(name)).then(|| derivative(inner, variable, *order, span))
    }

    /// Makes each a derivative in the tree. A name that is not `free`, since it has a value, stays a name.
    pub fn write_derivatives(&self, expr: &mut Expr, free: &impl Fn(&str) -> bool, notes: &mut Notes) {
        expr.children_mut().into_iter().for_each(|child| self.write_derivatives(child, free, notes));
        let span = expr.span.clone();
        match &mut expr.kind {
            ExprKind::Name(name) if free(name) => {
                if let Some((stem, orders)) = self.derivative_named(name) {
                    let function = Expr::name(stem, &span);
                    *expr = orders.into_iter().fold(function, |of, (x, order)| derivative(of, x, order, &span));
                }
            }
            ExprKind::Apply(head, arguments) => match (head.as_name(), arguments.as_slice()) {
                (Some(LAPLACIAN), [of]) => expr.kind = self.laplacian(of, &span),
                (Some("Delta"), [of]) if free("Delta") && self.holds_unknown(of) => {
                    let mut factors = vec![(Operator::Times, (**head).clone()), (Operator::Times, of.clone())];
                    factors[1].1.span = head.span.clone();
                    self.write_deltas(&mut factors, notes);
                    expr.kind = ExprKind::Product(factors);
                }
                _ => {
                    if let Some(derivative) = self.derivative_of_call(head, arguments, &span) {
                        *expr = derivative;
                    }
                }
            },
            ExprKind::Product(factors) if free("Delta") => self.write_deltas(factors, notes),
            _ => {}
        }
    }
}
