//! The squared residual E = ∫ Σ N[series]² dt + Σ B[series]² of one series, with B for each nonlinear condition.

use homotopia_algebra::{Ball, Elementary, Scalar};
use homotopia_method::{Point, Term, TermKind};
use homotopia_notation::Decimal;
use homotopia_question::Interval;
use homotopia_syntax::{Choice, Diagnostic, Result, message};

use crate::Posed;
use crate::approximant::Approximant;
use crate::memo::AtNodes;
use crate::quadrature::{Integral, Quadrature};

/// `condition` times a function whose square has the integral 1 over `interval`.
fn spread(condition: &Term, interval: &Interval) -> Term {
    let (term, number) = (|kind| Term::new(kind, &condition.span), |x: Scalar| Term::number(x, &condition.span));
    let minus_half = Scalar::ratio(-1, 2);
    let weight = match &interval.end {
        Point::Finite(end) => TermKind::Power(number(end - &interval.start), minus_half.into()),
        Point::Infinity => {
            let distance = term(TermKind::Sum(vec![term(TermKind::Variable), number(-&interval.start)]));
            TermKind::Call(Elementary::Exp, term(TermKind::Product(vec![number(minus_half), distance])))
        }
    };
    term(TermKind::Product(vec![term(weight), condition.clone()]))
}

/// The terms whose squares are integrated over `interval`, for the one `equation` or else for all.
/// Those of a PDE add up to the mean over its places.
pub(crate) fn counted_terms(posed: &Posed, equation: Option<usize>, interval: &Interval) -> Result<Vec<Term>> {
    let (problem, mut terms) = (posed.problem(), Vec::new());
    for k in (0..problem.equations.len()).filter(|&k| equation.is_none_or(|wanted| wanted == k)) {
        let at_places = posed.localized(&problem.equations[k].nonlinear)?;
        let weight = Scalar::from(at_places.len()).raised(&Scalar::ratio(-1, 2)).filter(|weight| !weight.is(1));
        terms.extend(at_places.into_iter().map(|term| match &weight {
            Some(weight) => {
                Term::new(TermKind::Product(vec![Term::number(weight.clone(), &term.span), term.clone()]), &term.span)
            }
            None => term,
        }));
        terms.extend(problem.nonlinear_conditions_of(k).map(|condition| spread(condition, interval)));
    }
    Ok(terms)
}

/// The integral for each list of terms in `residuals`.
pub(crate) fn integrals(
    series: &Approximant<'_, Ball>,
    residuals: &[Vec<Term>],
    interval: &Interval,
    digits: usize,
) -> Option<Vec<Integral<Ball>>> {
    let (quadrature, known) = (Quadrature::over(interval, series.precision), AtNodes::default());
    let densities = |t: &Ball| {
        let sample = series.at_node(t)?;
        residuals.iter().map(|terms| sample.density(&Vec::from_iter(terms))).collect::<Option<Vec<Ball>>>()
    };
    let integral = |k: usize| {
        let density = |t: &Ball| Some(Option::as_ref(&known.at(t, || densities(t)))?[k].clone());
        quadrature.integrate(digits, &density, &|e: &Ball| vec![e.clone()])
    };
    (0..residuals.len()).map(integral).collect()
}

pub(crate) fn diverges(interval: &Interval) -> Diagnostic {
    Diagnostic::undefined(format!(
        "the squared residual has no finite integral over {interval}, or oscillates too much for the quadrature"
    ))
    .help(message!["with ", Choice::Over, ", choose a shorter interval on which the residual is real and finite"])
}

/// The digits of an integral. Its error is only estimated, so near a tie either neighbour is right.
pub(crate) fn digits_of(enclosure: &Ball, digits: usize) -> Option<Decimal> {
    enclosure
        .decimal(digits)
        .or_else(|| enclosure.has_digits(digits + 3).then(|| Decimal::of_float(enclosure.midpoint(), digits)))
}
