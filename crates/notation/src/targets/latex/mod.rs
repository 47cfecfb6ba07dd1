//! LaTeX: as paragraphs that need no package and break at any width, or as numbered equations of amsmath.

mod align;
mod boxes;
mod rows;

use rug::{Integer, Rational};

use crate::decimal::Decimal;
use crate::elementary::{Elementary, Typeset};
use crate::formula::Formula;
use crate::greek::is_greek;
use crate::layout::{Entry, EquationGroup, Frame, IndexFrom, LongSum, Name, SeriesFile};
use crate::syntax::{Audience, Syntax};
use crate::target::Target;
use crate::written::{Binding, Factor, Magnitude, Member, Operand, Piece, Side, Written, list_pieces};

pub use align::Column;

/// Starts a formula. As a paragraph of inline mathematics it breaks over lines and pages.
const FORMULA: &str = "\\hangindent=2em $\\displaystyle ";

/// LaTeX.
#[derive(Clone, Copy, Debug)]
pub enum Latex {
    /// Each formula is a paragraph, which TeX breaks.
    Paragraphs,
    /// Each is a numbered equation, which is broken here to fit a column.
    Aligned(Column),
}

const SYNTAX: Syntax = Syntax {
    audience: Audience::Person,
    pi: "\\pi",
    infinity: "\\infty",
    times: " ",
    comment: "% <text>",
    ..Syntax::USUAL
};

