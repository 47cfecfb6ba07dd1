//! Bad input gets its cause, its place and a remedy.

use crate::support::*;

/// The cause that the message must name, and the model.
const MODELS: &[(&str, &str)] = &[
    ("no equation", "# nothing\n"),
    ("never closed", "y' = (1 + y\ny(0) = 0"),
    ("closes no bracket", "y' = 1 + y)\ny(0) = 0"),
    ("nothing follows `*`", "y(0) = 0\ny' = y *"),
    ("no `=`", "y'' + y\ny(0) = 0"),
    ("per cent", "y' = a*y; y(0) = 1; a = 5%"),
    ("inequality", "y' = y t > 0"),
    ("LaTeX command `\\check`", "y' = \\check{y}"),
    ("could be `ab*y` or `a*b*y`", "y' = aby; y(0) = 1; a = 1; b = 2; ab = 3"),
    ("all of `Ky` below", "y' = 1/Ky; y(0) = 1; K = 2"),
    ("part of the exponent", "y' = e^-2t; y(0) = 1"),
    ("part of the function's argument", "y' = \\sin \\omega t; y(0) = 1"),
    ("orders above and below", "d^2y/dt = y"),
    ("with respect to x", "dy/dt = dz/dx; z' = 1; y(0) = 0; z(0) = 0"),
    ("cannot be part of a name", "y' = é*y; y(0) = 1"),
    ("unexpected `?`", "y' = y ? 2"),
    ("comma", "y' = a*y\ny(0) = 1\na = 0,01"),
    ("ambiguous", "y' = 1/2y\ny(0) = 1"),
    ("operator is missing", "y' = y 2\ny(0) = 1"),
    ("unknown function `sine`", "y' = sine(y)\ny(0) = 1"),
    ("`abs` is an absolute value", "y' = abs(y - 1)\ny(0) = 1"),
    ("has no argument", "y' = sin*y\ny(0) = 1"),
    ("no equation and no definition", "y' = f(t)\ny(0) = 1"),
    ("too few conditions: I", "S' = -S*I\nI' = S*I - I\nS(0) = 2"),
    ("too few conditions: y needs 2", "D^1.5 y = y\ny(0) = 1"),
    ("too many conditions: y", "y' = y\ny(0) = 1\ny'(0) = 1"),
    ("conflicts with `y(0) = 1`", "y' = y\ny(0) = 1\ny(0) = 3"),
    ("linearisation of this condition at the guess is zero", "y' = y\ny(0)^2 = 1\nguess[y] = 0"),
    ("others give every value", "y' = y\ny(0) = 1\ny(0)^2 = 1"),
    ("cannot hold an unknown constant", "unknown k\ny' = k*y\ny(0) = 1\ny(1) = k"),
    ("`z` has no equation", "y' = y\ny(0) = 1\nz(0) = 1"),
    ("one equation too many", "y' = y\ny' = 2*y\ny(0) = 1"),
    ("given twice", "y' = a*y\ny(0) = 1\na = 1\na = 2"),
    ("circular", "y' = a*y\ny(0) = 1\na = b\nb = a"),
    ("division by zero", "y' = y/(a - 1)\ny(0) = 1\na = 1"),
    ("is zero there", "y' = 1/y\ny(0) = 0"),
    ("not real", "y' = sqrt(y)\ny(0) = -1"),
    ("must be positive", "D^(-1/2) y = y\ny(0) = 1"),
    ("does not fit", "D^mu x = y\nD^mu y = x\nx(0) = 1\ny(0) = 1; y'(0) = 0"),
    ("is the variable", "y' = y\ny(0) = 1\nt = 2"),
    ("misses the condition", "y' = y^2\ny(0) = 1\nguess[y] = 2"),
    ("L must be linear", "y' = y^2\ny(0) = 1\nL[y] = y*y'"),
    ("cannot be inverted in the function space", "D^0.5 y = y\ny(0) = 1\nL[y] = D^0.5 y + y"),
    ("`z` is not an unknown", "y' = y\ny(0) = 1\nL[z] = z'"),
    ("H must not be zero", "y' = y\ny(0) = 1\nH[y] = 0"),
    ("cannot be taken at `t + 1`", "y' = y(t + 1)\ny(0) = 1"),
    ("cannot be taken at `t + 1`", "y' = y^2(t + 1)\ny(0) = 1"),
    ("cannot be taken at `[t - y[t]]`", "y'[t] == y[t - y[t]]; y[0] == 1"),
    ("takes no other argument", "y' = g(y); g = t^2; y(0) = 3"),
    ("lost its superscript", "y' = a y; y(0) = 1; a = 2.5 × 10−3"),
    ("lost its superscript", "y' = a y; y(0) = 1; a = 2.5 × 103"),
    ("`erfc` is a special function", "y' = erfc(t); y(0) = 1"),
    ("asin(2) has no finite real value", "y' = asin(2); y(0) = 1"),
    ("has no finite real value", "y' = acos(-1 - 10^(-40)); y(0) = 1"),
    ("has no finite real value", "y' = asin(pi/3); y(0) = 1"),
    ("not real and smooth at 2", "y' = acos(y); y(0) = 2"),
    ("`asin(y)` cannot be expanded", "y' = asin(y); y(0) = 1"),
    ("the function `erf` has no argument", "y' = erf*y; y(0) = 1"),
    ("both a function and a parameter", "y' = asinh*asinh(y); y(0) = 1"),
    ("has a factor |t|", "y' = sqrt(t^2); y(0) = 0"),
    ("has a factor |t|", "y' = sqrt(t^2 + t^4); y(0) = 0"),
    ("the term 1/t", "y' = y/t\ny(0) = 1"),
    ("the term t^(-1/2)", "D^0.5 y = 1/sqrt(t)\ny(0) = 1"),
    ("Caputo derivative of the term exp(-t)", "y' + D^0.5 y = 0\ny(0) = 1\nL[y] = y' + y"),
    ("too few conditions: f needs 3", "f''' + f*f'' = 0\nf(0) = 0; f'(inf) = 1"),
    ("too many conditions: u needs 2", "u'' = u^2\nu(0) = 0; u(1) = 0; u(2) = 1"),
    ("constants of u is singular: `u'(0) = 0`, `u'(1) = 0`", "u'' = u^2 - 1\nu'(0) = 0; u'(1) = 0"),
    ("constants of u is singular", "u'' = u^2\nu(0) + u(1) = 0; 2*u(0) + 2*u(1) = 1"),
    ("constant term does not decay", "u'' - u = 1\nL[u] = u'' - u\nu(0) = 1; u(inf) = 0"),
    ("the term t does not decay", "u'' + u' = 1\nL[u] = u'' + u'\nu(0) = 1; u(inf) = 0"),
    ("needs one extra condition", "unknown k\nu'' + k*u = 0\nu(0) = 0; u(1) = 0"),
    ("removes the secular terms", "frequency w\nu'' + u'/10 + u^3 = 0\nu(0) = 1; u'(0) = 0"),
    ("a start from rest", "frequency w\nu'' + u^3 = 0\nu(0) = 0; u'(0) = 1"),
    ("too large", "y' = 10^10^10*y\ny(0) = 1"),
    ("too large", "y' = y^1000000\ny(0) = 1"),
    ("too large", "y' = 1e999999999*y\ny(0) = 1"),
    ("too large", "y' = (a + b + c + d)^500*y\ny(0) = 1"),
];

