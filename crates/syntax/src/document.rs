//! From a text to its statements: fixes the dialect, prepares the text by its rules, and parses it.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::build::Builder;
use crate::code::Code;
use crate::remarks::Remarks;
use crate::script::{self, Declared};
use crate::tokens::{Kind, Tokens, all_tokens, tokens};
use crate::{
    Diagnostic, Dialect, Expr, ExprKind, Fractional, Notation, Note, Result, Source, Spellings, Statement, detect,
    explain, prepare,
};

/// What a text says.
#[derive(Clone, Debug)]
pub struct Document {
    /// Its statements.
    pub statements: Vec<Statement>,
    /// What it declares, if it is a script.
    pub declared: Declared,
    /// The Greek letters that were typed as such, and so are names of their own even inside a longer one.
    pub letters: BTreeSet<String>,
    /// What `D^` means.
    pub derivative: Fractional,
    /// How it was read, and what was left out.
    pub notes: Vec<Note>,
}

/// How a text tells its notation.
#[derive(Clone, Copy, Debug)]
pub enum Told {
    /// By a line such as `notation maple`.
    Named(Notation),
    /// By its forms.
    Shown(Notation),
}

impl Told {
    /// How `source` tells it.
    pub fn by(source: &Arc<Source>) -> Result<Self> {
        let code = prepare::without_comments(source, Notation::Plain)?;
        let tokens = all_tokens(&code.text);
        let mut statements = tokens.split(|token| token.kind == Kind::LineEnd || token.text == ";");
        let Some([_, name]) = statements.find(|x| x.len() == 2 && x[0].text == "notation" && x.is_at(1, Kind::Word))
        else {
            return Ok(Self::Shown(detect::notation(&tokens)));
        };
        Notation::named(name.text).map(Self::Named).ok_or_else(|| {
            let names: Vec<String> = Notation::ALL.iter().map(|known| known.to_string().to_lowercase()).collect();
            Diagnostic::syntax(format!("there is no notation `{}`", name.text))
                .at(&code.span(name.range()))
                .help(format!("the notations are {}", names.join(", ")))
        })
    }
}

impl Document {
    /// Reads a model in `notation`. The spellings hold its dialect, in which all later texts are read.
    pub fn read(source: &Arc<Source>, notation: Notation) -> Result<(Self, Spellings)> {
        let mut remarks = Remarks::default();
        let (code, dialect) = prepare::formulas(source, notation, &mut remarks)?;
        for letter in &dialect.in_two_shapes {
            remarks.add(Note::info(format!("the two shapes of {letter} are two names, `{letter}` and `var{letter}`")));
        }
        let mut spellings = Spellings::new(dialect.clone());
        Ok((Self::of_formulas(code, &dialect, &mut spellings, remarks)?, spellings))
    }

    fn of_formulas(mut code: Code, dialect: &Dialect, spellings: &mut Spellings, mut remarks: Remarks) -> Result<Self> {
        prepare::names(&mut code, dialect, &mut remarks)?;
        prepare::layout(&mut code, dialect, &mut remarks)?;
        let tokens = tokens(&code.text, dialect.notation);
        let mut builder = Builder::new(&code, dialect, spellings, &mut remarks);
        let (statements, declared) = if script::is_script(&tokens, dialect.notation) {
            script::read(&tokens, &mut builder)?
        } else {
            explain::check_decimal_commas(&code, &tokens, dialect)?;
            (builder.statements_in(0..code.text.len())?, Declared::default())
        };
        let derivative = remarks.chosen_derivative()?;
        Ok(Self { statements, declared, letters: spellings.letters.clone(), derivative, notes: remarks.into_notes() })
    }
}

/// The statements of a file that only states formulas, such as a printed series. A function is a relation there.
///
/// It is pasted from elsewhere, so it may be laid out in another notation than the model. Its names are the model's.
pub fn parse_model(source: &Arc<Source>, spellings: &mut Spellings) -> Result<Vec<Statement>> {
    let model = spellings.clone();
    let mut read_as = |notation: Notation| {
        let (code, mut dialect) = prepare::formulas(source, notation, &mut Remarks::default())?;
        dialect.from_worksheet |= model.dialect().from_worksheet;
        dialect.in_two_shapes.extend(&model.dialect().in_two_shapes);
        Document::of_formulas(code, &dialect, spellings, Remarks::default()).map(|document| (document, dialect))
    };
    let (document, dialect) = match Told::by(source)? {
        Told::Shown(Notation::Plain) => {
            read_as(Notation::Plain).or_else(|error| read_as(model.dialect().notation).map_err(|_| error))?
        }
        Told::Named(notation) | Told::Shown(notation) => read_as(notation)?,
    };
    let as_relation = |mut statement: Statement| {
        if dialect.from_worksheet {
            statement.expressions_mut().into_iter().for_each(|expr| write_constants(expr, &model));
        }
        statement.sides().map_or(statement, |(left, right)| Statement::Relation(left, right))
    };
    Ok(document.statements.into_iter().map(as_relation).collect())
}

/// One expression, such as a value that is set, in the dialect of the model whose `spellings` these are.
pub fn parse_expression(source: &Arc<Source>, spellings: &mut Spellings) -> Result<Expr> {
    let model = spellings.clone();
    let dialect = model.dialect();
    let mut remarks = Remarks::default();
    let mut code = prepare::without_comments(source, dialect.notation)?;
    prepare::names(&mut code, dialect, &mut remarks)?;
    explain::check_decimal_commas(&code, &tokens(&code.text, dialect.notation), dialect)?;
    let mut expr = Builder::new(&code, dialect, spellings, &mut remarks).expression(0..code.text.len())?;
    if remarks.chosen_derivative()? != Fractional::Caputo {
        return Err(Diagnostic::unsupported("only the model can choose the kind of a derivative")
            .at(&expr.span)
            .help("write `D^` without a mark"));
    }
    let may_have_constants = expr.free_names().iter().any(|name| matches!(*name, "Pi" | "E"));
    if may_have_constants && detect::notation(&all_tokens(&code.text)).is_program() {
        write_constants(&mut expr, &model);
    }
    Ok(expr)
}

/// Writes out `Pi` and `E` in a later text from an algebra system, unless the `model` has a name so spelt.
fn write_constants(expr: &mut Expr, model: &Spellings) {
    let is_constant = |part: &Expr, name: &str| part.as_name() == Some(name) && !model.has(name);
    if is_constant(expr, "Pi") {
        expr.kind = ExprKind::Name("pi".to_owned());
    } else if let ExprKind::Power(base, exponent) = &expr.kind
        && is_constant(base, "E")
    {
        *expr = Expr::call("exp", (**exponent).clone(), &expr.span);
    }
    expr.children_mut().into_iter().for_each(|child| write_constants(child, model));
}