impl Target for Latex {
    fn syntax(&self) -> &'static Syntax {
        &SYNTAX
    }

    fn name(&self, name: &str) -> String {
        subscripted(name, None)
    }

    fn integer(&self, n: &Integer) -> String {
        self.digits(&n.to_string_radix(10))
    }

    fn fraction(&self, n: &Rational) -> Written {
        (self.stacked(&self.integer(n.numer()), &self.integer(n.denom())), Binding::Product)
    }

    fn decimal(&self, decimal: &Decimal) -> String {
        match decimal.parts() {
            (mantissa, Some(exponent)) => format!("{} \\times 10^{{{exponent}}}", self.digits(&mantissa)),
            (mantissa, None) => self.digits(&mantissa),
        }
    }

    fn bracket(&self, text: &str) -> String {
        // TeX cannot break a line between \left and \right.
        if self.must_break(text) { format!("\\Bigl({text}\\Bigr)") } else { format!("\\left({text}\\right)") }
    }

    fn times_before(&self, factor: &str) -> &'static str {
        if factor.starts_with(|c: char| c.is_ascii_digit()) { " \\cdot " } else { " " }
    }

    fn quotient(&self, above: &Operand<'_>, below: &Operand<'_>) -> String {
        self.stacked(&above.text, &below.text)
    }

    fn power(&self, base: &Operand<'_>, exponent: &Operand<'_>) -> String {
        // A fraction in an exponent stays on one line.
        let above = if let Formula::Number(n) = exponent.formula { n.to_string() } else { exponent.text.clone() };
        format!("{}^{{{above}}}", self.bound(base, Binding::Atom))
    }

    fn call(&self, function: Elementary, argument: &Operand<'_>) -> Written {
        let x = &argument.text;
        match function.names().typeset {
            Typeset::Operator(operator) => (format!("{operator}{}", self.bracket(x)), Binding::Atom),
            Typeset::Radical => (format!("\\sqrt{{{x}}}"), Binding::Atom),
            Typeset::PowerOfE => (format!("\\mathrm{{e}}^{{{x}}}"), Binding::Power),
        }
    }

    fn monomial(&self, out: &mut String, magnitude: &Magnitude, factors: &[&Factor]) {
        if Side::Below.of(factors).next().is_none() {
            return self.numerator(out, magnitude, factors);
        }
        let (above, below) = match magnitude {
            Magnitude::Exact(n) => {
                (self.side_of_bar(n.numer(), Side::Above, factors), self.side_of_bar(n.denom(), Side::Below, factors))
            }
            Magnitude::Rounded(_) => {
                let mut above = String::new();
                self.numerator(&mut above, magnitude, factors);
                (above, Side::Below.of(factors).collect::<Vec<_>>().join(self.times()))
            }
        };
        out.push_str(&self.stacked(&above, &below));
    }

    fn member(&self, member: Member<'_>) -> String {
        let name = subscripted(member.name, member.index.as_ref().map(Operand::tight).as_deref());
        let primes = match member.primes {
            few @ ..5 => "'".repeat(few as usize),
            many => format!("^{{({many})}}"),
        };
        name + &primes + &member.shown_arguments()
    }

    fn operator(&self, name: &str, index: Operand<'_>, operand: String) -> String {
        format!("\\mathcal{{{}}}_{{{}}}[{operand}]", &name[..1], index.text)
    }

    fn partial(&self, of: Member<'_>, by: &[(String, u32)]) -> Written {
        let raised = |order: u32| if order == 1 { String::new() } else { format!("^{{{order}}}") };
        let below: Vec<String> = by.iter().map(|(x, order)| format!("\\partial {x}{}", raised(*order))).collect();
        let (total, arguments) = (raised(by.iter().map(|(_, order)| order).sum()), of.shown_arguments());
        let name = self.member(Member { arguments: Vec::new(), ..of });
        (format!("\\frac{{\\partial{total} {name}}}{{{}}}{arguments}", below.join(" \\, ")), Binding::Product)
    }

    fn caputo(&self, of: &Operand<'_>, order: &Operand<'_>, _t: &str) -> Written {
        (format!("D_*^{{{}}} {}", order.text, self.bound(of, Binding::Power)), Binding::Prefix)
    }

    fn integral(&self, of: &Operand<'_>, t: &str, from: &str, to: &str) -> Written {
        let from = if from == "0" { from.to_owned() } else { format!("{{{from}}}") };
        (format!("\\int_{from}^{{{to}}} {} \\, d{t}", self.bound(of, Binding::Prefix)), Binding::Product)
    }

    fn sigma(&self, term: &str, index: &str, from: &str, to: &str) -> Written {
        (format!("\\sum_{{{index}={from}}}^{{{to}}} {term}"), Binding::Prefix)
    }

    fn piecewise(&self, t: &str, pieces: &[Piece]) -> String {
        let next_line = match self {
            Self::Paragraphs => format!(",$\\par\n{FORMULA}\\qquad "),
            Self::Aligned(_) => ", \\newline ".to_owned(),
        };
        list_pieces(pieces, &next_line, |end, value| format!("{value} \\quad \\mbox{{for }} {t} \\le {end}"))
    }

    fn file(&self, _symbols: &[Name]) -> Frame {
        match self {
            Self::Paragraphs => Frame::new(
                "\\begin{flushleft}\n\\lineskiplimit=4pt \\lineskip=4pt \\parskip=6pt\n",
                "\\end{flushleft}\n",
            ),
            Self::Aligned(_) => Frame::new("% Needs amsmath\n\\begingroup\\allowdisplaybreaks\n", "\\endgroup\n"),
        }
    }

    fn entry(&self, _file: &SeriesFile, entry: &Entry<'_>) -> Frame {
        match self {
            Self::Paragraphs => Frame::new(format!("{FORMULA}{} = ", entry.label), "$\\par\n"),
            Self::Aligned(_) => Frame::new(format!("{} = ", entry.label), ""),
        }
    }

    fn long_sum(&self) -> LongSum {
        if self.numbers_equations() {
            return LongSum { open: "\\left(", close: "\\right)", ..LongSum::CHAIN };
        }
        // TeX holds a whole paragraph in memory, so a new one starts now and then.
        let pause = Some((200, "$\\par\\hangindent=2em $\\displaystyle \\qquad{}"));
        LongSum { open: "\\Bigl(", close: "\\Bigr)", pause, ..LongSum::CHAIN }
    }

    fn definition(&self, left: &str, right: &str) -> String {
        let equation = format!("{left} = {right}");
        if self.numbers_equations() { equation } else { paragraph(&equation) }
    }

    fn numbers_equations(&self) -> bool {
        matches!(self, Self::Aligned(_))
    }

    fn equation(&self, left: &Operand<'_>, right: &Operand<'_>, from: IndexFrom<'_>) -> String {
        let range = from.map(|(m, least)| format!(", \\quad {} \\ge {least}", self.name(m))).unwrap_or_default();
        format!("{} = {}{range}", left.text, right.text)
    }

    fn equations(&self, groups: &[EquationGroup<'_>]) -> String {
        let mut lines = Vec::new();
        for group in groups {
            if let Self::Aligned(column) = self {
                lines.push(in_running_text(group, *column));
                continue;
            }
            lines.push(format!("\\medskip\\textbf{{{}}}\\par\\nopagebreak\n", escape(group.title)));
            lines.extend(group.remark.map(|remark| format!("{}\\par\n", escape(remark))));
            lines.extend(group.equations.iter().map(|(equation, _)| paragraph(equation) + "\n"));
        }
        lines.concat()
    }
}

/// `math` as a paragraph of its own.
fn paragraph(math: &str) -> String {
    format!("{FORMULA}{math}$\\par")
}

/// The lead of `group`, its equations and its remark. Those of a series have no lead, and share no line.
fn in_running_text(group: &EquationGroup<'_>, column: Column) -> String {
    let equations: Vec<String> = group.equations.iter().map(|(equation, _)| equation.clone()).collect();
    if group.lead.is_empty() {
        return column.align(&equations);
    }
    let remark = group.remark.map(|remark| escape(remark) + "\n").unwrap_or_default();
    format!("{}\n{}{remark}", escape(group.lead), column.align(&column.share_lines(&equations)))
}

