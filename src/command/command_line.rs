//! The command line: the commands, and the options that all of them have.

use clap::{Parser, Subcommand};

use super::arguments::{Check, Derive, Output, Root, Series, assignment};
use super::questions::{Compare, Eval, Hcurve, Optimize, Plot, Report, Residual, Solve};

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
    /// Print the solution itself, to any digits: as values, formulas or a figure
    #[command(after_help = "Example:\n  homotopia solve blasius.ham --of \"f''(0)\" --digits 30\n  \
        homotopia solve sir.ham --at 0:100:10\n  homotopia solve bratu.ham --vary lambda=1:4:0.5")]
    Solve(Solve),
    /// Print values of the series, and say how far they are from the solution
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
    /// Draw the series, its residual, its error or the solution, as SVG, PNG or PDF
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
