//! Writes what only equations hold: indexed functions, operators, derivatives, integrals and sums.

use crate::writer::{Binding, Written};
use crate::{Dialect, Formula, Notation, latex};

impl Notation {
    pub(crate) fn calculus(&self, formula: &Formula) -> Written {
        match formula {
            Formula::Member { name, index, arguments, implicit } => {
                let shown = if *implicit && !self.dialect.is_code() { &[][..] } else { arguments };
                (self.member(name, index.as_deref(), 0, shown), Binding::Atom)
            }
            Formula::Operator { name, index, operand } => (self.operator(name, index, operand), Binding::Atom),
            Formula::Derivative { of, order, variable, at } => self.derivative(of, *order, variable, at.as_deref()),
            Formula::Caputo { of, order, variable } => self.caputo(of, order, &self.name(variable)),
            Formula::Integral { of, variable } => self.integral(of, &self.name(variable)),
            Formula::Sigma { index, from, to, body } => self.sigma(&self.name(index), from, to, body),
            Formula::Piecewise { variable, pieces } => (self.piecewise(&self.name(variable), pieces), Binding::Atom),
            algebraic => self.written(algebraic),
        }
    }

    fn subscripted(&self, name: &str, index: &Formula) -> String {
        let compact = self.write(index).replace(" + ", "+").replace(" - ", "-");
        match index {
            _ if self.dialect == Dialect::Latex => latex::name(name, Some(&compact)),
            _ if name.contains('_') => format!("{},{compact}}}", name.replacen('_', "_{", 1)),
            Formula::Name(_) | Formula::Number(_) => format!("{name}_{compact}"),
            _ => format!("{name}_{{{compact}}}"),
        }
    }

    fn member(&self, name: &str, index: Option<&Formula>, primes: u32, arguments: &[Formula]) -> String {
        let mut arguments: Vec<String> = arguments.iter().map(|argument| self.write(argument)).collect();
        if self.dialect.is_code() {
            // The index is the first argument, since `x[1]` conflicts with `x` in Maple.
            arguments.splice(0..0, index.map(|index| self.write(index)));
            let (name, list) = (self.name(name), arguments.join(", "));
            return match self.dialect {
                _ if arguments.is_empty() => name,
                Dialect::Mathematica => format!("{name}[{list}]"),
                Dialect::Sympy => format!("sp.Function(\"{name}\")({list})"),
                _ => format!("{name}({list})"),
            };
        }
        let mut text = index.map_or_else(|| self.name(name), |index| self.subscripted(name, index));
        match primes {
            5.. if self.dialect == Dialect::Latex => text.push_str(&format!("^{{({primes})}}")),
            _ => text.push_str(&"'".repeat(primes as usize)),
        }
        if !arguments.is_empty() {
            text.push_str(&format!("({})", arguments.join("; ")));
        }
        text
    }

    fn operator(&self, name: &str, index: &Formula, operand: &Formula) -> String {
        match self.dialect {
            Dialect::Text => format!("{}[{}]", self.subscripted(name, index), self.write(operand)),
            Dialect::Latex => format!("\\mathcal{{{}}}_{{{}}}[{}]", &name[..1], self.write(index), self.write(operand)),
            _ => self.member(name, Some(index), 0, std::slice::from_ref(operand)),
        }
    }

    fn derivative(&self, of: &Formula, order: u32, variable: &str, at: Option<&Formula>) -> Written {
        if !self.dialect.is_code() {
            let Formula::Member { name, index, arguments, implicit } = of else {
                return (self.bracket(&self.write(of)) + &"'".repeat(order as usize), Binding::Power);
            };
            let mut shown = if *implicit && at.is_none() { Vec::new() } else { arguments.clone() };
            if let (Some(point), Some(first)) = (at, shown.first_mut()) {
                *first = point.clone();
            }
            let binding = if shown.is_empty() { Binding::Power } else { Binding::Atom };
            return (self.member(name, index.as_deref(), order, &shown), binding);
        }
        let (u, t) = (self.write(of), self.name(variable));
        let derivative = match self.dialect {
            Dialect::Mathematica => format!("D[{u}, {{{t}, {order}}}]"),
            Dialect::Sympy => format!("sp.Derivative({u}, {t}, {order})"),
            Dialect::Maple => format!("diff({u}, {t}${order})"),
            _ => format!("'diff({u}, {t}, {order})"),
        };
        let text = match (self.dialect, at.map(|point| self.write(point))) {
            (_, None) => derivative,
            (Dialect::Mathematica, Some(point)) => format!("({derivative} /. {t} -> {point})"),
            (Dialect::Sympy, Some(point)) => format!("sp.Subs({derivative}, {t}, {point})"),
            (Dialect::Maxima, Some(point)) => format!("'at({derivative}, {t} = {point})"),
            (_, Some(point)) => format!("eval({derivative}, {t} = {point})"),
        };
        (text, Binding::Atom)
    }

