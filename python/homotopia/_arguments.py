"""Python's values as text in the model language."""

import math
import sys
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from numbers import Rational, Real
from typing import Any, SupportsFloat, TypeAlias

from ._errors import RequestError
from ._symbolic import expression_text, is_symbolic

Value: TypeAlias = str | SupportsFloat
"""A number of Python, NumPy or mpmath, a SymPy expression, or text such as "pi/2". The float 0.1 means 1/10."""
Points: TypeAlias = Value | Iterable[Value]
"""One point, several, or text such as "0:1:0.1"."""
Interval: TypeAlias = str | tuple[Value, Value]
Quantities: TypeAlias = Value | Iterable[Value]
"""Expressions such as "f''(0)" or "S + I"."""
Ranges: TypeAlias = Mapping[str, Points]


def is_mpmath(value: object) -> bool:
    return "mpmath" in sys.modules and isinstance(value, sys.modules["mpmath"].mpf)


def value_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if is_symbolic(value):
        return expression_text(value)
    if isinstance(value, Rational) and not isinstance(value, bool):
        return str(value)
    if not isinstance(value, Real | Decimal) or isinstance(value, bool):
        raise TypeError(f"a real number or a text is needed, not {type(value).__name__}")
    if math.isnan(value):
        raise RequestError("a number is needed, not NaN")
    if is_mpmath(value) and not math.isinf(value):
        sign, mantissa, exponent, _ = value._mpf_  # type: ignore[union-attr]
        return f"{'-' * sign}{Decimal(int(mantissa))}*2^({exponent})"
    return str(value).lower().lstrip("+").replace("infinity", "inf")


def texts(values: object) -> tuple[str, ...]:
    """The text of one value, or of each of several."""
    if isinstance(values, Iterable) and not isinstance(values, str | bytes):
        return tuple(map(value_text, values))
    return (value_text(values),)


def points_text(points: Points) -> str:
    return ",".join(texts(points))


def interval_text(interval: Interval) -> str:
    ends = texts(interval)
    if len(ends) != 2 and not isinstance(interval, str):
        raise RequestError(f"an interval is a start and an end, such as (0, 10), not {interval!r}")
    return ":".join(ends)


def ranges(named: Ranges) -> list[tuple[str, str]]:
    if not isinstance(named, Mapping):
        raise TypeError('a name with its values is written as a dictionary, such as {"a": [1, 2]}')
    return [(value_text(name), points_text(points)) for name, points in named.items()]


def one_range(named: Ranges) -> tuple[str, str] | None:
    listed = ranges(named)
    if len(listed) > 1:
        raise RequestError("one parameter can be varied at a time: loop over the others with `.set()`")
    return listed[0] if listed else None


CONVERSIONS: dict[str, Callable[[Any], object]] = {
    "against": value_text,
    "at": points_text,
    "of": texts,
    "orders": tuple,
    "over": interval_text,
    "range": interval_text,
    "space": ranges,
    "start": value_text,
    "tolerance": value_text,
    "vary": one_range,
}
"""For the options that take more than the engine does. A count, a switch or a word goes as it is."""


def query(options: Mapping[str, object]) -> dict[str, object]:
    """The options that are not None, as the engine takes them."""
    given = {name: value for name, value in options.items() if value is not None}
    return {name: CONVERSIONS[name](value) if name in CONVERSIONS else value for name, value in given.items()}
