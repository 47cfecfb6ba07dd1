"""A model, and the questions that the commands ask of it."""

import copy
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Literal, Self

from ._arguments import Interval, Points, Quantities, Ranges, Value, query, value_text
from ._errors import RequestError
from ._formulas import Derivation, Formulas, Series
from ._pictures import Figure, Report
from ._request import Question, Source, Symbols
from ._solutions import Solutions
from ._symbolic import is_symbolic, model_text
from ._tables import Check, HbarCurves, Table
from ._worker import summary

Notation = Literal["plain", "latex", "maple", "mathematica", "matlab", "sympy"]


def examples() -> dict[str, str]:
    """The text of each example model, by its name."""
    return {name: text for name, text in summary(Question("examples"))["rows"]}


def read_source(given: object, ics: Mapping[object, Value] | None, notation: str | None) -> tuple[Source, Symbols]:
    if isinstance(given, os.PathLike):
        text, name = Path(given).read_bytes(), Path(given).name
    elif isinstance(given, str):
        text, name = given.encode(), "model"
    else:
        statements = list(given) if isinstance(given, Iterable) else [given]
        if ics:
            import sympy

            statements += [sympy.Eq(left, right, evaluate=False) for left, right in ics.items()]
        if any(map(is_symbolic, statements)):
            script, symbols = model_text(statements)
            return Source(script.encode(), notation="sympy"), symbols
        if not all(isinstance(statement, str) for statement in statements):
            raise TypeError("a model is a text, a path, or a list of SymPy equations made with `Eq`")
        text, name = "\n".join(map(str, statements)).encode(), "model"
    if ics:
        raise RequestError("`ics` goes with SymPy equations: write the conditions of a text in the text")
    return Source(text, name, notation and notation.lower()), {}


