//! Damaged models are read or refused, and never cause a panic or a hang. `MUTATIONS=200000` tries more of them.

use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use homotopia_model::{Limits, Model, System};
use homotopia_syntax::{Diagnostic, Notation, Source};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

const PIECES: &str = r#"( ) [ ] { } \{ \} ^ _ ' " ` = == := -> < , ; : . .. ... /. // && & | $ % # @ ~ \ \\ \left \right \left. \in
    \over \frac \dv \bar \text{ \begin \end \int_ \log_ \[ \] (* *) %{ D D( D[ @@ 0 1e 9999999999 - + * / é ² ₁ ∞ ≔ ̄ φ
    at for def lambda syms dsolve( Eq( subs( .subs( .diff( Join[ y t inf"#;

fn seeds() -> Vec<String> {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/data");
    let folders = [data.join("pasted"), data.join("typed"), data.join("../../examples"), data];
    let mut files: Vec<_> =
        folders.iter().flat_map(|folder| folder.read_dir().unwrap()).map(|x| x.unwrap().path()).collect();
    files.retain(|path| path.extension().is_some_and(|ending| ending == "ham" || ending == "txt"));
    files.sort();
    let texts = files.iter().filter_map(|path| std::fs::read_to_string(path).ok());
    texts
        .flat_map(|text| text.replace("====\n", "----\n").split("----\n").map(str::to_owned).collect::<Vec<_>>())
        .collect()
}

/// Cuts, repeats or replaces a stretch of `text`, or puts in a piece or a stretch of another seed.
fn mutate(text: &mut Vec<char>, seeds: &[String], (kind, place, length, choice): (u8, Index, usize, Index)) {
    let start = place.index(text.len() + 1);
    let end = text.len().min(start + length);
    let pieces: Vec<&str> = PIECES.split_whitespace().chain(["\n", "  "]).collect();
    let other: Vec<char> = choice.get(seeds).chars().collect();
    let (end, new): (usize, Vec<char>) = match kind {
        0 => (end, Vec::new()),
        1 => (start, text[start..end].repeat(1 + choice.index(40))),
        2 => (end, choice.get(&pieces).chars().collect()),
        3 => (start, other.into_iter().skip(start).take(4 * length).collect()),
        4 => (text.len(), Vec::new()),
        _ => (start, choice.get(&pieces).chars().collect()),
    };
    text.splice(start..end, new);
}

fn read(text: &str, notation: Option<Notation>) -> Result<System, Diagnostic> {
    System::read(&Model::parse_as(Source::new("model", text), notation)?, Limits::default())
}

/// Reads each damaged model, after it has announced its text.
fn try_mutations(announce: Sender<String>) {
    let (seeds, cases) = (seeds(), std::env::var("MUTATIONS").map_or(1500, |count| count.parse().unwrap()));
    assert!(seeds.len() > 100);
    let config =
        Config { cases, rng_seed: RngSeed::Fixed(cases.into()), failure_persistence: None, ..Config::default() };
    let mutations = proptest::collection::vec((0..8_u8, any::<Index>(), 1..12_usize, any::<Index>()), 1..4);
    let notation = proptest::option::weighted(0.2, proptest::sample::select(Notation::ALL));
    let outcome = TestRunner::new(config).run(&(any::<Index>(), mutations, notation), |(seed, mutations, notation)| {
        let mut text: Vec<char> = seed.get(&seeds).chars().collect();
        mutations.into_iter().for_each(|mutation| mutate(&mut text, &seeds, mutation));
        let text = String::from_iter(text);
        announce.send(text.clone()).unwrap();
        let attempt = || homotopia_algebra::catch_overflow(|| read(&text, notation).map_err(|error| error.to_string()));
        prop_assert!(std::panic::catch_unwind(attempt).is_ok(), "a panic on\n{text}");
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// Runs `work` on a thread of its own. The error is the text that it announced last, if it then took past `patience`.
fn watch(patience: Duration, work: fn(Sender<String>)) -> Result<(), String> {
    /// The stack that the library gives the reader.
    const STACK: usize = 128 << 20;
    let (announce, announced) = mpsc::channel();
    let worker = std::thread::Builder::new().stack_size(STACK).spawn(move || work(announce)).unwrap();
    let mut last = String::new();
    loop {
        match announced.recv_timeout(patience) {
            Ok(text) => last = text,
            Err(RecvTimeoutError::Timeout) => return Err(last),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    worker.join().unwrap();
    Ok(())
}

#[test]
fn a_damaged_model_is_read_or_refused() {
    watch(Duration::from_secs(20), try_mutations).unwrap_or_else(|text| panic!("a hang on\n{text}"));
}

#[test]
fn a_call_that_never_returns_is_caught() {
    let hang = |announce: Sender<String>| {
        announce.send("endless".to_owned()).unwrap();
        loop {
            std::thread::park();
        }
    };
    assert_eq!(watch(Duration::from_secs(1), hang), Err("endless".to_owned()));
}
