"""The solution itself, as functions."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, overload

from ._arguments import Value, is_mpmath, value_text
from ._errors import RequestError
from ._request import Question, Summary
from ._results import warn
from ._tables import Table
from ._worker import call

if TYPE_CHECKING:
    from numpy.typing import NDArray

DIGITS_OF_A_FLOAT = 15


def as_number(text: str, digits: int) -> Any:  # noqa: ANN401 (a float, or an mpf of the optional mpmath)
    if digits <= DIGITS_OF_A_FLOAT:
        return float(text)
    import mpmath

    return mpmath.mpf(text, dps=digits + 5)


@dataclass(frozen=True, repr=False)
class Quantity:
    """An expression in a solution, such as "y" or "f''", as a function of the variable."""

    _question: Question
    _index: int
    expression: str

    def _values(self, points: list[object], digits: int | None) -> list[Any]:
        is_precise = any(map(is_mpmath, points))
        usual = sys.modules["mpmath"].mp.dps if is_precise else DIGITS_OF_A_FLOAT
        digits = digits if digits is not None else self._question.query.get("digits", usual)
        texts = [value_text(point) for point in points]
        if any("," in text or ":" in text for text in texts):
            raise RequestError("several points are given as a list or an array")
        at = ",".join(texts) or None
        summary: Summary = json.loads(call(self._question, "values", self._index, at, self.expression, digits))
        warn(summary)
        return [as_number(row[-1], digits) for row in summary["rows"]]

    # An array has __float__ and a text is iterable, so the order of these decides.
    @overload
    def __call__(self, points: NDArray[Any], *, digits: int | None = None) -> NDArray[Any]: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, points: Value | None = None, *, digits: int | None = None) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, points: Iterable[Value], *, digits: int | None = None) -> list[float]: ...
    def __call__(self, points: object = None, *, digits: int | None = None) -> object:
        """The value at a point, or at each point of a list or an array. A number such as "f''(0)" needs no point.

        With more than 15 digits, here or in `solve`, the values are mpmath numbers.
        """
        numpy = sys.modules.get("numpy")
        if numpy and hasattr(points, "__array__") and not isinstance(points, numpy.generic):
            array = numpy.asarray(points)
            return numpy.array(self(list(array.flat), digits=digits)).reshape(array.shape)
        if isinstance(points, Iterable) and not isinstance(points, str):
            listed = list(points)
            return self._values(listed, digits) if listed else []
        values = self._values([] if points is None else [points], digits)
        if len(values) != 1:
            raise RequestError(f"`{self.expression}` is a function: give a point")
        return values[0]

    def __repr__(self) -> str:
        return f"<{self.expression} of a solution: call it with points>"


@dataclass(frozen=True, repr=False)
class Solution:
    """One solution. Index it with an expression, such as "y"."""

    _question: Question
    _index: int
    parameter: float | None
    """The value of the parameter that is varied."""
    branch: int
    """The number of its branch, from 1."""

    def __getitem__(self, expression: Value) -> Quantity:
        return Quantity(self._question, self._index, value_text(expression))

    def __repr__(self) -> str:
        return f"Solution(parameter={self.parameter}, branch={self.branch})"


class Solutions(Table):
    """The table of `solve`, and a sequence of its solutions. If there is one, an expression can index it."""

    def __len__(self) -> int:
        return len(self._summary["solutions"])

    def __iter__(self) -> Iterator[Solution]:
        return (Solution(self._question, k, *label) for k, label in enumerate(self._summary["solutions"]))

    @overload
    def __getitem__(self, key: int) -> Solution: ...
    @overload
    def __getitem__(self, key: str) -> Quantity: ...
    def __getitem__(self, key: int | str) -> Solution | Quantity:
        if isinstance(key, int):
            return list(self)[key]
        if len(self) > 1:
            raise RequestError(f"there are {len(self)} solutions: choose one first, as in solutions[0][{key!r}]")
        return self[0][key]

    @property
    def critical_values(self) -> list[float]:
        """The values of the varied parameter at which a branch turns back."""
        digits = self._question.query.get("digits", DIGITS_OF_A_FLOAT)
        return [as_number(text, digits) for text in self._summary["critical_values"]]
