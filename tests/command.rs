//! The command line: its streams, files and exit statuses.

use crate::support::*;

#[test]
fn eval_writes_csv_and_notes_the_default_hbar() {
    let done =
        run(&["eval", "examples/sir.ham", "--order", "1", "--at", "0:1:0.5", "--format", "csv", "--digits", "4"], b"");
    // S = 20 - 3t, I = 15 + 2.7t and R = 10 + 0.3t.
    let wanted = "t,S,I,R\n0,20.00,15.00,10.00\n0.5,18.50,16.35,10.15\n1,17.00,17.70,10.30\n";
    assert_eq!(String::from_utf8(done.stdout).unwrap(), wanted);
    assert!(String::from_utf8(done.stderr).unwrap().contains("note: taking hbar = -1"));
}

#[test]
fn terms_counts_from_one_and_hpm_is_hbar_minus_one() {
    let body = |line: &str| output(line).split_once('\n').unwrap().1.to_owned();
    assert_eq!(
        body("series examples/sir.ham --terms 4 --method hpm"),
        body("series examples/sir.ham --order 3 --set hbar=-1")
    );
}

#[test]
fn the_ending_of_a_file_picks_its_format_and_the_model_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let [model, script] = ["m.ham", "m.py"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    std::fs::write(&model, "y' = y; y(0) = 1").unwrap();
    assert!(run(&["series", &model, "-o", &script], b"").status.success());
    assert!(std::fs::read_to_string(&script).unwrap().contains("import sympy"));
    assert_eq!(run(&["series", &model, "--format", "text", "-o", &model], b"").status.code(), Some(2));
    assert_eq!(run(&["series", &model, "--format", "csv", "-o", &script], b"").status.code(), Some(2));
    assert_eq!(std::fs::read_to_string(&model).unwrap(), "y' = y; y(0) = 1");
    assert!(std::fs::read_to_string(&script).unwrap().contains("import sympy"));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn output_does_not_depend_on_the_threads() {
    let with_threads = |line: &str, n: usize| output(&format!("series examples/{line} --threads {n}"));
    for line in [
        "sir-symbolic.ham --order 16",
        "blasius.ham --set hbar=-1 --order 20",
        "sir.ham --set hbar=-0.9 --order 300 --digits 30",
    ] {
        let alone = with_threads(line, 1);
        assert!(alone == with_threads(line, 3) && alone.len() > 20_000, "{line}");
    }
}
