//! Goes through the statements of a script, and sorts out those that pose its problem.

mod declarations;
mod formulas;
mod solver;

use std::collections::{BTreeMap, BTreeSet};

use homotopia_grammar::{Grammar, Rule};
use pest::Parser;

use super::items::{Item, Items, Run};
use super::{commands, functions};
use crate::build::Builder;
use crate::tokens::{Kind, Token, Tokens};
use crate::{Diagnostic, Result};
pub use declarations::Declared;

pub(super) struct Survey<'a, 'b> {
    builder: &'b mut Builder<'a>,
    pub items: Items<'a>,
    /// The items that stand on their own, with no name.
    pub free_standing: BTreeSet<usize>,
    /// The items that a solver is given, if one is called.
    pub solved: Option<BTreeSet<usize>>,
    /// The names that hold a solver's result, or something made from it.
    results: BTreeSet<&'a str>,
    /// For each name, the items that give it a value.
    assigned: BTreeMap<&'a str, Vec<usize>>,
    /// The values that a command such as `Clear[a]` takes away.
    pub cleared: BTreeSet<usize>,
    /// The argument that the functions are declared with.
    pub variable: Option<Token<'a>>,
    pub declared: Declared,
}

fn is_setting(statement: Run<'_>) -> bool {
    statement[0].is_any(&["L", "H", "guess", "hbar", "ħ", "ℏ"])
        && statement.text(1) == "["
        && statement.text(3) == "]"
        && !statement.text(2).ends_with('_')
}

/// The place of the sign in `a = ...`, `a, b := ...` or `[a, b] = ...`.
fn assignment_sign(statement: Run<'_>) -> Option<usize> {
    statement.find_outer(Token::is_equals).filter(|&k| statement[k].is_any(&["=", ":="]))
}

impl<'a, 'b> Survey<'a, 'b> {
    pub fn of(statements: &[Run<'a>], builder: &'b mut Builder<'a>) -> Result<Self> {
        let items = Items::new(builder.dialect.notation);
        let mut survey = Self {
            builder,
            items,
            free_standing: BTreeSet::new(),
            solved: None,
            results: BTreeSet::new(),
            assigned: BTreeMap::new(),
            cleared: BTreeSet::new(),
            variable: None,
            declared: Declared::default(),
        };
        let last_solver = statements.iter().rposition(|statement| commands::solver(statement).is_some());
        // What a loop or a branch holds may never run.
        let mut is_in_program = false;
        for (k, &statement) in statements.iter().enumerate() {
            let is_after_solver = last_solver.is_some_and(|last| k > last);
            let is_function = functions::procedure(statement.get(2..).unwrap_or_default()).is_some();
            is_in_program |= is_after_solver && commands::control(statement).is_some() && !is_function;
            if Grammar::parse(Rule::directives, &survey.builder.code.text[statement.bytes()]).is_ok() {
                survey.free_standing.insert(survey.items.push(Item::Relation(statement)));
            } else if is_setting(statement) {
                survey.formulas(statement);
            } else if is_in_program || is_after_solver && !is_function && survey.is_afterthought(statement) {
                survey.skip_with_result(statement);
            } else {
                if !is_after_solver {
                    survey.clear(statement);
                }
                survey.statement(statement)?;
            }
        }
        Ok(survey)
    }

    fn skip(&mut self, tokens: Run<'a>) {
        self.builder.remarks.skip(self.builder.code.span(tokens.bytes()));
    }

    fn clear(&mut self, statement: Run<'a>) {
        let Some(names) = commands::cleared(statement).filter(|_| commands::is_housekeeping(statement)) else { return };
        let places: Vec<usize> = match names.is_empty() {
            true => std::mem::take(&mut self.assigned).into_values().flatten().collect(),
            false => names.iter().filter_map(|name| self.assigned.remove(name)).flatten().collect(),
        };
        for place in places {
            self.free_standing.remove(&place);
            self.cleared.insert(place);
        }
    }

    fn keep_result(&mut self, statement: Run<'a>) {
        let targets = &statement[..assignment_sign(statement).unwrap_or(0)];
        let targets =
            if targets.is_at(0, Kind::Word) && targets.is_at(1, Kind::Open) { &targets[..1] } else { targets };
        self.results.extend(targets.iter().filter(|token| token.kind == Kind::Word).map(|token| token.text));
    }

    fn skip_with_result(&mut self, statement: Run<'a>) {
        self.keep_result(statement);
        self.skip(statement);
    }

    fn uses_result(&self, statement: Run<'a>) -> bool {
        let value = &statement[assignment_sign(statement).unwrap_or(0)..];
        value.iter().any(|token| token.text == "%" || token.kind == Kind::Word && self.results.contains(token.text))
    }

    /// Whether a statement after the last solver works on its result. Only a plain formula can add to the problem.
    fn is_afterthought(&self, statement: Run<'a>) -> bool {
        let is_formula = statement.iter().all(|token| token.kind != Kind::Quoted && !token.is_any(&[":", "@", "#"]))
            && statement.iter().any(Token::is_equals)
            && self.builder.parses(statement.bytes());
        let is_grid = self.variable.is_some_and(|variable| statement.has_at(0, &[variable.text, "="]));
        !is_formula || is_grid || commands::vector_solver(statement).is_some()
    }

    fn statement(&mut self, statement: Run<'a>) -> Result<()> {
        if self.scope(statement)? {
            return Ok(());
        }
        let refusal = |k: usize, message: String, help: &str| {
            Err(Diagnostic::unsupported(message).at(&self.builder.code.span(statement[k].range())).help(help))
        };
        let solver = commands::solver(statement);
        let function = functions::definition(statement).filter(|_| solver.is_none());
        if solver.is_none()
            && (commands::is_housekeeping(statement) && statement.text(0) != "from" || self.uses_result(statement))
        {
            self.skip_with_result(statement);
        } else if let Some(k) =
            commands::control(statement).filter(|&k| function.is_none() || k > 0 && statement[k].text != "proc")
        {
            let message = format!("`{}` is programming, which a model cannot hold", statement[k].text);
            return refusal(k, message, "keep only the equations, the conditions and the values");
        } else if let Some(k) = commands::vector_solver(statement) {
            let message = format!("`{}` takes a function of a state vector, which is not read", statement[k].text);
            return refusal(
                k,
                message,
                "write the equations and conditions, as in `x' = v; v' = -x; x(0) = 1; v(0) = 0`",
            );
        } else if let Some(k) = solver {
            self.solver(statement, k);
        } else if let Some(function) = function {
            if function.body.iter().any(|token| token.text == "==") {
                let message =
                    format!("`{}` is a function that gives equations, which is not supported", function.name.text);
                return refusal(0, message, "write the equations by themselves, and give the parameters values");
            }
            self.free_standing.insert(self.items.push(Item::Function(function)));
        } else if !self.declaration(statement) {
            self.formulas(statement);
        }
        Ok(())
    }
}