fn refusal(arguments: &[&str], model: &str) -> String {
    let done = run(arguments, model.as_bytes());
    let message = String::from_utf8(done.stderr).unwrap();
    assert_eq!((done.status.code(), done.stdout.len()), (Some(2), 0), "{model}\n{message}");
    assert!(message.len() < 5000);
    message
}

#[test]
fn bad_models() {
    let mut all = String::new();
    for (cause, model) in MODELS {
        let message = refusal(&["series", "-"], model);
        assert!(message.contains(cause) && message.contains("help: "), "no `{cause}` or no help in\n{message}");
        assert!(message.contains('^') || *cause == "no equation", "no place in\n{message}");
        all += &(message + "\n");
    }
    snapshot("refused_models", &all);
}

#[test]
fn bad_options() {
    let model = "y' = a*y; y(0) = 1";
    for (cause, line) in [
        ("did you mean `hbar`", "series - --set hbra=-1"),
        ("no name `b`", "series - --free b"),
        ("is an unknown", "series - --set y=2"),
        ("too large", "series - --order 100000000"),
        ("at least 1", "series - --terms 0"),
        ("no digits", "series - --digits 0"),
        ("cannot be written as csv", "series - --format csv"),
        ("no value for a", "eval - --at 1"),
        ("never gets", "eval - --set a=1 --at 0:1:0"),
        ("too many points", "eval - --set a=1 --at 0:1:1e-12"),
        ("`z` is not an unknown", "eval - --set a=1 --at 1 --of z"),
        ("cannot read no-such.ham", "series no-such.ham"),
    ] {
        let message = refusal(&line.split(' ').collect::<Vec<_>>(), model);
        assert!(message.contains(cause), "no `{cause}` in\n{message}");
    }
}

#[test]
fn nothing_overflows_the_stack() {
    let chain: String = (0..5000).map(|k| format!("a{k} = a{} + y\n", k + 1)).collect();
    let doubling: String = (0..60).map(|k| format!("a{k} = a{0}*sin(a{0})\n", k + 1)).collect();
    for right in [
        format!("{}y{}", "(".repeat(50_000), ")".repeat(50_000)),
        "y^".repeat(50_000) + "y",
        "y^-".repeat(50_000) + "y",
        format!("y{}", "(y)".repeat(50_000)),
        "D^2 ".repeat(50_000) + "y",
        format!("a0\n{chain}"),
        format!("a0\n{doubling}a60 = y"),
    ] {
        refusal(&["series", "-"], &format!("y(0) = 1\ny' = {right}"));
    }
}
