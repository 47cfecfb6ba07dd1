"""The series of `examples/kdv.ham`, with hbar and mu free.   python kdv_peer.py flint|symengine|sympy ORDER

A term u_m is the list of its coefficients of T^k, with T = t^mu, and gk is Gamma((k-1) mu + 1)/Gamma(k mu + 1).
FLINT is told that Z = tanh(x/2) has the derivative (1 - Z^2)/2. The other two work with tanh itself.
"""

import importlib
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Formula = Any


@dataclass(frozen=True)
class Algebra:
    tanh: Formula
    hbar: Formula
    gains: list[Formula]
    expand: Callable[[Formula], Formula]
    by_x: Callable[[Formula], Formula]


def algebra(system: str, order: int) -> Algebra:
    names = ["hbar", *(f"g{k}" for k in range(1, order + 1))]
    library = importlib.import_module(system)
    if system == "flint":
        z, hbar, *gains = library.fmpq_mpoly_ctx.get(("Z", *names)).gens()
        return Algebra(z, hbar, gains, lambda f: f, lambda f: f.derivative(0) * (1 - z * z) / 2)
    x, hbar, *gains = library.symbols(" ".join(["x", *names]))
    return Algebra(library.tanh(x / 2), hbar, gains, library.expand, lambda f: library.expand(f.diff(x)))


def series(own: Algebra, order: int) -> list[Formula]:
    zero = 0 * own.tanh
    terms = [[own.expand((1 - own.tanh**2) / 2)]]
    for m in range(1, order + 1):
        square = [zero] * m
        for left, right in zip(terms, reversed(terms), strict=True):
            for j, a in enumerate(left):
                for k, b in enumerate(right):
                    square[j + k] += own.expand(a * b)
        # 6 u u_x + u_xxx is (3 u^2 + u_xx)_x.
        flux = [own.by_x(3 * s + own.by_x(own.by_x(u))) for s, u in zip(square, terms[-1], strict=True)]
        parts = zip([*terms[-1][1:], zero], own.gains, flux, strict=False)
        terms.append([zero, *(own.expand((1 + own.hbar) * kept + own.hbar * gain * f) for kept, gain, f in parts)])
    return [own.expand(sum((term[k] for term in terms[k:]), zero)) for k in range(order + 1)]


if __name__ == "__main__":
    wanted = int(sys.argv[2])
    for power, coefficient in enumerate(series(algebra(sys.argv[1], wanted), wanted)):
        print(f"+ ({coefficient})*T^{power}", end=" ")
