//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use homotopia::Format;

use crate::questions::{Compare, Eval, Hcurve, Optimize, Plot, Report, Residual};

/// Closed-form series solutions of nonlinear differential equations, by the homotopy analysis method.
#[derive(Parser)]
#[command(
    name = "homotopia",
    version,
    after_help = "Example:\n  homotopia examples sir > sir.ham\n  homotopia series sir.ham --order 6"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub output: Output,
    /// Raise or lower a limit: order, digits, exponent, nesting, file-size (bytes) or memory (MB)
    #[arg(long, global = true, value_name = "NAME=N", value_parser = assignment, help_heading = "Resources")]
    pub limit: Vec<(String, String)>,
    /// The count of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Resources")]
    pub threads: Option<u16>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the zeroth-order and m-th order deformation equations
    #[command(after_help = "Example:\n  homotopia derive sir.ham --order 3 --format latex")]
    Derive(Derive),
    /// Print the closed-form series
    #[command(after_help = "Example:\n  homotopia series sir.ham --terms 7 --expand --digits 10")]
    Series(Series),
    /// Print values of the series, with every digit right
    #[command(after_help = "Example:\n  homotopia eval sir.ham --order 20 --at 0:1:0.1")]
    Eval(Eval),
    /// Print N[series] at points, or its squared integral order by order
    #[command(after_help = "Example:\n  homotopia residual sir.ham --order 10 --over 0:1")]
    Residual(Residual),
    /// Show a quantity against hbar, with the valid region and the crossings
    #[command(after_help = "Example:\n  homotopia hcurve sir.ham --of \"S(1)\" --orders 5,7,11 -o hcurve.svg")]
    Hcurve(Hcurve),
    /// Find the hbar of least squared residual
    #[command(after_help = "Example:\n  homotopia optimize sir.ham --order 6 --over 0:1")]
    Optimize(Optimize),
    /// Set the series beside a numerical solution
    #[command(after_help = "Example:\n  homotopia compare sir.ham --order 12 --over 0:10")]
    Compare(Compare),
    /// Draw the series, its residual or its error, as SVG, PNG or PDF
    #[command(after_help = "Example:\n  homotopia plot sir-fractional.ham --over 0:4 --vary mu=0.5,0.75,1 -o sir.svg")]
    Plot(Plot),
    /// Write the equations, terms, choice of hbar and errors as HTML or LaTeX
    #[command(after_help = "Example:\n  homotopia report sir.ham --order 10 --over 0:10 -o sir.html")]
    Report(Report),
    /// Check a printed series against the derived one; exit status 1 if they differ
    #[command(after_help = "Example:\n  homotopia check eco-epidemic-as-printed.ham bera.txt")]
    Check(Check),
    /// Solve f(x) = 0 by the Newton-Raphson HAM, and print its iteration formula
    #[command(after_help = "Example:\n  homotopia root \"x^3 - 2*x - 5\" --start 2 --digits 50")]
    Root(Root),
    /// List the example models, or print one
    #[command(after_help = "Example:\n  homotopia examples sir | homotopia series - --order 3")]
    Examples {
        /// The example to print
        name: Option<String>,
    },
    /// Print a script that completes commands in a shell
    #[command(
        after_help = "Example:\n  homotopia completions bash > ~/.local/share/bash-completion/completions/homotopia"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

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
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Method {
    /// Homotopy analysis
    Ham,
    /// Homotopy perturbation: hbar = -1
    Hpm,
    /// Adomian decomposition: hbar = -1, with the source term in u_0
    Adm,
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
        self.given().unwrap_or(homotopia::DEFAULT_ORDER)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// For formulas: text, latex, maple, mathematica, sympy, matlab, maxima, json. For tables: text, csv, latex, json.
    /// For figures: svg, png, pdf. For reports: html, latex
    #[arg(long, global = true, value_parser = format)]
    pub format: Option<Format>,
    /// Write LaTeX as a document of its own
    #[arg(long, global = true)]
    pub standalone: bool,
    /// Write to FILE, atomically; its ending picks the format
    #[arg(short, long = "output", global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

pub fn assignment(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(name, value)| (name.trim().to_owned(), value.to_owned())).ok_or("write it as NAME=VALUE")
}

fn at_least_one(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&n| n > 0).ok_or("it must be a whole number, at least 1")
}

fn format(name: &str) -> Result<Format, String> {
    name.parse().map_err(|error: homotopia::Error| error.help().unwrap_or_default().to_owned())
}
