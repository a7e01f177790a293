"""Rows and columns from any source, and the table that their header makes of them."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ridepool.base.errors import InputError, listed, named, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.cells import CellsBuilder
from ridepool.inputs.tables.columns import Columns, Match, bare, match_columns
from ridepool.inputs.tables.keys import KeysBuilder
from ridepool.inputs.tables.table import Table

MAX_ROWS = 20_000_000
SAMPLE_ROWS = 200
TOTAL_LABELS = frozenset(("total", "totals", "grandtotal", "sum", "summe", "gesamt", "totaal"))
MARGINS = TOTAL_LABELS | {"all", "rowtotal", "columntotal", "coltotal", "subtotal", "alle", "σ"}

Sufficient = Callable[[Collection[str]], bool]  # whether a header with these roles will do
Row = tuple[int, list[str]]  # its number and its cells


class NoRowsError(InputError):
    """A header with nothing below it."""


class Heading(NamedTuple):
    """One guess at where a sheet's header is."""

    line: int
    separator: str
    names: list[str]
    below: list[Row]  # the first rows

    def sample(self, position: int) -> list[str]:
        return [row[position] for _, row in self.below if position < len(row)]

    def repeats(self, name: str) -> bool:
        return [*map(bare, self.names)].count(bare(name)) > 1


class Sheet(ABC):
    """A text file, a worksheet, a Parquet file or a DataFrame."""

    source: str  # for errors
    name: str  # for notes
    row_word = "row"
    title = ""  # of a worksheet

    @abstractmethod
    def headings(self) -> Iterator[Heading]: ...

    @abstractmethod
    def rows(self, heading: Heading) -> Iterator[Row]:
        """All rows below the header, as text."""

    @abstractmethod
    def fill(
        self, heading: Heading, builders: Mapping[int, CellsBuilder]
    ) -> tuple[np.ndarray, list[str]]:
        """Give each builder the column at its position. Returns the rows' numbers and the last."""

    def check_rows(self, count: int) -> None:
        if count > MAX_ROWS:
            raise InputError(f"{self.source} is past the limit of {MAX_ROWS:,} rows. Cut it down.")


class MatchedHeader(NamedTuple):
    sheet: Sheet
    heading: Heading
    matches: dict[str, Match]


def find_header(
    sheets: Sequence[Sheet], columns: Columns, sufficient: Sufficient, context: ReadContext
) -> MatchedHeader | None:
    """The sheet and the early line that give the most known columns."""
    headers = []
    for sheet in sheets:
        for heading in sheet.headings():
            matches = match_columns(heading.names, columns, heading.sample, context.choices)
            if sufficient(matches):
                headers.append(MatchedHeader(sheet, heading, matches))
    if not headers:
        return None
    best = max(headers, key=lambda header: (len(header.matches), len(header.heading.names)))
    if others := [*dict.fromkeys(h.sheet.name for h in headers if h.sheet is not best.sheet)]:
        context.note(f"Only {best.sheet.name} is read, and not {listed(others)}.")
    return best


def no_header(sheets: Sequence[Sheet], wanted: str, roles: Sequence[str]) -> InputError:
    headings = (heading for sheet in sheets for heading in sheet.headings())
    names = max(
        (heading.names for heading in headings), key=lambda row: sum(map(bool, row)), default=[]
    )
    how = " ".join(named("column", f"{role}=NAME") for role in roles)
    return InputError(
        f"{sheets[0].source} needs a header row with {wanted}. It has "
        f"{', '.join(map(quoted, names[:30])) or 'none'}. Say which is which, as in {how}"
        f"{', or with roles such as origin_lon' * ('origin' in roles)}."
    )


def table_below(header: MatchedHeader, columns: Columns, context: ReadContext) -> Table:
    sheet, heading, matches = header
    for role, match in matches.items():
        name = heading.names[match.position]
        is_open = columns[role].names and not (match.is_chosen or columns[role].is_key)
        if is_open and heading.repeats(name):
            raise InputError(
                f"{sheet.source}, {sheet.row_word} {heading.line}: two columns are {quoted(name)}."
            )
    units = _units_below(header, columns)
    if units is not None:
        heading = heading._replace(line=heading.below[0][0], below=heading.below[1:])
    builders = {
        match.position: CellsBuilder(columns[role].content, heading.sample(match.position))
        for role, match in matches.items()
    }
    builders |= {at.position: KeysBuilder() for role, at in matches.items() if columns[role].is_key}
    lines, last = sheet.fill(heading, builders)
    filled = {position: builder.finish() for position, builder in builders.items()}
    cells = {role: filled[match.position] for role, match in matches.items()}
    table = Table(
        sheet.source, cells, lines, context, sheet.name, sheet.row_word, heading.separator
    )
    table.describe(heading.names, heading.sample, columns, matches)
    table.units |= units or {}
    if _is_total(last, table):
        context.note(f"{sheet.name}, {sheet.row_word} {lines[-1]} is left out as a row of totals.")
        table.keep(slice(-1))
    if not len(table):
        raise NoRowsError(f"{sheet.source} has no rows below its header.")
    return table


def _units_below(header: MatchedHeader, columns: Columns) -> dict[str, str] | None:
    """The units in the first row, if it gives units and no data."""
    heading = header.heading
    row = (heading.below[0][1] if heading.below else []) + [""] * len(heading.names)
    units = {
        role: unit
        for role, match in header.matches.items()
        if (quantity := columns[role].quantity) and (unit := quantity.find(row[match.position]))
    }
    has_digits = any(map(str.isdigit, "".join(row)))
    if has_digits or not (units or any(re.fullmatch(r"-|\(.*\)|\[.*\]", cell) for cell in row)):
        return None
    return units


def _is_total(row: list[str], table: Table) -> bool:
    label = next(filter(None, row), "")
    # A label that occurs in other rows too is the id of a node.
    counts = (cells.count(label) for cells in set(table.cells.values()))
    return bare(label) in TOTAL_LABELS and sum(counts) <= 1
