//! The stored form of a series. `docs/exports.md` describes it.

use std::collections::BTreeMap;
use std::io::{self, Write};

use homotopia_algebra::{Atom, Basis, Coefficient, Function, Scalar};
use homotopia_analysis::{Body, Listing, Parts};
use homotopia_method::{ConstantKind, Limits, Part, Reader};
use homotopia_notation::Magnitude;
use homotopia_syntax::{Choice, Diagnostic, Result, message};
use serde::ser::SerializeSeq;
use serde::{Deserialize, Serialize, Serializer};

use crate::factored::FactoredCoefficient;
use crate::monomials::{Fraction, Rounding, fractions};
use crate::stream::stream;
use crate::{Coefficients, Style};

const FORMAT: &str = "homotopia-series";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Stamp {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct Document<Terms> {
    #[serde(flatten)]
    stamp: Stamp,
    method: String,
    variable: String,
    /// The t0 of a series in powers of t - t0, unless that is 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    centre: Option<String>,
    /// What the last unknown is, if it is no function.
    constant: Option<StoredConstant>,
    order: usize,
    digits: Option<usize>,
    symbols: Vec<Symbol>,
    assumed_nonzero: Vec<String>,
    assumed_positive: Vec<String>,
    series: Vec<Entry<Terms>>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredConstant {
    Unknown,
    Frequency,
}

#[derive(Serialize, Deserialize)]
struct Symbol {
    name: String,
    range: Option<(String, String)>,
    /// What it is in a PDE, if it is no parameter.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    role: Option<Role>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Role {
    Coordinate,
    Function,
}

#[derive(Serialize, Deserialize)]
struct Entry<Terms> {
    unknown: String,
    /// The m of u_m, or none for the sum.
    index: Option<usize>,
    terms: Terms,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Phase {
    Cos,
    Sin,
}

/// coefficient × t^power exp(rate t) phase(frequency t).
#[derive(Serialize, Deserialize)]
struct Term {
    power: String,
    rate: String,
    frequency: String,
    phase: Phase,
    coefficient: Vec<Monomial>,
    /// The same coefficient as a product, in the model language. It is not read back.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    factored: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Monomial {
    number: String,
    factors: BTreeMap<String, i32>,
}

/// The terms of one entry, computed as they are written.
struct Lazy<'a>(&'a Listing, usize, Part, Style);

impl Serialize for Lazy<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let &Self(listing, unknown, part, style) = self;
        let rounding = style.digits.map(|digits| Rounding { digits, trim: false });
        let is_factored = style.coefficients == Coefficients::Factored;
        let render = |Basis { wave, power }, c| {
            let wave = wave.as_deref().cloned().unwrap_or_default();
            Term {
                power: power.to_string(),
                rate: wave.rate.to_string(),
                frequency: wave.frequency.to_string(),
                phase: if wave.sine { Phase::Sin } else { Phase::Cos },
                coefficient: fractions(&c, rounding).into_iter().flat_map(monomials).collect(),
                factored: is_factored.then(|| FactoredCoefficient::new(&c, rounding).times(Vec::new()).to_string()),
            }
        };
        let mut terms = serializer.serialize_seq(None)?;
        stream(&listing.terms(unknown, part), render, |term| terms.serialize_element(&term))?;
        terms.end()
    }
}

fn monomials(fraction: Fraction) -> Vec<Monomial> {
    let atoms: Vec<String> = fraction.atoms().iter().map(|atom| atom.formula().to_string()).collect();
    let below: Vec<(String, i32)> = fraction.denominator.iter().map(|(factor, k)| (factor.to_string(), *k)).collect();
    let stored = |k: usize| {
        let (negative, magnitude) = fraction.number(k);
        let sign = if negative { "-" } else { "" };
        let number = match magnitude {
            Magnitude::Exact(number) => format!("{sign}{number}"),
            Magnitude::Rounded(number) => format!("{sign}{number}"),
        };
        let powers = fraction.powers(k).map(|(atom, e)| (atoms[atom].clone(), e));
        Monomial { number, factors: powers.chain(below.iter().cloned()).collect() }
    };
    (0..fraction.len()).map(stored).collect()
}

/// Writes `listing` as JSON.
pub fn write_series_json(out: &mut dyn Write, listing: &Listing, style: Style) -> io::Result<()> {
    let symbol = |atom: &Atom| Symbol {
        name: atom.function_name().map_or_else(|| atom.formula().to_string(), str::to_owned),
        role: atom.function_name().map(|_| Role::Function).or(atom.is_coordinate().then_some(Role::Coordinate)),
        range: atom.range().map(|(low, high)| (low.to_string(), high.to_string())),
    };
    // A function and its derivatives have one name.
    let mut symbols: Vec<Symbol> = listing.symbols.iter().map(symbol).collect();
    symbols.dedup_by(|a, b| a.name == b.name);
    let entries = listing.unknowns.iter().enumerate().flat_map(|(k, name)| {
        style.parts.up_to(listing.order).into_iter().map(move |part| Entry {
            unknown: name.clone(),
            index: (style.parts == Parts::Each).then_some(part.order()),
            terms: Lazy(listing, k, part, style),
        })
    });
    let document = Document {
        stamp: Stamp { format: FORMAT.to_owned(), version: VERSION },
        method: listing.method.clone(),
        variable: listing.variable.clone(),
        centre: (!listing.centre.is_zero()).then(|| listing.centre.to_string()),
        constant: listing.constant.map(|kind| match kind {
            ConstantKind::Eigenvalue => StoredConstant::Unknown,
            ConstantKind::Frequency => StoredConstant::Frequency,
        }),
        order: listing.order,
        digits: style.digits,
        symbols,
        assumed_nonzero: listing.assumed_nonzero.iter().map(Scalar::to_string).collect(),
        assumed_positive: listing.assumed_positive.iter().map(Scalar::to_string).collect(),
        series: entries.collect(),
    };
    serde_json::to_writer_pretty(&mut *out, &document)?;
    writeln!(out)
}

