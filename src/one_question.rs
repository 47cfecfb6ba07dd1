//! The methods of a model that pose its problem, ask one question, and present the answer as the command does.
//!
//! They repeat for each value of a varied parameter. An option that they do not read gets a note: see [`Query`].

use std::sync::Weak;

use homotopia_analysis as analysis;
use homotopia_export::{self as export, Cell};
use homotopia_question::Sweep;
use homotopia_syntax::{Choice, message};

use crate::query::reads;
use crate::{
    DEFAULT_ORDER, Error, Figure, Model, Note, Noted, Pieces, Plot, Problem, Query, Report, Result, Series, Style,
    Table, cancellable,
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
        // Each value of a varied parameter has a problem of its own, which is not the one that a session keeps.
        let model = if query.vary.is_some() { &Self { kept: Weak::new(), ..self.clone() } } else { self };
        Ok(Problem { order, ..model.pose_for_one_question(order.max(query.pade_order()))? })
    }

    /// What `ask` gives for the options in `read`.
    fn ask<T: Noted>(&self, query: &Query, read: &[Choice], ask: fn(&Problem, &Query) -> Result<T>) -> Result<T> {
        let unread = query.admit(read, reads::PASSED_OVER_BY_MODEL)?;
        let query = query.only(read);
        Ok(ask(&self.pose_for(&query)?, &query)?.with_notes(unread))
    }

    /// The model for each value of the parameter that `query` varies, or just itself.
    fn variants(&self, query: &Query) -> Result<Vec<Variant>> {
        let Some((name, values)) = &query.vary else { return Ok(vec![Variant { setting: None, model: self.clone() }]) };
        cancellable(&self.recipe.progress, || {
            let sweep = Sweep::read(self.recipe.model(), self.recipe.limits, name, values)?;
            let variant = |value| {
                let recipe = self.recipe.for_model(sweep.model_at(self.recipe.model(), value)?);
                let setting = Some((sweep.name.clone(), Cell::point(value, 10)));
                Ok(Variant { setting, model: Model { recipe, ..self.clone() } })
            };
            sweep.values.iter().map(variant).collect()
        })
    }

    /// The tables that `ask` gives for the variants, one below the other.
    fn tabulate(
        &self,
        query: &Query,
        read: &[Choice],
        ask: impl Fn(&Problem, &Query) -> Result<Table>,
    ) -> Result<Table> {
        let unread = query.admit(&[read, &[Choice::Vary]].concat(), reads::PASSED_OVER_BY_MODEL)?;
        let mut all = export::Table::default();
        let mut notes = Vec::new();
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
        Ok(Table::new(all, &[Note::list(&notes), unread].concat()))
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

    /// With `at`, the table of [`Problem::residuals_at`]; otherwise that of [`Problem::squared_residuals`]. Reads
    /// also `vary`.
    pub fn residual(&self, query: &Query) -> Result<Table> {
        self.tabulate(query, query.residual_reads(), |problem, query| match query.at {
            Some(_) => Ok(problem.residuals_at(query)?.table()),
            None => Ok(problem.squared_residuals(query)?.table()),
        })
    }

    /// The table of [`Problem::comparison`]. Reads also `vary`.
    pub fn compare(&self, query: &Query) -> Result<Table> {
        self.tabulate(query, reads::COMPARISON, |problem, query| Ok(problem.comparison(query)?.table()))
    }

    /// The table and the figure of [`Problem::hbar_curves`].
    pub fn hcurve(&self, query: &Query) -> Result<(Table, Figure)> {
        let curves = self.ask(query, reads::HBAR_CURVES, Problem::hbar_curves)?;
        Ok((curves.table(), curves.figure()))
    }

    /// The table of [`Problem::minima`].
    pub fn optimize(&self, query: &Query) -> Result<Table> {
        Ok(self.ask(query, reads::MINIMA, Problem::minima)?.table())
    }

    /// See [`Problem::pieces`].
    pub fn pieces(&self, query: &Query) -> Result<Pieces> {
        self.ask(query, reads::PIECES, Problem::pieces)
    }

    /// See [`Problem::plot`]. Reads also `vary`, against which a number is drawn as by [`Self::plot_solution`].
    pub fn plot(&self, plot: Plot, query: &Query) -> Result<Figure> {
        if plot == Plot::Solution && self.asks_for_diagram(query)? {
            let note = homotopia_syntax::Note::info("a number is drawn against the parameter, from the solution");
            return Ok(self.plot_solution(query)?.with_notes(Note::list([&note])));
        }
        if !query.space.is_empty() && query.against.is_some() {
            let help = message!["give it, as in ", Choice::Set.with("x=0")];
            return Err(Error::new("a phase portrait is taken at one place", help));
        }
        if query.space.is_empty() && query.at.is_some() && self.pose_for(query)?.posed.problem().system.is_partial() {
            let help = message!["give its range, as in ", Choice::Space.with("x=-5:5")];
            return Err(Error::new("profiles need a space variable that runs", help));
        }
        let read = if query.space.is_empty() { reads::PLOT } else { reads::FIELD_PLOT };
        let unread = query.admit(&[read, &[Choice::Vary]].concat(), reads::PASSED_OVER_BY_MODEL)?;
        let mut layers = Vec::new();
        for Variant { setting, model } in self.variants(query)? {
            let layer = model.pose_for(query)?.layer(plot, &query.only(read))?;
            layers.push(analysis::Layer { label: setting.map(|(name, value)| format!("{name} = {value}")), ..layer });
        }
        Ok(cancellable(&self.recipe.progress, || Figure::of_layers(plot, &layers, query))?.with_notes(unread))
    }

    /// See [`Problem::report`].
    pub fn report(&self, query: &Query) -> Result<Report> {
        self.ask(query, reads::REPORT, Problem::report)
    }
}
