//! Writes a series as text, LaTeX or code, term by term as it is computed.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::sync::{PoisonError, RwLock};

use homotopia_algebra::{Atom, Basis, Scalar};
use homotopia_method::Part;
use homotopia_notation::{Dialect, Factor, Formula, Magnitude, Notation};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::file::{self, LATEX_FORMULA};
use crate::monomials::{Fraction, Rounding, fractions};
use crate::{Listing, Style};

const LINE_WIDTH: usize = 100;

/// Threads share a long coefficient in pieces of this many monomials.
const MONOMIALS_AT_ONCE: usize = 64;

/// TeX holds a whole paragraph in memory, so a new one starts after this many lines of source.
const LATEX_PARAGRAPH: usize = 200;

/// Terms joined by their signs, on lines of limited width. The sign of the first is left to the caller.
struct Sum {
    dialect: Dialect,
    text: String,
    starts_negative: Option<bool>,
    line_start: usize,
}

/// What goes before a term, on a new line or not.
fn separator(dialect: Dialect, negative: bool, new_line: bool) -> &'static str {
    match (dialect, new_line) {
        (Dialect::Sympy, true) => [",\n    ", ",\n    -"][usize::from(negative)],
        (Dialect::Sympy, false) => [", ", ", -"][usize::from(negative)],
        (Dialect::Matlab, true) => [" ...\n    + ", " ...\n    - "][usize::from(negative)],
        (_, true) => ["\n    + ", "\n    - "][usize::from(negative)],
        (_, false) => [" + ", " - "][usize::from(negative)],
    }
}

impl Sum {
    fn new(dialect: Dialect) -> Self {
        Self { dialect, text: String::new(), starts_negative: None, line_start: 0 }
    }

    fn push(&mut self, negative: bool, term: &str) {
        if self.starts_negative.is_some() {
            let new_line = self.text.len() - self.line_start + term.len() > LINE_WIDTH;
            self.line_start = if new_line { self.text.len() } else { self.line_start };
            self.text.push_str(separator(self.dialect, negative, new_line));
        }
        self.starts_negative.get_or_insert(negative);
        self.text.push_str(term);
    }

    fn bracketed(&self) -> String {
        let (open, close) = match self.dialect {
            Dialect::Sympy => ("sp.Add(", ")"),
            Dialect::Latex => ("\\Bigl(", "\\Bigr)"),
            _ => ("(", ")"),
        };
        [open, if self.starts_negative == Some(true) { "-" } else { "" }, &self.text, close].concat()
    }
}

struct Printer {
    notation: Notation,
    variable: String,
    /// What the basis functions are functions of.
    argument: Formula,
    /// The arguments of a MATLAB function.
    inputs: Vec<String>,
    expand: bool,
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
                self.notation.monomial(&mut text, &magnitude, &factors);
                places.push((negative, start..text.len()));
            }
            (text, places)
        };
        let pieces: Vec<_> = (0..fraction.len()).into_par_iter().chunks(MONOMIALS_AT_ONCE).map(written).collect();
        let longest_separator = separator(sum.dialect, true, true).len();
        sum.text.reserve(pieces.iter().map(|(text, places)| text.len() + longest_separator * places.len()).sum());
        for (text, places) in pieces {
            places.into_iter().for_each(|(negative, place)| sum.push(negative, &text[place]));
        }
    }

    /// coefficient × basis.
    fn term(&self, basis: &Basis, coefficient: &Scalar) -> Sum {
        let notation = &self.notation;
        let basis: Vec<Factor> =
            basis.factors(&self.argument).iter().map(|factor| notation.factor(factor, 1)).collect();
        let fractions = fractions(coefficient, self.rounding);
        let flat = self.expand || basis.is_empty() || fractions.iter().map(Fraction::len).sum::<usize>() <= 1;
        let mut sum = Sum::new(notation.dialect());
        for fraction in &fractions {
            let below = fraction.denominator.iter().map(|(factor, k)| notation.factor(factor, *k));
            let shared: Vec<Factor> = basis.iter().filter(|_| flat).cloned().chain(below).collect();
            if self.expand || fraction.denominator.is_empty() || fraction.len() == 1 {
                self.push_monomials(&mut sum, fraction, &shared);
                continue;
            }
            let mut above = Sum::new(notation.dialect());
            self.push_monomials(&mut above, fraction, &[]);
            sum.push(false, &self.times(&above, &shared));
        }
        // Octave recurses once for each term of a flat sum.
        if flat && notation.dialect() == Dialect::Matlab && sum.line_start > 0 {
            return Sum { text: sum.bracketed(), starts_negative: Some(false), ..sum };
        }
        if flat {
            return sum;
        }
        Sum { text: self.times(&sum, &basis), starts_negative: Some(false), ..sum }
    }

    fn times(&self, sum: &Sum, factors: &[Factor]) -> String {
        let mut rest = String::new();
        self.notation.monomial(&mut rest, &Magnitude::Exact(1.into()), &factors.iter().collect::<Vec<_>>());
        match rest.strip_prefix('1').filter(|below| below.starts_with(self.notation.over())) {
            Some(below) => sum.bracketed() + below,
            None => [&sum.bracketed(), self.notation.times(), &rest].concat(),
        }
    }

    /// What goes before and after the sum.
    fn assignment(&self, name: &str, is_constant: bool, part: Part) -> (String, &'static str) {
        let (notation, arguments) =
            (&self.notation, if is_constant { Vec::new() } else { vec![Formula::name(&self.variable)] });
        let index = if let Part::Term(m) = part { Some(m) } else { None };
        let subscript = index.map(|m| Box::new(Formula::integer(m as i64)));
        let shown =
            || notation.write(&Formula::Member { name: name.to_owned(), index: subscript, arguments, implicit: false });
        let slot = notation.name(name) + &index.map(|m| format!("[{m}]")).unwrap_or_default();
        match (notation.dialect(), index) {
            (Dialect::Text, _) => (format!("\n{} = ", shown()), "\n"),
            (Dialect::Latex, _) => (format!("{LATEX_FORMULA}{} = ", shown()), "$\\par\n"),
            (Dialect::Maxima, _) => (format!("\n{slot}: "), "$\n"),
            (Dialect::Matlab, _) => {
                let cell = index.map(|m| format!("{{{}}}", m + 1)).unwrap_or_default();
                (format!("\n{}{cell} = @({}) ", notation.name(name), self.inputs.join(", ")), ";\n")
            }
            (Dialect::Maple, _) => (format!("\n{slot} := "), ":\n"),
            // Without the brackets, Mathematica would drop every line after the first.
            (Dialect::Mathematica, _) => (format!("\n{slot} = ("), ");\n"),
            (Dialect::Sympy, None) => (format!("\nseries[\"{name}\"] = sp.Add(\n    "), ",\n)\n"),
            (Dialect::Sympy, Some(_)) => {
                (format!("\nterms.setdefault(\"{name}\", []).append(sp.Add(\n    "), ",\n))\n")
            }
        }
    }

    fn write_part(&self, out: &mut dyn Write, listing: &Listing, unknown: usize, part: Part) -> io::Result<()> {
        let dialect = self.notation.dialect();
        let (open, close) = self.assignment(
            &listing.unknowns[unknown],
            listing.has_constant && unknown + 1 == listing.unknowns.len(),
            part,
        );
        out.write_all(open.as_bytes())?;
        let (mut empty, mut lines) = (true, 0);
        let write = |sum: Sum| {
            let Some(negative) = sum.starts_negative else { return Ok(()) };
            let sign = if empty { ["", "-"][usize::from(negative)] } else { separator(dialect, negative, true) };
            empty = false;
            if dialect != Dialect::Latex {
                out.write_all(sign.as_bytes())?;
                return out.write_all(sum.text.as_bytes());
            }
            for line in [sign, &sum.text].concat().split_inclusive('\n') {
                out.write_all(line.as_bytes())?;
                lines += usize::from(line.ends_with('\n'));
                if lines == LATEX_PARAGRAPH {
                    write!(out, "$\\par{LATEX_FORMULA}\\qquad{{}}")?;
                    lines = 0;
                }
            }
            Ok(())
        };
        listing.stream(unknown, part, |basis, coefficient| self.term(&basis, &coefficient), write)?;
        write!(out, "{}{close}", if empty { "0" } else { "" })
    }
}

