"""The list of demand formats, and their readers. Each gives a table, or None for another format."""

import re

from ridepool.base.errors import InputError, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.cleaning import Town
from ridepool.inputs.streets.tntp import split_sections
from ridepool.inputs.tables.cells import Cells
from ridepool.inputs.tables.columns import bare
from ridepool.inputs.tables.delimited import TextSheet
from ridepool.inputs.tables.sheet import TOTAL_LABELS, Sheet, find_header, no_header, table_below
from ridepool.inputs.tables.sources import Source, open_sheets
from ridepool.inputs.tables.table import ROW_NUMBER, Table
from ridepool.inputs.tables.values import parse_id
from ridepool.inputs.trips.columns import DEMAND_COLUMNS, ENDS, has_trips, has_weights

_WANTED = (
    "origin and destination (as ids, or like origin_lon and origin_lat), or with node and weight"
)
_TNTP_START = re.compile(r"(?im)^[ \t]*origin[ \t]+\d+\s*(~.*\s*)?(\d+\s*:|origin)")


def read_demand_table(source: Source, town: Town, context: ReadContext) -> Table:
    sheets = open_sheets(source, context)
    for read in DEMAND_FORMATS:
        if (table := read(sheets, town, context)) is not None:
            return table
    raise no_header(sheets, _WANTED, ["origin", "destination"])


def _named_columns(sheets: list[Sheet], town: Town, context: ReadContext) -> Table | None:
    """Weights, an origin–destination table or a trip list."""
    header = find_header(
        sheets, DEMAND_COLUMNS, lambda roles: has_trips(roles) or has_weights(roles), context
    )
    if header is None:
        return None
    heads = [name for name in header.layout.names if name != ROW_NUMBER][1:]
    if heads[1:] and town.nodes.keys() >= set(heads):  # a matrix, with a node named like `d`
        return None
    table = table_below(header, DEMAND_COLUMNS, context)
    if has_trips(table.cells) and "amount" not in table and "time" not in table:
        if "date" in table and ":" in table.cells["date"][0]:
            table.reuse("date", "time")
        elif "group" in table:
            table.reuse("group", "amount")
        elif unknown := [
            n for n in table.names if n and n not in (ROW_NUMBER, *table.headers.values())
        ]:
            context.note(
                f"Each row of {table.name} is one trip, as no column is named trips or time. "
                f"Not used: {', '.join(map(repr, unknown))}."
            )
    return table


def _flows(
    sheet: Sheet, rows: list[tuple[int, str, str, str]], kind: str, context: ReadContext
) -> Table:
    if not rows:
        raise InputError(f"{sheet.source} holds no trips.")
    roles = (ENDS[0] + kind, ENDS[1] + kind, "amount")
    cells = {role: Cells.of(str(row[at]) for row in rows) for at, role in enumerate(roles, 1)}
    headers = dict(zip(roles, ("origin", "destination", "flow"), strict=True))
    lines = [row[0] for row in rows]
    return Table(sheet.source, cells, lines, context, sheet.name, sheet.row_word, headers=headers)


def _tntp_trips(sheets: list[Sheet], _town: Town, context: ReadContext) -> Table | None:
    sheet = sheets[0]
    if not (isinstance(sheet, TextSheet) and _TNTP_START.search("".join(sheet.start)[:100_000])):
        return None
    sections = split_sections("".join(sheet.blocks()))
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
                    f"{sheet.source}, line {line}: {quoted(entry)} is not `destination : flow` "
                    "below a line like `Origin 1`."
                )
            rows.append((line, origin, destination, flow))
    table = _flows(sheet, rows, "zone", context)
    promised, total = sections.number("TOTAL OD FLOW"), table.amounts("amount", True).sum()
    if promised and abs(total - promised) > 0.001 * promised:
        context.note(f"{sheet.name} announces {promised:,.0f} trips, but holds {total:,.0f}.")
    return table


def _id_or_blank(cell: str) -> str:
    try:
        return parse_id(cell)
    except ValueError:
        return ""


def _matrix(sheets: list[Sheet], town: Town, context: ReadContext) -> Table | None:
    """A row for each origin and a column for each destination, both headed by their ids."""
    known = town.nodes.keys() | town.zones.keys()
    for sheet, layout in ((each, layout) for each in sheets for layout in each.layouts()):
        header = layout.names
        labels = int(header[0] == ROW_NUMBER and _id_or_blank("".join(header[1:2])) not in known)
        ids = {
            at: name
            for at, name in enumerate(header)
            if at > labels and bare(name) not in TOTAL_LABELS
        }
        named = {_id_or_blank(name) for name in ids.values() if name}
        if len(named) < 2 or header[0].isdigit() or not known.issuperset(named):
            continue
        rows = [
            (number, row[labels], destination, row[at] or "0")
            for number, row in sheet.rows(layout)
            for at, destination in ids.items()
            if bare(row[labels]) not in TOTAL_LABELS
        ]
        context.note(f"{sheet.name} is read as a matrix with a row for each origin.")
        table = _flows(sheet, rows, "id", context)
        table.separator = layout.separator
        return table
    return None


DEMAND_FORMATS = (_tntp_trips, _named_columns, _matrix)
