//! Takes apart the lists, sets and substitutions that hold a script's equations.

use std::collections::BTreeMap;

use super::functions::Definition;
use crate::Notation;
use crate::tokens::{Kind, Token, Tokens};

pub(super) type Run<'a> = &'a [Token<'a>];

/// What a script has to say, one formula at a time.
pub(super) enum Item<'a> {
    /// Text in the model language.
    Relation(Run<'a>),
    /// Two sides that stand apart, as in `Eq(a, b)`.
    Sides(Run<'a>, Run<'a>),
    /// An expression with no `=`.
    Bare(Run<'a>),
    /// `name := value`.
    Assignment(Token<'a>, Run<'a>),
    Function(Definition<'a>),
}

/// Calls that only gather their arguments, or put the values among them into the equations among them.
const GATHERING: &str = "Join Union And List ReplaceAll op subs eval Matrix";
/// Calls that leave the meaning of their first argument as it is.
const TRANSPARENT: &str =
    "Flatten Evaluate Thread Simplify FullSimplify Expand Rationalize simplify expand evalf evalm";
const JOINING: &str = ", ; && & ∧ and union ~Join~ /. //.";

/// The items of a script, and the names that it gives to some of them.
pub(super) struct Items<'a> {
    notation: Notation,
    pub all: Vec<Item<'a>>,
    /// The places in `all` of what each name holds.
    pub labels: BTreeMap<&'a str, Vec<usize>>,
}

/// Without `Flatten@` before it and `// Simplify` after it.
fn unwrapped(mut tokens: Run<'_>) -> Run<'_> {
    loop {
        tokens = match tokens.trimmed() {
            [function, at, rest @ ..] if function.is_among(TRANSPARENT) && at.text == "@" => rest,
            [rest @ .., slashes, function] if slashes.text == "//" && function.is_among(TRANSPARENT) => rest,
            plain => return plain,
        };
    }
}

/// SymPy's `subject.subs(values).subs(values)`.
fn without_substitutions(mut subject: Run<'_>) -> (Run<'_>, Vec<Run<'_>>) {
    let mut values = Vec::new();
    while let Some(close) = subject.last().filter(|last| last.kind == Kind::Close)
        && let Some(dot) =
            subject.len().checked_sub(close.reach + 3).filter(|&k| k > 0 && subject.has_at(k, &[".", "subs"]))
    {
        values.push(&subject[dot + 3..subject.len() - 1]);
        subject = &subject[..dot];
    }
    (subject, values)
}

impl<'a> Items<'a> {
    pub fn new(notation: Notation) -> Self {
        Self { notation, all: Vec::new(), labels: BTreeMap::new() }
    }

    pub fn push(&mut self, item: Item<'a>) -> usize {
        self.all.push(item);
        self.all.len() - 1
    }

    /// Whether `label` holds a condition, which neither a list of the unknowns nor one of options does.
    pub fn is_problem(&self, label: &str) -> bool {
        self.labels[label].iter().any(|&place| self.all[place].has_point() && !matches!(self.all[place], Item::Bare(_)))
    }

    /// Whether `value`, which follows the `sign` of an assignment, is an equation or a list, and no formula.
    pub fn is_collection(&self, sign: &str, value: Run<'a>) -> bool {
        let value = unwrapped(&value[..value.find_outer(|token| token.is_any(&["/.", "//."])).unwrap_or(value.len())]);
        let value = without_substitutions(value).0;
        let is_relation = |token: &Token<'_>| token.is_equals() && token.text != sign && token.text != ":=";
        let is_list = |token: &Token<'_>| is_relation(token) || token.is_among(JOINING) || token.text == ":";
        if value.find_outer(is_list).is_some() || value.as_word().is_some_and(|name| self.labels.contains_key(name)) {
            return true;
        }
        if let Some(content) = value.as_bracket() {
            return self.is_collection("", content);
        }
        let Some((name, content)) = value.as_call() else { return false };
        let arguments = content.arguments();
        // Of a substitution, only the subject counts.
        let subject = match name {
            "Eq" => return true,
            "subs" if self.notation != Notation::Matlab => arguments.last(),
            _ if value[0].is_among(GATHERING) || value[0].is_among(TRANSPARENT) => arguments.first(),
            _ => None,
        };
        subject.is_some_and(|subject| self.is_collection("", subject))
    }

    /// Adds the items in `tokens`, and gives their places, with those of the items that it names.
    pub fn gather(&mut self, tokens: Run<'a>) -> Vec<usize> {
        let tokens = unwrapped(tokens);
        let joins = |token: &Token<'_>| token.is_among(JOINING);
        if tokens.is_empty() || tokens.find_outer(joins).is_some() {
            return self.gather_all(tokens.split_outer(joins));
        }
        if let Some(colon) = tokens.find_outer(|token| token.text == ":").filter(|&k| k > 0 && k + 1 < tokens.len()) {
            return vec![self.push(Item::Sides(&tokens[..colon], &tokens[colon + 1..]))];
        }
        if tokens.find_outer(|token| token.is_equals() || token.is_comparison()).is_some() {
            return vec![self.push(Item::Relation(tokens))];
        }
        if let Some(held) = tokens.as_word().and_then(|name| self.labels.get(name)) {
            return held.clone();
        }
        if let Some(content) = tokens.as_bracket() {
            return self.gather(content);
        }
        let (subject, substitutions) = without_substitutions(tokens);
        if !substitutions.is_empty() {
            let mut places = self.gather(subject);
            substitutions.into_iter().for_each(|values| places.extend(self.substitution(&values.arguments())));
            return places;
        }
        match tokens.as_call().map(|(name, content)| (name, content.arguments())) {
            Some(("Eq", sides)) if sides.len() == 2 => vec![self.push(Item::Sides(sides[0], sides[1]))],
            Some(("subs", arguments)) if self.notation == Notation::Matlab && !arguments.is_empty() => {
                [self.gather(arguments[0]), self.substitution(&arguments[1..])].concat()
            }
            Some((_, arguments)) if tokens[0].is_among(GATHERING) => self.gather_all(arguments),
            Some((name, arguments)) if tokens[0].is_among(TRANSPARENT) || name == "Eq" && arguments.len() == 1 => {
                self.gather_all(arguments.into_iter().take(1))
            }
            _ => vec![self.push(Item::Bare(tokens))],
        }
    }

    pub fn gather_all(&mut self, parts: impl IntoIterator<Item = Run<'a>>) -> Vec<usize> {
        let mut places: Vec<usize> = parts.into_iter().flat_map(|part| self.gather(part)).collect();
        places.sort_unstable();
        places.dedup();
        places
    }

    /// The values in `a, 1`, in `[a, b], [1, 2]`, in `[(a, 1), (b, 2)]` or in `{a: 1}`.
    fn substitution(&mut self, arguments: &[Run<'a>]) -> Vec<usize> {
        let pair = |tokens: Run<'a>| match tokens.as_bracket()?.arguments()[..] {
            [name, value] => Some((name, value)),
            _ => None,
        };
        let entries = |tokens: Run<'a>| tokens.as_bracket().map_or_else(|| vec![tokens], Tokens::arguments);
        let pairs: Option<Vec<_>> = match *arguments {
            [names, values] if entries(names).len() == entries(values).len() => {
                Some(entries(names).into_iter().zip(entries(values)).collect())
            }
            [list] => entries(list).into_iter().map(pair).collect(),
            _ => None,
        };
        match pairs {
            Some(pairs) => pairs.into_iter().map(|(name, value)| self.push(Item::Sides(name, value))).collect(),
            None => self.gather_all(arguments.iter().copied()),
        }
    }
}

impl<'a> Item<'a> {
    /// Its formulas, in order.
    pub fn runs(&self) -> Vec<Run<'a>> {
        match self {
            Self::Relation(tokens) | Self::Bare(tokens) | Self::Assignment(_, tokens) => vec![tokens],
            Self::Sides(left, right) => vec![left, right],
            Self::Function(definition) => vec![definition.body],
        }
    }

    /// The name, if it gives one a value.
    pub fn valued_name(&self) -> Option<&'a str> {
        match self {
            Self::Relation([name, sign, ..]) if sign.is_equals() => Some(name.text),
            Self::Sides(left, _) => left.as_word(),
            Self::Assignment(name, _) => Some(name.text),
            _ => None,
        }
    }

    /// Whether it takes a function at a number, as a condition does.
    pub fn has_point(&self) -> bool {
        let tokens = self.runs()[0];
        let is_point = |k: usize| {
            let is_applied = matches!(tokens[k - 1].kind, Kind::Word | Kind::Close | Kind::Prime);
            let is_side = |token: &Token<'_>| token.is_among("^ { } + - ⁺ ⁻");
            let is_number = |content: Run<'_>| content.is_at(0, Kind::Number) && content[1..].iter().all(is_side);
            is_applied && tokens.bracket_at(k).is_some_and(is_number)
        };
        (1..tokens.find_outer(Token::is_equals).unwrap_or(tokens.len())).any(is_point)
    }
}
