//! The options that commands share, and those of the commands that make no query.

use std::path::PathBuf;

use crate::{Format, Notation};
use clap::{Args, ValueEnum};

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub model: ModelArguments,
    /// A file of series such as `S = 20 + 18 t hbar1 + ...`, or - for standard input.
    /// Without --order, the lowest order that has its terms is taken
    pub printed: PathBuf,
    #[command(flatten)]
    pub order: Order,
}

#[derive(Args)]
pub struct Root {
    /// An expression that is to be zero, or an equation. Without one, the formula is given for any f
    #[arg(allow_hyphen_values = true)]
    pub equation: Option<String>,
    /// The first iterate. Without one, only the formula is printed
    #[arg(long, value_name = "X", allow_hyphen_values = true, requires = "equation")]
    pub start: Option<String>,
    /// The order M of each step: 0 is Newton's, and 1 at hbar = -1 is Householder's
    #[arg(long, value_name = "M", default_value_t = 2, conflicts_with = "terms")]
    pub order: usize,
    /// The same as --order K-1
    #[arg(long, value_name = "K", value_parser = at_least_one)]
    pub terms: Option<usize>,
    /// Give a value to hbar or to a parameter; repeatable
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// Improve hbar by a Newton step at each iteration
    #[arg(long)]
    pub update_hbar: bool,
    /// Significant digits
    #[arg(long, value_name = "N", default_value_t = 20)]
    pub digits: usize,
    /// Give up after N iterations
    #[arg(long, value_name = "N", default_value_t = 200)]
    pub iterations: usize,
    /// Print only the iteration formula
    #[arg(long)]
    pub formula: bool,
}

#[derive(Args)]
pub struct Derive {
    #[command(flatten)]
    pub model: ModelArguments,
    /// Also write out the equations of orders 1 to M
    #[arg(long, value_name = "M", conflicts_with = "terms")]
    pub order: Option<usize>,
    /// The same as --order K-1
    #[arg(long, value_name = "K", value_parser = at_least_one)]
    pub terms: Option<usize>,
}

#[derive(Args)]
pub struct Series {
    #[command(flatten)]
    pub model: ModelArguments,
    #[command(flatten)]
    pub order: Order,
    /// Round the coefficients to N significant digits [default: exact]
    #[arg(long, value_name = "N")]
    pub digits: Option<usize>,
    /// Print one flat sum of monomials, as the papers do
    #[arg(long)]
    pub expand: bool,
    /// Draw the common factors out of each coefficient, as an author would
    #[arg(long, conflicts_with_all = ["expand", "compact", "multistage"])]
    pub factor: bool,
    /// Print each u_m rather than the sum
    #[arg(long)]
    pub each: bool,
    /// Define each coefficient from earlier ones, which stays small with symbols at a high order
    #[arg(long, conflicts_with_all = ["expand", "each", "digits", "multistage"])]
    pub compact: bool,
    /// Print the pieces of a series that is restarted in steps
    #[arg(long, requires = "over", conflicts_with_all = ["expand", "each"])]
    pub multistage: bool,
    /// The interval of the pieces
    #[arg(long, value_name = "A:B", allow_hyphen_values = true, requires = "multistage")]
    pub over: Option<String>,
    /// The relative error that the pieces may have [default: 1e-12]
    #[arg(long, requires = "multistage")]
    pub tolerance: Option<String>,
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
    #[arg(long, value_enum, ignore_case = true, default_value_t = Method::Ham)]
    pub method: Method,
    /// Read the model as plain, latex, maple, mathematica, matlab or sympy [default: what it looks like]
    #[arg(long, value_name = "NAME", value_parser = notation)]
    pub notation: Option<Notation>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Method {
    /// Homotopy analysis
    Ham,
    /// Homotopy perturbation: hbar = -1
    Hpm,
    /// Adomian decomposition: hbar = -1, with the source term in u_0
    Adm,
    /// Powers of t - t0, or of t^mu, up to the degree --order
    Taylor,
}

#[derive(Args)]
pub struct Order {
    /// Sum u_0 to u_M [default: 6]
    #[arg(long, value_name = "M", conflicts_with = "terms")]
    order: Option<usize>,
    /// Sum K terms, the same as --order K-1
    #[arg(long, value_name = "K", value_parser = at_least_one)]
    terms: Option<usize>,
}

impl Order {
    pub fn given(&self) -> Option<usize> {
        self.order.or(self.terms.map(|terms| terms - 1))
    }

    pub fn value(&self) -> usize {
        self.given().unwrap_or(crate::DEFAULT_ORDER)
    }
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

pub fn assignment(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(name, value)| (name.trim().to_owned(), value.to_owned())).ok_or("write it as NAME=VALUE")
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
