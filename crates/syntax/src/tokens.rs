//! The words, numbers and signs of a text, which show its shape before it is parsed. `tokens.pest` finds them.

use std::ops::Range;

use homotopia_grammar::{Grammar, Rule};
use pest::Parser;

use crate::Notation;

/// The width, in blanks, of a tab and its kin.
const WIDE_GAP: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Word,
    Number,
    /// TeX's `\frac` or `\,`, or Mathematica's `\[Beta]`.
    Command,
    /// A string of a program, with its quotes.
    Quoted,
    Open,
    Close,
    LineEnd,
    /// `=`, or a sign that stands for it.
    Equals,
    Comparison,
    /// A sign of arithmetic that needs an operand after it.
    Operator,
    Prime,
    Sign,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
    /// The width of the space before it, in blanks.
    pub gap: usize,
    /// For a bracket that has a partner, how many tokens away that is. Otherwise 0.
    pub reach: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end()
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.contains(&self.text)
    }

    /// Whether it is one of the words of `list`.
    pub fn is_among(&self, list: &str) -> bool {
        list.split_whitespace().any(|word| word == self.text)
    }

    pub fn is_equals(&self) -> bool {
        self.kind == Kind::Equals
    }

    pub fn is_comparison(&self) -> bool {
        self.kind == Kind::Comparison
    }

    pub fn is_operator(&self) -> bool {
        self.kind == Kind::Operator
    }

    pub fn is_plus_or_minus(&self) -> bool {
        self.is_any(&["+", "-", "−", "–"])
    }

    pub fn is_prime(&self) -> bool {
        self.kind == Kind::Prime
    }

    /// Whether it ends a clause of a paper.
    pub fn ends_clause(&self) -> bool {
        self.kind == Kind::LineEnd || self.is_among(r", ; . $ \\ \] \end \cr \newline \land \wedge ∧")
    }
}

/// The length of the start of `text` whose characters pass `test`.
pub(crate) fn run(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(test).len()
}

/// The tokens of a text whose notation is not known. TeX's spacing is among them.
pub(crate) fn all_tokens(text: &str) -> Vec<Token<'_>> {
    divide(text, None)
}

/// The tokens of a text in `notation`, without what is only space there.
pub(crate) fn tokens(text: &str, notation: Notation) -> Vec<Token<'_>> {
    divide(text, Some(notation))
}

fn kind_of(rule: Rule, text: &str) -> Kind {
    match rule {
        Rule::token_word => Kind::Word,
        Rule::number | Rule::token_interval => Kind::Number,
        Rule::token_quoted => Kind::Quoted,
        Rule::token_open => Kind::Open,
        Rule::token_close => Kind::Close,
        Rule::token_line_end => Kind::LineEnd,
        Rule::token_equals => Kind::Equals,
        Rule::token_comparison => Kind::Comparison,
        Rule::token_operator => Kind::Operator,
        Rule::token_prime => Kind::Prime,
        _ if text.starts_with('\\') => Kind::Command,
        _ => Kind::Sign,
    }
}

fn divide(text: &str, notation: Option<Notation>) -> Vec<Token<'_>> {
    let is_paper = notation.is_some_and(|notation| !notation.is_program());
    let mut tokens = Vec::new();
    let mut open = Vec::new();
    let mut gap = 0;
    // The parse fails only if its stack overflows, which the parse of the statements then reports.
    for pair in Grammar::parse(Rule::tokens, text).into_iter().flatten().flat_map(|top| top.into_inner()) {
        let written = pair.as_str();
        // Inside a program's bracket a line end is space, but in MATLAB's lists it parts the entries.
        let is_in_bracket = open
            .last()
            .is_some_and(|&bracket| !is_paper && notation.is_some_and(|x| x != Notation::Matlab || bracket != "["));
        match pair.as_rule() {
            Rule::token_blank => gap += 1,
            Rule::token_narrow_space if is_paper => gap += 1,
            Rule::token_wide_space if is_paper || written.trim().is_empty() => gap += WIDE_GAP,
            Rule::token_line_end if is_in_bracket => gap += WIDE_GAP,
            rule => {
                let text = if rule == Rule::token_join { "~Join~" } else { written.trim_start_matches(' ') };
                let start = pair.as_span().end() - text.len();
                tokens.push(Token { kind: kind_of(rule, text), text, start, gap: std::mem::take(&mut gap), reach: 0 });
            }
        }
        match pair.as_rule() {
            Rule::token_open => open.push(written),
            Rule::token_close => drop(open.pop()),
            _ => {}
        }
    }
    read_empty_delimiters(&mut tokens);
    pair_brackets(&mut tokens);
    tokens
}

