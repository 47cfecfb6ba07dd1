//! MATLAB and Octave, element by element in double precision.
//!
//! Without the Symbolic Math Toolbox, MATLAB can hold an equation only as text, so its calculus is that of a model.

use rug::Rational;

use crate::decimal::Decimal;
use crate::layout::{DefinitionsFile, Entry, Frame, IndexFrom, LongSum, SeriesFile, Signs, list_names};
use crate::syntax::{Audience, Syntax};
use crate::target::Target;
use crate::written::{Binding, Operand, Piece, Written};

/// Keywords, constants and functions.
const RESERVED: &str = "break case catch classdef continue do else elseif end endif for function global if otherwise \
    parfor persistent return spmd switch try until while beta psi pi eps i j I J e Inf NaN nan inf true false ans \
    end_try_catch end_unwind_protect endarguments endclassdef endenumeration endevents endfor endfunction endmethods \
    endparfor endproperties endspmd endswitch endwhile unwind_protect unwind_protect_cleanup varargin varargout";

/// MATLAB and Octave.
#[derive(Clone, Copy, Debug)]
pub struct Matlab;

const SYNTAX: Syntax = Syntax {
    audience: Audience::Numbers,
    reserved: RESERVED,
    reserves_functions: true,
    infinity: "Inf",
    times: ".*",
    over: "./",
    raise: ".^",
    comment: "% <text>",
    definition: "<left> = <right>;",
    list: ("equations = {\n<equations>};\n", ""),
    ..Syntax::USUAL
};

impl Target for Matlab {
    fn syntax(&self) -> &'static Syntax {
        &SYNTAX
    }

    fn exact(&self, n: &Rational) -> Written {
        // A huge numerator over a huge denominator would be Inf/Inf.
        let fits = n.numer().significant_bits().max(n.denom().significant_bits()) <= f64::MANTISSA_DIGITS;
        let text = if fits { n.to_string() } else { Decimal::of_rational(n, 17).to_string() };
        (text, if n.is_integer() { Binding::Atom } else { Binding::Product })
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

    fn renames_in_equations(&self) -> bool {
        false
    }

    fn equation(&self, left: &Operand<'_>, right: &Operand<'_>, _from: IndexFrom<'_>) -> String {
        format!("'{}'", format!("{} = {}", left.formula, right.formula).replace('\'', "''"))
    }
}
