//! The command line: a command for each question, with a flag for each of its options.

use std::path::PathBuf;

use clap::builder::NonEmptyStringValueParser;
use clap::{Arg, ArgAction, Args, Command, value_parser};
use homotopia_syntax::Choice;

use super::arguments::{Drawn, ModelArguments, Output, Resources, Terms};
use crate::Question::{self, *};
use crate::query::{Flags, assignment};

/// Where an option means something else than in most commands.
const HELP: &[(Question, &str, &str)] = &[
    (Derive, "order", "Also write out the equations of orders 1 to M"),
    (Series, "digits", "Round the coefficients to N significant digits. The default is exact"),
    (Series, "over", "The interval of the pieces of --multistage"),
    (Series, "tolerance", "The relative error that the pieces may have. The default is 1e-12"),
    (Solve, "vary", "Continue through values of a parameter, as in M=0:2:0.5, and report where a branch turns back"),
    (Hcurve, "of", "The number that the hbar-curve shows, such as \"S(1)\" or \"f''(0)\""),
    (
        Hcurve,
        "tolerance",
        "How far the curve may vary in the valid region, relative to its value. The default is 0.005",
    ),
    (Plot, "at", "The times at which to draw the profiles of a PDE"),
    (Plot, "branches", "Draw the other solutions of a boundary-value problem too; implies --solve"),
    (Report, "of", "The number that the hbar-curve shows, such as \"S(1)\" or \"f''(0)\""),
    (Report, "tolerance", "The relative error of the comparison. The default is 1e-6"),
    (Check, "order", "Sum u_0 to u_M. The default is the lowest order that has the printed terms"),
    (Root, "order", "The order of each step: 0 is Newton's, and 1 at hbar = -1 is Householder's. The default is 2"),
    (Root, "digits", "The count of significant digits. The default is 20"),
];

/// The options that a command knows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Known {
    /// All, so that the library refuses one that does not apply. Help hides those.
    All,
    /// Only its own. Scripts for completion would offer hidden ones.
    Applicable,
}

/// A command that has no arguments yet. Each of the `examples` follows the name of the program.
fn described(name: String, about: &'static str, examples: &[&str]) -> Command {
    let lines: String = examples.iter().map(|example| format!("\n  homotopia {example}")).collect();
    Command::new(name).about(about.trim()).after_help(format!("Example:{lines}"))
}

/// The flag of each option.
pub fn flags() -> Vec<Arg> {
    Terms::augment_args(Flags::augment_args(Command::new(""))).get_arguments().cloned().collect()
}

fn with_options(mut command: Command, question: Question, known: Known) -> Command {
    let options = question.options();
    for flag in flags() {
        let name = flag.get_id().clone();
        let applies = options.iter().any(|option| name == option.0 || name == "terms" && *option == Choice::Order);
        // A value such as -2:0 starts with a hyphen.
        let has_value = flag.get_action().takes_values();
        let flag = flag.hide(!applies).allow_hyphen_values(has_value);
        let flag = match HELP.iter().find(|(command, option, _)| *command == question && name == *option) {
            Some((.., help)) => flag.help(help),
            None => flag,
        };
        command = command.args((applies || known == Known::All).then_some(flag));
    }
    command
}

/// Adds the arguments that are no options of the query, and says which flags go together.
fn with_arguments(command: Command, question: Question) -> Command {
    let command = if question == Root { command } else { ModelArguments::augment_args(command) };
    match question {
        Solve => command.mut_arg("at", |at| at.conflicts_with("over")).mut_arg("method", |method| method.hide(true)),
        Plot => Drawn::augment_args(command).mut_arg("at", |at| at.requires("space")),
        Hcurve | Report => command.mut_arg("of", |of| of.action(ArgAction::Set)),
        Check => {
            let help = "A file of series such as `S = 20 + 18 t hbar1 + ...`, or - for standard input";
            let printed = Arg::new("attachment").value_name("PRINTED").help(help);
            command.arg(printed.required(true).value_parser(value_parser!(PathBuf)))
        }
        Root => {
            let help = "An expression that is to be zero, or an equation. Without one, the formula is given for any f";
            let equation = Arg::new("EQUATION").help(help).value_parser(NonEmptyStringValueParser::new());
            let set = Arg::new("set").long("set").help("Give a value to hbar or to a parameter; repeatable");
            command
                .arg(equation.allow_hyphen_values(true))
                .arg(set.value_name("NAME=VALUE").value_parser(assignment).action(ArgAction::Append))
                .mut_arg("start", |start| start.requires("EQUATION"))
        }
        _ => command,
    }
}

pub fn command_line(known: Known) -> Command {
    let about = "Closed-form series solutions of nonlinear differential equations, by the homotopy analysis method";
    let mut program = described("homotopia".into(), about, &["examples sir > sir.ham", "series sir.ham --order 6"]);
    for &(question, about, examples) in Question::HELP.iter().filter(|(.., examples)| !examples.is_empty()) {
        let command = described(format!("{question:?}").to_lowercase(), about, examples);
        program = program.subcommand(with_arguments(with_options(command, question, known), question));
    }
    let example = ["examples sir | homotopia series - --order 3"];
    let examples = described("examples".into(), "The list of example models, or one of them", &example);
    let example = ["completions bash > ~/.local/share/bash-completion/completions/homotopia"];
    let completions = described("completions".into(), "A script that completes commands in a shell", &example);
    let shell = Arg::new("SHELL").help("The shell").required(true).value_parser(value_parser!(clap_complete::Shell));
    Resources::augment_args(Output::augment_args(program))
        .subcommands([examples.arg(Arg::new("NAME").help("The example to print")), completions.arg(shell)])
        .version(env!("CARGO_PKG_VERSION"))
        .subcommand_required(true)
        .arg_required_else_help(true)
}
