"""The wheel, in a clean environment outside the checkout, and `pip install` from a git URL."""

import os
import shutil
import sys
import zipfile
from pathlib import Path

import pytest
from program import ROOT, run
from test_install import BUILD, forget_our_crates

CONSTRAINTS = ["--constraint", str(ROOT / "scripts/constraints.txt")]


class Environment:
    """A virtual environment, whose programs see nothing else on their path."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.programs = folder, folder / "environment/bin"
        run(sys.executable, "-m", "venv", self.programs.parent)

    def run(self, program: str, *words: str | Path) -> str:
        return run(self.programs / program, *words, cwd=self.folder, environment={"PATH": str(self.programs)})


@pytest.fixture(scope="module")
def wheel(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("wheel")
    run(ROOT / "scripts/wheel", "--profile", "dev", "--out", folder)
    [built] = folder.glob("*.whl")
    return built


@pytest.fixture(scope="module")
def installed(wheel: Path, tmp_path_factory: pytest.TempPathFactory) -> Environment:
    environment = Environment(tmp_path_factory.mktemp("clean"))
    environment.run("pip", "install", "--no-index", wheel)
    environment.run("pip", "install", *CONSTRAINTS, f"{wheel}[all]", "pytest", "nbclient", "ipykernel")
    return environment


def test_the_wheel_has_its_tags_notices_and_types(wheel: Path) -> None:
    assert "-abi3-manylinux" in wheel.name
    names = {Path(name).name for name in zipfile.ZipFile(wheel).namelist()}
    assert {"py.typed", "_native.pyi", "LICENSE-MIT", *os.listdir(ROOT / "python/licenses")} <= names


def test_the_package(installed: Environment) -> None:
    shutil.copytree(ROOT / "checks/package", installed.folder / "tests")
    shutil.copy(ROOT / "python/epidemic.ipynb", installed.folder)
    installed.run("pytest", "-q", "tests")


def test_the_programs_of_the_releases(installed: Environment) -> None:
    for program in ROOT.glob("tests/released/*/program.py"):
        installed.run("python", program)


def test_from_a_git_url(tmp_path: Path) -> None:
    environment = Environment(tmp_path)
    forget_our_crates()
    unoptimised = BUILD | {"MATURIN_PEP517_ARGS": "--profile dev"}
    run(environment.programs / "pip", "install", f"git+{ROOT.as_uri()}", cwd=tmp_path, environment=unoptimised)
    assert "beta*S*I" in environment.run("homotopia", "examples", "sir")
