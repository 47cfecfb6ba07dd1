"""Runs Homotopia and the checkers."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))


def run(*words: str | Path, cwd: Path = ROOT, text: str = "", environment: dict[str, str] | None = None) -> str:
    """The standard output of a program that must succeed."""
    done = subprocess.run(
        words,
        cwd=cwd,
        input=text,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env=os.environ | (environment or {}),
    )
    assert done.returncode == 0, f"{words} failed:\n{done.stdout[-3000:]}\n{done.stderr[-3000:]}"
    return done.stdout


def homotopia(*words: str | Path, model: str = "") -> str:
    return run(TARGET / "debug/homotopia", *words, text=model)


def example(name: str) -> str:
    return (ROOT / f"examples/{name}.ham").read_text()
