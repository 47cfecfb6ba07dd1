//! Writes a series as text, LaTeX or code, term by term as it is computed.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::sync::{PoisonError, RwLock};

use homotopia_algebra::{Atom, Basis, Scalar};
use homotopia_analysis::{Listing, Parts};
use homotopia_method::Part;
use homotopia_notation::{Content, Entry, Factor, Formula, LongSum, Magnitude, Notation, SeriesFile, Signs, Target};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::factored::FactoredCoefficient;
use crate::file;
use crate::monomials::{Fraction, Rounding, fractions};
use crate::stream::stream;
use crate::{Coefficients, Style};

const LINE_WIDTH: usize = 100;

/// Threads share a long coefficient in pieces of this many monomials.
const MONOMIALS_AT_ONCE: usize = 64;

/// Terms joined by their signs, on lines of limited width. The sign of the first is left to the caller.
struct Sum {
    layout: LongSum,
    text: String,
    starts_negative: Option<bool>,
    line_start: usize,
}

impl Sum {
    fn new(layout: LongSum) -> Self {
        Self { layout, text: String::new(), starts_negative: None, line_start: 0 }
    }

    fn push(&mut self, negative: bool, term: &str) {
        if self.starts_negative.is_some() {
            let new_line = self.text.len() - self.line_start + term.len() > LINE_WIDTH;
            self.line_start = if new_line { self.text.len() } else { self.line_start };
            let Signs { plus, minus } = if new_line { self.layout.new_line } else { self.layout.same_line };
            self.text.push_str(if negative { minus } else { plus });
        }
        self.starts_negative.get_or_insert(negative);
        self.text.push_str(term);
    }

    fn bracketed(&self) -> String {
        let LongSum { open, close, .. } = self.layout;
        [open, if self.starts_negative == Some(true) { "-" } else { "" }, &self.text, close].concat()
    }
}

struct Printer {
    notation: Notation,
    file: SeriesFile,
    layout: LongSum,
    /// What the basis functions are functions of.
    argument: Formula,
    coefficients: Coefficients,
    rounding: Option<Rounding>,
    /// The powers of atoms that have been written.
    powers: RwLock<FxHashMap<(Atom, i32), Factor>>,
}