/// Writes `listing` in `dialect`.
pub fn write_series(out: &mut dyn Write, listing: &Listing, dialect: Dialect, style: Style) -> io::Result<()> {
    let frequency = listing.unknowns.last().filter(|_| listing.oscillates).map(String::as_str);
    let symbols: BTreeSet<String> = listing
        .symbols
        .iter()
        .filter_map(Atom::name)
        .chain([&*listing.variable])
        .chain(frequency)
        .map(str::to_owned)
        .collect();
    let assigned = listing.unknowns.iter().filter(|_| dialect != Dialect::Sympy);
    let notation = Notation::new(dialect, &symbols.iter().chain(assigned).cloned().collect());
    let rounded = style.digits.map(|digits| format!(", rounded to {digits} digits")).unwrap_or_default();
    let title = format!("{} series of order {}{rounded}", listing.method.to_uppercase(), listing.order);
    file::header(title, &listing.symbols, &listing.assumed_positive, &listing.assumed_nonzero)
        .iter()
        .try_for_each(|line| file::comment(out, dialect, line))?;
    file::begin(out, &notation, &symbols)?;
    if dialect == Dialect::Sympy {
        writeln!(out, "\n{} = {{}}", if style.each { "terms" } else { "series" })?;
    }
    let rounding = style.digits.map(|digits| Rounding { digits, trim: !dialect.is_code() });
    let argument = Formula::product(frequency.into_iter().chain([&*listing.variable]).map(Formula::name));
    let others = listing.symbols.iter().filter_map(Atom::name).chain(frequency);
    let inputs = std::iter::once(&*listing.variable).chain(others).map(|name| notation.name(name)).collect();
    file::set_precision(out, dialect, style.digits)?;
    if dialect == Dialect::Matlab {
        file::comment(
            out,
            dialect,
            "Function handles in double precision, in which a series of high order can lose its digits",
        )?;
    }
    let printer = Printer {
        notation,
        variable: listing.variable.clone(),
        argument,
        inputs,
        expand: style.expand,
        rounding,
        powers: RwLock::default(),
    };
    // A frequency comes first, since the others use it.
    let count = listing.unknowns.len();
    for unknown in (0..count).map(|k| (k + count - usize::from(listing.oscillates)) % count) {
        crate::listing::parts(listing.order, style.each)
            .into_iter()
            .try_for_each(|part| printer.write_part(out, listing, unknown, part))?;
    }
    if dialect == Dialect::Sympy && style.each {
        writeln!(out, "\nseries = {{name: sp.Add(*parts) for name, parts in terms.items()}}")?;
    }
    if let (Dialect::Sympy, Some(omega)) = (dialect, frequency) {
        writeln!(
            out,
            "\nseries = {{name: u.subs({}, series[\"{omega}\"]) for name, u in series.items()}}",
            printer.notation.name(omega)
        )?;
    }
    file::end(out, dialect)
}
