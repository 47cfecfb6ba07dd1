//! Maxima's language.

use crate::decimal::Decimal;
use crate::elementary::Elementary;
use crate::layout::{Entry, EquationGroup, Frame, IndexFrom, SeriesFile, list_equations};
use crate::target::{Target, is_listed};
use crate::written::{Binding, Operand, Piece, Written, list_pieces};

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

impl Target for Maxima {
    fn is_code(&self) -> bool {
        true
    }

    fn is_reserved(&self, name: &str) -> bool {
        is_listed(RESERVED, name)
    }

    fn pi(&self) -> &'static str {
        "%pi"
    }

    fn infinity(&self) -> &'static str {
        "inf"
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

    fn call(&self, function: Elementary, argument: &Operand<'_>) -> Written {
        (format!("{}({})", function.names().short, argument.text), Binding::Atom)
    }

    fn derivative(&self, of: &str, order: u32, t: &str, at: Option<&str>) -> Written {
        let derivative = format!("'diff({of}, {t}, {order})");
        (at.map(|point| format!("'at({derivative}, {t} = {point})")).unwrap_or(derivative), Binding::Atom)
    }

    fn caputo(&self, of: &Operand<'_>, order: &Operand<'_>, t: &str) -> Written {
        (format!("caputo({}, {t}, {})", self.bound(of, Binding::Power), order.text), Binding::Atom)
    }

    fn integral(&self, of: &Operand<'_>, t: &str, from: &str, to: &str) -> Written {
        (format!("'integrate({}, {t}, {from}, {to})", of.text), Binding::Atom)
    }

    fn sigma(&self, term: &str, index: &str, from: &str, to: &str) -> Written {
        (format!("'sum({term}, {index}, {from}, {to})"), Binding::Atom)
    }

    fn piecewise(&self, t: &str, pieces: &[Piece]) -> String {
        let cases = list_pieces(pieces, "\n    elseif ", |end, value| format!("{t} <= {end} then {value}"));
        format!("(\n    if {cases} else und)")
    }

    fn comment(&self, text: &str) -> String {
        format!("/* {text} */")
    }

    fn precision(&self, digits: usize) -> String {
        // A bigfloat is read at the precision in force.
        if digits > DIGITS_OF_A_DOUBLE { format!("fpprec: {digits}$\n") } else { String::new() }
    }

    fn entry(&self, _file: &SeriesFile, entry: &Entry<'_>) -> Frame {
        Frame::new(format!("\n{}: ", entry.subscripted()), "$\n")
    }

    fn definition(&self, left: &str, right: &str) -> String {
        format!("{left}: {right}$")
    }

    fn equation(&self, left: &Operand<'_>, right: &Operand<'_>, _from: IndexFrom<'_>) -> String {
        format!("{} = {}", left.text, right.text)
    }

    fn equations(&self, groups: &[EquationGroup<'_>]) -> String {
        format!("equations: [\n{}]$\n", list_equations(groups, ",", |text| self.comment(text)))
    }
}
