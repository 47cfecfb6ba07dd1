//! Each arithmetic, the gradient and the Taylor series of a graph, against closed forms.

use std::sync::Arc;

use homotopia_algebra::{Ball, Coefficient, Elementary, Precision, Scalar};
use homotopia_kernel::{Builder, Checked, Doubles, Floats, Graph, Jet, Node, Program};
use homotopia_model::{Limits, Reader, TermKind};
use rug::Float;

const BITS: u32 = 200;

/// The graph of an expression in t, with a as its parameter.
fn graph(text: &str) -> Arc<Graph> {
    let term = Reader::in_variable("t", Limits::default()).unwrap().read("test", text).unwrap();
    let mut builder = Builder::default();
    builder.define("a", Node::Parameter(0));
    // The variable is an input, so that it has a partial derivative.
    let output = builder.term(&term, &mut |builder, part| {
        Ok(matches!(part.kind(), TermKind::Variable).then(|| builder.add(Node::Input(0))))
    });
    builder.finish(vec![output.unwrap()])
}

fn precise(x: f64) -> Float {
    Float::with_val(BITS, x)
}

#[test]
fn every_arithmetic_gives_the_value() {
    let graph = graph("a*exp(-t^2)/(1 + t)^3 + sqrt(t)*sin(a*t) - a^2");
    let a = [Scalar::ratio(3, 2)];
    let t = precise(0.25);
    let wanted = (-t.clone().square()).exp() * 1.5_f64 / 1.953_125_f64 + (t.clone() * 1.5_f64).sin() / 2_u32 - 2.25_f64;

    let double = Program::new(&graph, Doubles, &a).outputs(&0.0, &[0.25])[0];
    assert!((double - wanted.to_f64()).abs() < 1e-15);
    let float = Program::new(&graph, Floats(BITS), &a).outputs(&t, std::slice::from_ref(&t)).remove(0);
    assert!((float - &wanted).abs() < 1e-57);
    let balls = Program::new(&graph, Checked::<Ball>::new(Precision(100)), &a);
    let ball = balls.outputs(&None, &[Some(Ball::lift(&Scalar::ratio(1, 4), Precision(100)))]).remove(0).unwrap();
    assert!((wanted - ball.midpoint()).abs() <= ball.radius() && ball.has_digits(27));
}

#[test]
fn a_slot_changes_the_value_and_cancels_exactly() {
    let graph = graph("(10*a - 1)*t");
    let at = |a: Scalar| Program::new(&graph, Floats(BITS), &[a]).outputs(&precise(0.0), &[precise(3.0)]).remove(0);
    assert!(at(Scalar::ratio(1, 10)).is_zero());
    assert_eq!(at(Scalar::ratio(7, 10)), 18);
}

#[test]
fn the_gradient_holds_the_state_and_the_parameters() {
    let program = Program::new(&graph("t^a + sin(a*t)/a + t^1.5"), Doubles, &[Scalar::from(3)]);
    let gradient = program.gradient(&program.values_and_slopes(&0.0, &[2.0]), 0);
    let by_t = 12.0 + 6_f64.cos() + 1.5 * 2_f64.sqrt();
    let by_a = 8.0 * 2_f64.ln() + 2.0 * 6_f64.cos() / 3.0 - 6_f64.sin() / 9.0;
    assert!((gradient.inputs[0] - by_t).abs() < 1e-13 && (gradient.parameters[0] - by_a).abs() < 1e-13);
}

#[test]
fn an_undefined_node_spoils_only_its_readers() {
    let mut builder = Builder::default();
    let t = builder.add(Node::Variable);
    let outputs = vec![builder.add(Node::Call(Elementary::Log, t)), builder.add(Node::Square(t))];
    let program = Program::new(&builder.finish(outputs), Checked::<Scalar>::new(Precision::EXACT), &[]);
    assert_eq!(program.outputs(&Some(Scalar::from(-2)), &[]), [None, Some(Scalar::from(4))]);
}

/// MPFR's own value a step away tells whether each recurrence is right.
#[test]
fn the_taylor_series_of_each_function_sums_to_it() {
    let calls = Elementary::ALL.into_iter().filter(|f| f.record().derivative.is_some());
    let texts = calls.map(|f| format!("{}(t/2 + t^2)", f.name())).chain(["(1 + t^5)^(-3) + (t + t^2)^0.7".to_owned()]);
    let step = precise(1.0 / 64.0);
    for text in texts {
        let program = Program::new(&graph(&text), Floats(BITS), &[]);
        let mut jet =
            Jet::new(program.graph(), program.arithmetic(), program.values_and_slopes(&step, &[precise(0.5)]));
        (1..60).for_each(|m| jet.extend(m, |_| precise(if m == 1 { 1.0 } else { 0.0 })));
        let sum = (0..60).rev().fold(precise(0.0), |sum, m| sum * &step + jet.outputs(m).next().unwrap());
        let wanted = program.outputs(&step, &[step.clone() + 0.5_f64]).remove(0);
        assert!((sum - wanted).abs() < 1e-55, "{text}");
    }
}
