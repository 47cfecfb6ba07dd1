"""Results that are tables."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

from ._results import Result

if TYPE_CHECKING:
    import pandas

MOST_SHOWN_ROWS = 60


def as_floats(cells: list[str]) -> list[float] | list[str]:
    """A column of numbers as floats, and any other as it is."""
    try:
        return [float(cell) for cell in cells]
    except ValueError:
        return cells


class Table(Result):
    """Rows under a header. The cells are text, which keeps every digit."""

    @property
    def columns(self) -> list[str]:
        return list(self._summary["columns"])

    @property
    def rows(self) -> list[list[str]]:
        return [list(row) for row in self._summary["rows"]]

    @property
    def findings(self) -> list[str]:
        """The conclusions that follow the rows, in sentences."""
        return list(self._summary["findings"])

    def to_pandas(self) -> pandas.DataFrame:
        """The table with its numbers as floats. Its `attrs` has the findings and the notes."""
        import pandas

        rows = self._summary["rows"]
        frame = pandas.DataFrame({k: as_floats([row[k] for row in rows]) for k in range(len(self.columns))})
        frame.columns = self.columns
        frame.attrs = {"findings": self.findings, "notes": [note.text for note in self.notes]}
        return frame

    def _repr_html_(self) -> str:
        def line(cells: list[str], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        rows, half = self._summary["rows"], MOST_SHOWN_ROWS // 2
        if len(rows) > MOST_SHOWN_ROWS:
            rows = [*rows[:half], ["…"] * len(self.columns), *rows[-half:]]
        body = "".join(line(row, "td") for row in rows)
        remarks = self.findings + [f"Note: {note.text}." for note in self.notes if not note.is_warning]
        paragraphs = "".join(f"<p>{escape(remark)}</p>" for remark in remarks)
        return f"<table><thead>{line(self.columns, 'th')}</thead><tbody>{body}</tbody></table>{paragraphs}"


class Check(Table):
    """The verdict on each term of a printed series."""

    @property
    def differences(self) -> int:
        """The count of terms that are wrong, or missing without a gap."""
        return self._summary["differences"]


class HbarCurves(Table):
    """One number against hbar. It shows as a figure, and is saved as a figure or a table."""

    def _repr_html_(self) -> str:
        findings = "".join(f"<p>{escape(finding)}</p>" for finding in self.findings)
        return self.render("svg") + findings
