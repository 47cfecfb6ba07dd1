//! Products that are written as one name: `βSI`, `rS`, `ff''`.
//!
//! A name with no value that splits in exactly one way into unknowns and names with values is that product.

use std::collections::{BTreeMap, BTreeSet};

use homotopia_notation::is_greek;
use homotopia_syntax::{
    DerivativeKind, Diagnostic, Expr, ExprKind, LAPLACIAN, Note, Operator, Result, Span, Spellings,
};

use super::own_functions::OwnFunction;
use super::relation::{Relation, differentiated_names};
use crate::functions::is_function_name;
use crate::{Model, Notes};

/// A longer name is never split.
const MAX_LENGTH: usize = 60;

/// Where a name stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// Before a power, where a last letter e may be Euler's number: `ye^t`.
    Base,
    Elsewhere,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Splitter {
    /// The names that a product can be made of, by their keys.
    pieces: BTreeMap<String, String>,
    /// The names that stay whole, such as the dummy variables of the integrals that are being rewritten.
    whole: Vec<String>,
    pub notes: Notes,
}

impl Splitter {
    /// Its pieces are the variable, the unknowns, the names with values, and the Greek letters that were typed as such.
    /// A program has none, since every name in it is one symbol.
    pub(super) fn for_model(model: &Model, relations: &[Relation], variable: &str, others: Vec<String>) -> Self {
        let mut splitter = Self::default();
        if model.spellings.dialect().notation.is_program() {
            return splitter;
        }
        splitter.add(relations.iter().filter_map(|relation| relation.defined_name(variable)).map(str::to_owned));
        splitter.add(relations.iter().filter_map(Relation::conditioned_name).map(|name| name.text));
        splitter.add(model.overrides.keys().chain(&model.document.letters).cloned());
        splitter.add([variable.to_owned()]);
        splitter.add(others);

        // A differentiated name is an unknown, unless it is a product such as the ff of ff''. Shorter names come first.
        let mut differentiated: Vec<String> =
            model.expressions().flat_map(differentiated_names).map(|name| name.text).collect();
        differentiated.sort_by_key(String::len);
        for names in differentiated.chunk_by(|a, b| a.len() == b.len()) {
            let is_whole = |name: &&String| matches!(splitter.factors(name, Position::Elsewhere), Ok(None));
            let whole: Vec<String> = names.iter().filter(is_whole).cloned().collect();
            splitter.add(whole);
        }
        splitter
    }

    pub fn add(&mut self, pieces: impl IntoIterator<Item = String>) {
        self.pieces.extend(pieces.into_iter().map(|name| (Spellings::key(&name), name)));
    }

    /// Up to two ways to write `key` as pieces. `ways[n]` has those for its first n letters.
    fn splits(&self, key: &str, position: Position) -> Vec<Vec<String>> {
        let mut ways: Vec<Vec<Vec<String>>> = vec![Vec::new(); key.len() + 1];
        ways[0].push(Vec::new());
        for end in 1..=key.len() {
            for start in 0..end {
                let letters = &key[start..end];
                let euler = (position == Position::Base && end == key.len() && letters == "e").then(|| "e".to_owned());
                let Some(piece) = self.pieces.get(letters).cloned().or(euler) else { continue };
                // In u_xx, the last x belongs to the subscript.
                let goes_on =
                    |last: &String| last.contains('_') && self.pieces.contains_key(&format!("{last}{letters}"));
                for mut way in ways[start].clone().into_iter().filter(|way| !way.last().is_some_and(goes_on)) {
                    way.push(piece.clone());
                    ways[end].push(way);
                }
                ways[end].truncate(2);
            }
        }
        ways.pop().unwrap_or_default()
    }

    /// The factors that `name` stands for, if it is a product.
    fn factors(&self, name: &str, position: Position) -> Result<Option<Vec<String>>> {
        let key = Spellings::key(name);
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        let is_word = is_greek(stem) || is_function_name(name) || matches!(name, "inf" | LAPLACIAN);
        let is_own_name = self.pieces.contains_key(&key) || self.whole.iter().any(|whole| whole == name);
        if key.len() < 2 || key.len() > MAX_LENGTH || is_word || is_own_name {
            return Ok(None);
        }
        match self.splits(&key, position).as_slice() {
            [a, b] => {
                Err(Diagnostic::syntax(format!("ambiguous: `{name}` could be `{}` or `{}`", a.join("*"), b.join("*")))
                    .help("write the `*`"))
            }
            ways => Ok(ways.first().cloned()),
        }
    }

    /// Writes them out in the body of a function, where its parameters are pieces too.
    pub(super) fn rewrite_body(&mut self, function: &mut OwnFunction) -> Result<()> {
        let is_new = |name: &&String| !self.pieces.is_empty() && !self.pieces.contains_key(&Spellings::key(name));
        let added: Vec<String> = function.parameters.iter().filter(is_new).cloned().collect();
        self.add(added.clone());
        self.rewrite(&mut function.body)?;
        for name in added {
            self.pieces.remove(&Spellings::key(&name));
        }
        Ok(())
    }

