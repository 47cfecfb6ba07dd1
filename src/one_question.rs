//! The methods of a model that pose its problem, ask one question, and present the answer as the command does.
//!
//! They pass over the choices of a query that they do not read, and repeat for each value of a varied parameter.

use homotopia_analysis as analysis;
use homotopia_export::{self as export, Cell};
use homotopia_syntax::{Choice, message};

use crate::query::reads;
use crate::{
    DEFAULT_ORDER, Error, Figure, Model, Note, Pieces, Plot, Problem, Query, Report, Result, Series, Style, Table,
    cancellable,
};

/// The model at one value of a varied parameter.
struct Variant {
    /// The name and the value, if a parameter is varied.
    setting: Option<(String, Cell)>,
    model: Model,
}

impl Model {
    fn pose_for(&self, query: &Query) -> Result<Problem> {
        let order = query.given_order().unwrap_or(DEFAULT_ORDER);
        Ok(Problem { order, ..self.pose_for_one_question(order.max(query.pade_order()))? })
    }

    /// The model for each value of the parameter that `query` varies, or just itself.
    fn variants(&self, query: &Query) -> Result<Vec<Variant>> {
        let Some((name, values)) = &query.vary else { return Ok(vec![Variant { setting: None, model: self.clone() }]) };
        cancellable(&self.recipe.progress, || {
            let ((name, values), mut variants) = (self.recipe.varied(name, values)?, Vec::new());
            for value in values {
                let mut model = self.clone();
                model.set(&name, &value.formula().to_string())?;
                variants.push(Variant { setting: Some((name.clone(), Cell::point(&value, 10))), model });
            }
            Ok(variants)
        })
    }

    /// The tables that `ask` gives for the variants, one below the other.
    fn tabulate(
        &self,
        query: &Query,
        read: &[Choice],
        ask: impl Fn(&Problem, &Query) -> Result<Table>,
    ) -> Result<Table> {
        let (mut all, mut notes) = (export::Table::default(), Vec::new());
        for Variant { setting, model } in self.variants(query)? {
            let problem = model.pose_for(query)?;
            let mut table = ask(&problem, &query.only(read))?;
            // The notes of the problem come before those of the result, and hold for every value.
            let of_result = table.content.notes.clone();
            notes.extend(table.notes().iter().map(Note::content).filter(|note| !of_result.contains(note)).cloned());
            if let Some((name, value)) = setting {
                table.content.mark_variant(&name, &value);
            }
            notes.extend_from_slice(&table.content.notes);
            all.append(table.content);
        }
        Ok(Table::new(all, &Note::list(&notes)))
    }

    /// Solves the deformation equations exactly, up to `order`. Names with no value stay free.
    pub fn series(&self, order: usize) -> Result<Series> {
        self.series_for(order, Style::default())
    }

    /// The series to be written in `style` alone. If that has digits, a high order is much faster than exactly.
    pub fn series_for(&self, order: usize, style: Style) -> Result<Series> {
        self.pose_for_one_question(order)?.series_for(order, style)
    }

    /// The table of [`Problem::values`]. Reads also `vary`.
    pub fn eval(&self, query: &Query) -> Result<Table> {
        self.tabulate(query, reads::VALUES, |problem, query| Ok(problem.values(query)?.table()))
    }

    /// With `at`, the table of [`Problem::residuals_at`]; otherwise that of [`Problem::squared_residuals`].
    pub fn residual(&self, query: &Query) -> Result<Table> {
        if query.at.is_some() {
            return self
                .tabulate(query, reads::RESIDUALS_AT, |problem, query| Ok(problem.residuals_at(query)?.table()));
        }
        self.tabulate(query, reads::SQUARED_RESIDUALS, |problem, query| Ok(problem.squared_residuals(query)?.table()))
    }

    /// The table of [`Problem::comparison`]. Reads also `vary`.
    pub fn compare(&self, query: &Query) -> Result<Table> {
        self.tabulate(query, reads::COMPARISON, |problem, query| Ok(problem.comparison(query)?.table()))
    }

    /// The table and the figure of [`Problem::hbar_curves`].
    pub fn hcurve(&self, query: &Query) -> Result<(Table, Figure)> {
        let query = query.only(reads::HBAR_CURVES);
        let curves = self.pose_for(&query)?.hbar_curves(&query)?;
        Ok((curves.table(), curves.figure()))
    }

    /// The table of [`Problem::minima`].
    pub fn optimize(&self, query: &Query) -> Result<Table> {
        let query = query.only(reads::MINIMA);
        Ok(self.pose_for(&query)?.minima(&query)?.table())
    }

    /// See [`Problem::pieces`].
    pub fn pieces(&self, query: &Query) -> Result<Pieces> {
        self.pose_for(query)?.pieces(&query.only(reads::PIECES))
    }

    /// See [`Problem::plot`]. Reads also `vary`, against which a number is drawn as by [`Self::plot_solution`].
    pub fn plot(&self, plot: Plot, query: &Query) -> Result<Figure> {
        if plot == Plot::Solution && self.asks_for_diagram(query)? {
            let mut figure = self.plot_solution(query)?;
            figure.notes.extend(Note::list([&homotopia_syntax::Note::info(
                "a number is drawn against the parameter, from the solution",
            )]));
            return Ok(figure);
        }
        if !query.space.is_empty() && query.against.is_some() {
            return Err(Error::new(
                "a phase portrait is taken at one place",
                message!["give it, as in ", Choice::Set.with("x=0")],
            ));
        }
        if query.space.is_empty() && query.at.is_some() && self.pose_for(query)?.posed.problem().system.is_partial() {
            let help = message!["give its range, as in ", Choice::Space.with("x=-5:5")];
            return Err(Error::new("profiles need a space variable that runs", help));
        }
        let (mut layers, mut last) = (Vec::new(), None);
        for Variant { setting, model } in self.variants(query)? {
            let problem = last.insert(model.pose_for(query)?);
            let layer = match query.space.is_empty() {
                true => problem.layer(plot, &query.only(reads::PLOT))?,
                false => problem.layer_in_space(plot, &query.only(reads::FIELD_PLOT))?,
            };
            layers.push(analysis::Layer { label: setting.map(|(name, value)| format!("{name} = {value}")), ..layer });
        }
        cancellable(&self.recipe.progress, || match last.filter(|_| !query.space.is_empty()) {
            Some(problem) => problem.figure_in_space(plot, &layers, query),
            None => Figure::of_layers(plot, &layers, query),
        })
    }

    /// See [`Problem::report`].
    pub fn report(&self, query: &Query) -> Result<Report> {
        let query = query.only(reads::REPORT);
        self.pose_for(&query)?.report(&query)
    }
}
