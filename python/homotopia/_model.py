"""A model, and the questions that the commands ask of it."""

import copy
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Literal, Self

from ._arguments import (
    Interval,
    Points,
    Quantities,
    Ranges,
    Value,
    interval_text,
    one_range,
    optional_text,
    points_text,
    ranges,
    texts,
    value_text,
)
from ._errors import RequestError
from ._formulas import Derivation, Formulas, Series
from ._pictures import Figure, Report
from ._request import Choices, Question, Source, Symbols
from ._solutions import Solutions
from ._symbolic import is_symbolic, model_text
from ._tables import Check, HbarCurves, Table
from ._worker import call

Notation = Literal["plain", "latex", "maple", "mathematica", "matlab", "sympy"]


def examples() -> dict[str, str]:
    """The text of each example model, by its name."""
    return dict(call(Question("examples", Source(), Choices()), "summary")["rows"])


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
    return Source(text, name, notation), {}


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

    def _question(self, name: str, choices: Choices) -> Question:
        return Question(name, self._source, choices)

    def _read(self) -> None:
        call(self._question("read", Choices()), "summary")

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
        return self._with(replace(self._source, method=method))

    def derive(self, order: int = 0) -> Derivation:
        """The deformation equations, with those of orders 1 to `order` also in full."""
        return Derivation(self._question("derive", Choices(order=order)), self._symbols)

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
        choices = Choices(order=order, digits=digits, each=each, expand=expand, factor=factor)
        return Series(self._question("series", choices), self._symbols)

    def compact(self, order: int = 6) -> Formulas:
        """The series with each coefficient defined from earlier ones, which stays small with many symbols."""
        return Formulas(self._question("compact", Choices(order=order)), self._symbols)

    def pieces(
        self, over: Interval, *, order: int | None = None, digits: int | None = None, tolerance: Value | None = None
    ) -> Formulas:
        """The series restarted in stages, as a piecewise function."""
        choices = Choices(over=interval_text(over), order=order, digits=digits, tolerance=optional_text(tolerance))
        return Formulas(self._question("pieces", choices), self._symbols)

    def solve(
        self,
        over: Interval | None = None,
        *,
        at: Points | None = None,
        of: Quantities | None = None,
        digits: int | None = None,
        vary: Ranges | None = None,
        branches: bool = False,
    ) -> Solutions:
        """The solution itself, to the digits on which two resolutions agree. That is an estimate, not a proof."""
        choices = Choices(
            over=interval_text(over),
            at=points_text(at),
            of=texts(of),
            digits=digits,
            vary=one_range(vary),
            branches=branches,
        )
        return Solutions(self._question("solve", choices))

    def solution_formulas(
        self, over: Interval | None = None, *, digits: int | None = None, branches: bool = False
    ) -> Formulas:
        """The solution as polynomials, in as many pieces as keep it accurate."""
        choices = Choices(over=interval_text(over), digits=digits, branches=branches)
        return Formulas(self._question("solution_formulas", choices), self._symbols)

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
        choices = Choices(
            over=interval_text(over),
            of=texts(of),
            against=optional_text(against),
            vary=one_range(vary),
            branches=branches,
        )
        return Figure(self._question("plot_solution", choices))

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
        choices = Choices(
            at=points_text(at),
            of=texts(of),
            order=order,
            digits=digits,
            pade=pade,
            multistage=multistage,
            tolerance=optional_text(tolerance),
            vary=one_range(vary),
            space=ranges(space),
        )
        return Table(self._question("eval", choices))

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
        choices = Choices(
            over=interval_text(over),
            at=points_text(at),
            of=texts(of),
            order=order,
            digits=digits,
            pade=pade,
            multistage=multistage,
            tolerance=optional_text(tolerance),
            vary=one_range(vary),
            space=ranges(space),
        )
        return Table(self._question("compare", choices))

    def residual(
        self,
        over: Interval | None = None,
        *,
        at: Points | None = None,
        order: int | None = None,
        orders: Iterable[int] = (),
        digits: int | None = None,
        space: Ranges | None = None,
    ) -> Table:
        """The squared residual `over` an interval for each order, or the residual `at` points."""
        if at is not None and (over is not None or orders):
            raise RequestError("the residual `at` points takes neither `over` nor `orders`")
        choices = Choices(
            over=interval_text(over),
            at=points_text(at),
            order=order,
            orders=tuple(orders),
            digits=digits,
            space=ranges(space),
        )
        return Table(self._question("residual", choices))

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
        choices = Choices(
            of=texts(of),
            over=interval_text(over),
            order=order,
            orders=tuple(orders),
            range=interval_text(range),
            points=points,
            digits=digits,
            tolerance=optional_text(tolerance),
            space=ranges(space),
        )
        return HbarCurves(self._question("hcurve", choices))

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
        choices = Choices(
            over=interval_text(over),
            order=order,
            equation=equation,
            range=interval_text(range),
            digits=digits,
            space=ranges(space),
        )
        return Table(self._question("optimize", choices))

    def plot(
        self,
        over: Interval | None = None,
        *,
        show: Literal["both", "series", "residual", "error"] = "both",
        of: Quantities | None = None,
        against: Value | None = None,
        order: int | None = None,
        orders: Iterable[int] = (),
        pade: int | None = None,
        multistage: bool = False,
        tolerance: Value | None = None,
        vary: Ranges | None = None,
        space: Ranges | None = None,
        at: Points | None = None,
    ) -> Figure:
        """The series, with the solution as markers. For a PDE, profiles `at` times, or a map `over` an interval."""
        choices = Choices(
            over=interval_text(over),
            show=show,
            of=texts(of),
            against=optional_text(against),
            order=order,
            orders=tuple(orders),
            pade=pade,
            multistage=multistage,
            tolerance=optional_text(tolerance),
            vary=one_range(vary),
            space=ranges(space),
            at=points_text(at),
        )
        return Figure(self._question("plot", choices))

    def report(
        self,
        over: Interval | None = None,
        *,
        of: Value | None = None,
        order: int | None = None,
        orders: Iterable[int] = (),
        range: Interval | None = None,
        digits: int | None = None,
        tolerance: Value | None = None,
        space: Ranges | None = None,
    ) -> Report:
        """The result, the deformation equations, the first terms, the choice of hbar and the error, in one document."""
        choices = Choices(
            over=interval_text(over),
            of=texts(of),
            order=order,
            orders=tuple(orders),
            range=interval_text(range),
            digits=digits,
            tolerance=optional_text(tolerance),
            space=ranges(space),
        )
        return Report(self._question("report", choices))

    def check(self, printed: str | os.PathLike[str], *, order: int | None = None) -> Check:
        """Checks series as a paper prints them, such as "S = 20 + 18 t hbar + ...", from a text or a `pathlib.Path`."""
        text = printed.encode() if isinstance(printed, str) else Path(printed).read_bytes()
        return Check(self._question("check", Choices(printed=text, order=order)))