    /// Writes them out in a later text. Its own Greek letters are pieces too, and the names of the model stay whole.
    pub fn rewrite_later(&mut self, expr: &mut Expr, spellings: &Spellings, names: &BTreeSet<String>) -> Result<()> {
        if !spellings.dialect().notation.is_program() {
            self.add(spellings.letters.iter().cloned());
        }
        self.whole = names.iter().cloned().collect();
        self.rewrite(expr)
    }

    /// Writes out every such product in `expr`.
    pub fn rewrite(&mut self, expr: &mut Expr) -> Result<()> {
        let leading = self.peel(expr, Position::Elsewhere)?;
        if !leading.is_empty() {
            let factors = leading.into_iter().chain([expr.clone()]).map(|factor| (Operator::Times, factor)).collect();
            expr.kind = ExprKind::Product(factors);
        }
        Ok(())
    }

    /// Takes all but the last factor off the name that `expr` starts with, and rewrites the rest of `expr`.
    /// Primes, an argument or a power bind to the last factor.
    fn peel(&mut self, expr: &mut Expr, position: Position) -> Result<Vec<Expr>> {
        // \dot{xy} has its dot over the whole name.
        let is_command = expr.span.text().starts_with('\\');
        match &mut expr.kind {
            ExprKind::Name(name) => return self.peel_name(name, position, &expr.span),
            ExprKind::Derivative { of, variable: None, kind: DerivativeKind::Ordinary(_) } if !is_command => {
                return self.peel_unless_bracketed(of, Position::Elsewhere);
            }
            // In uu_x(0, t) the point is that of the last factor.
            ExprKind::At { of, point, .. } if of.span.range() == expr.span.range() => {
                self.rewrite(point)?;
                return self.peel(of, Position::Elsewhere);
            }
            ExprKind::Apply(head, arguments) => {
                arguments.iter_mut().try_for_each(|argument| self.rewrite(argument))?;
                return self.peel_unless_bracketed(head, Position::Elsewhere);
            }
            ExprKind::Power(base, exponent) => {
                let was_product = exponent.any(&|part| matches!(part.kind, ExprKind::Product(_)));
                self.rewrite(exponent)?;
                let is_product = exponent.any(&|part| matches!(part.kind, ExprKind::Product(_)));
                if is_product && !was_product && !exponent.span.text().contains(['(', '[', '{']) {
                    let text = exponent.span.excerpt();
                    self.notes.add(Note::warning(format!(
                        "all of `{text}` is taken as the exponent; if it is not, write the `*`"
                    )));
                }
                return self.peel_unless_bracketed(base, Position::Base);
            }
            ExprKind::Product(factors) => *factors = self.rewrite_factors(std::mem::take(factors))?,
            ExprKind::Integral { of, bounds: Some(bounds) } => {
                self.whole.push(bounds.dummy.clone());
                self.rewrite(of)?;
                self.whole.pop();
            }
            _ => expr.children_mut().into_iter().try_for_each(|child| self.rewrite(child))?,
        }
        Ok(Vec::new())
    }

    /// Brackets keep a product together.
    fn peel_unless_bracketed(&mut self, expr: &mut Expr, position: Position) -> Result<Vec<Expr>> {
        if expr.starts_with_bracket() { self.rewrite(expr).map(|()| Vec::new()) } else { self.peel(expr, position) }
    }

    fn peel_name(&mut self, name: &mut String, position: Position, span: &Span) -> Result<Vec<Expr>> {
        let Some(mut factors) = self.factors(name, position).map_err(|error| error.at(span))? else {
            return Ok(Vec::new());
        };
        self.notes.add(Note::info(format!("`{}` is read as {}", span.excerpt(), factors.join("*"))));
        *name = factors.pop().unwrap_or_default();
        Ok(factors.into_iter().map(|name| Expr::name(name, span)).collect())
    }

    fn rewrite_factors(&mut self, written: Vec<(Operator, Expr)>) -> Result<Vec<(Operator, Expr)>> {
        let mut factors = Vec::new();
        for (operator, mut factor) in written {
            let leading = self.peel_unless_bracketed(&mut factor, Position::Elsewhere)?;
            if operator == Operator::Over && !leading.is_empty() {
                let message = format!("ambiguous: is all of `{}` below the fraction bar?", factor.span.excerpt());
                return Err(Diagnostic::syntax(message).at(&factor.span).help("put the denominator in brackets"));
            }
            factors.extend(leading.into_iter().map(|piece| (Operator::Times, piece)));
            factors.push((operator, factor));
        }
        Ok(factors)
    }
}
