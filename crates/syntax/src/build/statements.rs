//! Statements, with the lists and places that dialects put around them.

use homotopia_grammar::Rule;

use super::{Builder, Node, parts};
use crate::{Diagnostic, Expr, Fractional, Name, Result, Role, Setting, Statement, explain, fractional};

impl Builder<'_> {
    pub(super) fn statement(&mut self, node: Node<'_>, statements: &mut Vec<Statement>) -> Result<()> {
        match node.as_rule() {
            Rule::declaration => {
                let [role, name] = parts(node);
                let role = match role.as_str() {
                    word if word.starts_with("variable") => Role::Variable,
                    word if word.starts_with("unknown") => Role::Constant,
                    _ => Role::Frequency,
                };
                statements.push(Statement::Declaration(role, self.name(&name)?));
            }
            Rule::constants_none => statements.push(Statement::ConstantsNone),
            Rule::setting => statements.push(self.setting(node)?),
            Rule::derivative_choice => {
                let [word] = parts(node).map(|word| self.span(&word));
                let unknown = || fractional::refusal(&format!("`{}`", word.text()), &word);
                self.remarks.choose_derivative(Fractional::named(word.text()).ok_or_else(unknown)?, &word)?;
            }
            Rule::normalization => {
                let [key, value] = parts(node);
                let name = Expr::name(Fractional::NORMALIZATION, &self.span(&key));
                statements.push(Statement::Relation(name, self.expr(value)?));
            }
            Rule::relation | Rule::print_bounds if node.clone().into_inner().any(|part| is_comparison(&part)) => {
                statements.push(Statement::Range(self.compared(node)?));
            }
            Rule::tuples => {
                let (span, [left, right]) = (self.span(&node), parts(node));
                let (left, right) = (self.tuple(left)?, self.tuple(right)?);
                if left.len() != right.len() {
                    return Err(Diagnostic::syntax(format!("{} entries are set equal to {}", left.len(), right.len()))
                        .at(&span)
                        .help("give both sides as many"));
                }
                statements.extend(left.into_iter().zip(right).map(|(left, right)| Statement::Relation(left, right)));
            }
            Rule::relation => {
                let mut sides = Vec::new();
                let mut ranges = Vec::new();
                for side in node.into_inner() {
                    // y(0) = a > 0
                    if side.as_rule() == Rule::print_bounds {
                        let compared = self.compared(side)?;
                        sides.push(compared[0].clone());
                        ranges.push(Statement::Range(compared));
                    } else {
                        sides.push(self.expr(side)?);
                    }
                }
                let last = sides.remove(sides.len() - 1);
                statements.extend(sides.into_iter().map(|side| Statement::Relation(side, last.clone())).chain(ranges));
            }
            Rule::print_limit => {
                let [variable, point, relation] = parts(node);
                let first = statements.len();
                self.statement(relation, statements)?;
                locate(&mut statements[first..], &self.name(&variable)?, &self.expr(point)?);
            }
            Rule::print_place => {
                let [_, variable, point] = parts(node);
                let variable = self.name(&variable)?;
                let mut next = variable.span.clone();
                let in_reach = |statement: &&Statement| match statement {
                    Statement::Relation(left, _) => {
                        is_one_clause(left.span.to(&std::mem::replace(&mut next, left.span.clone())).text())
                    }
                    _ => false,
                };
                let first = statements.len()
                    - statements.iter().rev().take_while(in_reach).count().max(1).min(statements.len());
                locate(&mut statements[first..], &variable, &self.expr(point)?);
            }
            Rule::lone_name => return Err(explain::no_equals().at(&self.span(&node))),
            _ => {}
        }
        Ok(())
    }

    /// What a range compares. An interval gives its two ends.
    fn compared(&mut self, range: Node<'_>) -> Result<Vec<Expr>> {
        let mut compared = Vec::new();
        for part in range.into_inner().filter(|part| !is_comparison(part)) {
            let span = self.span(&part);
            match part.as_rule() {
                Rule::print_reals => compared.push(Expr::name("inf", &span)),
                Rule::print_interval => {
                    for end in part.into_inner() {
                        let end = self.expression(self.code.range_of(end.as_str()))?;
                        compared.push(Expr { span: span.clone(), ..end });
                    }
                }
                _ => compared.push(self.expr(part)?),
            }
        }
        Ok(compared)
    }

    /// The entries, each with the primes or the argument that follow the bracket.
    fn tuple(&mut self, node: Node<'_>) -> Result<Vec<Expr>> {
        let (entries, suffixes): (Vec<_>, Vec<_>) = node.into_inner().partition(|part| part.as_rule() == Rule::sum);
        let entry = |entry| self.expr(entry).and_then(|value| self.with_suffixes(value, suffixes.clone()));
        entries.into_iter().map(entry).collect()
    }

    fn setting(&mut self, node: Node<'_>) -> Result<Statement> {
        let [kind, unknown, value] = parts(node);
        let setting = match kind.as_str() {
            "L" | "\\mathcal{L}" => Setting::Operator,
            "guess" => Setting::Guess,
            "exact" => Setting::Exact,
            "history" => Setting::History,
            "H" => Setting::AuxiliaryFunction,
            _ => Setting::Hbar,
        };
        Ok(Statement::Setting(setting, self.name(&unknown)?, self.expr(value)?))
    }
}

fn is_comparison(node: &Node<'_>) -> bool {
    matches!(node.as_rule(), Rule::print_comparison | Rule::print_member)
}

/// A place holds for the relations before it in its clause, back to an earlier place.
fn is_one_clause(text: &str) -> bool {
    let text = text.replace("\\;", "");
    ![";", "\n", "\r", "\\]", "$$", "with", "subject"].iter().any(|end| text.contains(end))
}

fn locate(statements: &mut [Statement], variable: &Name, point: &Expr) {
    for statement in statements {
        if let Statement::Relation(left, right) = statement {
            *statement = Statement::Located {
                sides: [left.clone(), right.clone()],
                variable: variable.clone(),
                point: point.clone(),
            };
        }
    }
}
