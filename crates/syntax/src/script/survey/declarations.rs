//! Declarations of symbols and functions.

use std::collections::{BTreeMap, BTreeSet};

use super::{Survey, assignment_sign};
use crate::script::items::Run;
use crate::tokens::{Kind, Token, Tokens};
use crate::{Name, Spellings};

/// What a script declares.
#[derive(Clone, Debug, Default)]
pub struct Declared {
    /// Its symbols, which are then no constants of its system.
    pub symbols: BTreeSet<String>,
    /// The name that it declares its functions with, as in `syms y(x)`.
    pub variable: Option<Name>,
    /// The arguments of each function that has several.
    pub arguments: BTreeMap<String, Vec<String>>,
}

impl Declared {
    pub(crate) fn add_arguments<'a>(
        &mut self,
        function: &str,
        names: impl Iterator<Item = &'a str>,
        spellings: &mut Spellings,
    ) {
        let names: Vec<String> = names.map(|name| spellings.resolve(name)).collect();
        if names.len() > 1 {
            self.arguments.insert(function.to_owned(), names);
        }
    }
}

impl<'a> Survey<'a, '_> {
    /// Records the x and t of `syms u(x, t)`.
    fn declare_arguments(&mut self, function: &Token<'_>, arguments: &[Token<'_>]) {
        let names = arguments.iter().filter(|token| token.kind == Kind::Word).map(|token| token.text);
        self.declared.add_arguments(function.text, names, self.builder.spellings);
    }

    /// Reads `syms y(t) a`, `local I` or `a, b = symbols('a b')`, and says whether it is one.
    pub(super) fn declaration(&mut self, statement: Run<'a>) -> bool {
        let names = match assignment_sign(statement) {
            None if statement[0].is_any(&["syms", "local", "global"]) => &statement[1..],
            None if statement[0].text == "from" && statement.iter().any(|token| token.text == "import") => {
                if statement.iter().any(|token| token.text == "abc") { statement } else { &[] }
            }
            Some(sign) => {
                let value = &statement[sign + 1..];
                let makes_symbol = value.iter().any(|token| {
                    token.is_any(&["symbols", "Symbol", "Function", "dynamicsymbols", "var", "sym", "symfun"])
                });
                let is_name = |token: &Token<'_>| token.text[1..].starts_with(|c: char| c.is_alphabetic() || c == '\\');
                if !makes_symbol || !value.iter().any(|token| token.kind == Kind::Quoted && is_name(token)) {
                    return false;
                }
                // Function('y')(t)
                if let [.., close, open, variable, _] = value
                    && (close.text, open.text, variable.kind) == (")", "(", Kind::Word)
                {
                    self.variable.get_or_insert(*variable);
                }
                let open = (1..value.len()).rfind(|&k| value[k].text == "(" && value[k - 1].text == ")");
                if let Some(arguments) = open.and_then(|k| value.bracket_at(k)) {
                    self.declare_arguments(&statement[0], arguments);
                }
                &statement[..sign]
            }
            None => return false,
        };
        if let Some(variable) =
            (0..names.len()).find_map(|k| names.bracket_at(k).filter(|x| k > 0 && x.as_word().is_some()))
        {
            self.variable.get_or_insert(variable[0]);
        }
        for (k, arguments) in (1..names.len()).filter_map(|k| Some((k, names.bracket_at(k)?))) {
            self.declare_arguments(&names[k - 1], arguments);
        }
        let words = names.iter().filter(|token| token.kind == Kind::Word);
        self.declared.symbols.extend(words.map(|token| token.text.to_owned()));
        if statement[0].text == "from" {
            self.skip(statement);
        }
        true
    }
}