fn damaged(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::syntax(format!("this is not a stored series: {cause}"))
        .help(message!["write a series with ", Choice::Format.with("json")])
}

/// Reads the expressions in a document, each distinct one once.
struct ExpressionReader {
    expressions: Reader,
    limits: Limits,
    known: BTreeMap<String, Scalar>,
}

impl ExpressionReader {
    fn scalar(&mut self, text: &str) -> Result<Scalar> {
        if let Ok(number) = text.parse::<rug::Rational>() {
            return Ok(number.into());
        }
        if !self.known.contains_key(text) {
            let value = self.expressions.read_constant("stored expression", text)?;
            self.known.insert(text.to_owned(), value);
        }
        Ok(self.known[text].clone())
    }

    fn monomial(&mut self, monomial: &Monomial) -> Result<Scalar> {
        monomial.factors.iter().try_fold(self.scalar(&monomial.number)?, |product, (factor, &k)| {
            let base = self.scalar(factor)?;
            let base = if k < 0 { base.recip().ok_or_else(|| damaged("it divides by zero"))? } else { base };
            self.limits.check_power(&base, k.into())?;
            Ok(&product * &base.pow(k.unsigned_abs()))
        })
    }

    fn term(&mut self, term: &Term) -> Result<Function> {
        let coefficient = Scalar::sum(term.coefficient.iter().map(|m| self.monomial(m)).collect::<Result<_>>()?);
        let wave = Function::wave(self.scalar(&term.rate)?, self.scalar(&term.frequency)?, term.phase == Phase::Sin);
        Ok(wave.times(&Function::term(Basis::monomial(self.scalar(&term.power)?), coefficient)))
    }
}

/// Names go into code unquoted, so a stored one must be a name of the model language.
fn checked_name(name: &str) -> Result<String> {
    let valid = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if valid { Ok(name.to_owned()) } else { Err(damaged(format!("{name:?} is not a name"))) }
}

/// Reads what [`write_series_json`] wrote, in this or any earlier version.
pub fn read_series(text: &str) -> Result<Listing> {
    let stamp: Stamp = serde_json::from_str(text).map_err(damaged)?;
    if stamp.format != FORMAT {
        return Err(damaged(format!("its format is {:?}", stamp.format)));
    }
    if stamp.version != VERSION {
        return Err(Diagnostic::unsupported(format!(
            "this series has format version {}, and this release reads version {VERSION}",
            stamp.version
        ))
        .help("upgrade Homotopia"));
    }
    let document: Document<Vec<Term>> = serde_json::from_str(text).map_err(damaged)?;
    let limits = Limits { digits: 100_000_000, exponent: 10_000_000, ..Limits::default() };
    let variable = checked_name(&document.variable)?;
    let mut reader =
        ExpressionReader { expressions: Reader::in_variable(&variable, limits)?, limits, known: BTreeMap::new() };
    let mut symbols = Vec::new();
    for Symbol { name, range, role } in &document.symbols {
        let range = range
            .as_ref()
            .map(|(low, high)| Ok::<_, Diagnostic>((low.parse().map_err(damaged)?, high.parse().map_err(damaged)?)));
        let name = checked_name(name)?;
        symbols.push(match role {
            None => Atom::symbol(&name, range.transpose()?),
            Some(Role::Coordinate) => Atom::coordinate(&name),
            Some(Role::Function) => Atom::arbitrary(&name, &[]),
        });
    }
    reader.expressions.declare(&symbols);
    let each = document.series.iter().any(|entry| entry.index.is_some());
    let (mut unknowns, mut functions): (Vec<String>, Vec<Vec<Function>>) = (Vec::new(), Vec::new());
    for entries in document.series.chunk_by(|a, b| a.unknown == b.unknown) {
        let in_order = entries.iter().enumerate().all(|(m, entry)| entry.index == each.then_some(m));
        if !in_order || entries.len() - 1 != if each { document.order } else { 0 } {
            return Err(damaged(format!("the terms of {:?} are incomplete or out of order", entries[0].unknown)));
        }
        unknowns.push(checked_name(&entries[0].unknown)?);
        let function =
            |entry: &Entry<Vec<Term>>| entry.terms.iter().map(|term| reader.term(term)).collect::<Result<Vec<_>>>();
        functions.push(entries.iter().map(function).map(|terms| terms.map(Function::sum)).collect::<Result<_>>()?);
    }
    Ok(Listing {
        assumed_nonzero: document.assumed_nonzero.iter().map(|text| reader.scalar(text)).collect::<Result<_>>()?,
        assumed_positive: document.assumed_positive.iter().map(|text| reader.scalar(text)).collect::<Result<_>>()?,
        method: checked_name(&document.method)?,
        centre: document.centre.as_deref().map(|text| reader.scalar(text)).transpose()?.unwrap_or_default(),
        constant: document.constant.filter(|_| !unknowns.is_empty()).map(|stored| match stored {
            StoredConstant::Unknown => ConstantKind::Eigenvalue,
            StoredConstant::Frequency => ConstantKind::Frequency,
        }),
        order: document.order,
        rounded_to: document.digits.map(|digits| digits.clamp(1, limits.digits)),
        body: Body::Stored(if each { Parts::Each } else { Parts::Sum }, functions),
        variable,
        unknowns,
        symbols,
    })
}