    fn caputo(&self, of: &Formula, order: &Formula, t: &str) -> Written {
        let (u, mu) = (self.bound(of, Binding::Power), self.write(order));
        match self.dialect {
            Dialect::Text => (format!("D^{} {u}", self.bound(order, Binding::Atom)), Binding::Prefix),
            Dialect::Latex => (format!("D_*^{{{mu}}} {u}"), Binding::Prefix),
            Dialect::Maple => (format!("fracdiff({u}, {t}, {mu})"), Binding::Atom),
            Dialect::Mathematica => (format!("CaputoD[{u}, {{{t}, {mu}}}]"), Binding::Atom),
            Dialect::Matlab | Dialect::Maxima => (format!("caputo({u}, {t}, {mu})"), Binding::Atom),
            Dialect::Sympy => (format!("sp.Function(\"Caputo\")({u}, {t}, {mu})"), Binding::Atom),
        }
    }

    fn integral(&self, of: &Formula, t: &str) -> Written {
        let f = self.write(of);
        let text = match self.dialect {
            Dialect::Text | Dialect::Matlab => format!("integral({f})"),
            Dialect::Maxima => format!("'integrate({f}, {t}, 0, {t})"),
            Dialect::Latex => format!("\\int_0^{{{t}}} {} \\, d{t}", self.bound(of, Binding::Prefix)),
            Dialect::Maple => format!("Int({f}, {t} = 0 .. {t})"),
            Dialect::Mathematica => format!("Integrate[{f}, {{{t}, 0, {t}}}]"),
            Dialect::Sympy => format!("sp.Integral({f}, ({t}, 0, {t}))"),
        };
        (text, if self.dialect == Dialect::Latex { Binding::Product } else { Binding::Atom })
    }

    fn piecewise(&self, t: &str, pieces: &[(Formula, Formula)]) -> String {
        let list = |piece: &dyn Fn(String, String) -> String, separator: &str| {
            pieces
                .iter()
                .map(|(bound, value)| piece(self.write(bound), self.write(value)))
                .collect::<Vec<_>>()
                .join(separator)
        };
        match self.dialect {
            Dialect::Text => list(&|b, v| format!("\n    for {t} <= {b}:  {v}"), ""),
            Dialect::Latex => list(
                &|b, v| format!("{v} \\quad \\mbox{{for }} {t} \\le {b}"),
                ",$\\par\n\\hangindent=2em $\\displaystyle \\qquad ",
            ),
            Dialect::Maxima => {
                format!("(\n    if {} else und)", list(&|b, v| format!("{t} <= {b} then {v}"), "\n    elseif "))
            }
            Dialect::Matlab => {
                let bounds = pieces.iter().map(|(bound, _)| self.write(bound));
                let starts = std::iter::once("-Inf".to_owned()).chain(bounds.clone());
                let masked = starts
                    .zip(bounds)
                    .zip(pieces)
                    .map(|((a, b), (_, v))| format!("({t} > {a} & {t} <= {b}).*({})", self.write(v)));
                // Past the end, 0/0 gives NaN.
                format!(
                    "{} ...\n    + 0./({t} <= {})",
                    masked.collect::<Vec<_>>().join(" ...\n    + "),
                    self.write(&pieces[pieces.len() - 1].0)
                )
            }
            Dialect::Maple => {
                format!("piecewise(\n    {},\n    undefined)", list(&|b, v| format!("{t} <= {b}, {v}"), ",\n    "))
            }
            Dialect::Mathematica => format!(
                "Piecewise[{{\n    {}}}, Indeterminate]",
                list(&|b, v| format!("{{{v}, {t} <= {b}}}"), ",\n    ")
            ),
            Dialect::Sympy => {
                format!("sp.Piecewise(\n    {},\n)", list(&|b, v| format!("({v}, {t} <= {b})"), ",\n    "))
            }
        }
    }

    fn sigma(&self, i: &str, from: &Formula, to: &Formula, body: &Formula) -> Written {
        let (a, b) = (self.write(from), self.write(to).replace(' ', ""));
        let term = self.bound(body, Binding::Prefix);
        match self.dialect {
            Dialect::Maxima => (format!("'sum({term}, {i}, {a}, {b})"), Binding::Atom),
            Dialect::Text | Dialect::Matlab => (format!("sum_{{{i}={a}}}^{{{b}}} {term}"), Binding::Prefix),
            Dialect::Latex => (format!("\\sum_{{{i}={a}}}^{{{b}}} {term}"), Binding::Prefix),
            Dialect::Maple => (format!("Sum({term}, {i} = {a} .. {b})"), Binding::Atom),
            Dialect::Mathematica => (format!("Sum[{term}, {{{i}, {a}, {b}}}]"), Binding::Atom),
            Dialect::Sympy => (format!("sp.Sum({term}, ({i}, {a}, {b}))"), Binding::Atom),
        }
    }
}
