"""Demand files as tables: weights, origin–destination tables and matrices, TNTP, trip lists."""

import re
from collections.abc import Collection
from itertools import islice
from pathlib import Path

from ridepool.demand.places import names_places
from ridepool.errors import InputError
from ridepool.networks.cleaning import Town
from ridepool.networks.formats.columns import POINT_COLUMNS
from ridepool.networks.formats.tntp import split_sections
from ridepool.tables.columns import Column, bare
from ridepool.tables.delimited import (
    HEADER_WITHIN,
    SEPARATORS,
    TOTALS,
    data_rows,
    find_header,
    no_header,
    table_below,
)
from ridepool.tables.reading import Reading
from ridepool.tables.table import Table
from ridepool.tables.text import read_text
from ridepool.tables.units import TIME
from ridepool.tables.values import parse_id

ENDS = ("origin_", "destination_")
_END_WORDS = (
    "origin orig o from start pickup pu source",
    "destination dest d to end dropoff do target",
)
_PLACE_WORDS = {
    "node": "node node_id node_index",
    "zone": "zone zone_id taz location_id",
    "x": "x x_coord",
    "y": "y y_coord",
    "lon": "lon longitude lng long",
    "lat": "lat latitude",
}


def _end_columns(end: str, words: str) -> dict[str, Column]:
    def combined(kinds: str) -> Column:
        pairs = [(word, kind) for word in words.split() for kind in kinds.split()]
        return Column(" ".join(f"{word}_{kind} {kind}_{word}" for word, kind in pairs))

    columns = {end + role: combined(kinds) for role, kinds in _PLACE_WORDS.items()}
    return columns | {end + "id": Column(f"{words} {combined('id stop stop_id').names}")}


PLACE_COLUMNS = {
    "node": Column("node node_id node_index osmid"),
    "id": Column("id stop stop_id"),
    "zone": Column("zone zone_id taz"),
    **POINT_COLUMNS,
}
_COLUMNS = {
    **_end_columns(ENDS[0], _END_WORDS[0]),
    **_end_columns(ENDS[1], _END_WORDS[1]),
    **PLACE_COLUMNS,
    "amount": Column(
        "trips trip_count n_trips num_trips number_of_trips trips_per_hour trips_per_day "
        "volume flow demand count total weight population requests value"
    ),
    "origin_weight": Column("origin_weight origins productions production"),
    "destination_weight": Column("destination_weight destinations attractions attraction"),
    "time": Column(
        "request_time rq_time requested_at request_datetime departure_time departure pickup_time "
        "pickup_datetime tpep_pickup_datetime lpep_pickup_datetime start_time started_at "
        "timestamp datetime time depart treq t",
        TIME,
    ),
    "date": Column("date request_date pickup_date start_date"),
    "group": Column("passengers passenger_count number_passenger seats group_size"),
}
_WANTED = (
    "origin and destination (as ids, or like origin_lon and origin_lat), or with node and weight"
)


def has_trips(roles: Collection[str]) -> bool:
    return all(names_places(roles, end) for end in ENDS)


def _has_weights(roles: Collection[str]) -> bool:
    by_end = all(f"{end}weight" in roles for end in ENDS)
    return names_places(roles) and ("amount" in roles or by_end)


def read_demand_table(path: Path, town: Town, reading: Reading) -> Table:
    text = read_text(path, reading)
    if re.search(r"(?im)^[ \t]*origin[ \t]+\d+\s*(~.*\s*)?(\d+\s*:|origin)", text[:100_000]):
        return _tntp_trips(path, text, reading)
    header = find_header(text, _COLUMNS, lambda roles: has_trips(roles) or _has_weights(roles))
    if header is None:
        matrix = _matrix(path, text, town, reading)
        if matrix is None:
            raise no_header(path, text, _WANTED)
        return matrix
    table = table_below(header, text, path, _COLUMNS, reading)
    if has_trips(table.cells) and "amount" not in table and "time" not in table:
        if "date" in table and ":" in table.cells["date"][0]:
            table.reuse("date", "time")
        elif "group" in table:
            table.reuse("group", "amount")
        elif unknown := [n for n in header.names if n and n not in table.headers.values()]:
            reading.note(
                f"Each row of {path.name} counts as one trip, as no column is named trips or time. "
                f"Not used: {', '.join(map(repr, unknown))}."
            )
    return table


def _flows(path: Path, rows: list[tuple[int, str, str, str]], kind: str, reading: Reading) -> Table:
    if not rows:
        raise InputError(f"{path} holds no trips.")
    roles = (ENDS[0] + kind, ENDS[1] + kind, "amount")
    cells = {role: [str(row[at]) for row in rows] for at, role in enumerate(roles, 1)}
    headers = dict(zip(roles, ("origin", "destination", "flow"), strict=True))
    return Table(str(path), cells, [row[0] for row in rows], reading, headers)


def _tntp_trips(path: Path, text: str, reading: Reading) -> Table:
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
                    f"{path}, line {line}: {entry[:60]!r} is not `destination : flow` "
                    "below a line like `Origin 1`."
                )
            rows.append((line, origin, destination, flow))
    table = _flows(path, rows, "zone", reading)
    promised, total = sections.number("TOTAL OD FLOW"), table.amounts("amount", True).sum()
    if promised and abs(total - promised) > 0.001 * promised:
        reading.note(f"{path.name} announces {promised:,.0f} trips, but holds {total:,.0f}.")
    return table


def _id_or_blank(cell: str) -> str:
    try:
        return parse_id(cell)
    except ValueError:
        return ""


def _matrix(path: Path, text: str, town: Town, reading: Reading) -> Table | None:
    """A row for each origin and a column for each destination, both headed by their ids."""
    known = town.nodes.keys() | town.zones.keys()
    for separator in (separator for separator in SEPARATORS if separator in text):
        for line, header in islice(data_rows(text, path, separator, 0, 0), HEADER_WITHIN):
            ids = {at: name for at, name in enumerate(header) if at and bare(name) not in TOTALS}
            named = {_id_or_blank(name) for name in ids.values() if name}
            if len(named) < 2 or header[0].isdigit() or not known.issuperset(named):
                continue
            rows = [
                (number, row[0], destination, row[at] or "0")
                for number, row in data_rows(text, path, separator, line, len(header))
                for at, destination in ids.items()
                if bare(row[0]) not in TOTALS
            ]
            reading.note(f"{path.name} is read as a matrix with a row for each origin.")
            table = _flows(path, rows, "id", reading)
            table.separator = separator
            return table
    return None
