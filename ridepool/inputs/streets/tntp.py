"""TNTP, the format of the Transportation Networks for Research."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ridepool.base.errors import InputError
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.columns import EDGE_COLUMNS
from ridepool.inputs.streets.edge_tables import street_map_of
from ridepool.inputs.streets.files import NetworkFiles, StreetFormat, beside
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.inputs.tables.cells import Cells
from ridepool.inputs.tables.columns import Match, match_columns
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.text import read_text

_COLUMNS = {role: EDGE_COLUMNS[role] for role in ("from", "to", "length", "time", "speed")}
_USUAL_NAMES = [
    "init_node",
    "term_node",
    "capacity",
    "length",
    "free_flow_time",
    "b",
    "power",
    "speed",
]
_METADATA = re.compile(r"<([^>]*)>(.*)")
_ZERO = re.compile(r"0*[.,]?0*")

Fields = tuple[int, list[str]]  # a line number and the values on that line


class Sections(NamedTuple):
    metadata: dict[str, str]
    comments: list[str]
    rows: list[tuple[int, str]]  # with their line numbers

    def number(self, name: str) -> float | None:
        found = re.match(r"\d+(\.\d+)?([eE][-+]?0*\d{1,2})?", self.metadata.get(name, ""))
        return float(found[0]) if found else None


def split_sections(text: str) -> Sections:
    sections = Sections({}, [], [])
    for number, line in enumerate(text.split("\n"), 1):
        content, _, comment = line.partition("~")
        if entry := _METADATA.match(content.strip()):
            name = " ".join(entry[1].upper().split())
            sections.metadata[name] = entry[2].strip()
            if name == "END OF METADATA":
                sections.rows.clear()  # a title
        elif content.strip(" \t;`"):
            sections.rows.append((number, content.strip()))
        if comment and not sections.rows:
            sections.comments.append(comment)
    return sections


def _read(files: NetworkFiles, context: ReadContext) -> StreetMap:
    sections = split_sections(read_text(files.streets, context))
    links = _links(files.streets, sections, context)
    streets = street_map_of(links, None, np.zeros(len(links), dtype=bool))
    for role in ("from", "to"):
        numbered = np.array([node.isdecimal() for node in links.ids(role)])
        links.refuse(~numbered, role, "is not a node number.")
    streets.centroids = _centroids(streets, sections)
    # A zone without any link is still a zone: its trips are dropped, not refused.
    zone_count = int(min(sections.number("NUMBER OF ZONES") or 0, 100_000))
    streets.zones = {str(zone): [] for zone in range(1, zone_count + 1)}
    streets.zones |= {node: [number] for number, node in enumerate(streets.node_ids)}
    if files.nodes:
        streets.coordinates = _coordinates(files.nodes, streets.node_ids, context)
    return streets


def _links(path: Path, sections: Sections, context: ReadContext) -> Table:
    rows = _fields(sections.rows)
    names, matches = _header(sections, context)
    positions = {role: match.position for role, match in matches.items()}
    needed = max(positions.get("length", 3), positions.get("time", 4)) + 1
    for line, fields in rows:
        if len(fields) < needed:
            raise InputError(
                f"{path}, line {line}: a link needs its two nodes, capacity, length and time."
            )
    promised = sections.number("NUMBER OF LINKS")
    if promised and promised != len(rows):
        context.note(f"{path.name} announces {promised:,.0f} links, but holds {len(rows):,}.")
    rows = list(_passable(rows, positions, context))
    if not rows:
        raise InputError(f"{path} holds no links.")
    table = _table(path, rows, positions, context)
    table.describe(names, lambda _: (), EDGE_COLUMNS, matches)
    return table


def _header(sections: Sections, context: ReadContext) -> tuple[list[str], dict[str, Match]]:
    """The columns by the last comment that names them, with the units that any comment gives."""
    names = _USUAL_NAMES
    units: dict[str, str] = {}
    for comment in sections.comments:
        for separator in (r"\s*\t\s*", r"\s{2,}", r"\s+"):
            words = re.split(separator, comment.strip(" \t;"))
            found = match_columns(words, _COLUMNS)
            if {"from", "to", "length", "time"} <= set(found) and found["to"].position == 1:
                names = words
                units |= {role: match.unit for role, match in found.items() if match.unit}
                break
    matches = match_columns(names, _COLUMNS, choices=context.choices)
    return names, {
        role: match if match.is_chosen else match._replace(unit=units.get(role))
        for role, match in matches.items()
    }


def _passable(
    rows: list[Fields], positions: dict[str, int], context: ReadContext
) -> Iterator[Fields]:
    """The format has no mark for a closed link, but files use an endless time or no capacity."""
    closed = 0
    for line, fields in rows:
        time_at = positions.get("time", 4)
        capacity, length, time = fields[2], fields[positions.get("length", 3)], fields[time_at]
        endless = time.lower() == "inf"
        if _ZERO.fullmatch(length):  # whatever its time, it has no length to drive
            fields[time_at] = "0" if endless else time
        elif endless or (_ZERO.fullmatch(capacity) and _ZERO.fullmatch(time)):
            closed += 1
            continue
        yield line, fields
    context.count("impassable_edges", closed, "Links left out for an endless time or no capacity")


def _centroids(streets: StreetMap, sections: Sections) -> list[int]:
    numbers = np.array([float(node) for node in streets.node_ids])
    first_street_node = sections.number("FIRST THRU NODE")
    if first_street_node is not None:
        return np.flatnonzero(numbers < first_street_node).tolist()
    # Without that line, a centroid shows by its links, which all take no time.
    timed = np.where(np.isnan(streets.times), streets.lengths, streets.times) > 0
    on_street = np.isin(np.arange(len(numbers)), [streets.tails[timed], streets.heads[timed]])
    zones = numbers <= (sections.number("NUMBER OF ZONES") or 0)
    return np.flatnonzero(zones & ~on_street).tolist() if timed.any() else []


def _coordinates(path: Path, node_ids: Sequence[str], context: ReadContext) -> np.ndarray:
    rows = _fields(split_sections(read_text(path, context)).rows)
    table = _table(path, rows, {"node": 0, "x": 1, "y": 2}, context)
    places = zip(table.numbers("x"), table.numbers("y"), strict=True)
    points = dict(zip(table.ids("node"), places, strict=True))
    return np.array([points.get(node, (np.nan, np.nan)) for node in node_ids])


def _fields(rows: list[tuple[int, str]]) -> list[Fields]:
    """The values of each row, leaving out a first row of column names."""
    split = [(line, content.replace(";", " ").split()) for line, content in rows]
    return split[1:] if split and not split[0][1][0][0].isdigit() else split


def _table(
    path: Path, rows: list[Fields], positions: dict[str, int], context: ReadContext
) -> Table:
    cells = {
        role: Cells.of(fields[at] if at < len(fields) else "" for _, fields in rows)
        for role, at in positions.items()
    }
    return Table(str(path), cells, [line for line, _ in rows], context, path.name)


TNTP = StreetFormat(
    _read,
    r".*(\.tntp(\.txt)?|_net\.txt)",
    b"<number of links>",
    {1: r".*net\.tntp(\.txt)?", 2: r".*_net\.txt"},
    lambda streets: NetworkFiles(streets, beside(streets, "net", "nodes?")),
)
