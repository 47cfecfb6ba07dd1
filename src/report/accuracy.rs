//! The sections of a report on the series at its chosen hbar: the result, the residual and the error.

use homotopia_analysis::Comparison;
use homotopia_export::{Block, Cell, Table};
use homotopia_question::Quantity;
use homotopia_syntax::Choice;

use super::Writer;
use super::method::HBAR_DIGITS;

use crate::reading::Reading;
use crate::{Note, Plot, Problem, Query, Result};

/// About so many orders have their residual listed.
const MAX_RESIDUAL_ROWS: usize = 12;
/// A table of the comparison has so many unknowns.
const UNKNOWNS_ABREAST: usize = 2;

impl Writer<'_> {
    /// The query with the order of the report, and of its other choices those in `read`.
    fn asking(&self, read: &[Choice]) -> Query {
        self.query.only(read).order(self.order)
    }

    /// Starts the first section by saying which series it is about.
    pub fn result(&mut self, problem: &Problem) {
        let posed = problem.posed.problem();
        let mut hbars: Vec<_> = posed.equations.iter().map(|e| Cell::given(&e.hbar, HBAR_DIGITS).to_string()).collect();
        if hbars.iter().all(|hbar| *hbar == hbars[0]) {
            hbars.truncate(1);
        }
        let text = match posed.method {
            homotopia_method::Method::Taylor => format!("The series is taken to degree {}.", self.order),
            _ => format!("The series is taken to order {}, with hbar = {}.", self.order, hbars.join(", ")),
        };
        self.in_result(|writer| {
            writer.heading("Result");
            writer.paragraphs(&[text]);
        });
    }

    pub fn residual(&mut self, problem: &Problem) {
        self.heading("Residual");
        let plain = self.asking(&[Choice::Over]);
        let step = self.order.div_ceil(MAX_RESIDUAL_ROWS).max(1);
        let orders: Vec<usize> = (0..=self.order).rev().step_by(step).collect();
        self.table(problem.squared_residuals(&plain.orders(&orders).digits(4)).map(|rows| rows.table()));
        if self.query.space.len() < 2 {
            self.figure(problem.plot(Plot::Residual, &self.asking(&[Choice::Over, Choice::Space])), "The residual.");
        }
    }

    /// The series of a PDE over space and time, beside the exact solution if the model has one.
    pub fn field(&mut self, problem: &Problem) -> Result<()> {
        self.heading("The series in space and time");
        let whole = self.asking(&[Choice::Over, Choice::Space]);
        let interval = Reading { query: &whole, posed: &problem.posed, default_order: self.order }.shown_interval()?;
        let times: Vec<String> = interval.grid(2)?.iter().map(|point| point.formula().to_string()).collect();
        let at_times = self.asking(&[Choice::Space]).at(&times.join(","));
        let map = if whole.space.len() < 2 { whole.clone() } else { at_times.clone().at(&times[2]) };
        let table = Query { digits: self.query.digits, ..at_times.clone().at(&times[1..].join(",")) };
        let compared = Query { over: whole.over.clone(), tolerance: self.query.tolerance.clone(), ..table.clone() };
        let comparison = problem.comparison(&compared).map(|comparison| comparison.table());
        let has_exact = comparison.is_ok();
        let mut table = comparison.or_else(|_| problem.values(&table).map(|values| values.table()));
        self.in_result(|writer| {
            if let Ok(table) = &mut table {
                writer.paragraphs(&std::mem::take(&mut table.content.findings));
                let verdict: Option<&Note> = table.notes().last().filter(|note| !has_exact && !note.is_warning());
                verdict.into_iter().for_each(|note| writer.remark("Note", note));
                writer.warnings(table.notes());
            }
            writer.figure(problem.plot(Plot::Solution, &map), "The series.");
        });
        if whole.space.len() == 1 {
            self.figure(problem.plot(Plot::Solution, &at_times), "Profiles at the start, the middle and the end.");
        }
        self.table(table);
        if has_exact {
            self.figure(problem.plot(Plot::Error, &map), "The distance from the exact solution.");
        }
        Ok(())
    }

    /// The numbers that a paper quotes: those that the conditions leave open, or else the values at the end.
    fn quoted_numbers(&self, problem: &Problem, whole: &Comparison) -> Result<Table> {
        let system = &problem.posed.problem().system;
        let open = if system.domain().end().is_some() { Quantity::open_at_start(system) } else { Vec::new() };
        let numbers = [Quantity::constants(system), open].concat();
        if numbers.is_empty() {
            return Ok(Table::of_last_point(whole));
        }
        let query = self.asking(&[Choice::Over, Choice::Digits]).at(&system.domain().start().to_string());
        let query = numbers.iter().fold(query, |query, number| query.of(&number.label.to_string()));
        Ok(Table::of_numbers(&problem.comparison(&query)?.content))
    }

    pub fn comparison(&mut self, problem: &Problem) {
        let plain = self.asking(&[Choice::Over]);
        // It comes first, since its solve on the finest grid serves all that follows.
        let comparison = problem.comparison(&self.asking(&[Choice::Over, Choice::Tolerance, Choice::Digits]));
        let compared = comparison.as_ref().ok().map(|comparison| (comparison.content.clone(), comparison.table()));
        self.in_result(|writer| {
            if let Some((whole, table)) = &compared {
                writer.blocks.extend(writer.quoted_numbers(problem, whole).ok().map(Block::Table));
                writer.paragraphs(&[table.findings().join(" ")]);
                writer.warnings(table.notes());
            }
            writer.figure(problem.plot(Plot::Solution, &plain), "The series, with the numerical solution as markers.");
        });
        self.heading("Comparison with a numerical solution");
        if let Some(comparison) = self.or_left_out(comparison) {
            self.blocks.extend(Table::in_groups(&comparison.content, UNKNOWNS_ABREAST).into_iter().map(Block::Table));
        }
        let caption = "The error of the series, where the numerical solution resolves it.";
        self.figure(problem.plot(Plot::Error, &plain), caption);
    }
}
