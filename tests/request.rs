//! A request as a value: JSON carries it, one rule refuses its options, and a session keeps its problem.

use std::sync::{Arc, Mutex};

use homotopia::{Answer, ErrorKind, Method, Notation, Note, Plot, Query, Question, Request, Session, Source};
use serde_json::json;

use crate::support::*;

const DECAY: &str = "y' = -a*y^2; y(0) = 1; a = 1";

fn session() -> Session {
    Session::new(|option, _| option.to_owned(), |_, _, _| {})
}

/// A session, and the orders that it has solved.
fn watched_session() -> (Session, Arc<Mutex<Vec<usize>>>) {
    let orders = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&orders);
    let listener = move |what: &str, done, _| log.lock().unwrap().extend((what == "order").then_some(done));
    (Session::new(|option, _| option.to_owned(), listener), orders)
}

fn ask(session: &mut Session, question: Question, text: &str, query: Query) -> Answer {
    session.ask(&Request::new(question, Source::new(text), query)).unwrap()
}

#[test]
fn json_carries_a_request() {
    let query = Query::new().of("y").of("y'").space("x", "0:1").vary("a", "1,2").orders(&[2, 4]).show(Plot::Error);
    let mut request = Request::new(Question::Plot, Source::new(b"\xb5 is no UTF-8".as_slice()), query.multistage(true));
    request.source.notation = Some(Notation::Latex);
    request.source.method = Method::Adm;
    request.source.values = vec![("a".into(), Some("2".into())), ("b".into(), None)];
    request.attachment = Some(Source::new("y = 1"));
    request.limits.order = 7;
    assert_eq!(Request::from_json(&json!(request).to_string()).unwrap(), request);
}

#[test]
fn json_carries_an_answer_and_an_error() {
    let sent = json!({
        "question": "eval",
        "source": { "text": DECAY, "method": "hpm", "values": [["a", "2"]] },
        "query": { "at": "0.125", "order": 2, "digits": 4 },
    });
    let answer = json!(session().ask(&Request::from_json(&sent.to_string()).unwrap()).unwrap());
    // The sum is 1 - a t + (a t)^2, and the solution is 0.8.
    assert_eq!(answer["columns"], json!(["t", "y"]));
    assert_eq!(answer["rows"], json!([["0.125", "0.8125"]]));
    assert_eq!(answer["notes"][0]["is_warning"], true);

    let broken = Request::new(Question::Read, Source::new("y' = y\ny(0) = (1"), Query::new());
    let error = json!(session().ask(&broken).unwrap_err());
    assert_eq!([&error["kind"], &error["line"], &error["span"]["start"]], [&json!("Syntax"), &json!(2), &json!(14)]);
}

