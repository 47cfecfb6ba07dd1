"""Times whole processes."""

import os
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

Row = list[str]


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Program:
    words: list[str]
    environment: dict[str, str] = field(default_factory=dict)

    def run(self, output: Path) -> Cost:
        """GNU time reports the peak memory, which the kernel would otherwise count from this process's."""
        output.unlink(missing_ok=True)
        with tempfile.NamedTemporaryFile("r") as report, output.open("wb") as sink:
            start = time.perf_counter()
            done = subprocess.run(
                ["/usr/bin/time", "-f", "%M", "-o", report.name, *self.words],
                stdin=subprocess.DEVNULL,
                stdout=sink,
                stderr=subprocess.PIPE,
                cwd=ROOT,
                env=os.environ | self.environment,
            )
            seconds = time.perf_counter() - start
            if done.returncode != 0:
                raise SystemExit(f"{' '.join(self.words)} failed:\n{done.stderr.decode()}")
            return Cost(seconds, int(report.read()) / 1024)


def twice_at_once(program: Program, output: Path) -> float:
    """The seconds that two copies of a program take side by side."""
    with ThreadPoolExecutor(2) as pool:
        return max(cost.seconds for cost in pool.map(program.run, [output, output.with_suffix(".other")]))


def homotopia(line: str) -> Program:
    return Program([str(ROOT / "target/release/homotopia"), *line.split()])


def summary(costs: list[Cost]) -> Cost:
    """The median time and the largest memory."""
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def race(first: Program, second: Program, runs: int, output: Path) -> tuple[Cost, Cost, float]:
    """Alternates two programs. Gives the cost of each, and the median of second's time over first's."""
    pairs = [(first.run(output), second.run(output)) for _ in range(runs)]
    ratio = statistics.median(b.seconds / a.seconds for a, b in pairs)
    return summary([a for a, _ in pairs]), summary([b for _, b in pairs]), ratio
