//! From a text to its statements: decides the notation, prepares the text by its rules, and parses it.

use std::sync::Arc;

use crate::build::Builder;
use crate::code::{Code, Edits};
use crate::remarks::Remarks;
use crate::tokens::{Kind, Token, Tokens, tokens};
use crate::{
    Choice, Diagnostic, Expr, Fractional, Name, Notation, Note, Result, Source, Spellings, Statement, message,
    notation, prepare, script,
};

/// What a text says.
#[derive(Clone, Debug)]
pub struct Document {
    /// Its statements.
    pub statements: Vec<Statement>,
    /// The name that a script declares its functions with, as in `syms y(x)`.
    pub declared_variable: Option<Name>,
    /// What `D^` means.
    pub derivative: Fractional,
    /// How it was read, and what was left out.
    pub notes: Vec<Note>,
}

/// The place of the word `notation` in a line such as `notation maple`.
fn notation_statement(tokens: &[Token<'_>]) -> Option<usize> {
    let is_break = |k: usize| tokens.get(k).is_none_or(|token| token.kind == Kind::LineEnd || token.text == ";");
    let is_statement = |k: usize| tokens.is_at(k + 1, Kind::Word) && is_break(k.wrapping_sub(1)) && is_break(k + 2);
    (0..tokens.len()).find(|&k| tokens[k].text == "notation" && is_statement(k))
}

/// The notation that the text names, or else the one that it shows, with a note.
fn notation_of(source: &Arc<Source>, remarks: &mut Remarks) -> Result<Notation> {
    let code = prepare::without_comments(source, Notation::Plain);
    let tokens = tokens(&code.text);
    if let Some(k) = notation_statement(&tokens) {
        return Notation::named(tokens[k + 1].text).ok_or_else(|| {
            let names: Vec<String> = Notation::ALL.iter().map(|known| known.to_string().to_lowercase()).collect();
            Diagnostic::syntax(format!("there is no notation `{}`", tokens[k + 1].text))
                .at(&code.span(tokens[k + 1].range()))
                .help(format!("the notations are {}", names.join(", ")))
        });
    }
    let notation = notation::detect(&tokens);
    if notation != Notation::Plain {
        remarks.add(Note::info(message![
            format!("the text is read as {notation}; "),
            Choice::Notation,
            " names another notation"
        ]));
    }
    Ok(notation)
}

/// Records what the text as a whole shows of its names.
fn survey_names(code: &Code, notation: Notation, spellings: &mut Spellings, remarks: &mut Remarks) {
    let text = &code.text;
    spellings.from_worksheet |= notation.is_program() || [":=", "==", "diff("].iter().any(|sign| text.contains(sign));
    for letter in spellings.tell_shapes_apart(text) {
        remarks.add(Note::info(format!("the two shapes of {letter} are two names, `{letter}` and `var{letter}`")));
    }
}

impl Document {
    /// The notation that `source` shows, unless it names one.
    pub fn guessed_notation(source: &Arc<Source>) -> Option<Notation> {
        let code = prepare::without_comments(source, Notation::Plain);
        let tokens = tokens(&code.text);
        notation_statement(&tokens).is_none().then(|| notation::detect(&tokens))
    }

    /// Reads `source` in `notation`, or else in the one that it names or shows.
    pub fn read(source: &Arc<Source>, notation: Option<Notation>, spellings: &mut Spellings) -> Result<Self> {
        let mut remarks = Remarks::default();
        let notation = notation.map_or_else(|| notation_of(source, &mut remarks), Ok)?;
        let mut code = prepare::without_comments(source, notation);
        let (written, mut edits) = (tokens(&code.text), Edits::default());
        notation_statement(&written).into_iter().for_each(|k| edits.blank(written[k..k + 2].bytes()));
        code.edit(edits);
        prepare::statements(&mut code, notation, &mut remarks)?;
        survey_names(&code, notation, spellings, &mut remarks);
        if notation != Notation::Plain {
            spellings.notation = notation;
        }

        let tokens = tokens(&code.text);
        let mut builder = Builder::new(&code, notation, spellings, &mut remarks);
        let (statements, declared_variable) =
            match notation.is_program() || notation == Notation::Plain && script::is_script(&tokens) {
                true => script::read(&tokens, &mut builder)?,
                false => (builder.statements_in(0..code.text.len())?, None),
            };
        Ok(Self {
            statements,
            declared_variable,
            derivative: remarks.derivative.unwrap_or_default(),
            notes: remarks.into_notes(),
        })
    }
}

/// The statements of a text that only states formulas, such as a printed series. A function is a relation there.
pub fn parse_model(source: &Arc<Source>, spellings: &mut Spellings) -> Result<Vec<Statement>> {
    let as_relation = |statement: Statement| match statement.sides() {
        Some((left, right)) => Statement::Relation(left, right),
        None => statement,
    };
    Ok(Document::read(source, None, spellings)?.statements.into_iter().map(as_relation).collect())
}

/// One expression, such as a value that is set. Its notation is its own, and its names are those of `spellings`.
pub fn parse_expression(source: &Arc<Source>, spellings: &mut Spellings) -> Result<Expr> {
    let mut code = prepare::without_comments(source, Notation::Plain);
    let notation = notation::detect(&tokens(&code.text));
    prepare::expression(&mut code, notation)?;
    spellings.from_worksheet |= notation.is_program();
    Builder::new(&code, notation, spellings, &mut Remarks::default()).expression(0..code.text.len())
}
