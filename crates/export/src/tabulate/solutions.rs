//! The values of solutions, with the value of a parameter and the number of a branch in front.

use homotopia_solution::{Slot, Solutions};

use super::{Cell, Table};

impl From<&Solutions> for Table {
    fn from(solutions: &Solutions) -> Self {
        let (mut all, mut parameter) = (Self::default(), "");
        for (label, values) in &solutions.list {
            let mut table = Self { notes: Vec::new(), ..values.into() };
            if let Some(branch) = label.branch {
                table.mark_variant("branch", &Cell::count(branch));
                table.columns[0] = Cell::text("branch");
            }
            if let Some(Slot { name, value }) = &label.setting {
                table.mark_variant(name, &Cell::given(value, 10));
                parameter = name;
            }
            all.append(table);
        }
        let fold = |value| format!("A branch turns back at the critical value {parameter} = {value}.");
        Self { findings: solutions.folds.iter().map(fold).collect(), notes: solutions.notes.clone(), ..all }
    }
}
