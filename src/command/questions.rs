//! The options of the numerical commands, and the query that they make.

use crate::Query;
use clap::Args;

use super::arguments::{ModelArguments, Order, Series, assignment};

/// Applies a setter where its option is given.
trait Given: Sized {
    fn given<T>(self, option: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self;
}

impl Given for Query {
    fn given<T>(self, option: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match option {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

#[derive(Args)]
struct Accuracy {
    #[command(flatten)]
    order: Order,
    /// Significant digits [default: 10]
    #[arg(long, value_name = "N")]
    digits: Option<usize>,
    #[command(flatten)]
    space: Space,
}

impl Accuracy {
    fn query(&self) -> Query {
        self.space.refine(Query::new()).given(self.order.given(), Query::order).given(self.digits, Query::digits)
    }
}

#[derive(Args)]
struct Over {
    /// The interval [default: that of a boundary-value problem]
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    over: Option<String>,
}

#[derive(Args)]
struct At {
    /// Points, as a list 0.1,0.2 or a range START:END:STEP
    #[arg(long, value_name = "POINTS", allow_hyphen_values = true)]
    at: Option<String>,
}

#[derive(Args)]
struct Space {
    /// Let a space variable of a PDE run through values, as in x=-5:5:1; repeatable
    #[arg(long, value_name = "NAME=VALUES", value_parser = assignment)]
    space: Vec<(String, String)>,
}

impl Space {
    fn refine(&self, query: Query) -> Query {
        self.space.iter().fold(query, |query, (name, values)| query.space(name, values))
    }
}

#[derive(Args)]
struct Orders {
    /// Several orders side by side, as in 4,8,12
    #[arg(long, value_name = "LIST", value_delimiter = ',', conflicts_with_all = ["order", "terms"])]
    orders: Vec<usize>,
}

/// What stands for the solution, and for which values of a parameter.
#[derive(Args)]
struct Solution {
    /// Use this rather than the unknowns, such as "f''" or "S(1)"; repeatable
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    of: Vec<String>,
    /// Repeat for each value of a parameter, as in M=0,1,2 or mu=0.5:1:0.25
    #[arg(long, visible_alias = "sweep", value_name = "NAME=VALUES", value_parser = assignment)]
    vary: Option<(String, String)>,
    /// Take the [N/N] homotopy-Padé approximant, from order 2N
    #[arg(long, value_name = "N", conflicts_with = "multistage")]
    pade: Option<usize>,
    /// Restart the series in steps chosen to meet --tolerance
    #[arg(long)]
    multistage: bool,
    /// The relative error of the stages [default: 10^-(digits + 2)], and of a comparison [default: 1e-6]
    #[arg(long)]
    tolerance: Option<String>,
}

impl Solution {
    fn refine(&self, query: Query) -> Query {
        let query = self.of.iter().fold(query, |query, of| query.of(of)).multistage(self.multistage);
        let query = query.given(self.vary.as_ref(), |query, (name, values)| query.vary(name, values));
        query.given(self.pade, Query::pade).given(self.tolerance.as_deref(), Query::tolerance)
    }
}

#[derive(Args)]
struct Range {
    /// The values of hbar to look at, as A:B
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    range: Option<String>,
}

#[derive(Args)]
pub struct Eval {
    #[command(flatten)]
    pub model: ModelArguments,
    #[command(flatten)]
    accuracy: Accuracy,
    #[command(flatten)]
    at: At,
    #[command(flatten)]
    solution: Solution,
}

impl Eval {
    pub fn query(&self) -> Query {
        self.solution.refine(self.accuracy.query().given(self.at.at.as_deref(), Query::at))
    }
}

#[derive(Args)]
#[command(mut_arg("at", |at| at.conflicts_with("over")), mut_arg("method", |method| method.hide(true)))]
pub struct Solve {
    #[command(flatten)]
    pub model: ModelArguments,
    #[command(flatten)]
    at: At,
    #[command(flatten)]
    over: Over,
    /// Give this rather than the unknowns, such as "f''(0)" or "S + I"; repeatable
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    of: Vec<String>,
    /// Significant digits [default: 10]
    #[arg(long, value_name = "N")]
    digits: Option<usize>,
    /// Continue through these values of a parameter, as in M=0:2:0.5, and report where a branch turns back
    #[arg(long, visible_alias = "sweep", value_name = "NAME=VALUES", value_parser = assignment)]
    vary: Option<(String, String)>,
    /// Look for the other solutions of a boundary-value problem too
    #[arg(long)]
    branches: bool,
    /// Print the solution as polynomials, as any format for code does
    #[arg(long, conflicts_with_all = ["at", "of", "vary"])]
    pub formula: bool,
}

impl Solve {
    pub fn query(&self) -> Query {
        let query = self.of.iter().fold(Query::new(), |query, of| query.of(of)).branches(self.branches);
        let query = query.given(self.vary.as_ref(), |query, (name, values)| query.vary(name, values));
        let query = query.given(self.at.at.as_deref(), Query::at).given(self.over.over.as_deref(), Query::over);
        query.given(self.digits, Query::digits)
    }
}

#[derive(Args)]
#[command(mut_arg("at", |at| at.conflicts_with_all(["over", "orders"])))]
pub struct Residual {
    #[command(flatten)]
    pub model: ModelArguments,
    #[command(flatten)]
    accuracy: Accuracy,
    #[command(flatten)]
    at: At,
    #[command(flatten)]
    over: Over,
    #[command(flatten)]
    orders: Orders,
}

impl Residual {
    pub fn query(&self) -> Query {
        let query = self.accuracy.query().orders(&self.orders.orders);
        query.given(self.at.at.as_deref(), Query::at).given(self.over.over.as_deref(), Query::over)
    }
}

/// The options that an hbar-curve has, alone or in a report.
#[derive(Args)]
struct Curve {
    #[command(flatten)]
    accuracy: Accuracy,
    #[command(flatten)]
    over: Over,
    /// The number that the hbar-curve shows, such as "S(1)" or "f''(0)"
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    of: Option<String>,
    #[command(flatten)]
    orders: Orders,
    #[command(flatten)]
    range: Range,
}

impl Curve {
    fn query(&self) -> Query {
        let query = self.accuracy.query().orders(&self.orders.orders).given(self.of.as_deref(), Query::of);
        query.given(self.over.over.as_deref(), Query::over).given(self.range.range.as_deref(), Query::range)
    }
}

#[derive(Args)]
pub struct Hcurve {
    #[command(flatten)]
    pub model: ModelArguments,
    #[command(flatten)]
    curve: Curve,
    /// The count of values of hbar in the table [default: 41, from -2 to 0]
    #[arg(long, value_name = "N")]
    points: Option<usize>,
    /// How far the curve may vary in the valid region, relative to its value [default: 0.005]
    #[arg(long)]
    tolerance: Option<String>,
}

impl Hcurve {
    pub fn query(&self) -> Query {
        self.curve.query().given(self.points, Query::points).given(self.tolerance.as_deref(), Query::tolerance)
    }
}

#[derive(Args)]
pub struct Optimize {
    #[command(flatten)]
    pub model: ModelArguments,
    #[command(flatten)]
    accuracy: Accuracy,
    #[command(flatten)]
    over: Over,
    /// Take the residual of this unknown's equation alone, rather than the sum
    #[arg(long, value_name = "U")]
    equation: Option<String>,
    #[command(flatten)]
    range: Range,
}

impl Optimize {
    pub fn query(&self) -> Query {
        let query = self.accuracy.query().given(self.over.over.as_deref(), Query::over);
        query.given(self.equation.as_deref(), Query::equation).given(self.range.range.as_deref(), Query::range)
    }
}

#[derive(Args)]
pub struct Compare {
    #[command(flatten)]
    pub model: ModelArguments,
    #[command(flatten)]
    accuracy: Accuracy,
    #[command(flatten)]
    over: Over,
    #[command(flatten)]
    at: At,
    #[command(flatten)]
    solution: Solution,
}

impl Compare {
    pub fn query(&self) -> Query {
        let query = self.accuracy.query().given(self.at.at.as_deref(), Query::at);
        self.solution.refine(query.given(self.over.over.as_deref(), Query::over))
    }
}

#[derive(Args)]
pub struct Plot {
    #[command(flatten)]
    pub model: ModelArguments,
    #[command(flatten)]
    order: Order,
    #[command(flatten)]
    orders: Orders,
    #[command(flatten)]
    over: Over,
    #[command(flatten)]
    solution: Solution,
    #[command(flatten)]
    space: Space,
    /// The times at which to draw the profiles of a PDE
    #[arg(long, value_name = "POINTS", allow_hyphen_values = true, requires = "space", conflicts_with = "over")]
    at: Option<String>,
    /// Draw against this rather than the variable, as in --of "u'" --against u: a phase portrait
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, conflicts_with_all = ["residual", "error", "space"])]
    against: Option<String>,
    /// Draw the residual of each equation, on a logarithmic scale
    #[arg(long, conflicts_with_all = ["error", "of"])]
    residual: bool,
    /// Draw the distance from a numerical solution, on a logarithmic scale
    #[arg(long, conflicts_with = "no_reference")]
    error: bool,
    /// Leave out the numerical solution
    #[arg(long)]
    no_reference: bool,
    /// Draw the solution of `solve`, and no series. With --vary, a number such as "f''(0)" gives its diagram
    #[arg(long, conflicts_with_all = SERIES_ONLY)]
    solve: bool,
    /// Draw the other solutions of a boundary-value problem too; implies --solve
    #[arg(long, conflicts_with_all = SERIES_ONLY)]
    branches: bool,
}

/// The options of a figure that only a series has.
const SERIES_ONLY: [&str; 9] =
    ["order", "terms", "orders", "pade", "multistage", "tolerance", "residual", "error", "no_reference"];

impl Plot {
    pub fn query(&self) -> Query {
        let query = Query::new().given(self.order.given(), Query::order).orders(&self.orders.orders);
        let query = self
            .space
            .refine(query)
            .given(self.at.as_deref(), Query::at)
            .given(self.against.as_deref(), Query::against);
        self.solution.refine(query.given(self.over.over.as_deref(), Query::over).branches(self.branches))
    }

    pub fn draws_solution(&self) -> bool {
        self.solve || self.branches
    }

    pub fn shown(&self) -> crate::Plot {
        match self {
            Self { residual: true, .. } => crate::Plot::Residual,
            Self { error: true, .. } => crate::Plot::Error,
            Self { no_reference: true, .. } => crate::Plot::Series,
            _ => crate::Plot::Solution,
        }
    }
}

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    pub model: ModelArguments,
    #[command(flatten)]
    curve: Curve,
    /// The relative error of the comparison [default: 1e-6]
    #[arg(long)]
    tolerance: Option<String>,
}

impl Report {
    pub fn query(&self) -> Query {
        self.curve.query().given(self.tolerance.as_deref(), Query::tolerance)
    }
}

/// The query of `series --multistage`.
pub fn of_pieces(series: &Series) -> Query {
    let query = Query::new().given(series.order.given(), Query::order).given(series.digits, Query::digits);
    query.given(series.over.as_deref(), Query::over).given(series.tolerance.as_deref(), Query::tolerance)
}
