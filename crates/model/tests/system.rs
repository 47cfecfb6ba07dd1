//! What the front end makes of a model, apart from any method.

use homotopia_algebra::Scalar;
use homotopia_model::{ConstantKind, Domain, Limits, Model, Reader, System, TermKind, Unknown};
use homotopia_syntax::{ErrorKind, Result, Source};

fn read(text: &str) -> Result<System> {
    System::read(&Model::parse(Source::new("model", text))?, Limits::default())
}

#[test]
fn functions_follow_their_equations_and_constants_come_last() {
    let system = read("unknown a; unknown b; x + y'' = a*y; x' = b; x(0) = 0; y(0) = 0; y(2) = 1").unwrap();
    let unknowns = system.unknowns();
    assert_eq!(unknowns.names(), ["y", "x", "a", "b"]);
    assert_eq!(unknowns.named("b"), Some(Unknown::Constant(1)));
    assert_eq!(unknowns.position(Unknown::Constant(1)), 3);
    assert_eq!((unknowns.constants[0].kind, unknowns.frequency()), (ConstantKind::Eigenvalue, None));
    assert_eq!(*system.domain(), Domain::Interval(0.into(), 2.into()));
}

#[test]
fn the_conditions_bound_each_free_order() {
    let system = read("D^a x = D^b y; D^b y = x; x(0) = 0; y(0) = 0; y'(0) = 1").unwrap();
    assert_eq!(system.order_ranges()["a"], (0.into(), 1.into()));
    assert_eq!(system.order_ranges()["b"], (1.into(), 2.into()));
}

#[test]
fn values_are_those_of_the_equations_conditions_and_settings() {
    let system = read("y' = a*y; y(0) = b; guess[y] = b + c*t; a = 1; b = 2; c = 3; unused = 4").unwrap();
    let expected = [("a", 1), ("b", 2), ("c", 3)].map(|(name, value)| (name.to_owned(), Scalar::from(value)));
    assert_eq!(system.values(), expected);
}

#[test]
fn a_question_asks_the_solution_and_leaves_the_system_alone() {
    let system = read("y' = y(0)*y; y(0) = 2; k = 5").unwrap();
    assert!(system.equations()[0].find(&|kind| matches!(kind, TermKind::Value(..))).is_none());
    let mut reader = Reader::for_questions(&system);
    assert!(matches!(reader.read("question", "y(0)").unwrap().kind(), TermKind::Value(..)));
    assert_eq!(reader.read_constant("question", "2*k").unwrap(), 10.into());
    assert!(system.values().is_empty());
}

#[test]
fn a_dummy_variable_is_no_name_of_the_model() {
    // s has a value outside the integral, and tt could be t*t.
    for integral in ["int(s*y(s), s = 0..t)", "int(tt*y(tt), tt = 0..t)"] {
        let system = read(&format!("y(t) = 1 + {integral}; s = 7")).unwrap();
        let shown = system.equations()[0].formula("t", &|_| homotopia_notation::Formula::name("y"));
        assert_eq!(shown.to_string(), "y - 1 - integral(t*y)");
        assert!(system.values().is_empty());
    }
}

#[test]
fn a_delay_is_any_multiple_of_the_variable() {
    let system = read("y' = y((t + 1)/2 - t/4 - 1/2); y(0) = 1").unwrap();
    assert_eq!(system.equations()[0].operands()[1].ratio, Scalar::ratio(1, 4));
    for argument in ["t + 1", "t/2 - 1", "t*t", "t - t"] {
        assert_eq!(read(&format!("y' = y({argument}); y(0) = 1")).unwrap_err().kind(), ErrorKind::Unsupported);
    }
}

#[test]
fn forms_that_only_the_tree_has_are_refused_at_their_place() {
    for (text, place) in [
        ("y' = f(t , y); y(0) = 1", "f(t , y)"),
        ("y' = y; y(0) = 1; unused = max(a, b)", "max"),
        ("y = 1 + int(sin(t*y(s)), s = 0..t)", "int(sin(t*y(s)), s = 0..t)"),
    ] {
        let error = read(text).unwrap_err();
        assert_eq!((error.kind(), error.span().unwrap().text()), (ErrorKind::Unsupported, place), "{text}");
    }
}
