//! Reads a worksheet or a script: what its names hold, what its solver is given, and what is no part of the problem.

mod commands;
mod functions;
mod items;
mod shorthands;
mod statements;
mod survey;

use std::collections::BTreeSet;

use crate::build::Builder;
use crate::tokens::{Kind, Token, Tokens};
use crate::{Diagnostic, Expr, Name, Notation, Note, Result, Span, Statement, explain};
use items::{Item, Items};
use shorthands::{Shorthands, has_derivative, highest_orders, is_function_of_name};
pub use survey::Declared;
use survey::Survey;

/// Whether the text is a program, or a plain one with the assignments, equations or commands of a script.
pub(crate) fn is_script(tokens: &[Token<'_>], notation: Notation) -> bool {
    let is_label = |k: usize| tokens.has_at(k, &["=", "{"]) && matches!(tokens.text(k + 3), "->" | "→");
    let is_sign =
        |k: usize| tokens[k].is_any(&[":=", "==", "local"]) || tokens.has_at(k, &["with", "("]) || is_label(k);
    let has_signs = || (0..tokens.len()).any(is_sign) || commands::solver(tokens).is_some();
    notation.is_program() || notation == Notation::Plain && has_signs()
}

/// The statements of the script, and what it declares.
pub(crate) fn read<'a>(tokens: &'a [Token<'a>], builder: &mut Builder<'a>) -> Result<(Vec<Statement>, Declared)> {
    let Survey { items, free_standing, solved, cleared, variable, mut declared, .. } =
        Survey::of(&statements::split(tokens, builder.dialect.notation), builder)?;
    declared.variable = variable.and_then(|token| builder.word(&token).ok());
    let posed: BTreeSet<usize> = free_standing.iter().chain(solved.iter().flatten()).copied().collect();
    let valued: BTreeSet<&str> = posed.iter().filter_map(|&place| items.all[place].valued_name()).collect();
    let mut reader = Reader {
        builder,
        items: &items,
        valued: &valued,
        declared,
        shorthands: Shorthands::default(),
        statements: Vec::new(),
    };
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
    // With no solver to say which expressions are equations, their derivatives do.
    let takes_bare = solved.is_none() && reader.builder.dialect.notation != Notation::Mathematica;
    let equations = if takes_bare { reader.unposed_equations() } else { BTreeSet::new() };
    reader.add_shorthands(&equations);
    Ok((reader.statements, reader.declared))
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
    declared: Declared,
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
                .filter(|_| self.builder.dialect.notation == Notation::Maple && !self.valued.contains(token.text));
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
        item.runs()
            .iter()
            .try_for_each(|run| explain::check_decimal_commas(self.builder.code, run, self.builder.dialect))?;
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
        let zero = Expr::number("0", &expr.span);
        self.add(Statement::Relation(expr, zero), standing);
    }

    /// Maple, MATLAB and SymPy take an expression for the equation in which it is 0.
    fn bare(&mut self, tokens: &[Token<'a>], standing: Standing) -> Result<()> {
        let is_valued = tokens.as_word().is_some_and(|name| self.valued.contains(name));
        // Alone, a name only shows what it holds.
        let is_declared = tokens.as_word().is_some_and(|name| self.declared.symbols.contains(name));
        if standing == Standing::Free && (is_valued || is_declared) {
            self.builder.remarks.skip(self.builder.code.span(tokens.bytes()));
            return Ok(());
        }
        // It may be only the number of an equation.
        if self.builder.statements_in(tokens.bytes()).is_ok_and(|statements| statements.is_empty()) {
            return Ok(());
        }
        let expr = self.expression(tokens)?;
        let takes_bare = matches!(self.builder.dialect.notation, Notation::Maple | Notation::Matlab | Notation::Sympy);
        match standing {
            Standing::Solved if expr.as_name().is_some() && !is_valued => {
                return Err(Diagnostic::model(format!("`{}` holds no equation", expr.span.excerpt()))
                    .at(&expr.span)
                    .help("give it its equations before the solver is called"));
            }
            Standing::Solved if takes_bare && expr.as_name().is_none() => self.equate_to_zero(expr, standing),
            _ if takes_bare && has_derivative(&expr) => self.equate_to_zero(expr, Standing::Solved),
            Standing::Named => self.builder.remarks.skip(expr.span),
            _ => return Err(explain::no_equals().at(&expr.span)),
        }
        Ok(())
    }

    fn assignment(&mut self, name: &Token<'a>, value: &[Token<'a>]) -> Result<()> {
        let (name, value) = (self.builder.word(name)?, self.expression(value)?);
        let is_declared = |head: &Expr| head.as_name().is_some_and(|name| self.declared.symbols.contains(name));
        let is_alias = is_function_of_name(&value) && is_declared(value.children()[0]);
        let is_recursive = value.free_names().contains(name.text.as_str());
        if is_alias && is_recursive {
            // y = y(t)
            let arguments = value.children().into_iter().skip(1).filter_map(Expr::as_name);
            self.declared.add_arguments(&name.text, arguments, self.builder.spellings);
            self.builder.remarks.skip(name.span.to(&value.span));
        } else if (has_derivative(&value) || is_alias) && !is_recursive {
            if let Some(earlier) = self.shorthands.values.insert(name.text.clone(), value)
                && !self.shorthands.used.remove(&name.text)
            {
                self.builder.remarks.skip(earlier.span);
            }
        } else {
            self.shorthands.values.remove(&name.text);
            self.statements.push(Statement::Relation(Expr::name(name.text, &name.span), value));
        }
        Ok(())
    }

    /// The unused shorthands that are equations. Such a one holds the highest derivative of some function: higher than
    /// in any equation, and no lower than in any other unused shorthand. A bare derivative is none.
    fn unposed_equations(&self) -> BTreeSet<String> {
        let sides = self.statements.iter().flat_map(|statement| match statement {
            Statement::Relation(left, right) => vec![left, right],
            _ => Vec::new(),
        });
        let unused = || self.shorthands.values.iter().filter(|(name, _)| !self.shorthands.used.contains(*name));
        let in_equations = highest_orders(sides);
        let in_unused = highest_orders(unused().map(|(_, value)| value));
        let is_highest = |(function, order): (&&str, &u32)| {
            in_unused[function] == *order && in_equations.get(function) < Some(order)
        };
        let is_equation =
            |value: &Expr| value.as_ordinary_derivative().is_none() && highest_orders([value]).iter().any(is_highest);
        unused().filter(|(_, value)| is_equation(value)).map(|(name, _)| name.clone()).collect()
    }

    /// Adds each shorthand in the order written: as one of the `equations`, as one that is used, or as a plain value.
    fn add_shorthands(&mut self, equations: &BTreeSet<String>) {
        let mut values = Vec::from_iter(std::mem::take(&mut self.shorthands.values));
        values.sort_by_key(|(_, value)| value.span.range.start);
        for (name, value) in values {
            if equations.contains(&name) {
                self.equate_to_zero(value, Standing::Free);
            } else if self.shorthands.used.contains(&name) {
                self.statements.push(Statement::Shorthand(Name { text: name, span: value.span.clone() }, value));
            } else {
                self.statements.push(Statement::Relation(Expr::name(name, &value.span), value));
            }
        }
    }
}
