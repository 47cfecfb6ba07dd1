//! The sections of a report on the method: the model, the deformation equations, the first terms and hbar.

use homotopia_analysis::{Listing, Posed};
use homotopia_export::{Block, factored_formula};
use homotopia_method::{Derivation, Line, Part};
use homotopia_notation::Formula;
use homotopia_syntax::Choice;

use super::Writer;
use crate::{Number, Problem, Query, Result};

/// The first terms are shown up to this order,
const MAX_ORDER_SHOWN: usize = 3;
/// while all of them together have at most so many monomials.
const MAX_MONOMIALS_SHOWN: usize = 90;
/// The digits of the optimal hbar.
pub(super) const HBAR_DIGITS: usize = 6;

impl Writer<'_> {
    pub fn model(&mut self, text: &str) {
        self.heading("Model");
        self.blocks.push(Block::Verbatim(text.trim_end().to_owned()));
        for note in self.notes.clone() {
            self.remark("Note", &note);
        }
    }

    pub fn deformation_equations(&mut self, posed: &Posed) {
        self.heading("Deformation equations");
        for section in Derivation::new(posed.problem(), 0).sections {
            self.blocks.push(Block::Equations { lead: section.lead, lines: section.lines });
            self.paragraphs(section.remark.as_slice());
        }
    }

    /// The terms after the initial approximation, which the derivation has given.
    pub fn first_terms(&mut self, posed: &Posed) -> Result<()> {
        let (problem, mut lines, mut monomials) = (posed.problem(), Vec::new(), 0);
        for m in 1..=self.order.min(MAX_ORDER_SHOWN) {
            let series = Listing::exact(posed, m)?;
            let terms: Vec<_> = (0..series.unknowns.len()).map(|k| series.function(k, Part::Term(m))).collect();
            monomials += terms.iter().flat_map(|u| u.terms()).map(|(_, c)| c.term_count()).sum::<usize>();
            if m > 1 && monomials > MAX_MONOMIALS_SHOWN {
                break;
            }
            for (unknown, u) in problem.unknowns().all().zip(terms) {
                let mut left = problem.member(unknown);
                if let Formula::Member { index, implicit, .. } = &mut left {
                    (*index, *implicit) = (Some(Box::new(Formula::integer(m as i64))), false);
                }
                lines.push(Line { left, right: factored_formula(&u, &series.basis_argument(), None), from: None });
            }
            // A term is no smaller than the one before.
            if 2 * monomials > MAX_MONOMIALS_SHOWN {
                break;
            }
        }
        if !lines.is_empty() {
            self.heading("First terms");
            self.blocks.push(Block::Equations { lead: "Solving these equations in turn gives".to_owned(), lines });
        }
        Ok(())
    }

    /// The hbar-curve and the optimum. Gives `problem` with the best value for each free hbar.
    pub fn choice_of_hbar(&mut self, problem: &Problem) -> Result<Posed> {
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
}
