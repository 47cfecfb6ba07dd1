//! Text means what it means in the system that it came from, and nothing in it is dropped without a word.

use homotopia::{ErrorKind, Format, Model, Notation, Root, Style};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::*;

fn case(name: &str) -> Model {
    Model::open(format!("{}/tests/data/pasted/{name}.ham", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The series and the notes.
fn read(model: &Model) -> homotopia::Result<(String, String)> {
    let series = model.series(2)?;
    let notes: Vec<String> = series.notes().iter().map(ToString::to_string).collect();
    Ok((series.render(Format::Text, Style::default())?.replace('_', ""), notes.join("\n")))
}

fn read_text(text: &str) -> homotopia::Result<(String, String)> {
    read(&Model::parse(text)?)
}

#[test]
fn every_form_gives_the_series_of_the_plain_model() {
    let mut failures = Vec::new();
    for group in include_str!("data/pasted.txt").split("====\n").skip(1) {
        let mut texts = group.split("----\n");
        let wanted = read_text(texts.next().unwrap()).unwrap().0;
        for text in texts.flat_map(|text| [text.to_owned(), text.replace('\n', "\r\n")]) {
            match read_text(&text) {
                Ok((got, _)) if got == wanted => {}
                Ok((got, notes)) => failures.push(format!("{text}gives\n{got}{notes}")),
                Err(error) => failures.push(format!("{text}gives\n{error}")),
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn pasted_models_have_their_solutions() {
    let forced = 1.0 + 1_f64.cos() + 3.0 * 1_f64.sin();
    let relaxed = 1.5 - 0.5 * (-2_f64).exp();
    for (name, order, quantity, at, wanted) in [
        ("and", 12, "y", "1", 1_f64.cos()),
        ("columns", 12, "y", "1", forced),
        ("matlab-script", 12, "w", "1", forced),
        ("spaces", 1, "S - I", "0", 5.0),
        ("hspace", 25, "y", "1", relaxed),
        ("maple-index", 25, "y", "1", relaxed),
        ("exponent", 14, "y", "0.5", (0.5_f64.exp() - 1.0).exp()),
        ("logarithm", 1, "y", "1", 102.0),
        ("matlab-power", 1, "y", "1", 2.0 - 64.0),
        ("asymptotic-dsolve", 30, "w", "0.5", 0.5_f64.tan()),
        ("own-function", 20, "y", "0.25", 0.8),
        ("range-and-stars", 25, "x_2", "1", 2.0 - 2.0 * (-2_f64).exp()),
        // From SciPy's solve_bvp and solve_ivp.
        ("maple-slope-at-minus-one", 14, "G", "0.5", 0.699_174_284_3),
        ("evaluation-bar", 10, "w", "1", 0.158_827_677_5),
    ] {
        println!("{name}");
        assert_close(&value(&case(name), order, quantity, at), &real(wanted), 1e-7);
    }
}

#[test]
fn what_is_commented_out_or_another_letter_has_no_value() {
    for (name, free) in [("latex-comment", "a"), ("matlab-comment", "a"), ("curly", "varphi")] {
        assert!(read(&case(name)).unwrap().1.contains(&format!("free symbols: {free}")), "{name}");
    }
}

#[test]
fn a_note_names_the_notation_and_the_user_can_name_another() {
    for (name, notation) in [
        ("columns", "LaTeX"),
        ("maple-index", "Maple"),
        ("and", "Mathematica"),
        ("matlab-power", "MATLAB"),
        ("sympy", "SymPy"),
    ] {
        assert!(read(&case(name)).unwrap().1.contains(&format!("read as {notation};")), "{name}");
    }
    assert!(!read(&case("spaces")).unwrap().1.contains("read as"));

    let tower = "y' = y^2^3; y(0) = 2";
    assert_eq!(value(&model(tower, ""), 1, "y", "1"), 2 + 256);
    assert_eq!(value(&Model::parse_as(tower, Notation::Matlab).unwrap(), 1, "y", "1"), 2 + 64);
    let done = run(&["eval", "-", "--order", "1", "--at", "1", "--notation", "MATLAB"], tower.as_bytes());
    assert!(String::from_utf8(done.stdout).unwrap().contains("66.0"));
    assert_eq!(run(&["series", "-", "--notation", "fortran"], tower.as_bytes()).status.code(), Some(2));
}

#[test]
fn a_doubtful_reading_gets_a_warning() {
    for (text, warning) in [
        ("y' = a*y + b; y(0) = 1; a = 2 b = 3", "a new statement is taken to start at `b =`"),
        ("y'' = y; y(0) = y'(1) + 2 y(1) = 1", "middle of one chain"),
        ("E' = -E; I' = 2E-3*I; E(0) = 1; I(0) = 2", "`2E-3` is read as one number"),
        ("w' + w*w_x = 1; w(0) = 0", "no derivative of w"),
        ("y' = i*y; y(0) = 1", "not the imaginary unit"),
        ("C D^a y = y; y(0) = 1", "`C` before `D`"),
        ("y' = g(1 - y); g(t) = t^2; y(0) = 3", "`g(1 - y)` is read as a product"),
        ("y' = e^ty; y(0) = 1", "all of `ty` is taken as the exponent"),
        ("\\dot y = y^12, y(0) = 1", "TeX raises only one digit"),
        ("y' = J^a y; y(0) = 1", "`J^a` is a power of a free symbol"),
        ("y'[t] == 1e-3 y[t]; y[0] == 1", "`1e-3` is read as one number"),
        ("y' = -y; y(0) = 1; y > 0", "not imposed"),
        ("diff(y(t), t) = k[1]*y(t) + k1; y(0) = 1; k1 := 2", "read as one name"),
        ("diff(S(t), t) = rS; S(0) = 1; r := 2", "`rS` is one free symbol"),
        ("a := y(0) = 1; b := y(0) = 2; dsolve({diff(y(t), t) = y(t), a})", "`y(0) = 2` is left out"),
    ] {
        let notes = read_text(text).unwrap_or_else(|error| panic!("{error}")).1;
        assert!(notes.lines().any(|note| note.starts_with("warning") && note.contains(warning)), "{text}: {notes}");
    }
    let rate = read_text("E' = -b*E; E(0) = 1E-3; b = 2E-3").unwrap().1;
    assert!(!rate.contains("warning"), "{rate}");
}

#[test]
fn what_is_not_supported_is_refused_by_its_name() {
    let mut failures = Vec::new();
    for (name, text) in [
        ("Riemann-Liouville", "D_{RL}^{0.5} u = -u; u(0) = 1"),
        ("Riemann-Liouville", "{}^{\\mathrm{RL}}_0 D_t^\\alpha u = -u; u(0) = 1"),
        ("Riemann-Liouville", "FractionalD[u[t], {t, 1/2}] == -u[t]; u[0] == 1"),
        ("Riemann-Liouville", "With the Riemann-Liouville derivative, $D^a u = -u$ and $u(0) = 1$."),
        ("does not choose it", "With the Caputo-Fabrizio derivative, $D^a u = -u$ and $u(0) = 1$."),
        ("Hadamard", "{}^H D^a u = -u; u(0) = 1"),
        ("complex numbers", "y'[t] == I y[t]; y[0] == 1"),
        ("complex numbers", "syms y(t); diff(y) == 1i*y; y(0) == 1"),
        ("complex numbers", "diff(y(t), t) = I*y(t); y(0) = 1"),
        ("partial differential", "u_{xx} + u = 0, u(0) = 1, u(1) = 0"),
        ("partial derivative", "diff(f(x), x, x) = 1; f(0) = 0; D[2](f)(0) = 1"),
        ("piecewise", "y' = \\begin{cases} 1 & t < 1 \\\\ 0 & t > 1 \\end{cases}"),
        ("piecewise", "y'[t] == UnitStep[t - 1]; y[0] == 1"),
        ("piecewise", "diff(y(t), t) = piecewise(t < 1, 1, 0); y(0) = 1"),
        ("piecewise", "y'[t] == Piecewise[{{1, t < 1}}]; y[0] == 1"),
        ("absolute value", "y' = -\\left|y\\right|, y(0) = 1"),
        ("absolute value", "y' = -y|y|, y(0) = 1"),
        ("special function", "y'[t] == BesselJ[0, t]; y[0] == 1"),
        ("sum or product", "y' = \\sum_{k=1}^3 y^k, y(0) = 1"),
        ("minus infinity", "y'' = y; y(-inf) = 0; y(0) = 1"),
        ("index", "k := 2; diff(y(t), t) = k[n + 1]*y(t); y(0) = 1"),
        ("delay", "y' = y(t + 1); y(0) = 1"),
        ("state vector", "f = @(t, y) -y;\n[t, y] = ode45(f, [0 1], 1);"),
        ("programming", "for a from 1 to 3 do dsolve({diff(y(t), t) = a*y(t), y(0) = 1}) end do"),
        ("taken at t or at s", "k = t; y = 1 + \\int_0^t k y(s) ds"),
        ("taken at t or at s", "k = s; y = 1 + \\int_0^t k y(s) ds"),
        ("taken at t or at s", "y = 1 + \\int_0^t y y(s) ds"),
        ("holds an equation", "eq := diff(y(t), t) = y(t); y(0) = 1; a := 2*eq"),
    ] {
        match read_text(text) {
            Err(error)
                if error.kind() == ErrorKind::Unsupported
                    && error.to_string().lines().next().unwrap().contains(name) => {}
            other => failures.push(format!("{text}: {:?}", other.map_err(|error| error.to_string()))),
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
    for text in ["E' = -E; I' = 2E-3I; E(0) = 1; I(0) = 2", "syms y(t); diff(y) == y^-2^3; y(0) == 1"] {
        assert!(read_text(text).unwrap_err().to_string().contains("ambiguous"), "{text}");
    }
}

#[test]
fn a_quotient_of_functions_is_no_unknown_of_a_root() {
    for (equation, wanted) in [("cot(u) - 1", 1_f64.atan()), ("sec(u) = 2", 0.5_f64.acos()), ("log10(u)", 1.0)] {
        assert_close(&float(&Root::of(equation).find("1.1").unwrap().root().to_string()), &real(wanted), 1e-14);
    }
}

/// A notation: what may part two statements, and its statements. `#` stands for a number, and each statement comes with
/// what a note must quote if that number has no effect.
type Dialect = (&'static [&'static str], &'static [(&'static str, &'static str)]);

const DIALECTS: [Dialect; 6] = [
    (
        &["\n", "; ", ", ", "   ", "\t", " and ", " && "],
        &[
            ("y'' = a*y + #", ""),
            ("y(-1) = #", ""),
            ("y'(-1) = #", ""),
            ("a = #", ""),
            ("k = #", "`k`"),
            ("0 < t < #", "0 < t <"),
            ("g(u) = u^#", "`g`"),
        ],
    ),
    (
        &[" \\\\ ", " \\quad ", " & ", " \\hspace{1cm} ", ",\\; ", " \\text{ and } "],
        &[
            ("\\ddot y = a y + #", ""),
            ("y(-1) = #", ""),
            ("\\dot y|_{t=-1} = #", ""),
            ("a = #", ""),
            ("\\bar{a} = #", "`a_bar`"),
            ("t \\in [0, #)", "t \\in"),
        ],
    ),
    (
        &[";\n", ": ", "\n"],
        &[
            ("ode := diff(y(t), t$2) - a*y(t) - #", ""),
            ("ic := y(-1) = #", ""),
            ("D(y)(-1) = #", ""),
            ("a := #", ""),
            ("a[h] := #", "`a_h`"),
            ("Digits := #", "Digits"),
            ("flux := #*D(y)(t)", "`flux`"),
        ],
    ),
    (
        &[";\n", "\n", "; "],
        &[
            ("eq = {y''[t] == a y[t] + #}", ""),
            ("y[-1] == #", ""),
            ("ic = y'[-1] == #", ""),
            ("a = #", ""),
            ("g[u_] := u^#", "`g`"),
            ("Plot[y[t], {t, 0, #}]", "Plot"),
        ],
    ),
    (
        &[";\n", "\n", "; "],
        &[
            ("ode = diff(y, t, 2) == a*y + #", ""),
            ("c = [y(-1) == #]", ""),
            ("subs(diff(y), t, -1) == #", ""),
            ("a = #", ""),
            ("span = [0 #]", "`0`"),
            ("figure(#)", "figure"),
        ],
    ),
    (
        &["\n", "; "],
        &[
            ("Eq(y(t).diff(t, 2), a*y(t) + #)", ""),
            ("ics = {y(-1): #}", ""),
            ("more = {y(t).diff(t).subs(t, -1): #}", ""),
            ("a = #", ""),
            ("g = lambda u: u**#", "`g`"),
            ("print(#)", "print"),
        ],
    ),
];

/// The statements of a dialect in some order, each with the separator after it.
fn layouts() -> impl Strategy<Value = (usize, Vec<usize>, Vec<&'static str>)> {
    (0..DIALECTS.len()).prop_flat_map(|k| {
        let (separators, statements) = DIALECTS[k];
        let order = Just((0..statements.len()).collect::<Vec<_>>()).prop_shuffle();
        (Just(k), order, proptest::collection::vec(select(separators), statements.len()))
    })
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn each_statement_is_used_or_reported((dialect, order, separators) in layouts()) {
        let statements = DIALECTS[dialect].1;
        // Statement k holds the number k + 2, unless it is the one that is changed.
        let text = |changed: Option<usize>| -> String {
            let written = |k: usize| statements[k].0.replace('#', &(if changed == Some(k) { 11 } else { k + 2 }).to_string());
            order.iter().zip(&separators).map(|(&k, separator)| written(k) + separator).collect()
        };
        let read = |text: &str| read_text(text).map_err(|error| TestCaseError::fail(format!("{text}\n{error}")));
        let (series, notes) = read(&text(None))?;
        prop_assert_eq!(&series, &read("y'' = 5*y + 2; y(-1) = 3; y'(-1) = 4")?.0, "{}", text(None));
        for (k, (statement, quoted)) in statements.iter().enumerate() {
            let is_used = read(&text(Some(k)))?.0 != series;
            prop_assert!(is_used != (!quoted.is_empty() && notes.contains(quoted)), "`{statement}` in\n{}\n{notes}", text(None));
        }
    }
}

/// Each is y' = 2 (y + t), with y(0) = 1.
#[test]
fn layout_and_keywords_leave_the_problem_as_it_is() {
    let wanted = read_text("y' = 2*(y + t); y(0) = 1").unwrap().0;
    for text in [
        r"y' = 2\left[ y \right. \nonumber \\ & \left. + t \right], y(0) = 1",
        r"\left[ \begin{array}{l} y' = 2y + 2t \cr y(0) \equiv 1 \end{array} \right.",
        r"\frac{\dd y}{\dd t} = 2\lbrack y + t \rbrack \land y(0^{+}) = 1",
        r"{{dy} \over {dt}} = {4y + 4t \over 2}, t \in ]0,T[   y(0) = 1",
        r"y' = k^{*2} (y + t)/2 \quad (t \in [0,1)), y(0) = a \in \mathbb{R}^+, a = 1, k^* = 2",
        "variable t; diff(y(t), t) = 2*y(t) + 2*t; y(0) = 1;",
        "g := proc(u)\n 2*u;\nend proc:\ndsolve({diff(y(t), t) = g(y(t)) + h(t), y(0) = 1});\nh := proc(u) 2*u end;",
    ] {
        assert_eq!(read_text(text).unwrap_or_else(|error| panic!("{error}")).0, wanted, "{text}");
    }
    for text in
        ["y' = log(2,5) y; y(0) = 1", "y' = e^{-0,5t}; y(0) = 1", "y' = y; y(0,5) = 1", "y' = a; a = 0,5 y(0) = 1"]
    {
        assert!(read_text(text).unwrap_err().to_string().contains("a comma between digits"), "{text}");
    }
}

/// Each is y' = -2y, as the first release read it.
#[test]
fn a_text_that_mixes_a_program_with_a_paper_still_opens() {
    for text in ["diff(y(t),t) = -ky(t); y(0) = 1; k = 2", r"diff(y(t),t) &= -2 y(t) \\ y(0) &= 1"] {
        let series = model(text, "hbar=-1").series(1).unwrap();
        assert_eq!(series.coefficient("y", "t").unwrap(), "-2");
        assert!(series.notes().iter().any(|note| note.is_warning() && note.text().contains("looks like Maple")));
    }
}
