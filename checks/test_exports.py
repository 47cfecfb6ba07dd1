"""Each export, loaded in its target, has the values that `eval` gives."""

import csv
import runpy
from pathlib import Path

import julia_tree
import mpmath
import pytest
from program import example, homotopia, run
from targets import TARGETS, Values, marked

RESERVED = """
D^mu I = -gamma*I*E + lambda*O + pi/4
E' = beta*I - beta_h*E*D + step
D' = N - Re*D + Psi/(1 + C)*sqrt(2)
I(0) = 1; E(0) = K; D(0) = 1/3
"""
SYMBOLS = dict.fromkeys(["gamma", "lambda", "O", "beta", "beta_h", "step", "N", "Re", "Psi", "C", "K"], "2/7")
WAVES = "u'' + a*u' + 4*u = u^2*cos(t) + exp(-t)*log(3); L[u] = u'' + 4*u; u(0) = 1; u'(0) = sin(A)"
INVERSES = "u' = asin(a*u) + acos(-u/3)*asinh(u) - erf(u); u(0) = 1/2"
FRONT = "u_t = u_xx + u_yy + u*(1 - u); u(x, y, 0) = sqrt(1 + y^2)/(1 + exp(x))^2 + sin(x)"

# The model, the order, further options, and the values of the free symbols.
CASES: dict[str, tuple[str, int, str, Values]] = {
    "reserved names and a free order": (RESERVED, 3, "", SYMBOLS | {"mu": "3/4", "hbar": "-9/10"}),
    "exponentials": (
        example("eco-epidemic-symbolic"),
        2,
        "",
        {
            "hbar": "-9/10",
            "r": "1/9",
            "K": "1/3",
            "c1": "1/5",
            "c2": "1/7",
            "delta": "1/2",
            "e": "1/4",
            "d1": "2/5",
            "d2": "3/5",
            "S0": "1/2",
            "I0": "1/3",
            "P0": "1/4",
        },
    ),
    "waves, rounded": (WAVES, 2, "--digits 20 --expand", {"hbar": "-4/5", "a": "1/5", "A": "1/2"}),
    "inverse functions and erf": (INVERSES, 2, "", {"hbar": "-4/5", "a": "3/5"}),
    "a frequency": (example("duffing-frequency"), 2, "", {"hbar": "-1", "epsilon": "1/2"}),
    "a soliton": (example("kdv"), 3, "", {"hbar": "-9/10", "mu": "3/4", "x": "2/5"}),
    "a front in two space variables": (FRONT, 2, "", {"hbar": "-9/10", "x": "2/5", "y": "1/3"}),
    "factored": (RESERVED, 3, "--factor", SYMBOLS | {"mu": "3/4", "hbar": "-9/10"}),
    "factored and rounded": (WAVES, 2, "--digits 20 --factor", {"hbar": "-4/5", "a": "1/5", "A": "1/2"}),
    "5,000 terms": (example("sir"), 60, "--expand", {"hbar": "-1/50"}),
}


def ours(model: str, options: list[str], at: str) -> dict[str, float]:
    table = homotopia("eval", "-", *options, "--at", at, "--digits", "17", "--format", "csv", model=model)
    return {name: float(value) for name, value in next(csv.DictReader(table.splitlines())).items() if name != "t"}


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("case", CASES)
def test_series(case: str, target: str, tmp_path: Path) -> None:
    model, order, options, values = CASES[case]
    file = tmp_path / f"series.{TARGETS[target].ending}"
    homotopia("series", "-", "--order", str(order), *options.split(), "-o", file, model=model)
    wanted = ours(model, ["--order", str(order), *(f"--set={name}={value}" for name, value in values.items())], "7/10")
    # A MATLAB function takes the frequency as an argument.
    given = {"omega": repr(wanted["omega"])} if "omega" in wanted and target == "matlab" else {}
    names = [name for name in wanted if name not in given]
    if given:
        file.write_text(file.read_text().replace("omega = @", "frequency = @"))
    got = TARGETS[target].load(file, names, values | given | {"t": "7/10"})
    assert got == pytest.approx([wanted[name] for name in names], rel=1e-10)


@pytest.mark.parametrize("target", TARGETS)
def test_pieces(target: str, tmp_path: Path) -> None:
    file = tmp_path / f"pieces.{TARGETS[target].ending}"
    homotopia("series", "-", "--multistage", "--over", "0:9", "-o", file, model="I' = -I^2; I(0) = 1")
    assert TARGETS[target].load(file, ["I"], {"t": "7"}) == pytest.approx([1 / 8], rel=1e-10)


@pytest.mark.parametrize("target", TARGETS)
def test_solutions(target: str, tmp_path: Path) -> None:
    """In the target's own arithmetic, at the far end of a long interval."""
    file = tmp_path / f"solution.{TARGETS[target].ending}"
    homotopia("solve", "-", "--over", "0:100", "--digits", "12", "-o", file, model="D^0.5 I = -I; I(0) = 1")
    for t in (1, 99):
        wanted = float(mpmath.exp(t) * mpmath.erfc(mpmath.sqrt(t)))
        assert TARGETS[target].load(file, ["I"], {"t": str(t)}) == pytest.approx([wanted], abs=1e-12)
    model = "unknown lambda\nu'' + lambda*u = 0; u(0) = 0; u(1) = 0; u'(0) = 1"
    homotopia("solve", "-", "-o", file, model=model)
    assert TARGETS[target].load(file, ["u"], {"t": "1/2"}) == pytest.approx([float(1 / mpmath.pi)], abs=1e-10)


