//! The deformation equations of a model.

use std::io::Write;

use homotopia_method as method;

use crate::format::rendered;
use crate::{Format, Model, Note, Result, with_deep_stack};

/// The zeroth-order and m-th order deformation equations, as a paper sets them out.
#[derive(Clone, Debug)]
pub struct Derivation {
    equations: method::Derivation,
    pub(crate) notes: Vec<Note>,
}

impl Model {
    /// Derives the deformation equations, with those of orders 1 to `order` also in full.
    pub fn derive(&self, order: usize) -> Result<Derivation> {
        let problem = self.pose_for_one_question(order)?;
        problem.work(|| {
            let posed = problem.posed.problem();
            posed.limits().check_order(order)?;
            Ok(Derivation { equations: method::Derivation::new(posed, order), notes: problem.notes() })
        })
    }
}

impl Derivation {
    /// Writes the equations in a format for formulas.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> Result<()> {
        let form = format.for_formulas()?;
        with_deep_stack(|| format.enclose(out, |out| homotopia_export::write_derivation(out, &self.equations, form)))
    }

    /// The same as a string.
    pub fn render(&self, format: Format) -> Result<String> {
        rendered(|out| self.write(out, format))
    }
}
