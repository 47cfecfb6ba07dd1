"""Runs the engine in a process of its own, one for each thread that asks.

GMP cannot recover from a lack of memory, and one product of huge numbers cannot be interrupted. A process can be ended
at any moment, and gives all its memory back. While it works, the asking thread only waits, without the GIL.
"""

import json
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import weakref
from contextlib import suppress
from io import BufferedReader, FileIO
from pathlib import Path
from typing import IO, Any, cast
from uuid import UUID

from ._errors import HomotopiaError, MemoryLimitError
from ._progress import ProgressLine
from ._request import Call, Progress, Question, Reply, Summary
from ._settings import settings

PROGRAM = "import sys; sys.path.append(sys.argv[1]); from homotopia._serve import Server; Server().serve()"
MEMORY_HELP = (
    "lower the order, give the free symbols values, use `.eval()` or `.compact()`, or raise `settings.max_memory`"
)
KILLED = -9


def end(process: subprocess.Popen[bytes], files: list[IO[bytes]], owner: int) -> None:
    # A forked interpreter inherits the worker, but must leave it to its parent.
    if os.getpid() == owner:
        process.kill()
        process.wait()
    else:
        process.returncode = 0
    for file in files:
        with suppress(OSError):
            file.close()


class Worker:
    def __init__(self) -> None:
        self.resources = current_resources()
        self.log = tempfile.TemporaryFile()  # noqa: SIM115 (`end` closes it)
        # In a session of its own, it does not hear a Ctrl-C that is meant for other work.
        self.process = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", PROGRAM, str(Path(__file__).parent.parent)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.log,
            start_new_session=True,
        )
        self.requests, self.replies = cast(FileIO, self.process.stdin), cast(BufferedReader, self.process.stdout)
        self.end = weakref.finalize(self, end, self.process, [self.requests, self.replies, self.log], os.getpid())
        self.kept: dict[UUID, weakref.ref[Question]] = {}

    def is_usable(self) -> bool:
        return self.resources == current_resources() and self.end.alive and self.process.poll() is None

    def cause_of_death(self) -> HomotopiaError:
        status = self.process.wait()
        self.log.seek(0)
        text = self.log.read().decode(errors="replace").strip().removeprefix("error: ")
        if "memory limit" in text or text.endswith("MemoryError") or status == KILLED:
            cause = (
                text.splitlines()[0] if "memory limit" in text else "the work was ended, most likely for lack of memory"
            )
            return MemoryLimitError(f"{cause}\nhelp: {MEMORY_HELP}", cause, MEMORY_HELP)
        return HomotopiaError(text or f"internal fault: the worker ended with status {status}")

    def exchange(self, request: bytes) -> Reply | HomotopiaError:
        try:
            self.requests.write(request)
            self.requests.flush()
            with ProgressLine() as line:
                while isinstance(message := pickle.load(self.replies), Progress):
                    line.show(message)
            return cast(Reply | HomotopiaError, message)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            self.requests.raw.close()  # type: ignore[attr-defined]
            return self.cause_of_death()
        except BaseException:
            self.end()
            raise

    def call(self, question: Question, method: str, arguments: tuple[object, ...]) -> object:
        request = question.request()
        unused = [key for key, kept in self.kept.items() if kept() is None]
        for key in unused:
            del self.kept[key]
        self.kept[question.key] = weakref.ref(question)
        call = Call(question.key, request, method, arguments, settings.max_memory, settings.threads, unused)
        reply = self.exchange(pickle.dumps(call))
        if isinstance(reply, HomotopiaError):
            raise reply
        return reply.value


def current_resources() -> tuple[int, int | None, int | None]:
    """What a worker is bound to from its start."""
    return os.getpid(), settings.max_memory, settings.threads


_local = threading.local()


def call(question: Question, method: str, *arguments: object) -> Any:  # noqa: ANN401 (`_native.pyi` has each type)
    """Calls a method of `_native.Answer` on the answer to `question`, which is found first if it is not kept."""
    worker: Worker | None = getattr(_local, "worker", None)
    if worker is None or not worker.is_usable():
        if worker is not None:
            worker.end()
        worker = _local.worker = Worker()
    return worker.call(question, method, arguments)


def summary(question: Question) -> Summary:
    return cast(Summary, json.loads(call(question, "summary")))
