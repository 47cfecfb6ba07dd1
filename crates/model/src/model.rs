//! A parsed model, with the user's changes to its values.

use std::collections::BTreeMap;
use std::sync::Arc;

use homotopia_syntax::{
    Diagnostic, Document, Expr, Fractional, Notation, Result, Source, Spellings, Statement, parse_expression,
};

/// The statements of a model, and the values that were given or taken away afterwards.
#[derive(Clone, Debug)]
pub struct Model {
    source: Arc<Source>,
    pub(crate) document: Document,
    pub(crate) spellings: Spellings,
    /// `None` frees the name.
    pub(crate) overrides: BTreeMap<String, Option<Expr>>,
}

impl Model {
    /// Parses `source` in `notation`, which then holds for all later texts too.
    pub(crate) fn parse_in(source: Arc<Source>, notation: Notation) -> Result<Self> {
        let (document, spellings) = Document::read(&source, notation)?;
        Ok(Self { source, document, spellings, overrides: BTreeMap::new() })
    }

    /// The text and its name.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Gives `name` a value, in place of any that it has. The value of `derivative` is a kind.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        if let Some(kind) = Fractional::named(value).filter(|_| name == Fractional::KEYWORD) {
            self.document.derivative = kind;
            return Ok(());
        }
        let name = self.resolve(name)?;
        let value = parse_expression(&Source::new(format!("value of {name}"), value), &mut self.spellings)?;
        self.overrides.insert(name, Some(value));
        Ok(())
    }

    /// Takes the value of `name` away.
    pub fn free(&mut self, name: &str) -> Result<()> {
        let name = self.resolve(name)?;
        self.overrides.insert(name, None);
        Ok(())
    }

    /// The model's own spelling of a name.
    pub fn resolve(&mut self, name: &str) -> Result<String> {
        let parsed = parse_expression(&Source::new("name", name), &mut self.spellings);
        let not_a_name =
            || Diagnostic::request(format!("`{name}` is not a name")).help("give a parameter's name, such as beta");
        parsed.ok().and_then(|expr| expr.as_name().map(str::to_owned)).ok_or_else(not_a_name)
    }

    /// Every expression of the model, with the values that were set.
    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let written = self.document.statements.iter().flat_map(|statement| match statement {
            Statement::Relation(left, right) => vec![left, right],
            Statement::Located { sides, .. } => sides.iter().collect(),
            Statement::Setting(_, _, value) | Statement::Function { body: value, .. } => vec![value],
            Statement::Shorthand(..) | Statement::Range(_) | Statement::Declaration(..) | Statement::ConstantsNone => {
                Vec::new()
            }
        });
        written.chain(self.overrides.values().flatten())
    }
}
