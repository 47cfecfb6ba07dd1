//! What holds inside brackets.

use std::collections::BTreeSet;

use super::Pass;
use crate::Result;
use crate::tokens::{Kind, Token, Tokens};

/// In a program a line end there is a blank. In a program or a tuple, a comma there is no decimal comma.
pub(super) fn lists(pass: &mut Pass<'_>) -> Result<()> {
    let (tokens, is_program) = (pass.tokens, pass.notation.is_program());
    let is_tuple = |k: usize| tokens.bracket_at(k).is_some_and(|content| content.arguments().len() > 1);
    // For each open bracket, whether its commas part a list.
    let (mut open, mut follows_tuple): (Vec<bool>, _) = (Vec::new(), false);
    for (k, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open => {
                let is_value = tokens[..k].iter().rfind(|x| x.text != "\\left").is_some_and(|x| x.is_equals());
                let is_call = matches!(tokens.text(k.wrapping_sub(1)), "diff" | "int" | "integral" | "dsolve");
                open.push(is_program || is_call || is_value && follows_tuple);
                follows_tuple |= !is_program && !is_value && is_tuple(k);
            }
            Kind::Close => drop(open.pop()),
            Kind::LineEnd if is_program && !open.is_empty() => pass.edits.replace(token.range(), "\t"),
            Kind::LineEnd => follows_tuple = false,
            _ if token.text == "," && open.last() == Some(&true) => pass.edits.insert(token.end(), " "),
            _ => {}
        }
    }
    Ok(())
}

/// `u^2(x, t)` is `u(x, t)^2`.
pub(super) fn powers_of_fields(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    for k in (1..tokens.len()).filter(|&k| tokens[k - 1].kind == Kind::Word && !tokens[k - 1].text.starts_with('D')) {
        let length = match tokens[k].text {
            "^" => 2 + tokens.bracket_at(k + 1).map_or(0, |content| content.len() + 1),
            "²" | "³" => 1,
            _ => continue,
        };
        let has_comma = |content: &[Token<'_>]| content.arguments().len() > 1;
        let arguments =
            tokens.bracket_at(k + length).filter(|content| has_comma(content) && tokens.text(k + length) == "(");
        if let Some(content) = arguments.filter(|_| !tokens.bracket_at(k + 1).is_some_and(has_comma) || length == 1) {
            let exponent = tokens[k..k + length].bytes();
            pass.edits.insert(tokens[k + length + content.len() + 1].end(), &pass.code.text[exponent.clone()]);
            pass.edits.replace(exponent, "");
        }
    }
    Ok(())
}

/// In `u(0,1,t)` a comma between digits is no decimal comma, since u elsewhere has several arguments.
pub(super) fn arguments(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    let words = (0..tokens.len()).filter(|&k| tokens[k].kind == Kind::Word);
    let calls: Vec<_> =
        words.filter_map(|k| Some((tokens[k].text.split('_').next()?, tokens.bracket_at(k + 1)?))).collect();
    let names_variable = |content: &[Token<'_>]| {
        let arguments = content.arguments();
        arguments.len() > 1 && arguments[0].as_word().is_some()
    };
    let of_several: BTreeSet<&str> =
        calls.iter().filter(|(_, content)| names_variable(content)).map(|(name, _)| *name).collect();
    for (_, content) in calls.iter().filter(|(name, _)| of_several.contains(name)) {
        for pair in content.arguments().windows(2).filter(|_| content.iter().all(|token| token.kind != Kind::Open)) {
            pass.edits.insert(pair[1][0].start, " ");
        }
    }
    Ok(())
}
