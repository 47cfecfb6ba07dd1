//! Scripts that stand in another order than the tree has them: `x'_1`, `x^2_1`, `u^{*2}` and `u^2(x, t)`.

use homotopia_grammar::Rule;

use super::{Builder, Node, apply, parts};
use crate::{Expr, Result, Span};

impl Builder<'_> {
    /// A name with its scripts. An index or a star belongs to the name, and the arguments come before the power.
    pub(super) fn scripts(&mut self, mut children: Vec<Node<'_>>, span: Span) -> Result<Expr> {
        let head = children.remove(0);
        let mut ending = "";
        let mut primes = Vec::new();
        let mut exponent = None;
        let mut arguments = None;
        for child in children {
            match child.as_rule() {
                Rule::print_index => ending = child.as_str(),
                Rule::print_starred => {
                    let [raised] = parts(child);
                    ending = "^*";
                    exponent = Some(self.expr(raised)?);
                }
                Rule::prime => primes.push(child),
                Rule::argument => arguments = Some(self.arguments(child)?),
                _ => exponent = Some(self.expr(child)?),
            }
        }
        let name = match head.as_rule() {
            Rule::latex_dot => self.with_dots(head.into_inner().collect(), ending, &span)?,
            _ => self.dotted_name(&format!("{}{ending}", head.as_str()), &span)?,
        };
        let value = self.with_suffixes(name, primes)?;
        let value = arguments.into_iter().fold(value, |head, arguments| apply(head, arguments, span.clone()));
        Ok(exponent.into_iter().fold(value, |base, exponent| Expr::power(base, exponent, &span)))
    }
}
