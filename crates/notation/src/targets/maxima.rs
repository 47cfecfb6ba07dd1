//! Maxima's language.

use crate::decimal::Decimal;
use crate::layout::{Entry, Frame, SeriesFile};
use crate::syntax::{Calculus, Syntax};
use crate::target::Target;
use crate::written::{Piece, list_pieces};

/// Keywords, and option variables, which have values.
const RESERVED: &str = "and do else elseif for from if in next not or step then thru unless while true false inf minf und ind \
    infinity lambda gamma beta psi li numer simp float domain values functions labels rules props aliases arrays context \
    contexts error features fpprec gcd ibase obase linel prompt algebraic keepfloat radexpand exponentialize demoivre \
    expon expop facts macros infolists dependencies gradefs myoptions structures ratvars timer trace poislim \
    zeroa zerob algdelta algexact backsubst beta_expand bftorat bftrunc boxchar breakup cflength detout dispflag disptime \
    dotassoc dotident erfflag errormsg factlim gamma_expand gammalim genindex grind help inchar infeval inflag leftjust \
    letrat liflag limsubst linechar linenum lispdisp lmxchar logabs logarc logsimp mapprint maperror maxnegex maxposex \
    nalgfac nolabels norepeat off on opsubst outchar pois1 poisz prefer_d psexpand pstream ratfac ratmx ratprint \
    realonly refcheck resultant rmxchar rot savedef setcheck showtime simpsum sparse stardisp strdisp transrun \
    translate trigsign ttyoff verbose zerobern";

/// Only a bigfloat keeps more digits than this.
const DIGITS_OF_A_DOUBLE: usize = 16;

/// Maxima.
#[derive(Clone, Copy, Debug)]
pub struct Maxima;

const SYNTAX: Syntax = Syntax {
    reserved: RESERVED,
    pi: "%pi",
    calculus: Some(Calculus {
        derivative: "'diff(<of>, <t>, <order>)",
        at_point: "'at(<of>, <t> = <point>)",
        caputo: "caputo(<of>, <t>, <order>)",
        integral: "'integrate(<of>, <t>, <from>, <to>)",
        sigma: "'sum(<of>, <t>, <from>, <to>)",
    }),
    comment: "/* <text> */",
    definition: "<left>: <right>$",
    list: ("equations: [\n<equations>]$\n", ","),
    ..Syntax::USUAL
};

impl Target for Maxima {
    fn syntax(&self) -> &'static Syntax {
        &SYNTAX
    }

    fn decimal(&self, decimal: &Decimal) -> String {
        let (digits, exponent) = decimal.parts();
        if decimal.precision() > DIGITS_OF_A_DOUBLE || exponent.is_some_and(|e| e.abs() > 300) {
            format!("{digits}b{}", exponent.unwrap_or(0))
        } else if exponent.is_none() && !digits.contains('.') {
            digits + ".0"
        } else {
            decimal.to_string()
        }
    }

    fn piecewise(&self, t: &str, pieces: &[Piece]) -> String {
        let cases = list_pieces(pieces, "\n    elseif ", |end, value| format!("{t} <= {end} then {value}"));
        format!("(\n    if {cases} else und)")
    }

    fn precision(&self, digits: usize) -> String {
        // A bigfloat is read at the precision in force.
        if digits > DIGITS_OF_A_DOUBLE { format!("fpprec: {digits}$\n") } else { String::new() }
    }

    fn entry(&self, _file: &SeriesFile, entry: &Entry<'_>) -> Frame {
        Frame::new(format!("\n{}: ", entry.subscripted()), "$\n")
    }
}
