"""The value of a printed series at one arbitrary point modulo a prime, to tell whether two programs agree."""

import hashlib
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

PRIME = 2**61 - 1
TOKEN = re.compile(r"\*\*|\w+|\S")

sys.set_int_max_str_digits(0)


@cache
def symbol(name: str) -> int:
    """An arbitrary value for a name. The peers call Gamma((k-1) mu + 1) / Gamma(k mu + 1) `gk`, and tanh `Z`."""
    if name == "G0":
        return 1
    if ratio := re.fullmatch(r"g(\d+)", name):
        k = int(ratio[1])
        return symbol(f"G{k - 1}") * pow(symbol(f"G{k}"), -1, PRIME) % PRIME
    if name in ("SINH", "COSH"):
        growing = symbol("growing")
        decaying = pow(growing, -1, PRIME) * (1 if name == "COSH" else -1)
        return (growing + decaying) * pow(2, -1, PRIME) % PRIME
    if name == "Z":
        return symbol("SINH") * pow(symbol("COSH"), -1, PRIME) % PRIME
    return int.from_bytes(hashlib.sha256(b"hbar" if name == "h" else name.encode()).digest()) % PRIME


class Parser:
    """Evaluates + - * / ^ and brackets, keeping each value as a fraction to save inversions."""

    def __init__(self, text: str) -> None:
        self.tokens: Iterator[str] = (match[0] for match in TOKEN.finditer(text))
        self.next = next(self.tokens)

    def take(self) -> str:
        token, self.next = self.next, next(self.tokens, "")
        return token

    def sum(self) -> tuple[int, int]:
        above, below = 0, 1
        while self.next not in ("", ")"):
            sign = 1
            while self.next in ("+", "-"):
                sign *= -1 if self.take() == "-" else 1
            p, q = self.product()
            above, below = (above * q + sign * p * below) % PRIME, below * q % PRIME
        return above, below

    def product(self) -> tuple[int, int]:
        above, below = self.power()
        while self.next in ("*", "/"):
            p, q = self.power()[::-1] if self.take() == "/" else self.power()
            above, below = above * p % PRIME, below * q % PRIME
        return above, below

    def power(self) -> tuple[int, int]:
        token = self.take()
        if token == "(":
            above, below = self.sum()
            self.take()
        else:
            above, below = int(token) % PRIME if token.isdigit() else symbol(token), 1
        if self.next in ("^", "**"):
            self.take()
            exponent = int(self.take())
            return pow(above, exponent, PRIME), pow(below, exponent, PRIME)
        return above, below


def values(formulas: list[str]) -> list[int]:
    fractions = (Parser(formula).sum() for formula in formulas if formula.strip())
    return [above * pow(below, -1, PRIME) % PRIME for above, below in fractions]


def of_peer(path: Path) -> list[int]:
    """A peer prints one formula on each line. Maxima also echoes its commands."""
    text = re.sub(r"tanh\((x/2|\(1/2\)\*x)\)", "Z", path.read_text())
    return values([line for line in text.splitlines() if not re.match(r"\w+:|batchload|quit", line)])


def of_homotopia(path: Path) -> list[int]:
    """Our names for t^mu, the Gamma factors, exp(-4 eta), sinh and cosh are first turned into the peers'."""
    text = re.sub(r"(?m)^#.*", "", path.read_text())
    text = re.sub(r"Gamma\((?:(\d+)\*)?mu \+ 1\)", lambda match: f"G{match[1] or 1}", text)
    text = re.sub(r"t\^(?:mu|\((\d+)\*mu\))", lambda match: f"T^{match[1] or 1}", text)
    text = re.sub(r"exp\(-(\d+)\*eta\)", lambda match: f"X^{int(match[1]) // 4}", text)
    text = re.sub(r"(sinh|cosh)\(x/2\)", lambda match: match[1].upper(), text)
    return values(re.split(r"(?m)^\w+\([\w, ]+\) =", text))