impl Latex {
    /// What surrounds a whole document.
    pub fn document(self) -> Frame {
        let amsmath = if self.numbers_equations() { "\\usepackage{amsmath}\n" } else { "" };
        let preamble = [
            "\\documentclass{article}",
            "\\usepackage[margin=25mm]{geometry}",
            "\\usepackage{graphicx}",
            "\\setlength{\\parindent}{0pt}",
            "\\setlength{\\parskip}{6pt}",
            "\\sloppy",
        ];
        Frame::new(format!("{}\n{amsmath}\\begin{{document}}\n", preamble.join("\n")), "\\end{document}\n")
    }

    /// Whether TeX must be able to break a line inside `math`.
    fn must_break(self, math: &str) -> bool {
        !self.numbers_equations() && is_wide(math)
    }

    /// A fraction: stacked, or with a slash if it is wide.
    fn stacked(self, above: &str, below: &str) -> String {
        if self.must_break(above) || self.must_break(below) {
            let breakable = |side: &str| side.replace(" \\, ", " \\allowbreak\\, ");
            return format!(
                "\\bigl({}\\bigr) \\big/ \\allowbreak \\bigl({}\\bigr)",
                breakable(above),
                breakable(below)
            );
        }
        format!("\\frac{{{above}}}{{{below}}}")
    }

    /// The digits of a number, with places to break if there are many.
    fn digits(self, digits: &str) -> String {
        if digits.len() <= WIDE || self.numbers_equations() {
            return digits.to_owned();
        }
        digits.as_bytes().chunks(10).map(String::from_utf8_lossy).collect::<Vec<_>>().join("\\allowbreak ")
    }

    /// `number` times the `factors` on one side of the bar.
    fn side_of_bar(self, number: &Integer, side: Side, factors: &[&Factor]) -> String {
        let number = (*number != 1 || side.of(factors).next().is_none()).then(|| self.integer(number));
        number.as_deref().into_iter().chain(side.of(factors)).collect::<Vec<_>>().join(if self.numbers_equations() {
            " "
        } else {
            " \\, "
        })
    }
}

fn letter(word: &str) -> String {
    if is_greek(word) {
        format!("\\{word}")
    } else if word.len() == 1 || word.bytes().all(|b| b.is_ascii_digit()) {
        word.to_owned()
    } else {
        format!("\\mathit{{{}}}", word.replace('_', "\\_"))
    }
}

/// The letter of a name and its subscript: `hbar1` has `\hbar` and `1`, and `beta_h` has `\beta` and `h`.
fn split_name(name: &str) -> (String, Option<String>) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    match name.split_once('_') {
        Some((stem, index)) if !stem.is_empty() && !index.is_empty() => (letter(stem), Some(letter(index))),
        None if !stem.is_empty() && stem.len() < name.len() => (letter(stem), Some(name[stem.len()..].to_owned())),
        _ => (letter(name), None),
    }
}

/// A name in mathematics mode, with `index` after any subscript of its own.
fn subscripted(name: &str, index: Option<&str>) -> String {
    let (letter, own) = split_name(name);
    match (own.as_deref(), index) {
        (None, None) => letter,
        (Some(one), None) | (None, Some(one)) => format!("{letter}_{{{one}}}"),
        (Some(own), Some(index)) => format!("{letter}_{{{own},{index}}}"),
    }
}

/// A piece of more glyphs than this must let TeX break a line inside it.
const WIDE: usize = 36;

/// Whether `math` is too wide to be kept on one line.
fn is_wide(math: &str) -> bool {
    let mut in_command = false;
    let mut glyph_width = |c: char| {
        let continues = in_command && c.is_ascii_alphabetic();
        in_command = c == '\\' || continues;
        match c {
            _ if continues => 0,
            '{' | '}' | '^' | '_' | ' ' => 0,
            '+' | '-' => 2,
            _ => 1,
        }
    };
    math.chars().map(&mut glyph_width).sum::<usize>() > WIDE
}

/// `text` for text mode, with nothing left that LaTeX would take as a command or pdflatex would refuse.
pub fn escape(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => out.extend(['\\', c]),
            '\\' => out.push_str("\\textbackslash{}"),
            '^' => out.push_str("\\textasciicircum{}"),
            '~' => out.push_str("\\textasciitilde{}"),
            '<' => out.push_str("\\textless{}"),
            '>' => out.push_str("\\textgreater{}"),
            '|' => out.push_str("\\textbar{}"),
            '`' => out.push_str("\\textasciigrave{}"),
            '[' | ']' | '-' => out.extend(['{', c, '}']),
            ' '..='~' => out.push(c),
            'À'..='ÿ' if !"ÐðÞþ×÷".contains(c) => out.push(c),
            _ if c.is_whitespace() => out.push(' '),
            _ => out.push_str(&format!("{{[}}U+{:04X}{{]}}", u32::from(c))),
        }
    }
    out
}
