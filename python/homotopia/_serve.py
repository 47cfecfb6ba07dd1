"""The worker: a process that answers calls on its standard input, until that is closed."""

import json
import os
import pickle
import sys
import threading
import time
from queue import SimpleQueue
from typing import Any, NoReturn
from uuid import UUID

from . import _native
from ._errors import KINDS, HomotopiaError, RequestError
from ._request import Call, Progress, Reply

SECONDS_BETWEEN_REPORTS = 0.1


def exception(error: dict[str, Any]) -> HomotopiaError:
    kind = KINDS.get(error["kind"], HomotopiaError)
    return kind(error["text"].removeprefix("error: "), error["message"], error["help"], error["line"])


def listen(calls: SimpleQueue[Call]) -> NoReturn:
    """Runs beside the work, so that the worker ends as soon as the interpreter does."""
    try:
        while True:
            calls.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


class Server:
    def __init__(self) -> None:
        self.answers: dict[UUID, _native.Answer] = {}
        self.session: _native.Session | None = None
        self.sending = threading.Lock()
        self.last_report = 0.0

    def send(self, message: Progress | Reply | HomotopiaError) -> None:
        with self.sending:
            pickle.dump(message, sys.stdout.buffer)
            sys.stdout.buffer.flush()

    def report(self, what: str, done: int, total: int) -> None:
        if time.monotonic() > self.last_report + SECONDS_BETWEEN_REPORTS:
            self.last_report = time.monotonic()
            self.send(Progress(what, done, total))

    def answer(self, call: Call) -> object:
        self.session = self.session or _native.Session(call.max_memory, call.threads, self.report)
        for key in call.unused:
            self.answers.pop(key, None)
        if call.key not in self.answers:
            self.answers[call.key] = self.session.ask(call.request)
        return getattr(self.answers[call.key], call.method)(*call.arguments)

    def serve(self) -> NoReturn:
        calls: SimpleQueue[Call] = SimpleQueue()
        threading.Thread(target=listen, args=[calls], daemon=True).start()
        while True:
            try:
                self.send(Reply(self.answer(calls.get())))
            except _native.Failure as failure:
                self.send(exception(json.loads(failure.args[0])))
            except (TypeError, ValueError, OverflowError) as error:
                self.send(RequestError(f"an argument or a setting cannot be used: {error.__cause__ or error}"))
