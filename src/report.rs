//! The whole of a paper's computation in one document.

use std::io::Write;

use homotopia_analysis::{Comparison, Listing, Posed, curve_precision};
use homotopia_export::{Block, Cell, Document};
use homotopia_figure::Image;
use homotopia_method::{Derivation, Line, Part};
use homotopia_notation::Formula;
use homotopia_syntax::Choice;

use crate::problem::COMPARED_STEPS;
use crate::query::reads;
use crate::request::Request;
use crate::{Error, Figure, Format, Note, Number, Plot, Problem, Query, Result, Table, Wording, with_deep_stack};

/// The first terms are shown up to this order,
const MAX_ORDER_SHOWN: usize = 3;
/// while each has at most so many monomials.
const MAX_MONOMIALS_SHOWN: usize = 80;
/// About so many orders have their residual listed.
const MAX_RESIDUAL_ROWS: usize = 12;
/// The digits of the optimal hbar.
const HBAR_DIGITS: usize = 6;

/// The model, its deformation equations and first terms, the choice of hbar, and the error.
#[derive(Clone, Debug)]
pub struct Report {
    document: Document,
    notes: Vec<Note>,
}

/// A file name that LaTeX takes as it is.
fn figure_file(stem: &str, k: usize) -> String {
    format!("{}-figure-{}.pdf", stem.replace(|c: char| !c.is_ascii_alphanumeric(), "-"), k + 1)
}

impl Report {
    /// What was assumed, and what calls for care.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Writes one HTML file that works offline, or a LaTeX document that includes the files of [`Self::figures`].
    pub fn write(&self, out: &mut dyn Write, format: Format, stem: &str) -> Result<()> {
        format.require("a report", |format| {
            matches!(format, Format::Html | Format::Latex | Format::LatexDocument).then_some(())
        })?;
        with_deep_stack(|| match format {
            Format::Html => Ok(self.document.write_html(out)?),
            _ => Ok(self.document.write_latex(out, |k| figure_file(stem, k))?),
        })
    }

    /// The name and the bytes of each PDF that belongs beside the LaTeX document. The names start from `stem`.
    pub fn figures(&self, stem: &str) -> Result<Vec<(String, Vec<u8>)>> {
        let drawn =
            self.document.figures().enumerate().map(|(k, figure)| Ok((figure_file(stem, k), figure.draw(Image::Pdf)?)));
        drawn.collect::<std::result::Result<_, String>>().map_err(|cause| Error::new(cause, "write the report as HTML"))
    }
}

/// Puts a report together, section by section.
struct Writer<'a> {
    query: &'a Query,
    order: usize,
    wording: Wording,
    blocks: Vec<Block>,
    notes: Vec<Note>,
}

