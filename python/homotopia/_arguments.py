"""Python's values as text in the model language."""

import math
import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Rational, Real
from typing import SupportsFloat, TypeAlias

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


def optional_text(value: object) -> str | None:
    return None if value is None else value_text(value)


def texts(values: object) -> tuple[str, ...]:
    """The text of one value, or of each of several."""
    if values is None:
        return ()
    if isinstance(values, Iterable) and not isinstance(values, str | bytes):
        return tuple(map(value_text, values))
    return (value_text(values),)


def points_text(points: Points | None) -> str | None:
    return None if points is None else ",".join(texts(points))


def interval_text(interval: Interval | None) -> str | None:
    if interval is None or isinstance(interval, str):
        return interval
    ends = texts(interval)
    if len(ends) != 2:
        raise RequestError(f"an interval is a start and an end, such as (0, 10), not {interval!r}")
    return ":".join(ends)


def ranges(named: Ranges | None) -> tuple[tuple[str, str], ...]:
    if not isinstance(named, Mapping | None):
        raise TypeError('a name with its values is written as a dictionary, such as {"a": [1, 2]}')
    return tuple((value_text(name), ",".join(texts(points))) for name, points in (named or {}).items())


def one_range(named: Ranges | None) -> tuple[str, str] | None:
    listed = ranges(named)
    if len(listed) > 1:
        raise RequestError("one parameter can be varied at a time: loop over the others with `.set()`")
    return listed[0] if listed else None
