//! Statements, with the lists and places that dialects put around them.

use homotopia_grammar::Rule;

use super::{Builder, Node, parts};
use crate::{Diagnostic, Expr, Name, Result, Role, Setting, Statement, explain};

impl Builder<'_> {
    pub(super) fn statements(&mut self, nodes: Vec<Node<'_>>) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        for node in nodes {
            self.statement(node, &mut statements)?;
        }
        Ok(statements)
    }

    fn statement(&mut self, node: Node<'_>, statements: &mut Vec<Statement>) -> Result<()> {
        match node.as_rule() {
            Rule::declaration => {
                let [role, name] = parts(node);
                let role = match role.as_str().trim() {
                    "variable" => Role::Variable,
                    "unknown" => Role::Constant,
                    _ => Role::Frequency,
                };
                statements.push(Statement::Declaration(role, self.name(&name)?));
            }
            Rule::constants_none => statements.push(Statement::ConstantsNone),
            Rule::setting => statements.push(self.setting(node)?),
            Rule::relation | Rule::print_bounds
                if node.clone().into_inner().any(|x| x.as_rule() == Rule::print_comparison) =>
            {
                let compared = node.into_inner().filter(|part| part.as_rule() != Rule::print_comparison);
                statements.push(Statement::Range(compared.map(|part| self.expr(part)).collect::<Result<_>>()?));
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
                let mut sides = node.into_inner().map(|side| self.expr(side)).collect::<Result<Vec<_>>>()?;
                let last = sides.remove(sides.len() - 1);
                statements.extend(sides.into_iter().map(|side| Statement::Relation(side, last.clone())));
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
            Rule::list => node.into_inner().try_for_each(|inner| self.statement(inner, statements))?,
            Rule::lone_name => return Err(explain::no_equals().at(&self.span(&node))),
            _ => {}
        }
        Ok(())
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
