//! A fractional derivative, and the marks on its D that tell its kind: `CF D^a u`, `{}^{ABC}_0 D_t^a u`, `D_{RL}^a u`.

use homotopia_grammar::Rule;
use unicode_normalization::UnicodeNormalization;

use super::{Builder, Node, caputo_derivative};
use crate::fractional::{self, Fractional};
use crate::{DerivativeKind, Diagnostic, Expr, ExprKind, Note, Operator, Result, Span};

fn is_mark(node: &Node<'_>) -> bool {
    matches!(node.as_rule(), Rule::latex_mark | Rule::latex_start | Rule::print_raised_mark | Rule::print_long_mark)
}

impl Builder<'_> {
    /// `D^order operand`. Without an operand, or with a mark that has a value, it is a power of an ordinary name.
    pub(super) fn fractional(&mut self, children: Vec<Node<'_>>, span: Span) -> Result<Expr> {
        let (mut marks, parts): (Vec<_>, Vec<_>) = children.into_iter().partition(is_mark);
        let letter = &parts[0];
        marks.extend(letter.clone().into_inner());
        let order = self.expr(parts[1].clone())?;
        let operand = parts.get(2).map(|operand| self.expr(operand.clone())).transpose()?;
        let is_name = |mark: &Node<'_>| mark.as_rule() == Rule::print_long_mark && self.has_value(mark.as_str());
        match operand {
            Some(operand) if !marks.iter().any(is_name) => {
                marks.iter().try_for_each(|mark| self.read_mark(mark, &self.span(letter)))?;
                Ok(caputo_derivative(operand, order, None, span))
            }
            operand => {
                let power = Expr::power(self.dotted_name(letter.as_str(), &self.span(letter))?, order, &span);
                Ok(Expr::product([power].into_iter().chain(operand).map(|x| (Operator::Times, x)).collect(), &span))
            }
        }
    }

    fn has_value(&self, word: &str) -> bool {
        self.dialect.valued.contains(word)
    }

    /// Chooses the kind that `mark` stands for, on the D at `span`.
    fn read_mark(&mut self, mark: &Node<'_>, span: &Span) -> Result<()> {
        let letters: String = mark.as_str().nfkd().collect();
        let is_caputo = letters.eq_ignore_ascii_case("c");
        match mark.as_rule() {
            Rule::latex_start if letters == "0" => Ok(()),
            Rule::latex_start => {
                Err(Diagnostic::unsupported("a fractional derivative from a point other than 0 is not supported")
                    .at(span)
                    .help("shift the variable, so that it starts at 0"))
            }
            // ᶜD is the plain spelling, whatever the kind.
            Rule::print_raised_mark if is_caputo => Ok(()),
            _ if is_caputo => self.remarks.choose_derivative(Fractional::Caputo, span),
            _ => {
                let kind = fractional::marked(&letters, span);
                self.remarks
                    .choose_derivative(kind.ok_or_else(|| fractional::refusal(&format!("`{letters}`"), span))??, span)
            }
        }
    }

    /// Whether `factor` is a mark that stands apart before the D of `next`, as a PDF pastes it. It is then read.
    pub(super) fn takes_as_mark(&mut self, factor: &Expr, next: &Expr) -> Result<bool> {
        let is_fractional =
            matches!(next.kind, ExprKind::Derivative { variable: None, kind: DerivativeKind::Caputo(_), .. });
        let word = factor.span.text();
        if !is_fractional
            || next.span.text().starts_with(['(', '['])
            || factor.as_name().is_none()
            || self.has_value(word)
        {
            return Ok(false);
        }
        if matches!(word, "C" | "c" | "C0") {
            let warning =
                format!("`{word}` before `D` is read as a factor; if it marks Caputo's derivative, leave it out");
            self.remarks.add(Note::warning(warning));
        }
        let letters = word.trim_end_matches(['_', '0']);
        let Some(kind) = fractional::marked(letters, &next.span).filter(|_| letters.len() > 1) else {
            return Ok(false);
        };
        self.remarks.choose_derivative(kind?, &next.span).map(|()| true)
    }
}
