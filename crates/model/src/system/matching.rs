//! Gives each equation its own unknown function: where possible, the first written whose highest derivative it holds.

use homotopia_syntax::{Diagnostic, Name, Result};

use super::constraints::{higher_index, is_algebraic};
use crate::{Operand, Order, Term};

/// The place in `functions` of the unknown of each equation.
pub(super) fn unknown_of_each(equations: &[Term], functions: &[Name]) -> Result<Vec<usize>> {
    let highest: Vec<Option<&Order>> = (0..functions.len()).map(|k| Order::highest(equations, k)).collect();
    let any_derivative = |operand: &Operand| operand.unknown.as_function();
    let highest_derivative = |operand: &Operand| {
        any_derivative(operand).filter(|&k| highest[k].is_some_and(|order| !order.is_above(&operand.order)))
    };
    let mut matching = Matching { equation_of: vec![None; functions.len()] };
    matching.extend(&candidates(equations, highest_derivative));
    matching.extend(&candidates(equations, any_derivative));

    if let Some((name, _)) = functions.iter().zip(&matching.equation_of).find(|(_, equation)| equation.is_none()) {
        return Err(Diagnostic::model(format!("the unknown `{}` has no equation", name.text))
            .at(&name.span)
            .help("add one, or check the spelling of the name"));
    }
    let unknown = |(k, equation): (usize, &Term)| {
        matching.function_of(k).ok_or_else(|| {
            let has_derivatives = highest.iter().flatten().all(|order| order.ceiling > 0);
            if is_algebraic(equation)
                && has_derivatives
                && equation.operands().iter().any(|u| u.unknown != equation.operands()[0].unknown)
            {
                return higher_index(
                    equation,
                    "one equation too many, since this constraint has no unknown without a derivative",
                );
            }
            Diagnostic::model("one equation too many: each of its unknowns has another")
                .at(&equation.span)
                .help("remove it. If it is a condition, give its point, as in `y(0) = 1`")
        })
    };
    equations.iter().enumerate().map(unknown).collect()
}

/// For each equation, the functions that `claim` finds among its operands.
fn candidates(equations: &[Term], claim: impl Fn(&Operand) -> Option<usize>) -> Vec<Vec<usize>> {
    equations.iter().map(|equation| equation.operands().into_iter().filter_map(&claim).collect()).collect()
}

/// A bipartite matching of functions to equations.
struct Matching {
    equation_of: Vec<Option<usize>>,
}

impl Matching {
    fn function_of(&self, equation: usize) -> Option<usize> {
        self.equation_of.iter().position(|&matched| matched == Some(equation))
    }

    /// Matches as many further equations to one of their `candidates` as it can.
    fn extend(&mut self, candidates: &[Vec<usize>]) {
        for equation in 0..candidates.len() {
            if self.function_of(equation).is_none() {
                self.augment(equation, candidates, &mut vec![false; self.equation_of.len()]);
            }
        }
    }

    /// Kuhn's augmenting path, which takes a free function before it moves another equation. Says whether it found one.
    fn augment(&mut self, equation: usize, candidates: &[Vec<usize>], visited: &mut [bool]) -> bool {
        if let Some(&free) = candidates[equation].iter().find(|&&function| self.equation_of[function].is_none()) {
            self.equation_of[free] = Some(equation);
            return true;
        }
        for &function in &candidates[equation] {
            if visited[function] {
                continue;
            }
            visited[function] = true;
            if self.equation_of[function].is_some_and(|rival| self.augment(rival, candidates, visited)) {
                self.equation_of[function] = Some(equation);
                return true;
            }
        }
        false
    }
}
