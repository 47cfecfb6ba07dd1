"""To and from SymPy, which is imported only when it is used."""

from __future__ import annotations

import re
import sys
import unicodedata
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._errors import ModelError
from ._request import Symbols

if TYPE_CHECKING:
    import sympy


def is_symbolic(value: object) -> bool:
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic)


def caputo(function: sympy.Expr, variable: sympy.Symbol, order: sympy.Expr | float) -> sympy.Expr:
    """The Caputo derivative from 0, for use in a SymPy equation: `caputo(y(t), t, mu)`."""
    import sympy

    return sympy.Function("Caputo")(function, variable, order)


def spelt(letter: str) -> str:
    """`beta` for a Greek beta, and any other letter as it is."""
    match unicodedata.name(letter, "").replace("LAMDA", "LAMBDA").split():
        case ["GREEK", "SMALL", "LETTER", name]:
            return name.lower()
        case ["GREEK", "CAPITAL", "LETTER", name]:
            return name.capitalize()
    return letter


def model_name(name: str) -> str:
    """`beta_1` for a symbol that is named in LaTeX or in Greek."""
    # Normalising turns ℏ into ħ.
    letters = unicodedata.normalize("NFKC", re.sub(r"[\\{}]", "", name))
    plain = "".join(map(spelt, letters)).replace("ħ", "hbar")
    if not re.fullmatch(r"[A-Za-z]\w*", plain, re.ASCII):
        raise ModelError(f"the SymPy name `{name}` cannot be used: name it with letters, digits and `_`")
    return plain


def expression_text(expression: sympy.Basic) -> str:
    from sympy.printing.str import StrPrinter

    class Printer(StrPrinter):  # type: ignore[misc]
        def _print_Symbol(self, symbol: sympy.Symbol) -> str:
            return model_name(symbol.name)

        def _print_AppliedUndef(self, call: sympy.Expr) -> str:
            name = "fracdiff" if call.name == "Caputo" else model_name(call.name)
            return f"{name}({self.stringify(call.args, ', ')})"

        def _print_gamma(self, call: sympy.Expr) -> str:
            return f"Gamma({self._print(call.args[0])})"

        _print_Dummy = _print_Symbol

        def _print_Subs(self, subs: sympy.Subs) -> str:
            points = zip(subs.variables, subs.point, strict=True)
            return str(self._print(subs.expr)) + "".join(f".subs({self.stringify(pair, ', ')})" for pair in points)

        def _print_Exp1(self, _: sympy.Expr) -> str:
            return "exp(1)"

        def _print_Infinity(self, _: sympy.Expr) -> str:
            return "inf"

        def _print_ImaginaryUnit(self, _: sympy.Expr) -> str:
            raise ModelError("the imaginary unit cannot be used: split the equation into its real and imaginary parts")

    return str(Printer().doprint(expression))


def by_name(things: Iterable[sympy.Basic]) -> dict[str, sympy.Basic]:
    named: dict[str, sympy.Basic] = {}
    for thing in things:
        if named.setdefault(model_name(thing.name), thing) != thing:
            raise ModelError(f"two different SymPy symbols are both named `{model_name(thing.name)}`")
    return dict(sorted(named.items()))


def model_text(statements: Iterable[object]) -> tuple[str, Symbols]:
    """The model of SymPy equations, and their symbols. An expression is to be zero, and a text is a statement."""
    import sympy

    lines, expressions = [], []
    for statement in statements:
        if isinstance(statement, str):
            lines.append(statement)
            continue
        equation = sympy.Eq(statement, 0, evaluate=False) if isinstance(statement, sympy.Expr) else statement
        if not isinstance(equation, sympy.Eq):
            raise ModelError(f"`{statement}` is no equation: write `Eq(left, right)`, since `==` compares in SymPy")
        lines.append(expression_text(equation))
        expressions.append(equation)
    whole = sympy.Tuple(*expressions)
    symbols = by_name(whole.atoms(sympy.Symbol))
    functions = by_name(call.func for call in whole.atoms(sympy.core.function.AppliedUndef) if call.name != "Caputo")
    declarations = [f'{name} = Symbol("{name}")' for name in symbols] + [
        f'{name} = Function("{name}")' for name in functions
    ]
    return "\n".join(declarations + lines) + "\n", symbols


def run_export(module: str) -> dict[str, Any]:
    """The names that one of our SymPy exports defines."""
    names: dict[str, Any] = {}
    exec(compile(module, "<homotopia>", "exec"), names)
    return names


def with_symbols(expression: sympy.Basic, symbols: Symbols) -> sympy.Basic:
    """A SymPy symbol with assumptions differs from a plain one of its name, so the user's own are put back."""
    import sympy

    return sympy.sympify(expression).xreplace({sympy.Symbol(name): symbol for name, symbol in symbols.items()})
