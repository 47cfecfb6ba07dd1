"""Times Homotopia beside its peers, as whole processes that write all their output, and prints Markdown tables."""

import argparse
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import fingerprint
from process import Program, homotopia, race, summary

Row = list[str]


@dataclass(frozen=True)
class Workload:
    peer: str
    model: str
    order: int
    target: int

    def ours(self, options: str = "") -> Program:
        return homotopia(f"series examples/{self.model} --order {self.order} --expand {options}")


WORKLOADS = [
    Workload("sir", "sir.ham", 60, 100),
    Workload("sir-euler", "sir.ham", 300, 3),
    Workload("sir-three-hbars", "sir-three-hbars.ham", 30, 10),
    Workload("sir-symbolic", "sir-symbolic.ham --set hbar=-1", 60, 2),
    Workload("sir-fractional", "sir-fractional.ham", 16, 3),
    Workload("blasius", "blasius.ham --set hbar=-1", 50, 3),
]


def check_same_series(ours: Program, peer: Program, output: Path) -> None:
    ours.run(output)
    mine = fingerprint.of_homotopia(output)
    peer.run(output)
    if not mine or mine != fingerprint.of_peer(output):
        raise SystemExit(f"{' '.join(ours.words)} and {' '.join(peer.words)} give different series")


def flint(runs: int, output: Path) -> Iterator[Row]:
    yield ["Workload", "Order", "Ours, s", "FLINT, s", "Speed-up", "Target", "Ours, MB", "FLINT, MB"]
    for workload in WORKLOADS:
        peer = Program([sys.executable, "bench/peers/flint_peer.py", workload.peer, str(workload.order)])
        check_same_series(workload.ours(), peer, output)
        a, b, ratio = race(workload.ours(), peer, runs, output)
        target = f"{workload.target}{'' if ratio >= workload.target else ', missed'}"
        times = [f"{a.seconds:.3g}", f"{b.seconds:.3g}", f"{ratio:.1f}", target]
        yield [f"`{workload.peer}`", str(workload.order), *times, f"{a.megabytes:.0f}", f"{b.megabytes:.0f}"]


REACH = [
    "series examples/eco-epidemic-symbolic.ham --order 3",
    "series examples/seirs.ham --set omega=0.1 --order 60",
    "series examples/nanofluid.ham --order 15",
]


def reach(runs: int, output: Path) -> Iterator[Row]:
    """Work that no peer does."""
    yield ["Command", "Seconds", "MB"]
    for line in REACH:
        cost = summary([homotopia(line).run(output) for _ in range(runs)])
        yield [f"`{line.replace('examples/', '')}`", f"{cost.seconds:.3g}", f"{cost.megabytes:.0f}"]


def analysis(runs: int, output: Path) -> Iterator[Row]:
    """The analysis of hbar for SIR at order 30, against one series of that order."""
    yield ["Command", "Seconds", "`series`, s", "Ratio"]
    for line in ["hcurve --of S(1) --points 1000", "optimize --over 0:1"]:
        ours = homotopia(f"{line} examples/sir.ham --order 30")
        a, b, ratio = race(homotopia("series examples/sir.ham --order 30"), ours, runs, output)
        yield [f"`{line}`", f"{b.seconds:.3g}", f"{a.seconds:.3g}", f"{ratio:.0f}"]


TABLES: dict[str, Callable[[int, Path], Iterator[Row]]] = {"flint": flint, "reach": reach, "analysis": analysis}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(TABLES)}; all by default")
    parser.add_argument("--runs", type=int, default=3, help="runs of each program")
    options = parser.parse_args()
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"there is no table {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as folder:
        for name in options.tables or TABLES:
            print(f"\n## {name}\n")
            for k, row in enumerate(TABLES[name](options.runs, Path(folder, "output"))):
                print("| " + " | ".join(row) + " |" + ("\n" + "|---" * len(row) + "|" if k == 0 else ""), flush=True)


if __name__ == "__main__":
    main()
