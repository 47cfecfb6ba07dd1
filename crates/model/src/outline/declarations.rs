//! The statements of a model that are no relations: declarations and settings.

use std::collections::BTreeMap;

use homotopia_syntax::{Diagnostic, Expr, Name, Result, Role, Setting, Span, Statement};

use crate::{ConstantKind, UnknownConstant};

#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    /// The variable, if `variable x` or `at x = 0` names it.
    pub variable: Option<Name>,
    pub constants: Vec<UnknownConstant>,
    /// Each setting, by the name of its unknown.
    pub settings: BTreeMap<(Setting, String), Expr>,
    /// The name in the brackets of each setting, in the order written.
    pub configured: Vec<Name>,
    pub constants_none: bool,
}

pub(super) fn given_twice(what: &str, first: &Span, second: &Span) -> Diagnostic {
    Diagnostic::model(format!("{what} is given twice, first on line {}", first.line()))
        .at(second)
        .help("keep one of them")
}

impl Declarations {
    pub fn read(statements: &[Statement]) -> Result<Self> {
        let mut declarations = Self::default();
        for statement in statements {
            match statement {
                Statement::Relation(..)
                | Statement::Function { .. }
                | Statement::Shorthand(..)
                | Statement::Range(_) => {}
                Statement::Setting(setting, unknown, value) => declarations.add_setting(*setting, unknown, value)?,
                Statement::Declaration(Role::Constant, name) => {
                    declarations.add_constant(name, ConstantKind::Eigenvalue)
                }
                Statement::Declaration(Role::Frequency, name) => {
                    declarations.add_constant(name, ConstantKind::Frequency)
                }
                Statement::Declaration(Role::Variable, name) | Statement::Located { variable: name, .. } => {
                    declarations.name_variable(name)?;
                }
                Statement::ConstantsNone => declarations.constants_none = true,
            }
        }
        declarations.check_settings_of_constants()?;
        Ok(declarations)
    }

    /// An unknown constant has no equation, so of the settings only a guess can be used.
    fn check_settings_of_constants(&self) -> Result<()> {
        let is_constant = |name: &str| self.constants.iter().any(|constant| constant.name.text == name);
        match self.settings.iter().find(|((setting, name), _)| *setting != Setting::Guess && is_constant(name)) {
            Some(((setting, name), value)) => {
                Err(Diagnostic::model(format!("`{name}` is a constant, so it has no `{}`", setting.word()))
                    .at(&value.span)
                    .help("remove this, or give it for an unknown function"))
            }
            None => Ok(()),
        }
    }

    /// What the model gives as `setting[unknown]`.
    pub fn setting(&self, setting: Setting, unknown: &Name) -> Option<&Expr> {
        self.settings.get(&(setting, unknown.text.clone()))
    }

    pub(super) fn add_setting(&mut self, setting: Setting, unknown: &Name, value: &Expr) -> Result<()> {
        self.configured.push(unknown.clone());
        match self.settings.insert((setting, unknown.text.clone()), value.clone()) {
            Some(first) => Err(given_twice(&format!("{}[{}]", setting.word(), unknown.text), &first.span, &value.span)),
            None => Ok(()),
        }
    }

    fn add_constant(&mut self, name: &Name, kind: ConstantKind) {
        self.constants.push(UnknownConstant { name: name.clone(), kind });
    }

    fn name_variable(&mut self, name: &Name) -> Result<()> {
        match self.variable.replace(name.clone()) {
            Some(first) if first.text != name.text => Err(given_twice("the variable", &first.span, &name.span)),
            _ => Ok(()),
        }
    }
}
