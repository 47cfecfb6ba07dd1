"""The benchmark workloads on FLINT (python-flint), the fastest peer found.

    python flint_peer.py WORKLOAD ORDER > series.txt

Each workload is the textbook m-th order recurrence, exact, written as a careful
user would write it. `sir-euler` is `sir` with the transform of docs/method.md applied.
"""

import sys
from collections.abc import Callable, Sequence
from math import comb
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

# A rational, a polynomial or an integer: whatever FLINT's operators take.
Ring = Any
Choice = tuple[Sequence[Ring], Ring, Ring, Sequence[Ring]]

BETA, GAMMA, START = fmpq(1, 100), fmpq(1, 50), (20, 15, 10)


def cauchy(a: Sequence[Ring], b: Sequence[Ring], n: int) -> Ring:
    total = a[0] * b[n]
    for k in range(1, n + 1):
        total += a[k] * b[n - k]
    return total


def sir_recurrence(
    order: int, start: Sequence[Ring], beta: Ring, gamma: Ring, hbars: Sequence[Ring], integrate: Callable[[Ring], Ring]
) -> list[fmpq_mpoly]:
    """u_m = (chi_m + hbar) u_{m-1} - hbar J[f_{m-1}], which needs no derivative."""
    series = [[u] for u in start]
    for m in range(1, order + 1):
        infection = beta * cauchy(series[0], series[1], m - 1)
        recovery = gamma * series[1][-1]
        for u, f, h in zip(series, (-infection, infection - recovery, recovery), hbars, strict=True):
            step = -h * integrate(f)
            u.append(step + (1 + h) * u[-1] if m > 1 else step)
    return [sum(u[1:], u[0]) for u in series]


def polynomial_sir(order: int, names: list[str], choose: Callable[..., Choice]) -> list[fmpq_mpoly]:
    ctx = fmpq_mpoly_ctx.get(("t", *names), "lex")
    start, beta, gamma, hbars = choose(*ctx.gens()[1:])
    start = [ctx.constant(0) + u for u in start]
    return sir_recurrence(order, start, beta, gamma, hbars, lambda f: f.integral(0))


def sir(order: int) -> list[fmpq_mpoly]:
    return polynomial_sir(order, ["hbar"], lambda h: (START, BETA, GAMMA, [h] * 3))


def sir_three_hbars(order: int) -> list[fmpq_mpoly]:
    return polynomial_sir(order, ["hbar1", "hbar2", "hbar3"], lambda *h: (START, BETA, GAMMA, h))


def sir_symbolic(order: int) -> list[fmpq_mpoly]:
    names = ["beta", "gamma", "S0", "I0", "R0"]
    return polynomial_sir(order, names, lambda b, g, *start: (start, b, g, [-1] * 3))


def sir_fractional(order: int) -> list[fmpq_mpoly]:
    """T stands for t^mu and g_k for Gamma((k-1) mu + 1) / Gamma(k mu + 1)."""
    ctx = fmpq_mpoly_ctx.get(("T", "hbar", *(f"g{k}" for k in range(1, order + 1))), "lex")
    power, hbar, *ratios = ctx.gens()

    def integrate(f: Ring) -> Ring:
        total = ctx.constant(0)
        for k in range(f.degrees()[0], -1, -1):
            top, f = divmod(f, power**k)
            total += top * power ** (k + 1) * ratios[k]
        return total

    return sir_recurrence(order, [ctx.constant(u) for u in START], BETA, GAMMA, [hbar] * 3, integrate)


def sir_euler(order: int) -> list[str]:
    taylor = [[fmpq(u)] for u in START]
    for n in range(order):
        infection, recovery = BETA * cauchy(taylor[0], taylor[1], n), GAMMA * taylor[1][n]
        for u, f in zip(taylor, (-infection, infection - recovery, recovery), strict=True):
            u.append(f / (n + 1))
    weights = [fmpq_poly([1])]
    for n in range(1, order + 1):
        tail = [(-1) ** k * comb(order, k) * comb(k - 1, n - 1) * (-1) ** (k - n) for k in range(n, order + 1)]
        weights.append(fmpq_poly([0] * n + tail))
    return [
        " + ".join(f"({(w * a).str(var='hbar')})*t^{n}" for n, (a, w) in enumerate(zip(u, weights, strict=True)))
        for u in taylor
    ]


def blasius(order: int) -> list[fmpq_mpoly]:
    """f''' + f f''/2 = 0 with L = D^3 + 4 D^2, hbar = -1, X = exp(-4 eta)."""
    ctx = fmpq_mpoly_ctx.get(("X", "eta"), "lex")
    decay, eta = ctx.gens()
    rate = 4

    def d(f: Ring) -> Ring:
        return f.derivative(1) - rate * decay * f.derivative(0)

    def invert(shift: int, p: list[Ring]) -> list[Ring]:
        """Coefficients of the polynomial y with y' + shift y = p."""
        if shift == 0:
            return [0] + [c / (k + 1) for k, c in enumerate(p)]
        y, carry = list(p), 0
        for k in range(len(p) - 1, -1, -1):
            y[k] = (p[k] - carry) / shift
            carry = k * y[k]
        return y

    def at_zero(f: Ring) -> Ring:
        return f(fmpq(1), fmpq(0))

    f = [eta + (decay - 1) / rate]
    second = [d(d(f[0]))]
    for m in range(1, order + 1):
        rows: dict[int, dict[int, fmpq]] = {}
        for (n, k), c in (d(second[-1]) + cauchy(f, second, m - 1) / 2).terms():
            rows.setdefault(int(n), {})[int(k)] = c
        terms: dict[tuple[int, ...], Ring] = {}
        for n, row in rows.items():
            p = [row.get(k, fmpq(0)) for k in range(max(row) + 1)]
            for shift in (-n * rate, -n * rate, rate - n * rate):
                p = invert(shift, p)
            terms.update({(n, k): c for k, c in enumerate(p) if c != 0})
        u = (f[-1] if m > 1 else 0) - ctx.from_dict(terms)
        u += decay * at_zero(d(u)) / rate
        u -= at_zero(u)
        f.append(u)
        second.append(d(d(u)))
    return [sum(f[1:], f[0])]


WORKLOADS: list[Callable[[int], Sequence[object]]] = [
    sir,
    sir_euler,
    sir_three_hbars,
    sir_symbolic,
    sir_fractional,
    blasius,
]

if __name__ == "__main__":
    workload = {w.__name__.replace("_", "-"): w for w in WORKLOADS}[sys.argv[1]]
    for line in workload(int(sys.argv[2])):
        print(line)