#[test]
fn a_malformed_request_is_refused_with_its_cause() {
    let nested = "[".repeat(100_000);
    for (text, cause) in [
        ("", "EOF"),
        (nested.as_str(), "recursion limit"),
        ("{}", "missing field `question`"),
        (r#"{"question": "guess"}"#, "question: unknown variant `guess`"),
        (r#"{"question": "eval", "model": ""}"#, "unknown field `model`"),
        (r#"{"question": "eval", "query": {"oder": 3}}"#, "unknown field `oder`"),
        (r#"{"question": "eval", "query": {"order": -1}}"#, "query.order: invalid value"),
        (r#"{"question": "eval", "query": {"vary": ["a"]}}"#, "query.vary: invalid length"),
        (r#"{"question": "eval", "source": {"notation": "c"}}"#, "source.notation: unknown variant `c`"),
        (r#"{"question": "eval", "limits": {"order": 1e30}}"#, "limits.order: invalid type"),
        (r#"{"question": "check"}"#, "no printed series"),
        (r#"{"question": "eval", "attachment": {}}"#, "an attachment does not apply"),
        (r#"{"question": "root", "query": {"start": "1"}}"#, "no equation"),
    ] {
        let error = Request::from_json(text).and_then(|request| session().ask(&request)).unwrap_err();
        assert!(error.kind() == ErrorKind::Request && error.message().contains(cause), "{cause}: {error}");
    }
}

#[test]
fn the_command_and_a_session_refuse_an_option_alike() {
    let at_one = || Query::new().at("1");
    for (line, question, query, option) in [
        ("eval --at 1 --range -2:0", Question::Eval, at_one().range("-2:0"), "range"),
        ("derive --digits 3", Question::Derive, Query::new().digits(3), "digits"),
        ("series --over 0:1", Question::Series, Query::new().over("0:1"), "over"),
        ("series --compact --each", Question::Series, Query::new().compact(true).each(true), "each"),
        ("series --multistage --factor", Question::Series, Query::new().multistage(true).factor(true), "factor"),
        ("residual --at 1 --over 0:1", Question::Residual, at_one().over("0:1"), "over"),
        ("solve --at 1 --formula", Question::Solve, at_one().formula(true), "at"),
        ("solve --at 1 --terms 3", Question::Solve, at_one().order(2), "order"),
        ("plot --solve --pade 2", Question::PlotSolution, Query::new().pade(2), "pade"),
    ] {
        let error = session().ask(&Request::new(question, Source::new(DECAY), query)).unwrap_err();
        assert_eq!(error.message(), format!("`{option}` does not apply to this result"));
        let done = run(&line.split(' ').chain(["-"]).collect::<Vec<_>>(), DECAY.as_bytes());
        let said = String::from_utf8(done.stderr).unwrap();
        assert!(said.starts_with(&format!("error: `--{option}` does not apply to this result")), "{line}: {said}");
        assert_eq!(done.status.code(), Some(2));
    }
}

#[test]
fn an_option_that_a_release_passed_over_is_a_note_and_a_newer_one_is_refused() {
    let model = model(DECAY, "");
    let last = |notes: &[Note]| notes.last().unwrap().to_string();
    let note = |option| format!("note: `{option}` does not apply to this result");
    let near = Query::new().over("0:0.25").at("0.25");
    assert_eq!(last(model.eval(&near).unwrap().notes()), note("over"));
    assert_eq!(last(model.solve(&near).unwrap().notes()), note("over"));
    assert_eq!(last(model.optimize(&near).unwrap().notes()), note("at"));
    assert_eq!(last(model.plot(Plot::Series, &near).unwrap().notes()), note("at"));
    assert_eq!(model.solve(&near).unwrap().table().rows(), [["0.25", "0.8000000000"]]);
    assert_eq!(model.eval(&near.each(true)).unwrap_err().message(), "`each` does not apply to this result");
}

#[test]
fn help_and_completions_offer_only_the_options_that_apply() {
    let help = output("derive --help");
    assert!(help.contains("--terms") && !help.contains("--range"));
    let completions = output("completions fish");
    let ranges: Vec<_> = completions.lines().filter(|line| line.contains("-l range")).collect();
    assert_eq!(ranges.len(), ["hcurve", "optimize", "report"].len());
}

#[test]
fn a_session_solves_only_what_is_new() {
    let (mut session, orders) = watched_session();
    let mut solved_for = |order: usize, digits| {
        let answer = ask(&mut session, Question::Eval, DECAY, Query::new().at("1/3").order(order).digits(digits));
        // The sum of (-t)^m up to M is (1 - (-t)^(M+1))/(1 + t).
        let sum = (1 - rug::ops::Pow::pow(real(-1) / 3_i32, order as i32 + 1)) * real(0.75);
        assert_rounds_to(&sum, &answer.table().unwrap().rows()[0][1]);
        std::mem::take(&mut *orders.lock().unwrap())
    };
    assert_eq!(solved_for(8, 10), Vec::from_iter(1..=8));
    assert_eq!([solved_for(8, 10), solved_for(5, 10)], [[0; 0]; 2]);
    // More digits need a new solve, which has bits to spare.
    assert_eq!(solved_for(8, 40), Vec::from_iter(1..=8));
    assert_eq!(solved_for(12, 50), [9, 10, 11, 12]);
}

#[test]
fn what_a_session_keeps_is_not_taken_for_another_problem() {
    let mut session = session();
    let query = Query::new().of("y(0.25)").order(1).digits(2);
    let mut values = |text: &str, query: Query| {
        let rows = ask(&mut session, Question::Eval, text, query).table().unwrap().rows();
        rows.iter().map(|row| row.last().unwrap().clone()).collect::<Vec<_>>()
    };
    // The sum is 1 - a t.
    assert_eq!(values(DECAY, query.clone()), ["0.75"]);
    assert_eq!(values(DECAY, query.clone().vary("a", "2,3")), ["0.50", "0.25"]);
    assert_eq!(values(DECAY, query.clone()), ["0.75"]);
    assert_eq!(values(&DECAY.replace("a = 1", "a = 2"), query), ["0.50"]);

    // On a half-line the default L depends on the order.
    let blasius = "f''' + f*f''/2 = 0; f(0) = 0; f'(0) = 0; f'(inf) = 1";
    let notes = [1, 40].map(|order| {
        let kept = ask(&mut session, Question::Derive, blasius, Query::new().order(order));
        assert_eq!(kept.notes(), model(blasius, "").derive(order).unwrap().notes());
        kept.notes().to_vec()
    });
    assert_ne!(notes[0], notes[1]);
}