impl Writer<'_> {
    fn heading(&mut self, text: &str) {
        self.blocks.push(Block::Heading(text.to_owned()));
    }

    fn remark(&mut self, kind: &str, note: &Note) {
        self.blocks.push(Block::Paragraph(format!("{kind}: {}.", note.clone().worded(self.wording).text())));
    }

    /// Gives the part, or says why it is missing.
    fn or_left_out<T>(&mut self, part: Result<T>) -> Option<T> {
        let error = match part {
            Ok(part) => return Some(part),
            Err(error) => error.worded(self.wording),
        };
        let text = format!("Left out, since {}.", error.message());
        self.blocks.push(Block::Paragraph(text.clone()));
        let warning = Note::list([&homotopia_syntax::Note::warning(text)]).remove(0);
        if !self.notes.contains(&warning) {
            self.notes.push(warning);
        }
        None
    }

    /// Adds the warnings among `notes` that the report does not have yet.
    fn warnings(&mut self, notes: &[Note]) {
        for note in notes {
            if note.is_warning() && !self.notes.contains(note) {
                self.remark("Warning", note);
                self.notes.push(note.clone());
            }
        }
    }

    fn table(&mut self, table: Result<Table>) {
        if let Some(table) = self.or_left_out(table) {
            self.blocks.push(Block::Table(table.content.clone()));
            self.warnings(table.notes());
        }
    }

    fn figure(&mut self, figure: Result<Figure>, caption: &str) {
        if let Some(Figure { content, notes }) = self.or_left_out(figure) {
            if !content.is_blank() {
                self.blocks.push(Block::Figure(content, caption.to_owned()));
            }
            self.warnings(&notes);
        }
    }

    fn model(&mut self, text: &str) {
        self.heading("Model");
        self.blocks.push(Block::Verbatim(text.trim_end().to_owned()));
        for note in self.notes.clone() {
            self.remark("Note", &note);
        }
    }

    fn deformation_equations(&mut self, posed: &Posed) {
        self.heading("Deformation equations");
        for section in Derivation::new(posed.problem(), 0).sections {
            self.blocks.push(Block::Subheading(section.title));
            self.blocks.extend(section.remark.map(Block::Paragraph));
            self.blocks.push(Block::Equations(section.lines));
        }
    }

    fn first_terms(&mut self, posed: &Posed) -> Result<()> {
        self.heading("First terms");
        let (problem, mut lines) = (posed.problem(), Vec::new());
        for m in 0..=self.order.min(MAX_ORDER_SHOWN) {
            let series = Listing::exact(posed, m)?;
            let terms: Vec<_> = (0..series.unknowns.len()).map(|k| series.function(k, Part::Term(m))).collect();
            let monomials = terms.iter().map(|u| u.terms().iter().map(|(_, c)| c.term_count()).sum::<usize>());
            if m > 1 && monomials.max() > Some(MAX_MONOMIALS_SHOWN) {
                break;
            }
            for (unknown, u) in problem.unknowns().all().zip(terms) {
                let mut left = problem.member(unknown);
                if let Formula::Member { index, implicit, .. } = &mut left {
                    (*index, *implicit) = (Some(Box::new(Formula::integer(m as i64))), false);
                }
                lines.push(Line { left, right: u.formula(problem.variable()), from: None });
            }
        }
        self.blocks.push(Block::Equations(lines));
        Ok(())
    }

    /// The hbar-curve and the optimum. Gives `problem` with the best value for each free hbar.
    fn choice_of_hbar(&mut self, problem: &Problem) -> Result<Posed> {
        if problem.posed.with_free_hbar()?.free_hbars().is_empty() {
            return Ok(problem.posed.clone());
        }
        self.heading("Choice of hbar");
        let curves = problem.hbar_curves(&Query { tolerance: None, ..self.query.clone() });
        if let Some(curves) = self.or_left_out(curves) {
            let shading = if curves.region().is_some() { " The valid region is shaded." } else { "" };
            self.figure(Ok(curves.figure()), &format!("The hbar-curve.{shading}"));
            self.blocks.extend(curves.table().findings().iter().cloned().map(Block::Paragraph));
        }
        self.blocks.push(Block::Subheading("Optimal hbar".to_owned()));
        let minima = problem.minima(&self.query.only(&[Choice::Over]).order(self.order).digits(HBAR_DIGITS));
        let Some(minima) = self.or_left_out(minima) else { return Ok(problem.posed.clone()) };
        self.table(Ok(minima.table()));
        let best = minima.list().remove(0).hbars;
        Ok(problem.posed.with_hbar_values(minima.names().iter().cloned().zip(best.iter().map(Number::to_string)))?)
    }

    fn residual(&mut self, problem: &Problem) {
        let (order, equations) = (self.order, &problem.posed.problem().equations);
        let mut hbars: Vec<String> = equations.iter().map(|e| Cell::given(&e.hbar, HBAR_DIGITS).to_string()).collect();
        hbars.dedup();
        self.heading("Residual");
        self.blocks
            .push(Block::Paragraph(format!("From here on the order is {order}, and hbar = {}.", hbars.join(", "))));
        let plain = self.query.only(&[Choice::Over]).order(order);
        let orders: Vec<usize> = (0..=order).rev().step_by(order.div_ceil(MAX_RESIDUAL_ROWS).max(1)).collect();
        self.table(problem.squared_residuals(&plain.clone().orders(&orders).digits(4)).map(|rows| rows.table()));
        let plain = if self.query.space.len() == 1 {
            self.query.only(&[Choice::Over, Choice::Space]).order(order)
        } else {
            plain
        };
        if self.query.space.len() < 2 {
            self.figure(problem.plot(Plot::Residual, &plain), "The residual.");
        }
    }

    /// The series of a PDE over space and time, beside the exact solution if the model has one.
    fn field(&mut self, problem: &Problem) -> Result<()> {
        self.heading("The series in space and time");
        let whole = self.query.only(&[Choice::Over, Choice::Space]).order(self.order);
        let interval = Request { query: &whole, posed: &problem.posed, default_order: self.order }.shown_interval()?;
        let times: Vec<String> = interval.grid(2)?.iter().map(|point| point.formula().to_string()).collect();
        let at_times = self.query.only(&[Choice::Space]).order(self.order).at(&times.join(","));
        let map = if whole.space.len() < 2 { whole.clone() } else { at_times.clone().at(&times[2]) };
        if whole.space.len() == 1 {
            self.figure(problem.plot(Plot::Solution, &at_times), "Profiles at the start, the middle and the end.");
        }
        self.figure(problem.plot(Plot::Solution, &map), "The series.");
        let table = Query { digits: self.query.digits, ..at_times.at(&times[1..].join(",")) };
        let compared = Query { over: whole.over, tolerance: self.query.tolerance.clone(), ..table.clone() };
        match problem.comparison(&compared) {
            Ok(comparison) => {
                self.table(Ok(comparison.table()));
                self.figure(problem.plot(Plot::Error, &map), "The distance from the exact solution.");
            }
            Err(_) => {
                let values = problem.values(&table);
                let verdicts =
                    values.iter().flat_map(|own| own.notes().last()).filter(|note| !note.is_warning()).cloned();
                let verdicts: Vec<Note> = verdicts.collect();
                self.table(values.map(|values| values.table()));
                verdicts.iter().for_each(|note| self.remark("Note", note));
            }
        }
        Ok(())
    }

    fn comparison(&mut self, problem: &Problem) -> Result<()> {
        self.heading("Comparison with a numerical solution");
        let plain = self.query.only(&[Choice::Over]).order(self.order);
        let request = Request { query: &plain, posed: &problem.posed, default_order: self.order };
        let interval = request.shown_interval()?;
        // One solve, on the finest grid, serves all that follows. If it fails, each part says so.
        let points = Comparison::sampled_points(&interval, &interval.grid(COMPARED_STEPS)?)?;
        problem.posed.numerical(&request.columns()?, &points, Comparison::GOAL).ok();

        self.figure(problem.plot(Plot::Solution, &plain), "The series, with the numerical solution as markers.");
        let posed = problem.posed.problem();
        for (k, name) in posed.names().into_iter().enumerate() {
            let query = self.query.only(&[Choice::Over, Choice::Tolerance, Choice::Digits]).order(self.order).of(name);
            let is_constant = k >= posed.equations.len();
            let query = if is_constant { query.at(&posed.domain().start().to_string()) } else { query };
            self.table(problem.comparison(&query).map(|comparison| comparison.table()));
        }
        let caption = "The error of the series, where the numerical solution resolves it.";
        self.figure(problem.plot(Plot::Error, &plain), caption);
        Ok(())
    }
}

