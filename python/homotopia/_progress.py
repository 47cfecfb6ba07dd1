"""One line on standard error that shows how far long work has come."""

import sys
import time
from typing import Self

from ._request import Progress
from ._settings import settings

SECONDS_OF_SILENCE = 0.5
BAR_WIDTH = 30


def is_wanted() -> bool:
    if sys.stderr is None or settings.progress is not None:
        return sys.stderr is not None and bool(settings.progress)
    return "ipykernel" in sys.modules or sys.stderr.isatty()


class ProgressLine:
    def __init__(self) -> None:
        self.start = time.monotonic()
        self.width = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.width:
            print("\r" + " " * self.width, end="\r", file=sys.stderr, flush=True)

    def show(self, progress: Progress) -> None:
        if time.monotonic() > self.start + SECONDS_OF_SILENCE and is_wanted():
            bar = "#" * min(BAR_WIDTH, BAR_WIDTH * progress.done // max(progress.total, 1))
            text = f"{progress.what} {progress.done}/{progress.total} [{bar:{BAR_WIDTH}}]"
            self.width = max(self.width, len(text))
            print("\r" + text.ljust(self.width), end="", file=sys.stderr, flush=True)
