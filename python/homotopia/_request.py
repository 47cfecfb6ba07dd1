"""What passes between the interpreter and its worker."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple, SupportsIndex, TypedDict
from uuid import UUID, uuid4

from ._errors import RequestError
from ._settings import settings

LIMITS = ("order", "digits", "exponent", "nesting", "file_size")


def plain(value: object) -> object:
    """The JSON for a text in bytes, and for a truth value or an integer of NumPy or SymPy."""
    if isinstance(value, bytes):
        return list(value)
    if type(value).__name__ in ("bool", "bool_"):
        return bool(value)
    if isinstance(value, SupportsIndex):
        return value.__index__()
    raise RequestError(f"an argument or a setting cannot be used: {value!r}")


@dataclass(frozen=True)
class Source:
    """A text, with the values and the method that are chosen for it."""

    text: bytes = b""
    name: str = "model"
    notation: str | None = None
    method: str = "ham"
    values: tuple[tuple[str, str | None], ...] = ()
    """Each name with its value, or with None if it is freed."""


@dataclass(frozen=True)
class Question:
    """All that an answer depends on but the limits, so that a new worker can find it again."""

    name: str
    source: Source = Source()
    query: Mapping[str, Any] = field(default_factory=dict)
    attachment: Source | None = None
    key: UUID = field(default_factory=uuid4)

    def request(self) -> str:
        """The library's `Request` as JSON, under the present limits."""
        limits = {name: limit for name in LIMITS if (limit := getattr(settings, f"max_{name}")) is not None}
        attachment = self.attachment and asdict(self.attachment)
        parts = {"question": self.name, "source": asdict(self.source), "query": self.query, "attachment": attachment}
        return json.dumps(parts | {"limits": limits}, default=plain)


class Summary(TypedDict):
    """What the interpreter keeps of an answer. It has only the keys of its kind."""

    notes: list[dict[str, Any]]
    columns: list[str]
    rows: list[list[str]]
    findings: list[str]
    unknowns: list[str]
    order: int
    solutions: list[tuple[float | None, int]]
    critical_values: list[str]
    root: str
    differences: int


class Call(NamedTuple):
    """A call of a method of the answer to a question."""

    key: UUID
    request: str
    method: str
    arguments: tuple[object, ...]
    max_memory: int | None
    threads: int | None
    unused: list[UUID]
    """The keys of answers that nothing refers to any more."""


class Progress(NamedTuple):
    what: str
    done: int
    total: int


class Reply(NamedTuple):
    value: object


Symbols = Mapping[str, object]
"""The user's own SymPy symbols, by the names that they have in the model."""
