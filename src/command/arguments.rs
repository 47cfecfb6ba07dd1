//! The arguments that are no options of a query, or spell one in another way.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};

use crate::query::assignment;
use crate::{Format, Method, Notation, Plot};

#[derive(Args)]
pub struct Terms {
    /// Sum K terms, the same as --order K-1
    #[arg(long, value_name = "K", value_parser = at_least_one, conflicts_with = "order", display_order = 0)]
    pub terms: Option<usize>,
}

// The flags of `plot` that say what is drawn.
#[derive(Args)]
pub struct Drawn {
    /// Draw the residual of each equation, on a logarithmic scale
    #[arg(long, conflicts_with_all = ["error", "of", "solve", "branches"])]
    residual: bool,
    /// Draw the distance from a numerical solution, on a logarithmic scale
    #[arg(long, conflicts_with_all = ["no_reference", "solve", "branches"])]
    error: bool,
    /// Leave out the numerical solution
    #[arg(long, conflicts_with_all = ["solve", "branches"])]
    no_reference: bool,
    /// Draw the solution of `solve`, and no series. With --vary, a number such as "f''(0)" gives its diagram
    #[arg(long)]
    pub solve: bool,
}

impl Drawn {
    pub fn plot(&self) -> Option<Plot> {
        let flags = [(self.residual, Plot::Residual), (self.error, Plot::Error), (self.no_reference, Plot::Series)];
        flags.into_iter().find_map(|(is_given, plot)| is_given.then_some(plot))
    }
}

#[derive(Args)]
pub struct ModelArguments {
    /// The model file, or - for standard input
    #[arg(value_name = "MODEL")]
    pub path: PathBuf,
    /// Give or override a value; repeatable
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// Take a value away; repeatable
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub free: Vec<String>,
    /// The method
    #[arg(long, value_parser = methods(), ignore_case = true, default_value = "ham")]
    pub method: Method,
    /// Read the model as plain, latex, maple, mathematica, matlab or sympy [default: what it looks like]
    #[arg(long, value_name = "NAME", value_parser = notation)]
    pub notation: Option<Notation>,
}

fn methods() -> impl TypedValueParser<Value = Method> {
    let names = [
        PossibleValue::new("ham").help("Homotopy analysis"),
        PossibleValue::new("hpm").help("Homotopy perturbation: hbar = -1"),
        PossibleValue::new("adm").help("Adomian decomposition: hbar = -1, with the source term in u_0"),
        PossibleValue::new("taylor").help("Powers of t - t0, or of t^mu, up to the degree --order"),
    ];
    PossibleValuesParser::new(names).try_map(|name| serde_json::from_value(name.to_lowercase().into()))
}

#[derive(Args)]
#[command(next_help_heading = "Resources")]
pub struct Resources {
    /// Raise or lower a limit: order, digits, exponent, nesting, file-size (bytes) or memory (MB)
    #[arg(long, global = true, value_name = "NAME=N", value_parser = assignment)]
    pub limit: Vec<(String, String)>,
    /// The count of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// For formulas: text, latex, maple, mathematica, sympy, matlab, maxima, julia, json. For tables: text, csv, latex,
    /// json. For figures: svg, png, pdf. For reports: html, latex
    #[arg(long, global = true, value_parser = format)]
    pub format: Option<Format>,
    /// Write LaTeX as a document of its own
    #[arg(long, global = true)]
    pub standalone: bool,
    /// Write formulas as numbered LaTeX equations for a two-column page, or with --align=wide for one column
    #[arg(long, global = true, value_name = "COLUMN", value_enum, num_args = 0..=1, require_equals = true, default_missing_value = "narrow")]
    pub align: Option<Column>,
    /// Write to FILE, atomically; its ending picks the format
    #[arg(short, long = "output", global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Column {
    /// 78 mm or more
    Narrow,
    /// 115 mm or more
    Wide,
}

fn at_least_one(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&n| n > 0).ok_or("it must be a whole number, at least 1")
}

fn notation(name: &str) -> Result<Notation, &'static str> {
    Notation::named(name).ok_or("the notations are plain, latex, maple, mathematica, matlab and sympy")
}

fn format(name: &str) -> Result<Format, String> {
    name.parse().map_err(|error: crate::Error| error.help().unwrap_or_default().to_owned())
}
