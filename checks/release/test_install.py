"""`cargo install` outside the checkout: from a git URL, and from the crates that `cargo package` makes."""

import shutil
import tarfile
from pathlib import Path

from program import ROOT, TARGET, run

# These builds share their dependencies. They are unoptimised, since only their success matters.
BUILD = {"CARGO_TARGET_DIR": str(TARGET / "install"), "CARGO_PROFILE_DEV_OPT_LEVEL": "0"}


def forget_our_crates() -> None:
    """Cargo would reuse them as it built them from an earlier commit."""
    for fingerprint in (TARGET / "install/debug/.fingerprint").glob("homotopia-*"):
        shutil.rmtree(fingerprint)


def install(folder: Path, *source: str | Path) -> None:
    forget_our_crates()
    run("cargo", "install", "--debug", "--root", folder / "installed", *source, cwd=folder, environment=BUILD)
    program = folder / "installed/bin/homotopia"
    model = run(program, "examples", "sir", cwd=folder)
    assert "S(t) = 20\n    - 3*t\n" in run(
        program, "series", "-", "--order", "1", "--method", "hpm", cwd=folder, text=model
    )


def test_from_a_git_url(tmp_path: Path) -> None:
    install(tmp_path, "--locked", "--git", ROOT.as_uri(), "homotopia")


def test_from_packaged_crates(tmp_path: Path) -> None:
    run(
        "cargo",
        "package",
        "--workspace",
        "--exclude=homotopia-python",
        "--no-verify",
        "--allow-dirty",
        "--exclude-lockfile",
        "--target-dir",
        tmp_path,
    )
    patches = []
    for crate in tmp_path.glob("package/*.crate"):
        with tarfile.open(crate) as archive:
            archive.extractall(tmp_path)
        # The crates are in no registry, so each stands in for its published self.
        name = crate.stem.rsplit("-", 1)[0]
        patches += ["--config", f"patch.crates-io.{name}.path='{tmp_path / crate.stem}'"] if name != "homotopia" else []
    install(tmp_path, "--path", next(tmp_path.glob("homotopia-[0-9]*")), *patches)