@pytest.mark.parametrize("target", TARGETS)
def test_householders_step(target: str, tmp_path: Path) -> None:
    file = tmp_path / f"step.{TARGETS[target].ending}"
    homotopia("root", "x^2 - 2", "--order", "1", "-o", file)
    assert TARGETS[target].load(file, ["xnew"], {"x": "1", "hbar": "-1"}) == pytest.approx([11 / 8])


def test_sympy_reads_integers_of_any_length(tmp_path: Path) -> None:
    homotopia(
        "series", "-", "--order", "1", "--method", "hpm", "-o", tmp_path / "big.py", model="y' = 7^6000; y(0) = 0"
    )
    module = runpy.run_path(str(tmp_path / "big.py"))
    assert module["series"]["y"].coeff(module["t"]) == 7**6000


@pytest.mark.parametrize("formula", ["2^70", "2^(-1)", "1/3", "sqrt(2)", "0.1", "2*pi", "gamma(big(3))", "2 +* 3"])
def test_the_stand_in_for_julia_falls_into_its_traps(formula: str) -> None:
    with pytest.raises(julia_tree.Trap):
        julia_tree.run_function(f"function f()\n    x = {formula}\n    return (; x)\nend\n", {})


@pytest.mark.parametrize("options", ["", "--expand", "--compact"])
def test_julia_keeps_every_digit(options: str) -> None:
    model = "y' = 3^90/7^50 + 2^(-end)*pi + sqrt(2)*big + Gamma(1/3) + log(3)/(1 + sum); y(0) = 1/3"
    source = homotopia("series", "-", "--order=1", "--method=hpm", "--format=julia", *options.split(), model=model)
    got = julia_tree.run_function(source, {"t": "1", "end_": "70", "big_": "5", "sum_": "2"})["y"]
    with mpmath.workprec(256):
        third, slope = mpmath.mpf(1) / 3, mpmath.mpf(3**90) / 7**50 + mpmath.pi / 2**70 + 5 * mpmath.sqrt(2)
        assert abs(got - (third + slope + mpmath.gamma(third) + mpmath.log(3) / 3)) < 1e-70


def test_julia_terms_use_the_whole_frequency() -> None:
    model, values = example("duffing-frequency"), {"hbar": "-1", "epsilon": "1/2", "t": "7/10"}
    terms = julia_tree.run_function(
        homotopia("series", "-", "--order=2", "--each", "--format=julia", model=model), values
    )
    wanted = ours(model, ["--order=2", "--set=hbar=-1", "--set=epsilon=1/2"], "7/10")
    assert {name: float(sum(parts)) for name, parts in terms.items()} == pytest.approx(wanted, rel=1e-10)


def test_derivations_load(tmp_path: Path) -> None:
    """Maple's is left out, since Giac has no inert sums or fractional derivatives."""
    model = "D^mu I = -gamma*exp(I)*E + integral(E(t/2)); E'' = I/E; I(0) = 1; E(0) = 1; E'(0) = 0"
    for ending in ["json", "py", "wl", "m", "mac", "jl"]:
        homotopia("derive", "-", "--order", "2", "-o", tmp_path / f"equations.{ending}", model=model)
    count = (tmp_path / "equations.json").read_text().count('"text"')
    assert len(runpy.run_path(str(tmp_path / "equations.py"))["equations"]) == count
    for target, length in [("mathematica", "n = Length[equations];"), ("maxima", "n: length(equations)$")]:
        file = tmp_path / f"equations.{TARGETS[target].ending}"
        file.write_text(file.read_text() + length + "\n")
        assert TARGETS[target].load(file, ["n"], {}) == [count]
    (assignment,) = julia_tree.parts(julia_tree.parse((tmp_path / "equations.jl").read_text()))
    assert [item.type for item in julia_tree.parts(julia_tree.parts(assignment)[2])] == ["quote_expression"] * count
    script = "source('equations.m'); fprintf('VALUE %d', numel(equations))"
    assert marked(run("octave-cli", "--norc", "--quiet", "--eval", script, cwd=tmp_path)) == [count]


@pytest.mark.parametrize("target", TARGETS)
def test_compact(target: str, tmp_path: Path) -> None:
    model, values = example("sir-fractional"), {"mu": "3/4", "hbar": "-9/10", "t": "7/10"}
    file = tmp_path / f"compact.{TARGETS[target].ending}"
    homotopia("series", "-", "--order", "8", "--compact", "-o", file, model=model)
    wanted = ours(model, ["--order", "8", "--set=mu=3/4", "--set=hbar=-9/10"], "7/10")
    if target == "matlab":
        # The script needs its values first, and gives numbers, not functions.
        given = "".join(f"{name} = {value};\n" for name, value in values.items())
        script = "printf('%.17g\\n', [S, I_, R])"
        file.write_text(given + file.read_text() + script)
        got = [float(word) for word in run("octave-cli", "-q", file).split()]
    else:
        got = TARGETS[target].load(file, list(wanted), values)
    assert got == pytest.approx(list(wanted.values()), rel=1e-10)
