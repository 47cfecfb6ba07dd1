"""LaTeX in pdflatex, and the HTML report in a browser."""

import json
import os
import re
from pathlib import Path

import pytest
from program import example, homotopia, run

AWKWARD_NAME = "a_b & <i>%#$ é.ham"
AWKWARD_COMMENT = "# 50% <script>document.title = 1</script> \\end{document} $x_1$ ~^ β " + "x" * 300 + "\n"


def typeset(file: Path) -> str:
    """The text of the PDF. Nothing may run into a margin."""
    log = run("pdflatex", "-interaction=nonstopmode", "-halt-on-error", file.name, cwd=file.parent)
    assert "Overfull" not in log, re.findall("Overfull.*", log)[:5]
    return run("pdftotext", file.with_suffix(".pdf"), "-")


@pytest.mark.parametrize(
    ("command", "pages"),
    [
        ("series examples/sir.ham --order 60 --expand", 100),
        ("series examples/sir-mixed-orders.ham --order 5", 2),
        ("series examples/eco-epidemic-symbolic.ham --order 3", 2),
        ("series examples/blasius.ham --order 4 --each --digits 60", 2),
        ("series examples/sir.ham --multistage --over 0:20", 2),
        ("solve examples/sir-fractional.ham --set mu=0.75 --over 0:100 --formula", 2),
        ("derive examples/nanofluid.ham --order 8", 2),
        ("derive examples/seirs.ham --order 12", 2),
        ("eval examples/sir.ham --at 0:1:0.01 --digits 40", 2),
        ("check examples/sir-three-hbars.ham examples/printed/abu-arqub-case-1.txt", 1),
        ("root x^3-2*x-5 --start 2 --order 8", 1),
    ],
)
def test_latex_breaks_over_lines_and_pages(command: str, pages: int, tmp_path: Path) -> None:
    homotopia(*command.split(), "--standalone", "-o", tmp_path / "result.tex")
    assert typeset(tmp_path / "result.tex").count("\f") >= pages


JOURNAL_PAGES = {
    "--align": r"\documentclass[twocolumn]{article}",
    "--align=wide": r"\documentclass{article}\setlength{\textwidth}{115mm}",
}


@pytest.mark.parametrize("width", JOURNAL_PAGES)
@pytest.mark.parametrize(
    "command",
    [
        "series examples/sir-fractional.ham --order 6 --factor",
        "series examples/sir-symbolic.ham --order 4 --each --factor",
        "series examples/sir-mixed-orders.ham --order 4",
        "series examples/eco-epidemic-symbolic.ham --order 2 --factor",
        "series examples/sir.ham --order 30 --expand",
        "series examples/blasius.ham --order 4 --each --digits 60",
        "series examples/kdv.ham --order 3 --factor",
        "series examples/sir.ham --multistage --over 0:10",
        "solve examples/blasius.ham --formula",
        "derive examples/nanofluid.ham --order 3",
        "derive examples/seirs.ham --order 4",
        "root x^3-2*x-5 --order 4",
    ],
)
def test_aligned_equations_fit_a_journal_page(command: str, width: str, tmp_path: Path) -> None:
    homotopia(*command.split(), width, "-o", tmp_path / "equations.tex")
    body = r"\usepackage{amsmath}\allowdisplaybreaks\begin{document}\input{equations}\end{document}"
    (tmp_path / "paper.tex").write_text(JOURNAL_PAGES[width] + body)
    assert "(1)" in typeset(tmp_path / "paper.tex")


def report(file: Path) -> None:
    model = file.with_name(AWKWARD_NAME)
    model.write_text(AWKWARD_COMMENT + example("seirs").replace("omega", "omega_1"))
    homotopia("report", model, "--set", "omega1=0.1", "--order", "4", "--over", "0:1", "-o", file)


def test_latex_report(tmp_path: Path) -> None:
    report(tmp_path / "my report.tex")
    text = typeset(tmp_path / "my report.tex")
    assert all(part in text for part in ["<script>", "end{document}", "Optimal hbar", "Figure 4", "absolute residual"])


PROBE = """<script>addEventListener("load", () => { document.body.textContent = "RESULT" + JSON.stringify({
    title: document.title,
    model: document.querySelector("pre").textContent,
    images: [...document.images].map(image => image.naturalWidth),
    fractions: [...document.querySelectorAll("mfrac")]
        .map(f => f.children[0].getBoundingClientRect().bottom <= f.children[1].getBoundingClientRect().top),
    faults: document.querySelectorAll("merror, code").length,
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
    requests: performance.getEntriesByType("resource").length,
}).replaceAll("<", "\\\\u003c").replaceAll(">", "\\\\u003e").replaceAll("&", "\\\\u0026") + "END" })</script>"""


def test_html_report_in_a_browser(tmp_path: Path) -> None:
    page = tmp_path / "report.html"
    report(page)
    page.write_text(page.read_text().replace("</head>", PROBE + "</head>"))
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync"
    # Chromium starts as root only without its sandbox.
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    dom = run("chromium", *flags.split(), *as_root, f"--user-data-dir={tmp_path}/profile", "--dump-dom", page.as_uri())
    seen = json.loads(re.findall(r"RESULT(\{.*\})END", dom)[-1])
    assert seen["title"] == f"Homotopy analysis of {AWKWARD_NAME}" and seen["model"].startswith(AWKWARD_COMMENT)
    assert len(seen["images"]) == 4 and all(seen["images"])
    assert seen["fractions"] and all(seen["fractions"])
    assert (seen["faults"], seen["overflow"], seen["requests"]) == (0, 0, 0)
