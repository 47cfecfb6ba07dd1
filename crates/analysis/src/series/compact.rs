//! A series in compact form: each coefficient is defined from earlier ones.

use homotopia_algebra::{Atom, Basis, Precision, Program, Recorded, Scalar};
use homotopia_method::{Expansion, Method, Part, assumed_nonzero};
use homotopia_notation::Formula;
use homotopia_syntax::{Choice, Diagnostic, Result, message};

use crate::Posed;

/// Definitions that end with the series of each unknown.
#[derive(Clone, Debug)]
pub struct Compact {
    /// The method.
    pub method: Method,
    /// The order.
    pub order: usize,
    /// Each name with its formula.
    pub definitions: Vec<(Formula, Formula)>,
    /// The names of the unknowns.
    pub unknowns: Vec<String>,
    /// The free symbols.
    pub symbols: Vec<Atom>,
    /// What is assumed to be positive.
    pub assumed_positive: Vec<Scalar>,
    /// The denominators that are assumed not to be zero.
    pub assumed_nonzero: Vec<Scalar>,
}

/// The shortest of c, cc, ... that gives none of the `taken` names when a number is put after it.
fn unused_prefix(taken: &[&str]) -> String {
    let is_index = |rest: &str| rest.starts_with(|c: char| c == '_' || c.is_ascii_digit());
    let clashes = |prefix: &String| taken.iter().any(|name| name.strip_prefix(prefix).is_some_and(is_index));
    (1..).map(|n| "c".repeat(n)).find(|prefix| !clashes(prefix)).unwrap_or_default()
}

impl Compact {
    /// Solves up to `order` without expanding anything.
    pub fn new(posed: &Posed, order: usize) -> Result<Self> {
        let problem = posed.problem();
        problem.limits().check_order(order)?;
        if let Some(x) = problem.system.space().place.keys().next().and_then(Atom::name) {
            let help = message!["take the value away with ", Choice::Free.with(x)];
            return Err(Diagnostic::unsupported(format!("a compact form is one for every {x}")).help(help));
        }
        let expansion = Expansion::<Recorded>::new(problem, order, Precision::EXACT).or_else(|_| {
            // A fault of the problem itself is the better message.
            posed.exact(order.min(2))?;
            let cause = "this series has no compact form: it needs terms to cancel, which only expanding them shows";
            Err(Diagnostic::unsupported(cause).help(message!["leave out ", Choice::Compact]))
        })?;
        let symbols: Vec<Atom> = problem.symbols().into_iter().collect();
        let taken: Vec<&str> =
            symbols.iter().filter_map(Atom::name).chain(problem.names()).chain([problem.variable()]).collect();
        let mut program = Program::new(unused_prefix(&taken));
        let mut series = Vec::new();
        for (name, function) in problem.names().into_iter().zip(expansion.functions(Part::Sum(order))) {
            let mut terms = function.into_terms();
            Basis::sort_for_reading(&mut terms, |(basis, _)| basis);
            let terms: Vec<Formula> = terms
                .iter()
                .map(|(basis, c)| Formula::product([program.formula(c), basis.formula(problem.variable())]))
                .collect();
            series.push((Formula::name(name), Formula::sum(terms)));
        }
        Ok(Self {
            method: problem.method,
            order,
            assumed_nonzero: assumed_nonzero(&program.scalars),
            definitions: [program.definitions, series].concat(),
            unknowns: problem.names().into_iter().map(str::to_owned).collect(),
            assumed_positive: problem.assumed_positive(),
            symbols,
        })
    }
}
