"""Figures and reports."""

from html import escape

from ._results import Result


class Figure(Result):
    """Curves or a colour map, to be saved as SVG, PNG or PDF."""

    _usual_format = "svg"

    def _repr_svg_(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return '<Figure: save it, as in .save("figure.svg")>'


class Report(Result):
    """The whole of a paper's computation, to be saved as HTML, or as LaTeX with its figures beside it."""

    _usual_format = "html"

    def _repr_html_(self) -> str:
        # A frame keeps the style of the report from the notebook.
        return f'<div><iframe sandbox srcdoc="{escape(self.render())}" width="100%" height="700"></iframe></div>'

    def __repr__(self) -> str:
        return '<Report: save it, as in .save("report.html")>'