impl Printer {
    fn power(&self, atom: &Atom, exponent: i32) -> Factor {
        let key = (atom.clone(), exponent);
        if let Some(known) = self.powers.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
            return known.clone();
        }
        let (base, exponent) = atom.power_formula(exponent);
        let factor = self.notation.factor(&base, exponent);
        self.powers.write().unwrap_or_else(PoisonError::into_inner).insert(key, factor.clone());
        factor
    }

    /// Adds each monomial of `fraction`, times `shared`, to `sum`.
    fn push_monomials(&self, sum: &mut Sum, fraction: &Fraction, shared: &[Factor]) {
        let mut powers: Vec<FxHashMap<i32, Factor>> = vec![FxHashMap::default(); fraction.atoms().len()];
        for (atom, e) in (0..fraction.len()).flat_map(|k| fraction.powers(k)) {
            powers[atom].entry(e).or_insert_with(|| self.power(&fraction.atoms()[atom], e));
        }
        let written = |monomials: Vec<usize>| {
            let (mut text, mut factors, mut places) = (String::new(), Vec::new(), Vec::new());
            for k in monomials {
                let (start, (negative, magnitude)) = (text.len(), fraction.number(k));
                factors.clear();
                factors.extend(fraction.powers(k).map(|(atom, e)| &powers[atom][&e]).chain(shared));
                self.notation.target().monomial(&mut text, &magnitude, &factors);
                places.push((negative, start..text.len()));
            }
            (text, places)
        };
        let pieces: Vec<_> = (0..fraction.len()).into_par_iter().chunks(MONOMIALS_AT_ONCE).map(written).collect();
        let longest_separator = self.layout.new_line.minus.len();
        sum.text.reserve(pieces.iter().map(|(text, places)| text.len() + longest_separator * places.len()).sum());
        for (text, places) in pieces {
            places.into_iter().for_each(|(negative, place)| sum.push(negative, &text[place]));
        }
    }

    /// coefficient × basis, as a fraction, its long sums and the basis function.
    fn factored_term(&self, basis: &Basis, coefficient: &Scalar) -> Sum {
        let (notation, target) = (&self.notation, self.notation.target());
        let factored = FactoredCoefficient::new(coefficient, self.rounding);
        let (basis, mut term) = (basis.factors(&self.argument), Sum::new(self.layout));
        if factored.long_sums.is_empty() {
            let (negative, size) = factored.times(basis).unsigned();
            term.push(negative, &notation.write_factor(&size));
            return term;
        }
        let long_sum = |terms: Vec<Formula>| {
            let mut sum = Sum::new(self.layout);
            terms
                .into_iter()
                .map(Formula::unsigned)
                .for_each(|(negative, size)| sum.push(negative, &notation.write(&size)));
            sum.bracketed()
        };
        let (negative, fraction) = factored.fraction.unsigned();
        let factors = (!fraction.is(1)).then(|| notation.write_factor(&fraction)).into_iter();
        let factors = factors.chain(factored.long_sums.into_iter().map(long_sum));
        let factors: Vec<String> = factors.chain(basis.iter().map(|factor| notation.write_factor(factor))).collect();
        term.push(negative, &factors.join(target.times()));
        term
    }

    /// coefficient × basis.
    fn term(&self, basis: &Basis, coefficient: &Scalar) -> Sum {
        if self.coefficients == Coefficients::Factored {
            return self.factored_term(basis, coefficient);
        }
        let (notation, expand) = (&self.notation, self.coefficients == Coefficients::Expanded);
        let basis: Vec<Factor> =
            basis.factors(&self.argument).iter().map(|factor| notation.factor(factor, 1)).collect();
        let fractions = fractions(coefficient, self.rounding);
        let flat = expand || basis.is_empty() || fractions.iter().map(Fraction::len).sum::<usize>() <= 1;
        let mut sum = Sum::new(self.layout);
        for fraction in &fractions {
            let below = fraction.denominator.iter().map(|(factor, k)| notation.factor(factor, *k));
            let shared: Vec<Factor> = basis.iter().filter(|_| flat).cloned().chain(below).collect();
            if expand || fraction.denominator.is_empty() || fraction.len() == 1 {
                self.push_monomials(&mut sum, fraction, &shared);
                continue;
            }
            let mut above = Sum::new(self.layout);
            self.push_monomials(&mut above, fraction, &[]);
            sum.push(false, &self.times(&above, &shared));
        }
        if flat && self.layout.grouped && sum.line_start > 0 {
            return Sum { text: sum.bracketed(), starts_negative: Some(false), ..sum };
        }
        if flat {
            return sum;
        }
        Sum { text: self.times(&sum, &basis), starts_negative: Some(false), ..sum }
    }

    fn times(&self, sum: &Sum, factors: &[Factor]) -> String {
        let mut rest = String::new();
        self.notation.target().monomial(&mut rest, &Magnitude::Exact(1.into()), &factors.iter().collect::<Vec<_>>());
        match rest.strip_prefix('1').filter(|below| below.starts_with(self.notation.target().over())) {
            Some(below) => sum.bracketed() + below,
            None => [&sum.bracketed(), self.notation.target().times(), &rest].concat(),
        }
    }

    fn entry(&self, listing: &Listing, unknown: usize, part: Part) -> Entry<'_> {
        let is_constant = listing.constant.is_some() && unknown + 1 == listing.unknowns.len();
        let index = if let Part::Term(m) = part { Some(m) } else { None };
        let label = self.notation.write(&Formula::Member {
            name: listing.unknowns[unknown].clone(),
            index: index.map(|m| Box::new(Formula::integer(m as i64))),
            arguments: if is_constant { Vec::new() } else { vec![listing.argument()] },
            implicit: false,
        });
        Entry { unknown: &self.file.unknowns[unknown], index, label }
    }

    fn write_part(&self, out: &mut dyn Write, listing: &Listing, unknown: usize, part: Part) -> io::Result<()> {
        let frame = self.notation.target().entry(&self.file, &self.entry(listing, unknown, part));
        out.write_all(frame.open.as_bytes())?;
        let (mut empty, mut lines) = (true, 0);
        let write = |sum: Sum| {
            let Some(negative) = sum.starts_negative else { return Ok(()) };
            let Signs { plus, minus } = if empty { Signs { plus: "", minus: "-" } } else { self.layout.new_line };
            let sign = if negative { minus } else { plus };
            empty = false;
            let Some((lines_between, pause)) = self.layout.pause else {
                out.write_all(sign.as_bytes())?;
                return out.write_all(sum.text.as_bytes());
            };
            for line in [sign, &sum.text].concat().split_inclusive('\n') {
                out.write_all(line.as_bytes())?;
                lines += usize::from(line.ends_with('\n'));
                if lines == lines_between {
                    out.write_all(pause.as_bytes())?;
                    lines = 0;
                }
            }
            Ok(())
        };
        stream(&listing.terms(unknown, part), |basis, coefficient| self.term(&basis, &coefficient), write)?;
        write!(out, "{}{}", if empty { "0" } else { "" }, frame.close)
    }
}

