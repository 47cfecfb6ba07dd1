"""The tables on `solve` and on the analysis."""

import os
import statistics
import sys
from collections.abc import Iterator
from decimal import Context, Decimal
from pathlib import Path

from process import Program, Row, homotopia, race, summary
from rings import patches

RACES = [
    ("lorenz", "heyoka", 30, "solve examples/lorenz.ham --at 50 --of x"),
    ("khan_pop", "SciPy", 8, "solve examples/khan-pop.ham --of theta'(0)"),
    ("sir_fractional", "pycaputo", 7, "solve examples/sir-fractional.ham --set mu=0.75 --at 100 --of I"),
    ("taylor", "mpmath", 30, "eval bench/models/van-der-pol.ham --method taylor --order 300 --at 0.5"),
]


def solve(runs: int, output: Path) -> Iterator[Row]:
    """Ours is the whole process, and a peer's time leaves out its imports."""
    yield ["Command", "Digits", "Peer", "Ours, s", "Peer, s", "Speed-up"]
    for name, tool, digits, line in RACES:
        ours, peer = (
            homotopia(f"{line} --digits {digits}"),
            Program([sys.executable, "bench/peers/solve_peer.py", name]),
        )
        times = []
        for _ in range(runs):
            seconds = ours.run(output).seconds
            value = Decimal(output.read_text().split()[-1])
            peer.run(output)
            theirs, their_seconds = output.read_text().split()
            if value != Context(prec=digits).create_decimal(theirs):
                raise SystemExit(f"{name}: ours is {value}, and that of {tool} is {theirs}")
            times.append((seconds, float(their_seconds), float(their_seconds) / seconds))
        medians = (f"{statistics.median(column):.3g}" for column in zip(*times, strict=True))
        yield [shown(line), str(digits), tool, *medians]


PROMPT = [
    "eval bench/models/nonlinear-radiation.ham --of theta'(0)",
    "series examples/khan-pop.ham --order 2",
    "optimize examples/covid.ham --over 0:100 --order 6",
    "report examples/covid.ham --over 0:100 --order 10 --format html",
    "plot examples/covid.ham --of I --vary alpha=0.7,0.8,0.9,1 --pade 30 --over 0:100 --format svg",
    "eval bench/models/van-der-pol.ham --multistage --at 30",
    "optimize examples/blasius.ham --order 30",
    "optimize examples/sir.ham --order 30 --over 0:1",
    "hcurve examples/sir.ham --order 30 --of S(1) --points 1000",
]


def shown(line: str) -> str:
    return f"`{line.replace('examples/', '').replace('bench/models/', '')}`"


def analysis(runs: int, output: Path) -> Iterator[Row]:
    """The variable BASELINE may name the command of an earlier release, to run beside this one."""
    baseline = os.environ.get("BASELINE")
    yield ["Command", "Seconds", *(["Baseline, s", "Speed-up"] if baseline else [])]
    for line in PROMPT:
        if baseline:
            a, b, ratio = race(homotopia(line), Program([baseline, *line.split()]), runs, output)
            yield [shown(line), f"{a.seconds:.3g}", f"{b.seconds:.3g}", f"{ratio:.3g}"]
        else:
            yield [shown(line), f"{summary([homotopia(line).run(output) for _ in range(runs)]).seconds:.3g}"]


SWEEPS = [
    ("solve examples/khan-pop.ham", "Nb", [0.1 + 0.004 * k for k in range(100)]),
    ("solve examples/sir.ham --at 100", "beta", [0.01 + 0.0001 * k for k in range(100)]),
    ("solve examples/sir-fractional.ham --at 100", "mu", [0.5 + 0.005 * k for k in range(100)]),
]


def sweeps(_: int, output: Path) -> Iterator[Row]:
    """One sweep against one process for each of its values."""
    yield ["Command", "100 values of", "Sweep, s", "100 solves, s", "Speed-up"]
    for line, name, values in SWEEPS:
        texts = [f"{value:.4f}" for value in values]
        sweep = homotopia(f"{line} --vary {name}={','.join(texts)}").run(output).seconds
        each = sum(homotopia(f"{line} --set {name}={text}").run(output).seconds for text in texts)
        yield [shown(line), name, f"{sweep:.3g}", f"{each:.3g}", f"{each / sweep:.2g}"]


def scaling(runs: int, output: Path) -> Iterator[Row]:
    """`solve` on 3 equations to t = 100 with 4 digits, and on ten times each of those."""
    yield ["Derivative", "Base, s", "30 equations", "To t = 1000", "40 digits"]
    model = output.with_name("patches.ham")

    def seconds(derivative: str, count: int, end: int, digits: int) -> str:
        model.write_text(patches(count, derivative))
        program = homotopia(f"solve {model} --at {end} --of R0 --digits {digits}")
        return f"{summary([program.run(output) for _ in range(runs)]).seconds:.2g}"

    for derivative in ("D^1", "D^0.75"):
        sizes = [(1, 100, 4), (10, 100, 4), (1, 1000, 4), (1, 100, 40)]
        yield [f"`{derivative}`", *(seconds(derivative, *size) for size in sizes)]
