//! Values of the series.

use homotopia_analysis::{self as analysis, Quantity};

use crate::{DEFAULT_DIGITS, DEFAULT_ORDER, Model, Result, Table, setters, with_deep_stack};

/// What [`Model::eval`] is asked for.
#[derive(Clone, Debug)]
pub struct Eval {
    at: String,
    order: usize,
    digits: usize,
    of: Vec<String>,
}

impl Eval {
    /// The values at points such as `0.5`, `0.1,pi/2` or `0:1:0.1`.
    pub fn at(points: &str) -> Self {
        Self { at: points.to_owned(), order: DEFAULT_ORDER, digits: DEFAULT_DIGITS, of: Vec::new() }
    }

    setters! {
        /// Sums u_0 to u_order.
        order(order: usize) => order;
        /// The count of significant digits.
        digits(digits: usize) => digits;
    }

    /// Adds a column for an expression, such as `f''` or `S + I`. With none there is one for each unknown.
    #[must_use]
    pub fn of(mut self, expression: &str) -> Self {
        self.of.push(expression.to_owned());
        self
    }
}

impl Model {
    /// The values of the series, correctly rounded. A free hbar is taken as -1.
    pub fn eval(&self, request: &Eval) -> Result<Table> {
        with_deep_stack(|| {
            self.limits.check_digits(request.digits)?;
            let problem = self.numeric_problem()?;
            let points = analysis::read_points(&mut problem.scope.for_questions(), "--at", &request.at)?;
            let quantities = match request.of.as_slice() {
                [] => Quantity::unknowns(&problem),
                texts => {
                    texts.iter().map(|text| Quantity::read(&problem, text)).collect::<std::result::Result<_, _>>()?
                }
            };
            Ok(Table::new(
                analysis::values(&problem, request.order, &quantities, &points, request.digits)?,
                problem.notes(),
            ))
        })
    }
}
