//! From pest's parse to the tree.

use std::sync::Arc;

use homotopia_grammar::{Grammar, Rule};
use pest::Parser;
use pest::iterators::Pair;

use crate::{
    Diagnostic, Expr, ExprKind, Name, Operator, Result, Role, Setting, Source, Span, Spellings, Statement, explain,
};

type Node<'a> = Pair<'a, Rule>;

/// The statements of a model.
pub fn parse_model(source: &Arc<Source>, spellings: &mut Spellings) -> Result<Vec<Statement>> {
    let mut builder = Builder { source, spellings };
    let nodes = parse(Rule::model, source)?;
    nodes.into_iter().map(|node| builder.statement(node)).collect()
}

/// One expression, such as the value in `--set`.
pub fn parse_expression(source: &Arc<Source>, spellings: &mut Spellings) -> Result<Expr> {
    let sum = parse(Rule::expression, source)?.remove(0);
    Builder { source, spellings }.expr(sum)
}

fn parse(rule: Rule, source: &Arc<Source>) -> Result<Vec<Node<'_>>> {
    explain::check_nesting(source)?;
    let top = Grammar::parse(rule, &source.text).map_err(|error| explain::failure(source, &error))?;
    Ok(top.flat_map(Pair::into_inner).filter(|node| node.as_rule() != Rule::EOI).collect())
}

/// The children of a node whose rule has exactly `N`.
fn parts<const N: usize>(node: Node<'_>) -> [Node<'_>; N] {
    node.into_inner().collect::<Vec<_>>().try_into().expect("the grammar fixes the number of children")
}

struct Builder<'a> {
    source: &'a Arc<Source>,
    spellings: &'a mut Spellings,
}

impl Builder<'_> {
    /// A rule that ends in a repetition takes in the blanks and comment after it, so its last child ends the span.
    fn span(&self, node: &Node<'_>) -> Span {
        let start = node.as_span().start();
        let mut last = node.clone();
        while last.as_rule() != Rule::group
            && let Some(child) = last.clone().into_inner().next_back()
        {
            last = child;
        }
        Span::new(self.source, start..last.as_span().end())
    }

    fn name(&mut self, node: &Node<'_>) -> Name {
        Name { text: self.spellings.resolve(node.as_str()), span: self.span(node) }
    }

    fn statement(&mut self, node: Node<'_>) -> Result<Statement> {
        Ok(match node.as_rule() {
            Rule::declaration => {
                let [role, name] = parts(node);
                let role = match role.as_str() {
                    "variable" => Role::Variable,
                    "unknown" => Role::Constant,
                    _ => Role::Frequency,
                };
                Statement::Declaration(role, self.name(&name))
            }
            Rule::constants_none => Statement::ConstantsNone,
            Rule::setting => {
                let [kind, unknown, value] = parts(node);
                let setting = match kind.as_str() {
                    "L" => Setting::Operator,
                    "guess" => Setting::Guess,
                    "H" => Setting::AuxiliaryFunction,
                    _ => Setting::Hbar,
                };
                Statement::Setting(setting, self.name(&unknown), self.expr(value)?)
            }
            _ => {
                let [left, right] = parts(node);
                Statement::Relation(self.expr(left)?, self.expr(right)?)
            }
        })
    }

    fn expr(&mut self, node: Node<'_>) -> Result<Expr> {
        let (rule, text, span) = (node.as_rule(), node.as_str(), self.span(&node));
        let mut children: Vec<Node<'_>> = node.into_inner().collect();
        let kind = match rule {
            Rule::number => ExprKind::Number(text.to_owned()),
            Rule::name | Rule::caputo_mark => ExprKind::Name(self.spellings.resolve(text)),
            Rule::gap => ExprKind::Gap,
            Rule::group => self.expr(children.remove(0))?.kind,
            _ if children.len() == 1 => return self.expr(children.remove(0)),
            Rule::sum | Rule::right_side => {
                ExprKind::Sum(children.into_iter().map(|term| self.expr(term)).collect::<Result<_>>()?)
            }
            Rule::signed | Rule::factor => {
                let negative = children.iter().filter(|sign| sign.as_rule() == Rule::minus).count() % 2 == 1;
                let value = self.expr(children.remove(children.len() - 1))?;
                if !negative {
                    return Ok(value);
                }
                ExprKind::Negate(Box::new(value))
            }
            Rule::product => self.product(children)?,
            Rule::power => ExprKind::Power(self.boxed(children.remove(0))?, self.boxed(children.remove(0))?),
            Rule::caputo => {
                let (mark, order) = (self.boxed(children.remove(0))?, self.boxed(children.remove(0))?);
                match children.pop() {
                    Some(operand) => ExprKind::Caputo { of: self.boxed(operand)?, order },
                    None => ExprKind::Power(mark, order),
                }
            }
            _ => return self.postfix(children),
        };
        Ok(Expr { kind, span })
    }

    fn boxed(&mut self, node: Node<'_>) -> Result<Box<Expr>> {
        self.expr(node).map(Box::new)
    }

    fn product(&mut self, children: Vec<Node<'_>>) -> Result<ExprKind> {
        let mut factors: Vec<(Operator, Expr)> = Vec::new();
        let mut pending = None;
        for child in children {
            match child.as_rule() {
                Rule::times => pending = Some(Operator::Times),
                Rule::over => pending = Some(Operator::Over),
                _ => {
                    let factor = self.expr(child)?;
                    if let (None, Some((operator, previous))) = (pending, factors.last()) {
                        explain::check_juxtaposition(*operator, previous, &factor)?;
                    }
                    factors.push((pending.take().unwrap_or(Operator::Times), factor));
                }
            }
        }
        Ok(ExprKind::Product(factors))
    }

    fn postfix(&mut self, mut children: Vec<Node<'_>>) -> Result<Expr> {
        let mut value = self.expr(children.remove(0))?;
        if children.len() > crate::MAX_NESTING {
            return Err(
                Diagnostic::new("too many primes and brackets in a row: past the nesting limit").at(&value.span)
            );
        }
        for suffix in children {
            let span = value.span.to(&self.span(&suffix));
            let kind = match (suffix.as_rule(), value.kind) {
                (Rule::prime, ExprKind::Derivative { of, order, variable }) => {
                    ExprKind::Derivative { of, order: order + 1, variable }
                }
                (Rule::prime, kind) => {
                    ExprKind::Derivative { of: Box::new(Expr { kind, span: value.span }), order: 1, variable: None }
                }
                (_, kind) => ExprKind::Apply(Box::new(Expr { kind, span: value.span }), self.boxed(suffix)?),
            };
            value = Expr { kind, span };
        }
        Ok(value)
    }
}
