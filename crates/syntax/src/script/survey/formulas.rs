//! Assignments and relations.

use super::{Survey, assignment_sign};
use crate::Notation;
use crate::script::items::{Item, Run};
use crate::tokens::{Kind, Token, Tokens};

impl<'a> Survey<'a, '_> {
    /// A statement of assignments and relations, with commas between them.
    pub(super) fn formulas(&mut self, statement: Run<'a>) {
        let has_place = statement.find_outer(|token| token.is_any(&["at", "as", "when"])).is_some();
        let has_decimal_comma = statement.outer().any(|k| {
            statement[k].text == ","
                && statement.is_at(k.wrapping_sub(1), Kind::Number)
                && statement.get(k + 1).is_some_and(|next| next.kind == Kind::Number && next.gap == 0)
        });
        if self.parallel_assignment(statement) {
            return;
        }
        if has_place && statement.text(1) != ":=" || has_decimal_comma {
            self.free_standing.insert(self.items.push(Item::Relation(statement)));
            return;
        }
        let (mut start, commas) = (0, statement.outer().filter(|&k| statement[k].text == ","));
        for comma in commas.chain([statement.len()]) {
            // Maple's `ics := a = 1, b = 2` takes in all up to the next `:=`.
            let (piece, next) =
                (statement[start..comma].trimmed(), statement.get(comma + 1..).unwrap_or_default().trimmed());
            let takes_more = piece.text(1) == ":="
                && !next.is_empty()
                && next.text(1) != ":="
                && !(piece.len() == 3 && piece[2].kind == Kind::Number && next.is_at(0, Kind::Word));
            if !takes_more {
                self.piece(piece);
                start = (comma + 1).min(statement.len());
            }
        }
    }

    /// Reads `a, b = 1, 2`, and says whether it is that.
    fn parallel_assignment(&mut self, statement: Run<'a>) -> bool {
        let Some(sign) = assignment_sign(statement) else { return false };
        let (names, value) = (statement[..sign].arguments(), &statement[sign + 1..]);
        let values = value.as_bracket().unwrap_or(value).arguments();
        let is_parallel = names.len() > 1 && names.len() == values.len() && names.iter().all(|x| x.as_word().is_some());
        if is_parallel {
            names
                .into_iter()
                .zip(values)
                .for_each(|(name, value)| self.assignment(name[0], statement[sign].text, value));
        }
        is_parallel
    }

    pub(super) fn piece(&mut self, piece: Run<'a>) {
        match piece {
            [name, sign, value @ ..] if name.kind == Kind::Word && sign.is_any(&["=", ":="]) && !value.is_empty() => {
                let assigns =
                    sign.text == ":=" || !matches!(self.builder.dialect.notation, Notation::Plain | Notation::Maple);
                let is_chain = value.find_outer(|token| token.text == sign.text).is_some();
                if !is_chain && (assigns || self.items.is_collection(sign.text, value)) {
                    return self.assignment(*name, sign.text, value.trimmed());
                }
            }
            // A label alone only shows its equations.
            _ if piece.as_word().is_some_and(|name| self.items.labels.contains_key(name)) => return,
            _ => {}
        }
        let places = self.items.gather(piece);
        self.free_standing.extend(places);
    }

    fn assignment(&mut self, name: Token<'a>, sign: &str, value: Run<'a>) {
        if self.items.is_collection(sign, value) {
            let places = self.items.gather(value);
            self.items.labels.insert(name.text, places);
        } else {
            self.items.labels.remove(name.text);
            let place = self.items.push(Item::Assignment(name, value));
            self.free_standing.insert(place);
            self.assigned.entry(name.text).or_default().push(place);
        }
    }
}
