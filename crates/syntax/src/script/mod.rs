//! Reads a worksheet or a script: what its names hold, what its solver is given, and what is no part of the problem.

mod commands;
mod functions;
mod items;
mod shorthands;
mod statements;
mod survey;

use std::collections::{BTreeMap, BTreeSet};

use crate::build::Builder;
use crate::tokens::{Kind, Token, Tokens};
use crate::{Diagnostic, Expr, ExprKind, Name, Notation, Note, Result, Span, Statement};
use items::{Item, Items};
use shorthands::{Shorthands, has_derivative, is_function_of_name, orders};
use survey::Survey;

/// Whether a plain text has the assignments, equations or commands of a script.
pub(crate) fn is_script(tokens: &[Token<'_>]) -> bool {
    let is_label = |k: usize| tokens.has_at(k, &["=", "{"]) && matches!(tokens.text(k + 3), "->" | "→");
    let is_sign =
        |k: usize| tokens[k].is_any(&[":=", "==", "local"]) || tokens.has_at(k, &["with", "("]) || is_label(k);
    (0..tokens.len()).any(is_sign) || commands::solver(tokens).is_some()
}

/// The statements of the script, and the name that it declares its functions with.
pub(crate) fn read<'a>(tokens: &'a [Token<'a>], builder: &mut Builder<'a>) -> Result<(Vec<Statement>, Option<Name>)> {
    let Survey { items, free_standing, solved, cleared, variable, .. } =
        Survey::of(&statements::split(tokens, builder.notation), builder)?;
    let variable = variable.and_then(|token| builder.word(&token).ok());
    let posed: BTreeSet<usize> = free_standing.iter().chain(solved.iter().flatten()).copied().collect();
    let valued: BTreeSet<&str> = posed.iter().filter_map(|&place| items.all[place].valued_name()).collect();
    let (shorthands, statements) = (Shorthands::default(), Vec::new());
    let mut reader = Reader { builder, items: &items, valued: &valued, shorthands, statements };
    let is_complete = solved.iter().flatten().any(|&place| items.all[place].has_point());
    for (place, item) in items.all.iter().enumerate() {
        // A named value counts even if the solver is not given it, since a script may put it into the result.
        let is_spare = item.valued_name().map_or(is_complete, |name| solved.is_some() && valued.contains(name));
        match &solved {
            _ if cleared.contains(&place) => reader.builder.remarks.skip(reader.span(item)),
            Some(solved) if solved.contains(&place) => reader.item(item, Standing::Solved)?,
            // Beside a solver, an expression on its own only shows its value.
            Some(_) if matches!(item, Item::Bare(_)) => reader.builder.remarks.skip(reader.span(item)),
            _ if posed.contains(&place) => reader.item(item, Standing::Free)?,
            _ if is_spare && !matches!(item, Item::Bare(_)) => reader.leave_out(item),
            _ => reader.item(item, Standing::Named)?,
        }
    }
    Ok((reader.finish(solved.is_none()), variable))
}

/// Where an item stands in the script.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    /// It is given to a solver.
    Solved,
    /// It is a statement of its own.
    Free,
    /// It is in a list that has a name.
    Named,
}

struct Reader<'a, 'b> {
    builder: &'b mut Builder<'a>,
    items: &'b Items<'a>,
    /// The names that are given values.
    valued: &'b BTreeSet<&'a str>,
    shorthands: Shorthands,
    statements: Vec<Statement>,
}

