"""The `sir` workload as a SymPy user writes it.   python sympy_peer.py ORDER"""

import sys

from sympy import Integer, Poly, Rational, symbols

t, hbar = symbols("t hbar")
beta, gamma = Rational(1, 100), Rational(1, 50)
S, I, R = ([Poly(Integer(n), t, hbar, domain="QQ")] for n in (20, 15, 10))
for m in range(1, int(sys.argv[1]) + 1):
    infection = beta * sum(S[k] * I[m - 1 - k] for k in range(m))
    recovery = gamma * I[-1]
    for u, f in zip((S, I, R), (-infection, infection - recovery, recovery), strict=True):
        u.append(u[-1] * (1 + hbar) * int(m > 1) - f.integrate(t) * hbar)
for u in (S, I, R):
    print(sum(u[1:], u[0]).as_expr())