/// Writes `listing` for `target`.
pub fn write_series(
    out: &mut dyn Write,
    listing: &Listing,
    target: &'static dyn Target,
    style: Style,
) -> io::Result<()> {
    let frequency = listing.frequency();
    let inputs: Vec<&str> =
        std::iter::once(&*listing.variable).chain(listing.symbols.iter().filter_map(Atom::name)).collect();
    let symbols: BTreeSet<String> = inputs.iter().copied().chain(frequency).map(str::to_owned).collect();
    let assigned = listing.unknowns.iter().filter(|_| target.assigns_unknowns());
    let functions = listing.symbols.iter().filter_map(Atom::function_name).map(str::to_owned);
    let notation = Notation::new(target, &symbols.iter().chain(assigned).cloned().chain(functions).collect());
    let file = SeriesFile {
        inputs: notation.names(inputs),
        unknowns: notation.names(&listing.unknowns),
        frequency: frequency.map(|name| notation.name(name)),
        order: listing.order,
        content: if style.parts == Parts::Each { Content::Terms } else { Content::Sums },
    };

    let rounded = style.digits.map(|digits| format!(", rounded to {digits} digits")).unwrap_or_default();
    let title = format!("{} series of order {}{rounded}", file::method_title(&listing.method), listing.order);
    let header = file::header(title, &listing.symbols, &listing.assumed_positive, &listing.assumed_nonzero);
    file::comments(out, target, &header)?;
    let (outer, inner) = (notation.file(&symbols), target.series(&file));
    let precision = style.digits.map(|digits| target.precision(digits)).unwrap_or_default();
    let working = target.working_precision(file::working_digits(style.digits, listing.order));
    write!(out, "{}{precision}{working}{}", outer.open, inner.open)?;

    let printer = Printer {
        notation,
        file,
        layout: target.long_sum(),
        argument: listing.basis_argument(),
        coefficients: style.coefficients,
        rounding: style.digits.map(|digits| Rounding { digits, trim: !target.is_code() }),
        powers: RwLock::default(),
    };
    // A frequency comes first, since the others use it.
    let count = listing.unknowns.len();
    let unknowns = (0..count).map(|k| (k + count - usize::from(listing.frequency().is_some())) % count);
    let entries =
        unknowns.flat_map(|unknown| style.parts.up_to(listing.order).into_iter().map(move |part| (unknown, part)));
    file::equations(out, target, entries, |out, (unknown, part)| printer.write_part(out, listing, unknown, part))?;
    write!(out, "{}{}", inner.close, outer.close)
}
