"""The worker: a process that answers requests on its standard input, until that is closed."""

import os
import pickle
import sys
import threading
import time
from queue import SimpleQueue
from typing import NoReturn
from uuid import UUID

from . import _native
from ._errors import KINDS, HomotopiaError, RequestError
from ._request import Progress, Reply, Request

SECONDS_BETWEEN_REPORTS = 0.1


def listen(requests: SimpleQueue[Request]) -> NoReturn:
    """Runs beside the work, so that the worker ends as soon as the interpreter does."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


class Server:
    def __init__(self) -> None:
        self.answers: dict[UUID, _native.Answer] = {}
        self.is_guarded = False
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

    def answer(self, request: Request) -> object:
        question, settings = request.question, request.settings
        if not self.is_guarded:
            _native.guard_process(settings.max_memory, settings.threads)
            self.is_guarded = True
        for key in request.unused:
            self.answers.pop(key, None)
        if question.key not in self.answers:
            found = _native.ask(question.name, question.source, question.choices, settings, self.report)
            self.answers[question.key] = found
        return getattr(self.answers[question.key], request.method)(*request.arguments)

    def serve(self) -> NoReturn:
        requests: SimpleQueue[Request] = SimpleQueue()
        threading.Thread(target=listen, args=[requests], daemon=True).start()
        while True:
            try:
                self.send(Reply(self.answer(requests.get())))
            except _native.Failure as failure:
                kind, *parts = failure.args
                self.send(KINDS.get(kind, HomotopiaError)(*parts))
            except (TypeError, ValueError, OverflowError) as error:
                self.send(RequestError(f"an argument or a setting cannot be used: {error.__cause__ or error}"))
