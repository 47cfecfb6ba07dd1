"""Results that are formulas."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from ._errors import RequestError
from ._request import Question, Source
from ._results import Result
from ._symbolic import run_export, with_symbols
from ._worker import call

if TYPE_CHECKING:
    import sympy

EQUATIONS = re.compile(r"\\begin\{align\}.*?\\end\{align\}", re.DOTALL)


class Typeset(Result):
    def _repr_latex_(self) -> str | None:
        # A notebook typesets the equations, but no text between them.
        latex = self._shown("align-wide")
        return latex and "\n".join(EQUATIONS.findall(latex))


class Formulas(Typeset):
    """A closed form for each unknown."""

    def to_sympy(self) -> dict[str, sympy.Expr]:
        """The expression of each unknown, by its name. For a scalar equation, that of the next iterate."""
        names = run_export(self.render("sympy"))
        found = names.get("series") or {name: value for name, value in names.items() if name.endswith("new")}
        return {name: with_symbols(expression, self._symbols) for name, expression in found.items()}


class Series(Formulas):
    """The series u_0 + ... + u_M of each unknown."""

    @classmethod
    def from_json(cls, text: str) -> Series:
        """Reads back a series that this or an earlier release wrote as JSON."""
        return cls(Question("stored_series", Source(text.encode())))

    @property
    def unknowns(self) -> list[str]:
        return list(self._summary["unknowns"])

    @property
    def order(self) -> int:
        return self._summary["order"]

    def coefficient(self, unknown: str, basis: str) -> str:
        """The exact coefficient of a function such as "t^2" or "t*exp(-t)", in the model language."""
        return str(call(self._question, "coefficient", unknown, basis))

    def terms_to_sympy(self) -> dict[str, list[sympy.Expr]]:
        """u_0 to u_M of each unknown, for a series with `each=True`."""
        if not self._question.query.get("each"):
            raise RequestError("this series is summed: ask for it with `each=True`")
        terms = run_export(self.render("sympy"))["terms"]
        return {name: [with_symbols(part, self._symbols) for part in parts] for name, parts in terms.items()}


class Derivation(Typeset):
    """The zeroth-order and the m-th order deformation equations."""

    def to_sympy(self) -> list[sympy.Eq]:
        import sympy

        equations = run_export(self.render("sympy"))["equations"]
        return [
            sympy.Eq(*(with_symbols(side, self._symbols) for side in one.args), evaluate=False) for one in equations
        ]
