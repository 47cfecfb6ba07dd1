//! The commands of the algebra systems, by what they do for a model.

use crate::tokens::{Kind, Token, Tokens};

/// Those that are given the problem.
const SOLVERS: &str = "pdsolve dsolve dsolve_system DSolve DSolveValue NDSolve NDSolveValue ParametricNDSolve \
    ParametricNDSolveValue AsymptoticDSolveValue AsymptoticDSolve";

/// Those that take a function of a state vector, and no equations.
const VECTOR_SOLVERS: &str = "ode45 ode23 ode113 ode15s ode23s bvp4c bvp5c lsode odeint solve_ivp solve_bvp";

/// Those that set a session up or show a result, and take a bracket.
const CALLS: &str = "with unprotect interface assume assumeAlso Clear ClearAll Remove Needs SetOptions init_printing \
    init_session print pprint printf fprintf disp display pretty latex Print plot plots fplot ezplot odeplot DEplot \
    DEtools Plot Plot3D plot3d LogPlot ListPlot ParametricPlot ParametricPlot3D Show StreamPlot VectorPlot figure subplot title \
    xlabel ylabel legend axis xlim ylim linspace odeadvisor odetest classify_ode checkodesol matlabFunction lambdify";

/// Those that stand first in a statement, and need no bracket.
const WORDS: &str = "restart import from clc clear clearvars close format hold grid figure axis pkg tic toc plt";

/// Settings of Maple's own solvers.
const OPTIONS: &str = "Digits Order";

const KEYWORDS: &str = "for while if try function class def switch use";
const BLOCKS: &str = "proc module Module Block With Table Manipulate Do For While seq WhenEvent";

fn find_call(statement: &[Token<'_>], names: &str) -> Option<usize> {
    (0..statement.len()).find(|&k| statement[k].is_among(names) && statement.bracket_at(k + 1).is_some())
}

/// The place of the name of a solver that the statement calls.
pub(super) fn solver(statement: &[Token<'_>]) -> Option<usize> {
    find_call(statement, SOLVERS)
}

pub(super) fn vector_solver(statement: &[Token<'_>]) -> Option<usize> {
    find_call(statement, VECTOR_SOLVERS)
}

/// Whether the first word is a command, and not a name of the model that happens to be spelt so.
fn starts_with_command(statement: &[Token<'_>]) -> bool {
    statement.get(1).is_none_or(|next| !next.is_equals() && !next.is_operator() && !next.is_prime())
}

/// The place of a word that starts a loop, a branch or a procedure.
pub(super) fn control(statement: &[Token<'_>]) -> Option<usize> {
    let is_keyword = statement[0].is_among(KEYWORDS) && starts_with_command(statement);
    is_keyword.then_some(0).or_else(|| find_call(statement, BLOCKS))
}

/// If the statement takes values away, the names that it clears. With none, it clears all.
pub(super) fn cleared<'a>(statement: &[Token<'a>]) -> Option<Vec<&'a str>> {
    let clears = statement[0].is_any(&["restart", "clear", "clearvars", "Clear", "ClearAll", "Remove"]);
    let names = statement[1..].iter().filter(|token| token.kind == Kind::Word && token.text != "all");
    clears.then(|| names.map(|token| token.text).collect())
}

/// Whether the statement only sets the session up or shows something.
pub(super) fn is_housekeeping(statement: &[Token<'_>]) -> bool {
    let is_assignment = statement.is_at(0, Kind::Word) && matches!(statement.text(1), "=" | ":=");
    let call = if is_assignment { &statement[2..] } else { statement };
    let has_no_relation = call.find_outer(Token::is_equals).is_none();
    let is_call = matches!(call.text(1), "(" | "[" | ":") && call[0].is_among(CALLS) && has_no_relation;
    let is_word = statement[0].is_among(WORDS) && starts_with_command(statement) && has_no_relation;
    is_call || is_word || statement[0].is_among(OPTIONS) && statement.text(1) == ":=" || statement[0].text == "plt"
}
