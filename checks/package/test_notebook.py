"""The example notebook runs, and displays its results typeset."""

import nbformat
from nbclient import NotebookClient


def test_the_notebook():
    notebook = nbformat.read("epidemic.ipynb", as_version=4)
    NotebookClient(notebook).execute()
    shown = [output["data"] for cell in notebook.cells for output in cell.get("outputs", []) if "data" in output]
    derivation, series, _, table, _, precise, frame, figure = shown
    assert r"\chi" in derivation["text/latex"] and r"\Gamma" in series["text/latex"]
    assert "<table" in table["text/html"] and "<table" in frame["text/html"] and "<svg" in figure["image/svg+xml"]
    # pycaputo gives these digits of I(100).
    assert precise["text/plain"].startswith("mpf('18.64467")
