//! What can be asked, and the options that each question takes.

use homotopia_syntax::Choice;
use serde::{Deserialize, Serialize};

use crate::query::choices::{multistage, show, vary};
use crate::query::reads::*;

/// Makes a question of each line `Name: [lists of options] "example"...;`. One that has an example is a command too.
macro_rules! questions {
    ($(#[doc = $about:literal] $name:ident: [$($options:expr),*] $($example:literal)*;)+) => {
        /// What a [`Request`](crate::Request) asks. Those up to `Root` are the commands of their names.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum Question {
            $(#[doc = $about] $name,)+
        }

        impl Question {
            /// Each question with what help says of it, and its examples.
            #[cfg(feature = "cli")]
            pub(crate) const HELP: &[(Self, &str, &[&str])] = &[$((Self::$name, $about, &[$($example),*])),+];

            /// The options that some result of this question reads.
            pub(crate) fn options(self) -> Vec<Choice> {
                match self {
                    $(Self::$name => <[&[Choice]]>::concat(&[$($options),*]),)+
                }
            }
        }
    };
}

questions! {
    /// The zeroth-order and m-th order deformation equations
    Derive: [ORDER] "derive sir.ham --order 3 --format latex";
    /// The closed-form series
    Series: [SERIES, COMPACT, PIECES, &[multistage]] "series sir.ham --terms 7 --expand --digits 10";
    /// The solution itself, to any digits
    Solve: [SOLVE, SOLUTION_FORMULAS]
        "solve blasius.ham --of \"f''(0)\" --digits 30"
        "solve sir.ham --at 0:100:10"
        "solve bratu.ham --vary lambda=1:4:0.5";
    /// Values of the series, and how far they are from the solution
    Eval: [VALUES, &[vary]] "eval sir.ham --order 20 --at 0:1:0.1";
    /// The residual of the series at points, or its squared integral order by order
    Residual: [RESIDUALS_AT, SQUARED_RESIDUALS, &[vary]] "residual sir.ham --order 10 --over 0:1";
    /// A quantity against hbar, with the valid region and the crossings
    Hcurve: [HBAR_CURVES] "hcurve sir.ham --of \"S(1)\" --orders 5,7,11 -o hcurve.svg";
    /// The hbar of least squared residual
    Optimize: [MINIMA] "optimize sir.ham --order 6 --over 0:1";
    /// The series beside a numerical solution
    Compare: [COMPARISON, &[vary]] "compare sir.ham --order 12 --over 0:10";
    /// A figure of the series, its residual, its error or the solution, as SVG, PNG or PDF
    Plot: [PLOT, FIELD_PLOT, SOLUTION_PLOT, &[show]]
        "plot sir-fractional.ham --over 0:4 --vary mu=0.5,0.75,1 -o sir.svg";
    /// The equations, terms, choice of hbar and errors, as HTML or LaTeX
    Report: [REPORT] "report sir.ham --order 10 --over 0:10 -o sir.html";
    /// A printed series against the derived one; exit status 1 if they differ
    Check: [ORDER] "check eco-epidemic-as-printed.ham bera.txt";
    /// A root of f(x) = 0 by the Newton-Raphson HAM, or its iteration formula
    Root: [ROOT, ROOT_FORMULA] "root \"x^3 - 2*x - 5\" --start 2 --digits 50";
    /// A figure of the solution, and no series
    PlotSolution: [SOLUTION_PLOT];
    /// A table of the name and the text of each example
    Examples: [];
    /// Nothing, or the error in the syntax of the model
    Read: [];
    /// The series that the source holds as JSON
    StoredSeries: [];
}
