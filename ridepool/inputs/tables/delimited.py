"""CSV and its relatives: finding the separator, the header and the rows that hold data."""

import csv
import re
from collections.abc import Callable, Collection, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ridepool.base.errors import InputError, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.columns import Columns, Match, bare, match_columns
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.text import MAX_BYTES, read_text

SEPARATORS = ",;\t|"
HEADER_WITHIN = 50  # lines
TOTAL_LABELS = frozenset(("total", "totals", "grandtotal", "sum", "summe", "gesamt", "totaal"))

csv.field_size_limit(MAX_BYTES)  # one street's geometry can pass the default

Sufficient = Callable[[Collection[str]], bool]  # whether a header with these roles will do


class Header(NamedTuple):
    line: int
    separator: str
    names: list[str]
    matches: dict[str, Match]


def read_table(
    path: Path, columns: Columns, required: Collection[str], context: ReadContext
) -> Table:
    """The columns of a file that play the given roles, of which some are required."""
    text = read_text(path, context)
    header = find_header(text, columns, lambda roles: all(role in roles for role in required))
    if header is None:
        examples = (" or ".join(columns[role].names.split()[:3]) for role in required)
        raise no_header(path, text, ", and ".join(examples))
    return table_below(header, text, path, columns, context)


def no_header(path: Path, text: str, wanted: str) -> InputError:
    start = text.lstrip()[:80].partition("\n")[0]
    return InputError(f"{path} needs a header row with {wanted}. It starts with {quoted(start)}.")


def find_header(text: str, columns: Columns, sufficient: Sufficient) -> Header | None:
    """The early line and the separator that give the most known columns."""
    lines = list(islice(_lines(text), HEADER_WITHIN))
    for separators in (SEPARATORS, " "):  # spaces last, or a title could pass for a header
        headers = []
        for separator in separators:
            for number, line in enumerate(lines, 1):
                names = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
                matches = match_columns(names, columns)
                if sufficient(matches):
                    headers.append(Header(number, separator, [*map(str.strip, names)], matches))
        if headers:
            return max(headers, key=lambda header: (len(header.matches), len(header.names)))
    return None


def table_below(
    header: Header, text: str, path: Path, columns: Columns, context: ReadContext
) -> Table:
    names, matches = header.names, header.matches
    table = Table(
        str(path), {role: [] for role in matches}, [], context, separator=header.separator
    )
    for role, (position, unit) in matches.items():
        if [*map(bare, names)].count(bare(names[position])) > 1:
            raise InputError(
                f"{path}, line {header.line}: two columns are {quoted(names[position])}."
            )
        table.headers[role] = names[position]
        table.units |= {role: unit} if unit else {}

    lines: list[int] = []
    last: list[str] = []
    targets = [(table.cells[role], match.position) for role, match in matches.items()]
    for line, row in data_rows(text, path, header.separator, header.line, len(names)):
        if row == names or (not lines and _take_units(row, matches, columns, table)):
            continue
        lines.append(line)
        last = row
        for cells, position in targets:
            cells.append(row[position])
    if _is_total(last, table):
        context.note(f"{path.name}, line {lines.pop()} is left out as a row of totals.")
        for cells in table.cells.values():
            cells.pop()
    if not lines:
        raise InputError(f"{path} has no rows below its header.")
    table.lines = lines
    return table


def data_rows(
    text: str, path: Path, separator: str, after: int, width: int
) -> Iterator[tuple[int, list[str]]]:
    """The line number and trimmed cells of each row below a line, filled up to a width."""
    lines = islice(_lines(text), after, None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = after + 1
    try:
        for raw in reader:
            row = [cell.strip() for cell in raw]
            if any(row[1:]) or (row and row[0] and not row[0].startswith(("#", "```"))):
                if width and any(row[width:]):
                    raise InputError(
                        f"{path}, line {line}: {len(row)} values under {width} column names. "
                        f"A value that contains {separator!r} needs quotes."
                    )
                yield line, row + [""] * (width - len(row))
            line = after + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: a quote is misplaced ({error}).") from None


def _lines(text: str) -> Iterator[str]:
    # Not `splitlines`: it breaks at more than line ends, and would hold a second copy.
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _take_units(row: list[str], matches: dict[str, Match], columns: Columns, table: Table) -> bool:
    """Whether the row gives units and no data. If so, they are added to the table."""
    units = {
        role: unit
        for role, match in matches.items()
        if (quantity := columns[role].quantity) and (unit := quantity.find(row[match.position]))
    }
    has_digits = any(map(str.isdigit, "".join(row)))
    if has_digits or not (units or any(re.fullmatch(r"-|\(.*\)|\[.*\]", cell) for cell in row)):
        return False
    table.units |= units
    return True


def _is_total(row: list[str], table: Table) -> bool:
    label = next(filter(None, row), "")
    # A label that occurs in other rows too is the id of a node.
    return (
        bare(label) in TOTAL_LABELS
        and sum(cells.count(label) for cells in table.cells.values()) <= 1
    )
