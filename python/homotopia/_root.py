"""Roots of one equation, by the Newton-Raphson HAM."""

from collections.abc import Mapping

from ._arguments import Value, query, value_text
from ._formulas import Formulas
from ._request import Question, Source
from ._solutions import as_number
from ._symbolic import is_symbolic
from ._tables import Table


class Iterates(Table):
    """The way to a root."""

    @property
    def root(self) -> float:
        """The root, with every digit proven. With more than 15 digits it is an mpmath number."""
        return as_number(self._summary["root"], self._question.query.get("digits", 0))  # type: ignore[no-any-return]


def source(equation: Value | None, values: Mapping[str, Value] | None) -> Source:
    is_relation = is_symbolic(equation) and getattr(equation, "is_Equality", False)
    sides = [] if equation is None else equation.args if is_relation else [equation]  # type: ignore[union-attr]
    named = tuple((value_text(name), value_text(value)) for name, value in (values or {}).items())
    return Source(" = ".join(map(value_text, sides)).encode(), values=named)


def root(
    equation: Value,
    start: Value,
    *,
    order: int = 2,
    digits: int = 15,
    values: Mapping[str, Value] | None = None,
    update_hbar: bool = False,
    iterations: int | None = None,
) -> Iterates:
    """Iterates from `start` to a root of an equation such as "x^2 = 2". `values` sets hbar and parameters."""
    options = {"start": start, "order": order, "digits": digits, "update_hbar": update_hbar, "iterations": iterations}
    return Iterates(Question("root", source(equation, values), query(options)))


def root_formula(
    equation: Value | None = None, *, order: int = 2, values: Mapping[str, Value] | None = None
) -> Formulas:
    """The iteration formula for an equation, or for any f."""
    formula = Formulas(Question("root", source(equation, values), {"order": order}))
    formula.render()  # This reads the equation, so that a fault in it is raised here.
    return formula
