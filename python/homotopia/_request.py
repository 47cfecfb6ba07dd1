"""What passes between the interpreter and its worker."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypedDict
from uuid import UUID, uuid4

from ._settings import Settings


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
class Choices:
    """The options of the command, with numbers as text in the model language."""

    at: str | None = None
    over: str | None = None
    of: tuple[str, ...] = ()
    against: str | None = None
    order: int | None = None
    orders: tuple[int, ...] = ()
    digits: int | None = None
    pade: int | None = None
    multistage: bool = False
    tolerance: str | None = None
    vary: tuple[str, str] | None = None
    space: tuple[tuple[str, str], ...] = ()
    range: str | None = None
    points: int | None = None
    equation: str | None = None
    branches: bool = False
    expand: bool = False
    factor: bool = False
    each: bool = False
    show: str = "both"
    printed: bytes = b""
    start: str | None = None
    iterations: int | None = None
    update_hbar: bool = False


@dataclass(frozen=True)
class Question:
    """All that an answer depends on, so that a new worker can find it again."""

    name: str
    source: Source
    choices: Choices
    key: UUID = field(default_factory=uuid4)


class Summary(TypedDict):
    """What the interpreter keeps of an answer. `answer.rs` has the meaning of each part."""

    notes: list[tuple[bool, str]]
    columns: list[str]
    rows: list[list[str]]
    findings: list[str]
    items: list[str]
    number: int
    solutions: list[tuple[float | None, int]]


class Request(NamedTuple):
    """A call of a method of the answer to a question."""

    question: Question
    method: str
    arguments: tuple[object, ...]
    settings: Settings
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
