"""Values and formulas, against closed forms."""

import math
import subprocess
import warnings

import mpmath
import numpy
import pytest
import sympy as sp

import homotopia
from homotopia import Model

RICCATI = Model("y' = 1 - a*y^2; y(0) = 0")
t, x, a, hbar, mu = sp.symbols("t x a hbar mu")
y, u = sp.symbols("y u", cls=sp.Function)


def test_a_series_goes_to_sympy():
    series = RICCATI.series(order=7).to_sympy()["y"].subs({hbar: -1, a: 1})
    assert sp.expand(series - sp.tanh(t).series(t, 0, 8).removeO()) == 0
    terms = RICCATI.series(order=2, each=True).terms_to_sympy()["y"]
    assert [sp.expand(term) for term in terms] == [0, -hbar * t, -hbar * t - hbar**2 * t]
    assert RICCATI.method("hpm").series(order=3).coefficient("y", "t^3") == "-a/3"


def test_a_stored_series_is_read_back():
    series = RICCATI.series(order=3)
    stored = homotopia.Series.from_json(series.render("json"))
    assert sp.expand(stored.to_sympy()["y"] - series.to_sympy()["y"]) == 0


def test_other_formulas_go_to_sympy():
    model = RICCATI.set(a=1, hbar=-1)
    for formulas in [model.pieces((0, 3)), model.solution_formulas((0, 3))]:
        assert float(formulas.to_sympy()["y"].subs(t, 2)) == pytest.approx(math.tanh(2), abs=1e-9)
    assert sp.expand(model.compact(3).to_sympy()["y"]) == t - t**3 / 3
    [step] = homotopia.root_formula("x^2 - 2", order=0).to_sympy().values()
    assert step.subs(x, 1) == sp.Rational(3, 2)
    assert all(isinstance(equation, sp.Eq) for equation in model.derive().to_sympy())


def test_a_solution_is_a_function():
    solution = RICCATI.set(a=1).solve(over=(0, 10))
    points = numpy.linspace(0, 10, 102).reshape(2, 51)
    numpy.testing.assert_allclose(solution["y"](points), numpy.tanh(points), rtol=1e-14)
    assert solution["y' + y^2"]([0.5, 12]) == pytest.approx([1, 1], rel=1e-14)
    with mpmath.workdps(40):
        point = mpmath.mpf(1) / 3
        assert abs(solution["y"](point) - mpmath.tanh(point)) < 1e-39


def test_several_solutions():
    solutions = RICCATI.solve(at=1, vary={"a": [1, 4]})
    assert [(one.parameter, one["y"](1)) for one in solutions] == [
        (1, pytest.approx(math.tanh(1))),
        (4, pytest.approx(math.tanh(2) / 2)),
    ]
    with pytest.raises(homotopia.RequestError, match="choose one"):
        solutions["y"]
    # Bratu's problem has u'(0) = θ tanh(θ/4), where θ = √2 cosh(θ/4).
    roots = [mpmath.findroot(lambda z: z - mpmath.sqrt(2) * mpmath.cosh(z / 4), start) for start in (1, 11)]
    proven = Model("y' = 1 + y^2; y(0) = 0").solve(at=1, prove=True)
    assert proven["y"](1) == pytest.approx(float(mpmath.tan(1)), rel=1e-9)
    assert any("proven" in note.text for note in proven.notes)
    with pytest.raises(homotopia.UnsupportedError, match="Caputo"):
        Model("D^0.5 y = -y; y(0) = 1").solve(at=1, prove=True)
    branches = Model("u'' + exp(u) = 0; u(0) = 0; u(1) = 0").solve(branches=True)
    assert [one["u'(0)"]() for one in branches] == pytest.approx([float(z * mpmath.tanh(z / 4)) for z in roots])


def test_tables_go_to_pandas():
    frame = RICCATI.set(a=1).solve(at=[0.5, 1]).to_pandas()
    assert list(frame.columns) == ["t", "y"]
    numpy.testing.assert_allclose(frame["y"], numpy.tanh(frame["t"]), rtol=1e-9)


