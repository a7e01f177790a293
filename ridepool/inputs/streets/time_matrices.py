"""A table of travel times with the same ids along its top and its side."""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.list_columns import LISTED_COLUMNS
from ridepool.inputs.listed_names import StopNames, essence, some_of, spellings
from ridepool.inputs.streets.bare_places import Places, check_place_count
from ridepool.inputs.tables.cells import CellsBuilder
from ridepool.inputs.tables.columns import Column, bare, match_columns, words_of
from ridepool.inputs.tables.contents import Content, Fit
from ridepool.inputs.tables.sheet import MARGINS, Heading, MatchedHeader, Sheet
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.values import id_or_text
from ridepool.inputs.units import LENGTH, TIME, Quantity

FEWER_PLACES = "Ask the routing service for fewer"
_LABELS_WITHIN = 4  # columns
_NO_ROUTE = frozenset(("inf", "+inf", "infinity", "∞", "x", "–", "—"))
_CLOCK = re.compile(r"(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)")
_UNIT = re.compile(
    r"(?i)(?:^|\bin |[(\[_]|(?<=time )|(?<=distance ))(?!hour\b)([a-z]+)(?=$|[)\].,;:])"
)
_DISTANCES = re.compile(r"(?i)dist(?!rict)|length|entfernung|\bkm\b|miles|met(er|re)s")
_DESTINATIONS = ("to", "destination", "destinations", "dest", "nach", "ziel")


class Matrix(NamedTuple):
    sheet: Sheet
    heading: Heading
    label: int  # the column with the rows' ids
    captions: list[str]  # the corner, the titles above it, and the sheet's name


def find_matrix(
    sheets: list[Sheet], edges: MatchedHeader | None, context: ReadContext
) -> Matrix | None:
    """A header of edges rules one out, unless it only heads places such as A and B."""
    if edges and not _matrix_in(edges.sheet, edges.heading.line):
        return None
    found = [*filter(None, map(_matrix_in, sheets))]
    found.sort(key=lambda matrix: any(map(_DISTANCES.search, matrix.captions)))
    if others := [matrix.sheet.name for matrix in found[1:]]:
        context.warnings.append(f"Only {found[0].sheet.name} is read, and not {some_of(others)}.")
    return found[0] if found else None


def read_time_matrix(matrix: Matrix, context: ReadContext) -> Places:
    """Also one of distances, if it says so."""
    table, rows, columns = _cells(matrix, context)
    order = _order(matrix, rows, columns)
    # What stands between a place and itself is of no use, whatever it is.
    is_used = np.zeros((len(rows), len(columns)), dtype=bool)
    is_used[:, order] = ~np.eye(len(rows), dtype=bool)
    table.blank(~is_used.ravel(), "time")
    quantity, values = _measured(table, matrix.captions)
    values = values.reshape(is_used.shape)[:, order]

    corner = words_of(matrix.heading.names[matrix.label])
    has_side_title = sum(map(bool, matrix.heading.below[0][1])) == 1
    by_destination = bool(corner) and corner[0] in _DESTINATIONS and not has_side_title
    context.note(
        f"{table.name} is read as a matrix of {quantity.name}s in {table.units[quantity.name]}, "
        f"with a row for each {'destination' if by_destination else 'origin'}."
    )
    values = values.T if by_destination else values
    ids = [columns[at] for at in order]
    names = StopNames(table.name, {table.name: {name: (at,) for at, name in enumerate(ids)}})
    places = Places(table.source, ids, names)
    return replace(places, seconds=values) if quantity is TIME else replace(places, metres=values)


def _matrix_in(sheet: Sheet, last_line: float = np.inf) -> Matrix | None:
    titles: dict[str, list[str]] = {}
    for heading in sheet.headings():
        above = titles.setdefault(heading.separator, [sheet.title])
        if heading.line > last_line:
            continue
        if _lacks_corner(heading):
            heading = heading._replace(names=["", *heading.names])
        if not heading.names[0].isdigit():
            outer = {*range(min(_LABELS_WITHIN, len(heading.names))), len(heading.names) - 1}
            fit, label = max((_labels_fit(heading, at), at) for at in outer)
            if fit:
                beside = _beside(heading, label)
                corner = [name for at, name in enumerate(heading.names) if at not in beside]
                return Matrix(sheet, heading, label, [*map(id_or_text, corner + above)])
        above += filter(None, heading.names[:_LABELS_WITHIN])
    return None


def _lacks_corner(heading: Heading) -> bool:
    """As R writes a matrix."""
    return {len(row) for _, row in heading.below} == {len(heading.names) + 1}


def _beside(heading: Heading, label: int) -> range:
    """The columns after that of the rows' ids, or before it if it is the last."""
    return range(label + 1, len(heading.names)) or range(label)


