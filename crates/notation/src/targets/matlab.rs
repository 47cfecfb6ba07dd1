//! MATLAB and Octave, element by element in double precision.
//!
//! Without the Symbolic Math Toolbox, MATLAB can hold an equation only as text, so its calculus is that of [`Text`].

use rug::Rational;

use super::text::Text;
use crate::decimal::Decimal;
use crate::elementary::Elementary;
use crate::layout::{
    DefinitionsFile, Entry, EquationGroup, Frame, IndexFrom, LongSum, SeriesFile, Signs, list_equations, list_names,
};
use crate::target::{Target, is_listed};
use crate::written::{Binding, Operand, Piece, Written};

/// Keywords, constants and functions.
const RESERVED: &str = "break case catch classdef continue do else elseif end endif for function global if otherwise \
    parfor persistent return spmd switch try until while beta psi pi eps i j I J e Inf NaN nan inf true false ans \
    end_try_catch end_unwind_protect endarguments endclassdef endenumeration endevents endfor endfunction endmethods \
    endparfor endproperties endspmd endswitch endwhile unwind_protect unwind_protect_cleanup varargin varargout";

/// MATLAB and Octave.
#[derive(Clone, Copy, Debug)]
pub struct Matlab;

impl Target for Matlab {
    fn is_code(&self) -> bool {
        true
    }

    fn is_numeric(&self) -> bool {
        true
    }

    fn is_reserved(&self, name: &str) -> bool {
        is_listed(RESERVED, name) || Elementary::all_names().any(|names| names.short == name)
    }

    fn pi(&self) -> &'static str {
        "pi"
    }

    fn infinity(&self) -> &'static str {
        "Inf"
    }

    fn exact(&self, n: &Rational) -> Written {
        // A huge numerator over a huge denominator would be Inf/Inf.
        let fits = n.numer().significant_bits().max(n.denom().significant_bits()) <= f64::MANTISSA_DIGITS;
        let text = if fits { n.to_string() } else { Decimal::of_rational(n, 17).to_string() };
        (text, if n.is_integer() { Binding::Atom } else { Binding::Product })
    }

    fn times(&self) -> &'static str {
        ".*"
    }

    fn over(&self) -> &'static str {
        "./"
    }

    fn power(&self, base: &Operand<'_>, exponent: &Operand<'_>) -> String {
        format!("{}.^{}", self.bound(base, Binding::Atom), self.bound(exponent, Binding::Atom))
    }

    fn call(&self, function: Elementary, argument: &Operand<'_>) -> Written {
        (format!("{}({})", function.names().short, argument.text), Binding::Atom)
    }

    fn derivative(&self, of: &str, order: u32, t: &str, at: Option<&str>) -> Written {
        Text.derivative(of, order, t, at)
    }

    fn caputo(&self, of: &Operand<'_>, order: &Operand<'_>, t: &str) -> Written {
        Text.caputo(of, order, t)
    }

    fn integral(&self, of: &Operand<'_>, t: &str, from: &str, to: &str) -> Written {
        Text.integral(of, t, from, to)
    }

    fn sigma(&self, term: &str, index: &str, from: &str, to: &str) -> Written {
        Text.sigma(term, index, from, to)
    }

    fn piecewise(&self, t: &str, pieces: &[Piece]) -> String {
        let (mut start, mut masked) = ("-Inf", Vec::new());
        for Piece { end, value } in pieces {
            masked.push(format!("({t} > {start} & {t} <= {end}).*({value})"));
            start = end;
        }
        // Past the end, 0/0 gives NaN.
        masked.push(format!("0./({t} <= {start})"));
        masked.join(" ...\n    + ")
    }

    fn comment(&self, text: &str) -> String {
        format!("% {text}")
    }

    fn series(&self, _file: &SeriesFile) -> Frame {
        let warning = "Function handles in double precision, in which a series of high order can lose its digits";
        Frame::new(self.comment(warning) + "\n", "")
    }

    fn entry(&self, file: &SeriesFile, entry: &Entry<'_>) -> Frame {
        let cell = entry.index.map(|m| format!("{{{}}}", m + 1)).unwrap_or_default();
        let inputs = list_names(file.inputs.iter().chain(&file.frequency));
        Frame::new(format!("\n{}{cell} = @({inputs}) ", entry.unknown.renamed), ";\n")
    }

    fn long_sum(&self) -> LongSum {
        let new_line = Signs { plus: " ...\n    + ", minus: " ...\n    - " };
        // Octave recurses once for each term of a flat sum.
        LongSum { new_line, grouped: true, ..LongSum::CHAIN }
    }

    fn definitions(&self, file: &DefinitionsFile) -> Frame {
        if file.inputs.is_empty() {
            return Frame::default();
        }
        Frame::new(self.comment(&format!("A script: first give values to {}", list_names(&file.inputs))) + "\n", "")
    }

    fn definition(&self, left: &str, right: &str) -> String {
        format!("{left} = {right};")
    }

    fn renames_in_equations(&self) -> bool {
        false
    }

    fn equation(&self, left: &Operand<'_>, right: &Operand<'_>, _from: IndexFrom<'_>) -> String {
        format!("'{}'", format!("{} = {}", left.formula, right.formula).replace('\'', "''"))
    }

    fn equations(&self, groups: &[EquationGroup<'_>]) -> String {
        format!("equations = {{\n{}}};\n", list_equations(groups, "", |text| self.comment(text)))
    }
}
