"""Times Homotopia beside its peers, as whole processes that write all their output, and prints Markdown tables."""

import argparse
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import fingerprint
from process import Program, Row, homotopia, race, summary, twice_at_once
from rings import patches
from solving import analysis, scaling, solve, sweeps


@dataclass(frozen=True)
class Workload:
    peer: str
    model: str
    order: int

    def ours(self, options: str = "") -> Program:
        return homotopia(f"series examples/{self.model} --order {self.order} --expand {options}")


WORKLOADS = [
    Workload("sir", "sir.ham", 60),
    Workload("sir-euler", "sir.ham", 300),
    Workload("sir-three-hbars", "sir-three-hbars.ham", 30),
    Workload("sir-symbolic", "sir-symbolic.ham --set hbar=-1", 60),
    Workload("sir-fractional", "sir-fractional.ham", 16),
    Workload("blasius", "blasius.ham --set hbar=-1", 50),
]


def check_same_series(ours: Program, peer: Program, output: Path) -> None:
    ours.run(output)
    mine = fingerprint.of_homotopia(output)
    peer.run(output)
    if not mine or mine != fingerprint.of_peer(output):
        raise SystemExit(f"{' '.join(ours.words)} and {' '.join(peer.words)} give different series")


def flint(runs: int, output: Path) -> Iterator[Row]:
    yield ["Workload", "Order", "Ours, s", "FLINT, s", "Speed-up", "Ours, MB", "FLINT, MB"]
    for workload in WORKLOADS:
        peer = Program([sys.executable, "bench/peers/flint_peer.py", workload.peer, str(workload.order)])
        check_same_series(workload.ours(), peer, output)
        a, b, ratio = race(workload.ours(), peer, runs, output)
        times = [f"{a.seconds:.3g}", f"{b.seconds:.3g}", f"{ratio:.1f}"]
        yield [f"`{workload.peer}`", str(workload.order), *times, f"{a.megabytes:.0f}", f"{b.megabytes:.0f}"]


REACH = [
    "series examples/eco-epidemic-symbolic.ham --order 3",
    "series examples/seirs.ham --set omega=0.1 --order 60",
    "series examples/nanofluid.ham --order 15",
    "series examples/sir.ham --set hbar=-1 --order 5000 --digits 30",
    "series examples/sir-fractional.ham --set mu=0.75 --set hbar=-1 --order 1000 --digits 30",
    "eval examples/blasius.ham --set hbar=-1 --order 80 --of f'' --at 0 --digits 30",
    "series examples/sir-fractional.ham --order 100 --compact",
    "series examples/kdv.ham --set mu=0.75 --set hbar=-0.9 --order 100 --digits 10",
    "solve examples/thomas-fermi.ham",
    "solve examples/blasius.ham --digits 40",
    "solve examples/covid.ham --at 100",
    "series examples/sir.ham --order 5",
    "series examples/falkner-skan.ham --order 5",
]


def reach(runs: int, output: Path) -> Iterator[Row]:
    """Work that no peer does."""
    yield ["Command", "Seconds", "MB"]
    for line in REACH:
        cost = summary([homotopia(line).run(output) for _ in range(runs)])
        yield [f"`{line.replace('examples/', '')}`", f"{cost.seconds:.3g}", f"{cost.megabytes:.0f}"]


def others(runs: int, output: Path) -> Iterator[Row]:
    """The slower peers, on `sir`."""
    order = 30
    ours = homotopia(f"series examples/sir.ham --order {order} --expand")
    commands = f'linel: 1000000$ M: {order}$ batchload("bench/peers/sir.mac")$ quit()$'
    peers = {
        "PARI/GP": Program(["gp", "-q", "-s", "2G", "bench/peers/sir.gp"], {"ORDER": str(order)}),
        "Maxima": Program(["maxima", "--very-quiet", "-r", commands]),
        "SymPy": Program([sys.executable, "bench/peers/sympy_peer.py", str(order)]),
    }
    yield ["Peer", "Ours, s", "Peer, s", "Speed-up"]
    for name, peer in peers.items():
        check_same_series(ours, peer, output)
        a, b, ratio = race(ours, peer, runs, output)
        yield [name, f"{a.seconds:.3g}", f"{b.seconds:.3g}", f"{ratio:.0f}"]


def partial(runs: int, output: Path) -> Iterator[Row]:
    """The KdV equation with hbar and mu free, at an order that each peer reaches."""
    yield ["Peer", "Order", "Ours, s", "Peer, s", "Speed-up"]
    for name, order in [("FLINT", 14), ("SymEngine", 8), ("SymPy", 5)]:
        ours = homotopia(f"series examples/kdv.ham --order {order} --expand")
        peer = Program([sys.executable, "bench/peers/kdv_peer.py", name.lower(), str(order)])
        check_same_series(ours, peer, output)
        a, b, ratio = race(ours, peer, runs, output)
        yield [name, str(order), f"{a.seconds:.3g}", f"{b.seconds:.3g}", f"{ratio:.3g}"]


def threads(runs: int, output: Path) -> Iterator[Row]:
    """Two threads against one, and the gain of two processes that share nothing."""
    yield ["Workload", "One thread, s", "Two threads, s", "Speed-up", "Two processes"]
    for workload in WORKLOADS:
        one, two = workload.ours("--threads 1"), workload.ours("--threads 2")
        one.run(output)
        wanted = output.read_bytes()
        two.run(output)
        if output.read_bytes() != wanted:
            raise SystemExit(f"one thread and two give different output on {workload.peer}")
        times = [(one.run(output).seconds, two.run(output).seconds, twice_at_once(one, output)) for _ in range(runs)]
        rows = [(alone, shared, alone / shared, 2 * alone / pair) for alone, shared, pair in times]
        yield [f"`{workload.peer}`", *(f"{statistics.median(column):.3g}" for column in zip(*rows, strict=True))]


def growth(runs: int, output: Path) -> Iterator[Row]:
    """Exact series with hbar free, by the count of equations and the order."""
    orders = [25, 50, 100]
    yield ["Equations", *(f"Order {order}" for order in orders)]
    model = output.with_name("patches.ham")
    for count in (1, 10, 100):
        model.write_text(patches(count))
        programs = [homotopia(f"series {model} --order {order}") for order in orders]
        costs = [summary([program.run(output) for _ in range(runs)]) for program in programs]
        yield [str(3 * count), *(f"{cost.seconds:.2g} s, {cost.megabytes:.0f} MB" for cost in costs)]


TABLES: dict[str, Callable[[int, Path], Iterator[Row]]] = {
    table.__name__: table
    for table in (flint, others, partial, solve, analysis, sweeps, scaling, threads, reach, growth)
}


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