impl Problem {
    /// A report on the series `over` an interval. A free hbar gets its optimal value.
    ///
    /// Reads also `order`, `digits`, `tolerance` for the comparison, and for the hbar-curve `of`, `orders`, `range` and
    /// `points`.
    pub fn report(&self, query: &Query) -> Result<Report> {
        query.refuse_all_but(reads::REPORT)?;
        self.work(|| self.placed(query, None))?.report_at_places(query)
    }

    fn report_at_places(&self, query: &Query) -> Result<Report> {
        self.work(|| {
            self.posed.require_numbers()?;
            // A fault in the query is an error, and not a part that is left out.
            let request = Request { query, posed: &self.posed, default_order: self.order };
            request.shown_interval()?.finite_end()?;
            request.digits()?;
            request.quantities()?;
            let order = request.order();
            self.posed.reserve(curve_precision(order));

            let source = self.posed.recipe().model().source();
            let mut writer = Writer { query, order, wording: self.wording, blocks: Vec::new(), notes: self.notes() };
            writer.model(&source.text);
            writer.deformation_equations(&self.posed);
            writer.first_terms(&self.posed)?;
            let tuned = Self { posed: writer.choice_of_hbar(self)?.numeric()?, ..self.clone() };
            writer.residual(&tuned);
            match self.posed.problem().system.is_partial() {
                true => writer.field(&tuned)?,
                false => writer.comparison(&tuned)?,
            }

            let path = source.name.to_string();
            let name =
                std::path::Path::new(&path).file_name().map_or(path.as_str().into(), |name| name.to_string_lossy());
            let document = Document { title: format!("Homotopy analysis of {name}"), blocks: writer.blocks };
            Ok(Report { document, notes: writer.notes })
        })
    }
}