/// `\left. f \right|` is a bracket. Any other delimiter whose partner is empty only frames the text, and is none.
fn read_empty_delimiters(tokens: &mut [Token<'_>]) {
    let mut lefts = Vec::new();
    for k in 0..tokens.len() {
        let command = tokens[k].text.trim_end_matches([' ', '.']);
        if command == "\\left" {
            lefts.push(k);
        } else if command == "\\right"
            && let Some(left) = lefts.pop()
        {
            match [left, k].map(|n| tokens[n].text.ends_with('.')) {
                [true, false] if matches!(tokens.text(k + 1), "|" | "\\vert" | "\\rvert") => {
                    tokens[left].kind = Kind::Open;
                    tokens[k].kind = Kind::Close;
                }
                [true, false] if tokens.is_at(k + 1, Kind::Close) => tokens[k + 1].kind = Kind::Sign,
                [false, true] if tokens.is_at(left + 1, Kind::Open) => tokens[left + 1].kind = Kind::Sign,
                _ => {}
            }
        }
    }
}

fn pair_brackets(tokens: &mut [Token<'_>]) {
    let mut open = Vec::new();
    for k in 0..tokens.len() {
        if tokens[k].kind == Kind::Open {
            open.push(k);
        } else if tokens[k].kind == Kind::Close
            && let Some(partner) = open.pop()
        {
            tokens[k].reach = k - partner;
            tokens[partner].reach = k - partner;
        }
    }
}

/// The shape of a run of tokens.
pub(crate) trait Tokens<'a> {
    /// The text of token `k`, which is empty past either end.
    fn text(&self, k: usize) -> &'a str;
    /// The text of the token before `k`.
    fn before(&self, k: usize) -> &'a str {
        self.text(k.wrapping_sub(1))
    }
    /// Whether the tokens from `k` on start with `texts`.
    fn has_at(&self, k: usize, texts: &[&str]) -> bool;
    fn is_at(&self, k: usize, kind: Kind) -> bool;
    /// The bytes from the first to the last.
    fn bytes(&self) -> Range<usize>;
    /// The places of the tokens outside every bracket. A bracket with its content counts as its opening sign.
    fn outer(&self) -> impl Iterator<Item = usize>;
    fn find_outer(&self, test: impl Fn(&Token<'a>) -> bool) -> Option<usize>;
    /// The parts between the outer tokens that pass `test`, trimmed, and without those that are empty.
    fn split_outer(&self, test: impl Fn(&Token<'a>) -> bool) -> Vec<&Self>;
    /// The same, between commas.
    fn arguments(&self) -> Vec<&Self>;
    /// Without line ends at either end.
    fn trimmed(&self) -> &Self;
    /// What the bracket that opens at `k` holds.
    fn bracket_at(&self, k: usize) -> Option<&Self>;
    /// The content, if all is one bracket.
    fn as_bracket(&self) -> Option<&Self>;
    /// The name and what its bracket holds, if all is one call.
    fn as_call(&self) -> Option<(&'a str, &Self)>;
    fn as_word(&self) -> Option<&'a str>;
}

impl<'a> Tokens<'a> for [Token<'a>] {
    fn text(&self, k: usize) -> &'a str {
        self.get(k).map_or("", |token| token.text)
    }

    fn has_at(&self, k: usize, texts: &[&str]) -> bool {
        texts.iter().enumerate().all(|(n, text)| self.text(k.saturating_add(n)) == *text)
    }

    fn is_at(&self, k: usize, kind: Kind) -> bool {
        self.get(k).is_some_and(|token| token.kind == kind)
    }

    fn bytes(&self) -> Range<usize> {
        self.first().zip(self.last()).map_or(0..0, |(first, last)| first.start..last.end())
    }

    fn outer(&self) -> impl Iterator<Item = usize> {
        let next =
            |&k: &usize| Some(k + 1 + self.get(k).filter(|token| token.kind == Kind::Open).map_or(0, |x| x.reach));
        std::iter::successors(Some(0), next).take_while(|&k| k < self.len())
    }

    fn find_outer(&self, test: impl Fn(&Token<'a>) -> bool) -> Option<usize> {
        self.outer().find(|&k| test(&self[k]))
    }

    fn split_outer(&self, test: impl Fn(&Token<'a>) -> bool) -> Vec<&Self> {
        let (mut parts, mut start) = (Vec::new(), 0);
        for end in self.outer().filter(|&k| test(&self[k])).chain([self.len()]) {
            parts.push(self[start..end].trimmed());
            start = end + 1;
        }
        parts.retain(|part| !part.is_empty());
        parts
    }

    fn arguments(&self) -> Vec<&Self> {
        self.split_outer(|token| token.text == ",")
    }

    fn trimmed(&self) -> &Self {
        let is_line_end = |token: &&Token<'_>| token.kind == Kind::LineEnd;
        let rest = &self[self.iter().take_while(is_line_end).count()..];
        &rest[..rest.len() - rest.iter().rev().take_while(is_line_end).count()]
    }

    fn bracket_at(&self, k: usize) -> Option<&Self> {
        let open = self.get(k).filter(|token| token.kind == Kind::Open && token.reach > 0)?;
        self.get(k + open.reach).map(|_| &self[k + 1..k + open.reach])
    }

    fn as_bracket(&self) -> Option<&Self> {
        self.bracket_at(0).filter(|content| content.len() + 2 == self.len())
    }

    fn as_call(&self) -> Option<(&'a str, &Self)> {
        let (name, rest) = self.split_first().filter(|(name, _)| name.kind == Kind::Word)?;
        Some((name.text, rest.as_bracket()?))
    }

    fn as_word(&self) -> Option<&'a str> {
        (self.len() == 1 && self[0].kind == Kind::Word).then(|| self[0].text)
    }
}
