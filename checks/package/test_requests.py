"""What is sent to the engine, and what that keeps between questions."""

import inspect
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest
import sympy

import homotopia
from homotopia import Model, _progress, _worker

DECAY = Model("y' = -y^2; y(0) = 1")


def test_each_order_is_solved_once(monkeypatch):
    reports = []
    unthrottled = "import homotopia._serve; homotopia._serve.SECONDS_BETWEEN_REPORTS = -1; Server()"
    monkeypatch.setattr(_worker, "PROGRAM", _worker.PROGRAM.replace("Server()", unthrottled))
    monkeypatch.setattr(_progress.ProgressLine, "show", lambda _, progress: reports.append(progress))

    def ask():
        for point, order in [(0.2, 12), (0.1, 12), (0.2, 5)]:
            # The sum of (-t)^m up to M is (1 - (-t)^(M+1))/(1 + t).
            [[_, value]] = DECAY.eval(at=point, order=order).rows
            assert float(value) == pytest.approx((1 - (-point) ** (order + 1)) / (1 + point), rel=1e-9)
        numeric = list(reports)
        reports.clear()
        # The solution is 1/(1 + t), and at order m the coefficient of t^m is that of its series times (-hbar)^m.
        assert [DECAY.series(order=m).coefficient("y", f"t^{m}") for m in (3, 5)] == ["hbar^3", "hbar^5"]
        return numeric

    # A new thread has a new worker.
    with ThreadPoolExecutor(1) as thread:
        numeric = thread.submit(ask).result()
    assert [report.done for report in numeric if report.what == "order"] == list(range(1, 13))
    assert [report.what for report in numeric].count("numerical solution") == 1
    assert [report.done for report in reports if report.what == "order"] == [1, 2, 3, 4, 5]


def test_an_option_that_does_not_apply():
    with pytest.raises(homotopia.RequestError, match="`over` does not apply"):
        DECAY.residual(over=(0, 1), at=0.5)
    solutions = DECAY.solve(over=(0, 10), at=1)
    assert solutions.rows == [["1", "0.5000000000"]]
    assert solutions.notes == [(False, "`over` does not apply to this result")]


def test_counts_and_switches_of_other_libraries():
    assert DECAY.series(order=numpy.int64(2), each=numpy.True_).terms_to_sympy()["y"][0] == 1
    assert DECAY.series(order=sympy.Integer(3)).order == 3
    assert [row[0] for row in DECAY.residual(over=(0, 1), orders=numpy.arange(1, 3)).rows] == ["1", "2"]
    with pytest.raises(homotopia.RequestError, match="query.order"):
        DECAY.series(order=2.5)


COMMANDS = ["derive", "series", "solve", "eval", "residual", "hcurve", "optimize", "compare", "plot", "report", "check"]
METHODS = {name: [name] for name in COMMANDS} | {"series": ["series", "compact", "pieces"]}
# These are methods, or other spellings of `order` and `show`.
NO_KEYWORDS = {"set", "free", "method", "notation", "help", "terms", "residual", "error", "no-reference", "solve"}
SEPARATE_METHODS = {"series": {"compact", "multistage"}, "solve": {"formula"}, "plot": {"branches"}}


@pytest.mark.parametrize("command", METHODS)
def test_the_keywords_are_the_flags_of_the_command(command):
    page = subprocess.run(["homotopia", command, "--help"], capture_output=True, text=True, check=True).stdout
    flags = set(re.findall(r"(?m)^ {6}--([\w-]+)", page.split("\nOutput:")[0]))
    keywords = {name for method in METHODS[command] for name in inspect.signature(getattr(Model, method)).parameters}
    assert keywords - {"self", "printed", "show"} == flags - NO_KEYWORDS - SEPARATE_METHODS.get(command, set())