@pytest.mark.parametrize("name", ["k", "lambda", "I", "S", "gamma", "β", r"\beta_{1}", "E"])
def test_sympy_symbols_keep_their_identity(name):
    k = sp.Symbol(name, positive=True)
    model = Model([sp.Eq(y(t).diff(t, 2), -k * y(t))], ics={y(0): 1, y(t).diff(t).subs(t, 0): 0})
    assert sp.expand(model.method("hpm").series(order=1).to_sympy()["y"]) == 1 - k * t**2 / 2
    assert model.set({k: 4}).solve(at=1)["y"](1) == pytest.approx(math.cos(2))


def test_other_equations_from_sympy():
    caputo = Model([sp.Eq(homotopia.caputo(y(t), t, mu), -y(t))], ics={y(0): 1})
    assert caputo.set(mu=0.5).solve(at=1)["y"](1) == pytest.approx(math.e * math.erfc(1))
    volterra = Model([sp.Eq(y(t).diff(t), 1 - sp.Integral(y(x), (x, 0, t))), sp.Eq(y(0), 0)])
    assert volterra.solve(at=1)["y"](1) == pytest.approx(math.sin(1))
    heat = Model([u(x, t).diff(t) - u(x, t).diff(x, 2)], ics={u(x, 0): sp.sin(x)})
    assert sp.expand(heat.method("hpm").series(order=1).to_sympy()["u"] - (1 - t) * sp.sin(x)) == 0


def test_a_root():
    with mpmath.workdps(50):
        assert abs(homotopia.root("x^2 = 2", 1, digits=40).root - mpmath.sqrt(2)) < 1e-39


def test_the_analysis(tmp_path):
    model = RICCATI.set(a=1)
    assert model.check("y = t - t^3/3").differences == 0
    assert model.check("y = t - t^3/4").differences == 1
    # At order 1 the series is -hbar t, whose residual at hbar = -1 is t^2.
    assert model.residual(at=0.5, order=1).to_pandas().iloc[0, 1] == 0.25
    assert -1.1 < model.optimize((0, 0.5)).to_pandas()["hbar"][0] < -0.8
    assert "Valid region" in model.hcurve("y(0.5)", order=12).findings[0]
    model.plot((0, 1)).save(tmp_path / "figure.png")
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")
    model.report((0, 0.5)).save(tmp_path / "report.tex")
    assert list(tmp_path.glob("report*.pdf"))


def test_errors_have_the_message_of_the_command():
    text = "y' = 1 +\ny(0) = = 0"
    with pytest.raises(homotopia.ModelError) as raised:
        Model(text)
    done = subprocess.run(["homotopia", "series", "-"], input=text, capture_output=True, text=True)
    assert done.returncode == 2 and raised.value.message in done.stderr
    with pytest.raises(homotopia.RequestError, match=r"\.set\(a="):
        RICCATI.solve(at=1)


def test_a_poor_partial_sum_is_a_warning():
    with pytest.warns(homotopia.HomotopiaWarning) as caught:
        RICCATI.set(a=1).eval(at=3)
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        RICCATI.set(a=1).eval(at=0.1)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Model("").series(),
        lambda: Model(3),
        lambda: Model("y' = " + "(" * 100_000),
        lambda: Model([sp.Eq(y(t).diff(t), sp.I * y(t))]),
        lambda: RICCATI.set(a=math.nan),
        lambda: RICCATI.set(b=1).series(),
        lambda: RICCATI.series(order=-1),
        lambda: RICCATI.series(order=10**30),
        lambda: RICCATI.series(order="six"),
        lambda: RICCATI.series().render("word"),
        lambda: RICCATI.method("magic"),
        lambda: RICCATI.set(a=1).solve(over=(0, 1, 2)),
        lambda: RICCATI.set(a=-1).solve(at=2),
    ],
)
def test_bad_input_is_an_exception(call):
    with pytest.raises((homotopia.HomotopiaError, TypeError)) as raised:
        call()
    assert "internal fault" not in str(raised.value)
