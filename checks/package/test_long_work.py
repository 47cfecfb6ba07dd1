"""Work that takes long, or too much memory, leaves the interpreter usable."""

import multiprocessing
import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

import homotopia
from homotopia import Model, settings

SMALL = Model("y' = a*y; y(0) = 1")


def endless():
    return Model.example("sir-fractional").series(order=200)


def growth(rate):
    return SMALL.set(a=rate).method("hpm").series(order=1).coefficient("y", "t")


def test_too_large_a_series_is_an_exception(monkeypatch):
    earlier = SMALL.series(order=2)
    text = str(earlier)
    monkeypatch.setattr(settings, "max_memory", 100)
    with pytest.raises(homotopia.MemoryLimitError, match="max_memory"):
        endless()
    assert str(earlier) == text and growth(3) == "3"


def test_progress_is_shown_and_ctrl_c_stops_the_work(monkeypatch):
    class Terminal:
        """Presses Ctrl-C when it first sees progress."""

        seen = ""

        def write(self, text):
            is_first, self.seen = not self.seen, self.seen + text
            if is_first:
                os.kill(os.getpid(), signal.SIGINT)

        def flush(self):
            pass

    # A job in the background starts with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    terminal = Terminal()
    monkeypatch.setattr(settings, "progress", True)
    monkeypatch.setattr("sys.stderr", terminal)
    with pytest.raises(KeyboardInterrupt):
        endless()
    assert "/200" in terminal.seen and growth(3) == "3"


def test_threads_and_processes():
    with ThreadPoolExecutor(3) as threads, multiprocessing.get_context("fork").Pool(2) as processes:
        assert list(threads.map(growth, range(1, 7))) == processes.map(growth, range(1, 7)) == list("123456")
    assert growth(7) == "7"
