"""The list of demand formats, and their readers. Each gives a table, or None for another format."""

import re
from itertools import islice
from pathlib import Path

from ridepool.base.errors import InputError, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.cleaning import Town
from ridepool.inputs.streets.tntp import split_sections
from ridepool.inputs.tables.columns import bare
from ridepool.inputs.tables.delimited import (
    HEADER_WITHIN,
    SEPARATORS,
    TOTAL_LABELS,
    data_rows,
    find_header,
    no_header,
    table_below,
)
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.text import read_text
from ridepool.inputs.tables.values import parse_id
from ridepool.inputs.trips.columns import DEMAND_COLUMNS, ENDS, has_trips, has_weights

_WANTED = (
    "origin and destination (as ids, or like origin_lon and origin_lat), or with node and weight"
)


def read_demand_table(path: Path, town: Town, context: ReadContext) -> Table:
    text = read_text(path, context)
    for read in DEMAND_FORMATS:
        if (table := read(path, text, town, context)) is not None:
            return table
    raise no_header(path, text, _WANTED)


def _named_columns(path: Path, text: str, _: Town, context: ReadContext) -> Table | None:
    """Weights, an origin–destination table or a trip list."""
    header = find_header(text, DEMAND_COLUMNS, lambda roles: has_trips(roles) or has_weights(roles))
    if header is None:
        return None
    table = table_below(header, text, path, DEMAND_COLUMNS, context)
    if has_trips(table.cells) and "amount" not in table and "time" not in table:
        if "date" in table and ":" in table.cells["date"][0]:
            table.reuse("date", "time")
        elif "group" in table:
            table.reuse("group", "amount")
        elif unknown := [n for n in header.names if n and n not in table.headers.values()]:
            context.note(
                f"Each row of {path.name} counts as one trip, as no column is named trips or time. "
                f"Not used: {', '.join(map(repr, unknown))}."
            )
    return table


def _flows(
    path: Path, rows: list[tuple[int, str, str, str]], kind: str, context: ReadContext
) -> Table:
    if not rows:
        raise InputError(f"{path} holds no trips.")
    roles = (ENDS[0] + kind, ENDS[1] + kind, "amount")
    cells = {role: [str(row[at]) for row in rows] for at, role in enumerate(roles, 1)}
    headers = dict(zip(roles, ("origin", "destination", "flow"), strict=True))
    return Table(str(path), cells, [row[0] for row in rows], context, headers)


def _tntp_trips(path: Path, text: str, _town: Town, context: ReadContext) -> Table | None:
    if not re.search(r"(?im)^[ \t]*origin[ \t]+\d+\s*(~.*\s*)?(\d+\s*:|origin)", text[:100_000]):
        return None
    sections = split_sections(text)
    rows = []
    origin = None
    for line, content in sections.rows:
        if start := re.match(r"(?i)origin\s+(\d+)", content):
            origin, content = start[1], content[start.end() :]
        entries = re.split(r"[;\s]+", re.sub(r"\s*:\s*", ":", content))
        for entry in filter(None, entries):
            destination, _, flow = entry.partition(":")
            if origin is None or not flow:
                raise InputError(
                    f"{path}, line {line}: {quoted(entry)} is not `destination : flow` "
                    "below a line like `Origin 1`."
                )
            rows.append((line, origin, destination, flow))
    table = _flows(path, rows, "zone", context)
    promised, total = sections.number("TOTAL OD FLOW"), table.amounts("amount", True).sum()
    if promised and abs(total - promised) > 0.001 * promised:
        context.note(f"{path.name} announces {promised:,.0f} trips, but holds {total:,.0f}.")
    return table


def _id_or_blank(cell: str) -> str:
    try:
        return parse_id(cell)
    except ValueError:
        return ""


def _matrix(path: Path, text: str, town: Town, context: ReadContext) -> Table | None:
    """A row for each origin and a column for each destination, both headed by their ids."""
    known = town.nodes.keys() | town.zones.keys()
    for separator in (separator for separator in SEPARATORS if separator in text):
        for line, header in islice(data_rows(text, path, separator, 0, 0), HEADER_WITHIN):
            ids = {
                at: name for at, name in enumerate(header) if at and bare(name) not in TOTAL_LABELS
            }
            named = {_id_or_blank(name) for name in ids.values() if name}
            if len(named) < 2 or header[0].isdigit() or not known.issuperset(named):
                continue
            rows = [
                (number, row[0], destination, row[at] or "0")
                for number, row in data_rows(text, path, separator, line, len(header))
                for at, destination in ids.items()
                if bare(row[0]) not in TOTAL_LABELS
            ]
            context.note(f"{path.name} is read as a matrix with a row for each origin.")
            table = _flows(path, rows, "id", context)
            table.separator = separator
            return table
    return None


DEMAND_FORMATS = (_tntp_trips, _named_columns, _matrix)