impl<'a> Reader<'a, '_> {
    fn span(&self, item: &Item<'a>) -> Span {
        let runs = item.runs();
        let start = if let Item::Assignment(name, _) = item { name.start } else { runs[0].bytes().start };
        self.builder.code.span(start..runs[runs.len() - 1].bytes().end)
    }

    fn leave_out(&mut self, item: &Item<'a>) {
        let text = self.span(item).excerpt();
        self.builder.remarks.add(Note::warning(format!("`{text}` is left out, since the solver is not given it")));
    }

    fn expression(&mut self, tokens: &[Token<'a>]) -> Result<Expr> {
        let mut expr = self.builder.expression(tokens.bytes())?;
        self.shorthands.write_out(&mut expr)?;
        Ok(expr)
    }

    /// Refuses `lhs(eq)` and `eq1 - eq2`, in which the name of an equation would pass for a symbol.
    fn check_no_label(&self, item: &Item<'a>) -> Result<()> {
        let is_label = |token: &&Token<'_>| {
            // Maple's A[2] has become A_2.
            let list = token
                .text
                .rsplit_once('_')
                .filter(|_| self.builder.notation == Notation::Maple && !self.valued.contains(token.text));
            let is_entry = |(_, index): &(&str, &str)| index.bytes().all(|b| b.is_ascii_digit());
            let entry = list.filter(is_entry).and_then(|(list, _)| self.items.labels.get(list));
            let held = self.items.labels.get(token.text).or(entry).filter(|_| token.kind == Kind::Word);
            held.is_some_and(|held| held.iter().all(|&place| !std::ptr::eq(&self.items.all[place], item)))
        };
        item.runs().into_iter().flatten().find(is_label).map_or(Ok(()), |label| {
            Err(Diagnostic::unsupported(format!(
                "`{}` holds an equation or a list, and cannot stand in a formula",
                label.text
            ))
            .at(&self.builder.code.span(label.range()))
            .help("write out the part of it that is meant"))
        })
    }

    fn item(&mut self, item: &Item<'a>, standing: Standing) -> Result<()> {
        self.check_no_label(item)?;
        match item {
            Item::Relation(tokens) => {
                for mut statement in self.builder.statements_in(tokens.bytes())? {
                    statement.expressions_mut().into_iter().try_for_each(|expr| self.shorthands.write_out(expr))?;
                    self.add(statement, standing);
                }
            }
            Item::Sides(left, right) => {
                let relation = Statement::Relation(self.expression(left)?, self.expression(right)?);
                self.add(relation, standing);
            }
            Item::Bare(tokens) => self.bare(tokens, standing)?,
            Item::Assignment(name, value) => self.assignment(name, value)?,
            Item::Function(definition) => {
                let name = self.builder.word(&definition.name)?;
                let parameters = definition.parameters.iter().map(|x| self.builder.word(x)).collect::<Result<_>>()?;
                let body = self.expression(definition.body)?;
                self.statements.push(Statement::Function { name, parameters, body });
            }
        }
        Ok(())
    }

    /// An equation that two calls are given counts once.
    fn add(&mut self, statement: Statement, standing: Standing) {
        let is_same = |earlier: &Statement| match (earlier, &statement) {
            (Statement::Relation(a, b), Statement::Relation(c, d)) => a == c && b == d,
            _ => false,
        };
        if standing != Standing::Solved || !self.statements.iter().rev().take(100).any(is_same) {
            self.statements.push(statement);
        }
    }

    fn equate_to_zero(&mut self, expr: Expr, standing: Standing) {
        self.builder.remarks.add(Note::info(format!("`{}` has no `=`, so it is set equal to 0", expr.span.excerpt())));
        let zero = Expr { kind: ExprKind::Number("0".to_owned()), span: expr.span.clone() };
        self.add(Statement::Relation(expr, zero), standing);
    }

    /// Maple, MATLAB and SymPy take an expression for the equation in which it is 0.
    fn bare(&mut self, tokens: &[Token<'a>], standing: Standing) -> Result<()> {
        let is_valued = tokens.as_word().is_some_and(|name| self.valued.contains(name));
        // Alone, a name only shows what it holds.
        let is_declared = tokens.as_word().is_some_and(|name| self.builder.spellings.declared.contains(name));
        if standing == Standing::Free && (is_valued || is_declared) {
            self.builder.remarks.skip(self.builder.code.span(tokens.bytes()));
            return Ok(());
        }
        // It may be only the number of an equation.
        if self.builder.statements_in(tokens.bytes()).is_ok_and(|statements| statements.is_empty()) {
            return Ok(());
        }
        let expr = self.expression(tokens)?;
        let takes_bare = matches!(self.builder.notation, Notation::Maple | Notation::Matlab | Notation::Sympy);
        match standing {
            Standing::Solved if expr.as_name().is_some() && !is_valued => {
                return Err(Diagnostic::model(format!("`{}` holds no equation", expr.span.excerpt()))
                    .at(&expr.span)
                    .help("give it its equations before the solver is called"));
            }
            Standing::Solved if takes_bare && expr.as_name().is_none() => self.equate_to_zero(expr, standing),
            _ if takes_bare && has_derivative(&expr) => self.equate_to_zero(expr, Standing::Solved),
            Standing::Named => self.builder.remarks.skip(expr.span),
            _ => return Err(crate::explain::no_equals().at(&expr.span)),
        }
        Ok(())
    }

    fn assignment(&mut self, name: &Token<'a>, value: &[Token<'a>]) -> Result<()> {
        let (name, value) = (self.builder.word(name)?, self.expression(value)?);
        let is_declared =
            |head: &Expr| head.as_name().is_some_and(|name| self.builder.spellings.declared.contains(name));
        let is_alias = is_function_of_name(&value) && is_declared(value.children()[0]);
        let is_recursive = value.free_names().contains(name.text.as_str());
        if is_alias && is_recursive {
            // y = y(t)
            self.builder
                .spellings
                .declare_arguments(&name.text, value.children()[1..].iter().filter_map(|x| x.as_name()));
            self.builder.remarks.skip(name.span.to(&value.span));
        } else if (has_derivative(&value) || is_alias) && !is_recursive {
            if let Some(earlier) = self.shorthands.values.insert(name.text.clone(), value)
                && !self.shorthands.used.remove(&name.text)
            {
                self.builder.remarks.skip(earlier.span);
            }
        } else {
            self.shorthands.values.remove(&name.text);
            self.statements.push(Statement::Relation(Expr { kind: ExprKind::Name(name.text), span: name.span }, value));
        }
        Ok(())
    }

    /// With no solver to say so, an expression that nothing uses is an equation if it has a derivative that none has.
    fn finish(mut self, has_no_solver: bool) -> Vec<Statement> {
        let (equations, mut highest) = (self.statements.clone(), BTreeMap::new());
        for statement in &equations {
            if let Statement::Relation(left, right) = statement {
                [left, right].into_iter().for_each(|side| orders(side, &mut highest));
            }
        }
        let takes_bare = has_no_solver && self.builder.notation != Notation::Mathematica;
        let mut values: Vec<(String, Expr)> = std::mem::take(&mut self.shorthands.values).into_iter().collect();
        values.sort_by_key(|(_, value)| value.span.range.start);
        let (unused, mut of_unused) = (values.clone(), BTreeMap::new());
        for (_, value) in unused.iter().filter(|(name, _)| !self.shorthands.used.contains(name)) {
            orders(value, &mut of_unused);
        }
        for (name, value) in values {
            let mut own = BTreeMap::new();
            orders(&value, &mut own);
            own.retain(|function, order| of_unused.get(function) == Some(order));
            let leads = own.iter().any(|(function, order)| highest.get(function).is_none_or(|other| other < order));
            let is_used = self.shorthands.used.contains(&name);
            if takes_bare && leads && !is_used && value.as_ordinary_derivative().is_none() {
                self.equate_to_zero(value, Standing::Free);
            } else if is_used {
                self.statements.push(Statement::Shorthand(Name { text: name, span: value.span.clone() }, value));
            } else {
                self.statements
                    .push(Statement::Relation(Expr { kind: ExprKind::Name(name), span: value.span.clone() }, value));
            }
        }
        self.statements
    }
}
