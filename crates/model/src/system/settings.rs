//! The choices that a model makes for the method: `L[u]`, `guess[u]`, `H[u]` and `hbar[u]`.

use homotopia_algebra::Scalar;
use homotopia_syntax::{Diagnostic, Name, Result, Setting};

use crate::lower::{Lowering, Scope};
use crate::outline::Declarations;
use crate::{Term, TermKind};

/// What the model chooses for one unknown function. The method has a default for each that is `None`.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The auxiliary linear operator L, applied to the function.
    pub operator: Option<Term>,
    /// The initial guess.
    pub guess: Option<Term>,
    /// The auxiliary function H.
    pub auxiliary: Option<Term>,
    /// A solution in closed form, which has not been verified.
    pub exact: Option<Term>,
    /// The values before the start, which a constant delay reads.
    pub history: Option<Term>,
    /// The value that the function starts from, if its equation has no derivative of it to take a condition.
    pub start: Option<Scalar>,
    /// The convergence-control parameter: `hbar[u]`, or else what the name `hbar` stands for.
    pub hbar: Scalar,
}

/// Lowers the settings of a model, in the scope of its equations.
pub(super) struct SettingsReader<'a> {
    pub declarations: &'a Declarations,
    pub scope: &'a Scope,
    pub lowering: Lowering<'a>,
}

impl SettingsReader<'_> {
    pub fn of_function(&mut self, function: &Name) -> Result<Settings> {
        let operator = self.lower(Setting::Operator, function)?;
        let auxiliary = self.lower(Setting::AuxiliaryFunction, function)?;
        let hbar = match self.lower(Setting::Hbar, function)? {
            Some(hbar) => hbar,
            None => self.lowering.name("hbar", &function.span)?,
        };
        let hbar = self.scope.require_constant(&hbar, "hbar")?.value;
        if hbar.varies_in_space() {
            let help = format!("put the factor that varies into `H[{}]`", function.text);
            return Err(Diagnostic::model("hbar cannot hold a space variable").at(&function.span).help(help));
        }
        let exact = self.formula(Setting::Exact, function, "an exact solution")?;
        let history = self.formula(Setting::History, function, "a history")?;
        let guess = self.lower(Setting::Guess, function)?;
        Ok(Settings { operator, guess, auxiliary, exact, history, start: None, hbar })
    }

    /// A setting that holds no unknown. The error calls it `what`.
    fn formula(&mut self, setting: Setting, function: &Name, what: &str) -> Result<Option<Term>> {
        let formula = self.lower(setting, function)?;
        let is_unknown = |kind: &TermKind| matches!(kind, TermKind::Operand(_) | TermKind::Value(..));
        if let Some(unknown) = formula.as_ref().and_then(|term| term.find(&is_unknown)) {
            let help = "write it in the variables and the parameters";
            return Err(Diagnostic::model(format!("{what} cannot hold an unknown")).at(&unknown.span).help(help));
        }
        Ok(formula)
    }

    pub fn guess_of_constant(&mut self, constant: &Name) -> Result<Option<Scalar>> {
        let Some(guess) = self.lower(Setting::Guess, constant)? else { return Ok(None) };
        Ok(Some(self.scope.require_constant(&guess, "the guess of a constant")?.value))
    }

    fn lower(&mut self, setting: Setting, unknown: &Name) -> Result<Option<Term>> {
        self.declarations.setting(setting, unknown).map(|expr| self.lowering.lower(expr)).transpose()
    }
}
