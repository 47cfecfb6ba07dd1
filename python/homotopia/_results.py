"""What all results share: notes, text and files."""

import os
import sys
import warnings
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

from ._errors import HomotopiaWarning, RequestError
from ._request import Question, Summary, Symbols
from ._worker import call, summary

MOST_SHOWN_BYTES = 40_000


class Note(NamedTuple):
    """A choice that was made for you, or a warning."""

    is_warning: bool
    text: str


def warn(answer: Summary) -> None:
    """Issues each warning, at the line of the caller of this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for note in answer["notes"]:
        if note["is_warning"]:
            warnings.warn(note["text"], HomotopiaWarning, stacklevel=level)


def write_whole(path: Path, content: bytes) -> None:
    """A file appears only when it is whole."""
    target = path.resolve()
    scratch = target.with_name(f".homotopia-{uuid4().hex}")
    try:
        scratch.write_bytes(content)
        scratch.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        scratch.unlink(missing_ok=True)


class Result:
    """The answer to a question about a model."""

    _usual_format = "text"

    def __init__(self, question: Question, symbols: Symbols | None = None) -> None:
        self._question = question
        self._symbols = symbols or {}
        self._summary = summary(question)
        warn(self._summary)

    @property
    def notes(self) -> list[Note]:
        """What was assumed, how accurate the values are, and what calls for care."""
        return [Note(**note) for note in self._summary["notes"]]

    def to_bytes(self, format: str | None = None) -> bytes:
        """The result in a format of the command, such as "latex", "maple", "csv" or "png"."""
        return bytes(call(self._question, "write", format or self._usual_format, "report"))

    def render(self, format: str | None = None) -> str:
        """The same as text."""
        if format in ("png", "pdf"):
            raise RequestError(f"{format} is not text: use `.save()` or `.to_bytes()`")
        return self.to_bytes(format).decode()

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Writes a file, whose ending picks the format."""
        path = Path(path)
        format = format or call(self._question, "format_of", str(path))
        if format is None:
            raise RequestError(f"the ending of {path} names no format: give `format`, or use an ending such as .txt")
        content = call(self._question, "write", format, path.stem)
        for name, companion in call(self._question, "companions", format, path.stem):
            write_whole(path.with_name(name), companion)
        write_whole(path, content)

    def _shown(self, format: str) -> str | None:
        """The text, unless it is too long for a screen."""
        content: bytes | None = call(self._question, "preview", format, MOST_SHOWN_BYTES)
        return None if content is None else content.decode().rstrip()

    def __str__(self) -> str:
        return self.render().rstrip()

    def __repr__(self) -> str:
        return self._shown("text") or f"<{type(self).__name__}, too long to show: print or save it>"