def _labels_fit(heading: Heading, position: int) -> int:
    """How many of a column's values head the columns beside it, if most do."""
    labels = [essence(id_or_text(cell)) for cell in heading.sample(position) if cell]
    names = [essence(id_or_text(name)) for name in heading.names]
    beside = _beside(heading, position)
    count = len({*labels}.intersection(names[at] for at in beside))
    is_place = any(name in labels for at, name in enumerate(names) if at not in beside)
    return count * (count > 1 and 2 * count >= len(labels) and not is_place)


def _cells(matrix: Matrix, context: ReadContext) -> tuple[Table, list[str], list[str]]:
    """All cells row by row, and the ids of the rows and of the columns."""
    sheet, heading, label, _ = matrix
    names, labels = heading.names, {*heading.sample(label)}
    first = heading._replace(below=heading.below[:20])
    positions = [
        at
        for at in _beside(heading, label)
        if names[at] and bare(names[at]) not in MARGINS
        if names[at] in labels or Content.DURATION.fit([*map(_plain, first.sample(at))]) > Fit.NO
    ]
    check_place_count(sheet.source, len(positions), FEWER_PLACES)
    columns = [id_or_text(names[at]) for at in positions]
    builder, lines = CellsBuilder(Content.NUMBER), []
    rows: list[str] = []
    for line, row in sheet.rows(heading):
        name, cells = id_or_text(row[label]), [row[at] for at in positions]
        has_numbers = any(map(str.isdigit, "".join(cells)))
        if name in columns or (has_numbers and bare(name) not in MARGINS):
            check_place_count(sheet.source, len(rows) + 1, FEWER_PLACES)
            rows.append(name)
            lines.append(line)
            builder.add(cells)
    place = (sheet.name, sheet.row_word, heading.separator)
    each_line = np.repeat(np.array(lines, dtype=np.int32), len(columns))
    return (
        Table(sheet.source, {"time": builder.finish()}, each_line, context, *place),
        rows,
        columns,
    )


def _order(matrix: Matrix, rows: list[str], columns: list[str]) -> list[int]:
    """The column of each row's place. Columns before the first of those may describe the rows."""
    source, spelled = matrix.sheet.source, spellings(rows, {*columns})
    for kind, ids in (("rows", [spelled.get(row, row) for row in rows]), ("columns", columns)):
        if repeated := [name for name, uses in Counter(ids).items() if uses > 1]:
            raise InputError(f"{source} has two {kind} for {quoted(repeated[0])}.")
    numbers = {name: at for at, name in enumerate(columns)}
    order = [numbers[spelling] for spelling in spelled.values()]
    details = match_columns(columns[: min(order, default=0)], LISTED_COLUMNS).values()
    spare = {*range(len(columns))} - {*order} - {match.position for match in details}
    for has, lacks, ids in (
        ("row", "column", [row for row in rows if row not in spelled]),
        ("column", "row", [columns[at] for at in sorted(spare)]),
    ):
        if ids:
            raise InputError(
                f"{source} has a {has} but no {lacks} for {some_of(ids)}. A matrix of travel times "
                "needs the same places along its top and its side."
            )
    return order


def _measured(table: Table, captions: list[str]) -> tuple[Quantity, np.ndarray]:
    """Seconds or metres. The unit comes from a flag, the cells, or the captions."""
    options, cells = table.context.options, table.cells["time"]
    says_time = re.search("(?i)time|duration|zeit", " ".join(captions))
    is_distance = any(map(_DISTANCES.search, captions)) or (options.length_unit and not says_time)
    words = [word for caption in captions for word in _UNIT.findall(caption)]
    has_time_unit = options.time_unit or any(map(TIME.find, words))
    quantity = LENGTH if is_distance and not has_time_unit else TIME
    role, stated = quantity.name, {*filter(None, map(quantity.find, words))}
    table.cells = {role: replace(cells, texts=[*map(_plain, cells.texts)])}
    table.columns = {role: Column("", quantity)}
    if unit := getattr(options, f"{role}_unit") or (len(stated) == 1 and stated.pop()):
        table.units[role] = unit
    values = table.amounts(role)
    if table.units.get(role) not in quantity.sizes:
        raise InputError(
            f"{table.source} is a matrix of travel times or distances that does not state its "
            f"unit. Give {named('time_unit')} (s, min or h), or for distances "
            f"{named('length_unit')}."
        )
    return quantity, values * quantity.sizes[table.units[role]]


def _plain(cell: str) -> str:
    if clock := _CLOCK.fullmatch(cell):
        return f"{3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3]):.4f} s"
    return "" if cell.lower() in _NO_ROUTE else cell
