//! The library's advice, in the words of the command line and of Python.

use super::command_line::{Known, command_line, flags};

/// The options of another command that `solve` takes too.
const SHARED_OPTIONS: [&str; 7] = ["notation", "set", "at", "over", "of", "against", "vary"];

/// `word` as a shell takes it whole.
fn quoted(word: &str) -> String {
    match word {
        _ if word.chars().all(|c| c.is_alphanumeric() || "_-+=:,./".contains(c)) => word.to_owned(),
        _ if word.contains(['"', '$', '`', '\\', '!']) => format!("'{}'", word.replace('\'', r"'\''")),
        _ => format!("\"{word}\""),
    }
}

/// The command that asks of the solution what this one asks of a series.
fn solve_command() -> Option<String> {
    let matches = command_line(Known::All).try_get_matches_from(super::WORDS.get()?).ok()?;
    let (name, arguments) = matches.subcommand()?;
    let given = |id: &str| {
        arguments.try_get_raw(id).ok().flatten().into_iter().flatten().map(|word| quoted(&word.to_string_lossy()))
    };
    let mut words = vec![format!("homotopia {}", if name == "plot" { "plot" } else { "solve" }), given("path").next()?];
    for option in SHARED_OPTIONS.into_iter().filter(|&option| option != "over" || given("at").next().is_none()) {
        words.extend(given(option).map(|value| format!("--{option} {value}")));
    }
    if name == "plot" {
        words.push("--solve".to_owned());
        words.extend(given("output").map(|file| format!("-o {file}")));
    }
    Some(words.join(" "))
}

/// `--over 0:1` for the choice `over`, with the value in quotes if a shell would need them.
pub fn as_flag(choice: &str, value: Option<&str>) -> String {
    (choice == "solve").then(solve_command).flatten().unwrap_or_else(|| in_document(choice, value))
}

/// The same for a report, which is passed on, and so names no path.
pub fn in_document(choice: &str, value: Option<&str>) -> String {
    if choice == "solve" {
        return "homotopia solve".to_owned();
    }
    let flag = format!("--{}", choice.replace('_', "-"));
    match value {
        None => flag,
        Some(value) if value.contains(['(', '\'', '*', ' ']) => format!("{flag} \"{value}\""),
        Some(value) => format!("{flag} {value}"),
    }
}

/// `over="0:1"` for the choice `over`, and Python's method or setting for a choice that is no keyword.
pub fn as_keyword(choice: &str, value: Option<&str>) -> String {
    let literal = |value: &str| if value.parse::<i64>().is_ok() { value.to_owned() } else { format!("{value:?}") };
    let is_switch = || flags().iter().any(|flag| flag.get_id() == choice && !flag.get_action().takes_values());
    match (choice, value, value.and_then(|value| value.split_once('='))) {
        ("set", _, Some((name, value))) => format!(".set({name}={})", literal(value)),
        ("limit", _, Some((name, value))) => format!("settings.max_{} = {value}", name.replace('-', "_")),
        ("free" | "method", Some(value), _) => format!(".{choice}({value:?})"),
        ("set" | "free" | "method" | "solve" | "compact", ..) => format!(".{choice}()"),
        (_, _, Some((name, values))) => format!("{choice}={{{name:?}: {values:?}}}"),
        (_, Some(value), _) => format!("{choice}={}", literal(value)),
        (_, None, _) if is_switch() => format!("{choice}=True"),
        (_, None, _) => choice.to_owned(),
    }
}
