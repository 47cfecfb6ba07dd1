//! Julia. A file defines one function, which takes the symbols as keywords and computes in `BigFloat`.
//!
//! Julia's integers have 64 bits and wrap round, a negative power of one can be an error, and a quotient or function of
//! them has only double precision. So an integer stays bare only where it meets a `BigFloat`, which takes it exactly.

use rug::Rational;

use crate::decimal::Decimal;
use crate::elementary::Elementary;
use crate::layout::{Content, DefinitionsFile, Entry, Frame, LongSum, Name, SeriesFile, Signs, list_names};
use crate::syntax::{Audience, Calculus, Syntax};
use crate::target::Target;
use crate::written::{Binding, Operand, Piece, Written, list_pieces, signed_chain};

/// The keywords, and the names that a file uses. Any other name of Base is harmless, since ours are local.
const RESERVED: &str = "baremodule begin break catch const continue do else elseif end export false finally for function \
    global if import let local macro module quote return struct true try using while abstract mutable primitive type \
    in isa where outer public ccall cglobal BigFloat big sum pi Inf NaN terms derivative at caputo integral";

/// Each minus sign of a chain nests the parse tree one level deeper, so a longer sum is a list.
const LONGEST_CHAIN: usize = 50;

/// Julia.
#[derive(Clone, Copy, Debug)]
pub struct Julia;

fn is_integer(text: &str) -> bool {
    text.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit())
}

/// `text`, as a `BigFloat` if it is a bare integer.
fn floating(text: &str) -> String {
    if is_integer(text) { format!("BigFloat({text})") } else { text.to_owned() }
}

/// The function `name` of `inputs`, which returns `result`.
fn function(name: &str, inputs: &[Name], result: &str) -> Frame {
    let keywords = if inputs.is_empty() { String::new() } else { format!("; {}", list_names(inputs)) };
    let convert = |Name { renamed, .. }: &Name| format!("    {renamed} = BigFloat({renamed})\n");
    let conversions: String = inputs.iter().map(convert).collect();
    let open = format!("using SpecialFunctions\n\nfunction {name}({keywords})\n{conversions}");
    Frame::new(open, format!("    return {result}\nend\n"))
}

fn named_tuple(names: &[Name]) -> String {
    format!("(; {})", list_names(names))
}

const SYNTAX: Syntax = Syntax {
    audience: Audience::Numbers,
    reserved: RESERVED,
    reserves_functions: true,
    pi: "BigFloat(pi)",
    infinity: "Inf",
    calculus: Some(Calculus {
        derivative: "derivative(<of>, <t>, <order>)",
        at_point: "at(<of>, <t>, <point>)",
        caputo: "caputo(<of>, <t>, <order>)",
        integral: "integral(<of>, <t>, <from>, <to>)",
        sigma: "sum(<of> for <t> in <from>:<to>)",
    }),
    // Base has no symbolic calculus, so an equation is quoted.
    equation: ":(<left> == <right>)",
    list: ("equations = [\n<equations>]\n", ","),
    ..Syntax::USUAL
};

impl Target for Julia {
    fn syntax(&self) -> &'static Syntax {
        &SYNTAX
    }

    fn fraction(&self, n: &Rational) -> Written {
        (format!("big({})/{}", n.numer(), n.denom()), Binding::Product)
    }

    fn decimal(&self, decimal: &Decimal) -> String {
        format!("BigFloat(\"{decimal}\")")
    }

    fn sum(&self, terms: &[String]) -> String {
        if terms.len() > LONGEST_CHAIN || terms.iter().take(2).all(|term| is_integer(term)) {
            format!("sum(BigFloat[{}])", terms.join(", "))
        } else {
            signed_chain(terms)
        }
    }

    fn quotient(&self, above: &Operand<'_>, below: &Operand<'_>) -> String {
        let (above, below) = (self.bound(above, Binding::Product), self.bound(below, Binding::Power));
        let both_bare = [&above, &below].iter().all(|side| is_integer(side.trim_matches(['(', ')'])));
        if both_bare { format!("BigFloat({above})/{below}") } else { format!("{above}/{below}") }
    }

    fn power(&self, base: &Operand<'_>, exponent: &Operand<'_>) -> String {
        let below = if is_integer(&base.text) { floating(&base.text) } else { self.bound(base, Binding::Atom) };
        format!("{below}^{}", self.bound(exponent, Binding::Atom))
    }

    fn call(&self, function: Elementary, argument: &Operand<'_>) -> Written {
        (format!("{}({})", function.names().short, floating(&argument.text)), Binding::Atom)
    }

    fn caputo(&self, of: &Operand<'_>, order: &Operand<'_>, t: &str) -> Written {
        (format!("caputo({}, {t}, {})", of.text, order.text), Binding::Atom)
    }

    fn piecewise(&self, t: &str, pieces: &[Piece]) -> String {
        let case = |end: &str, value: &str| format!("{t} <= {end}\n        {}\n", floating(value));
        format!("if {}    else\n        BigFloat(NaN)\n    end", list_pieces(pieces, "    elseif ", case))
    }

    fn series(&self, file: &SeriesFile) -> Frame {
        match file.content {
            Content::Sums => function("series", &file.inputs, &named_tuple(&file.unknowns)),
            Content::Terms => {
                let mut frame = function("series", &file.inputs, "terms");
                let lists: Vec<String> = file.unknowns.iter().map(|u| format!("{} = BigFloat[]", u.renamed)).collect();
                frame.open += &format!("    terms = (; {})\n", lists.join(", "));
                frame
            }
        }
    }

    fn entry(&self, file: &SeriesFile, entry: &Entry<'_>) -> Frame {
        let name = &entry.unknown.renamed;
        let Some(m) = entry.index else {
            return Frame::new(format!("    {name} = sum(BigFloat[\n        "), ",\n    ])\n");
        };
        let mut frame = Frame::new(format!("    push!(terms.{name}, sum(BigFloat[\n        "), ",\n    ]))\n");
        if m == file.order && file.frequency.as_ref() == Some(entry.unknown) {
            frame.close += &format!("    {name} = sum(terms.{name})\n");
        }
        frame
    }

    fn long_sum(&self) -> LongSum {
        let new_line = Signs { plus: ",\n        ", minus: ",\n        -" };
        LongSum { new_line, ..LongSum::list("sum(BigFloat[", "])") }
    }

    fn definitions(&self, file: &DefinitionsFile) -> Frame {
        if file.unknowns.is_empty() {
            function("formulas", &file.inputs, &named_tuple(&file.defined))
        } else {
            function("series", &file.inputs, &named_tuple(&file.unknowns))
        }
    }

    fn definition(&self, left: &str, right: &str) -> String {
        format!("    {left} = {}", floating(right))
    }
}