class Model:
    """Differential equations with their conditions. It never changes: `set`, `free` and `method` give a new one.

    Each method does what the command of its name does, and its keywords are the options of that command.
    """

    def __init__(
        self, source: object, ics: Mapping[object, Value] | None = None, *, notation: Notation | None = None
    ) -> None:
        """Reads a text, a path, or SymPy equations. Their conditions are equations too, or `ics` as in `dsolve`."""
        self._source, self._symbols = read_source(source, ics, notation)
        self._read()

    @classmethod
    def open(cls, path: str | os.PathLike[str], *, notation: Notation | None = None) -> Self:
        """Reads a model file."""
        return cls(Path(path), notation=notation)

    @classmethod
    def example(cls, name: str) -> Self:
        """One of `examples()`."""
        if name not in (known := examples()):
            raise RequestError(f"there is no example `{name}`: `homotopia.examples()` lists them")
        return cls(known[name])

    def __repr__(self) -> str:
        changes = [
            f".free({name!r})" if value is None else f".set({name}={value!r})" for name, value in self._source.values
        ]
        method = f".method({self._source.method!r})" if self._source.method != "ham" else ""
        return f"Model({self._source.text.decode(errors='replace')!r}){''.join(changes)}{method}"

    def _question(self, name: str, arguments: Mapping[str, object], **more: object) -> Question:
        """`arguments` are the `locals()` of a method, so that its signature is the only list of its options."""
        return Question(name, self._source, query({**arguments, **more, "self": None}))

    def _read(self) -> None:
        summary(Question("read", self._source))

    def _with(self, source: Source) -> Self:
        model = copy.copy(self)
        model._source = source
        model._read()
        return model

    def _with_values(self, values: Mapping[str, str | None]) -> Self:
        earlier = [(name, value) for name, value in self._source.values if name not in values]
        return self._with(replace(self._source, values=(*earlier, *values.items())))

    def set(self, values: Mapping[Value, Value] | None = None, /, **named: Value) -> Self:
        """The model with these values. A dictionary takes SymPy symbols, and names such as "lambda"."""
        pairs = [*(values or {}).items(), *named.items()]
        return self._with_values({value_text(name): value_text(value) for name, value in pairs})

    def free(self, *names: Value) -> Self:
        """The model with these names as free symbols."""
        return self._with_values(dict.fromkeys(map(value_text, names)))

    def method(self, method: Literal["ham", "hpm", "adm", "taylor"]) -> Self:
        """The model with another method for its series."""
        return self._with(replace(self._source, method=str(method).lower()))

    def derive(self, order: int = 0) -> Derivation:
        """The deformation equations, with those of orders 1 to `order` also in full."""
        return Derivation(self._question("derive", locals()), self._symbols)

    def series(
        self,
        order: int = 6,
        *,
        digits: int | None = None,
        each: bool = False,
        expand: bool = False,
        factor: bool | None = None,
    ) -> Series:
        """The series u_0 + ... + u_order. It is factored, unless it is to be rounded or expanded."""
        factor = (digits is None and not expand) if factor is None else factor
        return Series(self._question("series", locals()), self._symbols)

    def compact(self, order: int = 6) -> Formulas:
        """The series with each coefficient defined from earlier ones, which stays small with many symbols."""
        return Formulas(self._question("series", locals(), compact=True), self._symbols)

    def pieces(
        self, over: Interval, *, order: int | None = None, digits: int | None = None, tolerance: Value | None = None
    ) -> Formulas:
        """The series restarted in stages, as a piecewise function."""
        return Formulas(self._question("series", locals(), multistage=True), self._symbols)

    def solve(
        self,
        over: Interval | None = None,
        *,
        at: Points | None = None,
        of: Quantities | None = None,
        digits: int | None = None,
        vary: Ranges | None = None,
        branches: bool = False,
        prove: bool = False,
    ) -> Solutions:
        """The solution itself, to the digits that an estimate of its error leaves, or with `prove` an enclosure."""
        return Solutions(self._question("solve", locals()))

    def solution_formulas(
        self, over: Interval | None = None, *, digits: int | None = None, branches: bool = False
    ) -> Formulas:
        """The solution as polynomials, in as many pieces as keep it accurate."""
        return Formulas(self._question("solve", locals(), formula=True), self._symbols)

    def plot_solution(
        self,
        over: Interval | None = None,
        *,
        of: Quantities | None = None,
        against: Value | None = None,
        vary: Ranges | None = None,
        branches: bool = False,
    ) -> Figure:
        """The solution, a phase portrait `against` an expression, or a number against the parameter that is varied."""
        return Figure(self._question("plot_solution", locals()))

    def eval(
        self,
        at: Points | None = None,
        *,
        of: Quantities | None = None,
        order: int | None = None,
        digits: int | None = None,
        pade: int | None = None,
        multistage: bool = False,
        tolerance: Value | None = None,
        vary: Ranges | None = None,
        space: Ranges | None = None,
    ) -> Table:
        """Values of the series, with a note or a warning on how far they are from the solution."""
        return Table(self._question("eval", locals()))

    def compare(
        self,
        over: Interval | None = None,
        *,
        at: Points | None = None,
        of: Quantities | None = None,
        order: int | None = None,
        digits: int | None = None,
        pade: int | None = None,
        multistage: bool = False,
        tolerance: Value | None = None,
        vary: Ranges | None = None,
        space: Ranges | None = None,
    ) -> Table:
        """The series beside the solution."""
        return Table(self._question("compare", locals()))

    def residual(
        self,
        over: Interval | None = None,
        *,
        at: Points | None = None,
        order: int | None = None,
        orders: Iterable[int] = (),
        digits: int | None = None,
        pade: int | None = None,
        multistage: bool = False,
        tolerance: Value | None = None,
        vary: Ranges | None = None,
        space: Ranges | None = None,
    ) -> Table:
        """The squared residual `over` an interval for each order, or the residual `at` points."""
        return Table(self._question("residual", locals()))

    def hcurve(
        self,
        of: Value | None = None,
        *,
        over: Interval | None = None,
        order: int | None = None,
        orders: Iterable[int] = (),
        range: Interval | None = None,
        points: int | None = None,
        digits: int | None = None,
        tolerance: Value | None = None,
        space: Ranges | None = None,
    ) -> HbarCurves:
        """A number such as "S(1)" against hbar, with the valid region."""
        return HbarCurves(self._question("hcurve", locals()))

    def optimize(
        self,
        over: Interval | None = None,
        *,
        order: int | None = None,
        equation: str | None = None,
        range: Interval | None = None,
        digits: int | None = None,
        space: Ranges | None = None,
    ) -> Table:
        """The values of hbar at which the squared residual is least, the best first."""
        return Table(self._question("optimize", locals()))

    def plot(
        self,
        over: Interval | None = None,
        *,
        show: Literal["both", "series", "residual", "error"] = "both",
        of: Quantities | None = None,
        against: Value | None = None,
        order: int | None = None,
        orders: Iterable[int] = (),
        digits: int | None = None,
        pade: int | None = None,
        multistage: bool = False,
        tolerance: Value | None = None,
        vary: Ranges | None = None,
        space: Ranges | None = None,
        at: Points | None = None,
    ) -> Figure:
        """The series, with the solution as markers. For a PDE, profiles `at` times, or a map `over` an interval."""
        return Figure(self._question("plot", locals()))

    def report(
        self,
        over: Interval | None = None,
        *,
        of: Value | None = None,
        order: int | None = None,
        orders: Iterable[int] = (),
        range: Interval | None = None,
        points: int | None = None,
        digits: int | None = None,
        tolerance: Value | None = None,
        space: Ranges | None = None,
    ) -> Report:
        """The result, the deformation equations, the first terms, the choice of hbar and the error, in one document."""
        return Report(self._question("report", locals()))

    def check(self, printed: str | os.PathLike[str], *, order: int | None = None) -> Check:
        """Checks series as a paper prints them, such as "S = 20 + 18 t hbar + ...", from a text or a `pathlib.Path`."""
        text = printed.encode() if isinstance(printed, str) else Path(printed).read_bytes()
        return Check(Question("check", self._source, {"order": order}, Source(text, "printed series")))
