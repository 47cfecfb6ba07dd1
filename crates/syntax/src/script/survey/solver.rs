//! The call of a solver, and the scope that may stand around it.

use super::{Survey, assignment_sign};
use crate::script::commands;
use crate::script::items::Run;
use crate::tokens::{Kind, Token, Tokens};
use crate::{Notation, Note, Result};

impl<'a> Survey<'a, '_> {
    /// The call at token `k` gives the problem. Its options, and what is done with its result, are skipped.
    pub(super) fn solver(&mut self, statement: Run<'a>, k: usize) {
        let content = statement.bracket_at(k + 1).unwrap_or_default();
        let (mut problem, mut has_options) = (Vec::new(), false);
        for (n, argument) in content.arguments().into_iter().enumerate() {
            has_options |= argument[0].kind == Kind::Quoted;
            let is_label = argument.as_word().is_some_and(|name| self.items.labels.contains_key(name));
            match argument {
                [keyword, sign, value @ ..] if keyword.is_any(&["ics", "eq"]) && sign.text == "=" => {
                    problem.push(value)
                }
                _ if n == 0 || self.builder.dialect.notation == Notation::Matlab && !has_options => {
                    problem.push(argument)
                }
                _ if is_label && self.items.is_problem(argument[0].text) => problem.push(argument),
                // dsolve('Dy = x', 'x')
                [name] if name.kind == Kind::Quoted && name.text.len() <= 5 && name.end() == content.bytes().end => {
                    let text = &name.text[1..name.text.len() - 1];
                    self.variable = Some(Token { kind: Kind::Word, text, start: name.start + 1, ..*name });
                }
                _ => self.skip(argument),
            }
        }
        let places = self.items.gather_all(problem);
        self.solved.get_or_insert_default().extend(places);
        let after = &statement[k + content.len() + 3..];
        let before = &statement[assignment_sign(&statement[..k]).map_or(0, |sign| sign + 1)..k];
        if [before, after].iter().any(|part| part.iter().any(|token| token.is_equals())) {
            let whole = self.builder.code.span(statement.bytes()).excerpt();
            let solver = statement[k].text;
            self.builder.remarks.add(Note::warning(format!("in `{whole}`, no value is taken from outside `{solver}`")));
        }
        [before, after].into_iter().filter(|part| part.len() > 1).for_each(|part| self.skip(part));
        self.keep_result(&statement[..k]);
    }

    /// Reads `With[{a = 2}, ...]` as its values and its statements, and says whether it is one.
    pub(super) fn scope(&mut self, statement: Run<'a>) -> Result<bool> {
        let value =
            if statement.is_at(0, Kind::Word) && statement.text(1) == "=" { &statement[2..] } else { statement };
        let Some(("With" | "Module" | "Block", content)) = value.trimmed().as_call() else { return Ok(false) };
        let [locals, body] = content.arguments()[..] else { return Ok(false) };
        let Some(locals) = locals.as_bracket().filter(|_| commands::solver(body).is_some()) else { return Ok(false) };
        locals.arguments().into_iter().filter(|local| local.len() > 1).for_each(|local| self.piece(local));
        for inner in body.split_outer(|token| token.text == ";") {
            self.statement(inner)?;
        }
        self.keep_result(statement);
        Ok(true)
    }
}
