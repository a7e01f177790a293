"""CSV in which no text can become a spreadsheet formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

# Where the comma is the decimal sign, a spreadsheet starts a new cell at a semicolon instead.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[-=+@－＝＋＠])")


def as_text(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would evaluate. Numbers stay numbers."""
    return _FORMULA.sub(r"\1'", cell) if isinstance(cell, str) else cell


def csv_text(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A header and the rows, with None as an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(as_text, columns))
    writer.writerows(map(as_text, row) for row in rows)
    return text.getvalue()
