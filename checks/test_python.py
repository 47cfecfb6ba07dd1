"""The Python package, with the native module that checks/run has built. scripts/release-check tries the wheel."""

import shutil
import sys
from pathlib import Path

import pytest
from program import ROOT, TARGET, run

PYTHON = Path(sys.executable)


@pytest.fixture(scope="module")
def site(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A folder outside the checkout, with the package and its command."""
    folder = tmp_path_factory.mktemp("site")
    shutil.copytree(ROOT / "python/homotopia", folder / "homotopia", ignore=shutil.ignore_patterns("*.so"))
    shutil.copy(TARGET / "debug/lib_native.so", folder / "homotopia/_native.abi3.so")
    command = folder / "bin/homotopia"
    command.parent.mkdir()
    command.write_text('#!/bin/sh\nexec python -m homotopia "$@"\n')
    command.chmod(0o755)
    return folder


def python(site: Path, *words: str | Path) -> str:
    environment = {"PYTHONPATH": str(site), "PATH": f"{site / 'bin'}:{PYTHON.parent}"}
    return run(PYTHON, *words, cwd=site, environment=environment)


def test_the_optional_packages_are_not_needed(site: Path) -> None:
    program = "from homotopia import Model; print(Model.example('sir').solve(over=(0, 20))['S'](20, digits=7))"
    assert python(site, "-S", "-c", program) == "0.1196202\n"


def test_the_package(site: Path) -> None:
    shutil.copytree(ROOT / "checks/package", site / "tests")
    shutil.copy(ROOT / "python/epidemic.ipynb", site)
    python(site, "-m", "pytest", "-q", "tests")


def test_its_page_of_the_manual(site: Path) -> None:
    python(site, "-m", "doctest", ROOT / "docs/python.md")


@pytest.mark.parametrize("program", sorted(ROOT.glob("tests/released/*/program.py")), ids=lambda path: path.parent.name)
def test_the_program_of_a_release(site: Path, program: Path) -> None:
    assert python(site, program) == "the released Python program works\n"
