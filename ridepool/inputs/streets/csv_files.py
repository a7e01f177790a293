"""Edge and node tables in files: FleetPy's, GMNS, or a plain list of from, to and length."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np

from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.gis_layers import is_usual_title
from ridepool.inputs.stop_lists import feed_sheets
from ridepool.inputs.streets.access import admits, uses_for
from ridepool.inputs.streets.bare_places import read_stop_table
from ridepool.inputs.streets.columns import EDGE_COLUMNS, NODE_COLUMNS
from ridepool.inputs.streets.edge_tables import street_map_of
from ridepool.inputs.streets.files import TABLE_ENDING, NetworkFiles, StreetFormat, beside
from ridepool.inputs.streets.joining import joined
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.inputs.streets.time_matrices import find_matrix, read_time_matrix
from ridepool.inputs.streets.turns import largest_strong_part
from ridepool.inputs.tables.cells import Cells
from ridepool.inputs.tables.columns import Column, bare
from ridepool.inputs.tables.sheet import MatchedHeader, Sheet, find_header, no_header, table_below
from ridepool.inputs.tables.sources import open_sheets, read_table
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.text import read_text
from ridepool.inputs.units import LENGTH, SPEED

_EDGES = "(edge|link)s?"
_FLEETPY = {"from": "fromnode", "to": "tonode", "length": "distance", "time": "traveltime"}
_CONFIG = {"length": Column("long_length"), "speed": Column("speed"), "crs": Column("crs")}
_DIRECTION = {"direction": Column("direction dir")}  # coded differently by every program
_USE_GROUPS = {"group": Column("use_group"), "uses": Column("uses")}


def _read(files: NetworkFiles, context: ReadContext) -> StreetMap:
    edges = feed_sheets(files.streets, context) or open_sheets(files.streets, context)
    nodes = [sheet for sheet in edges if bare(sheet.title) in ("node", "nodes")]
    edges = [sheet for sheet in edges if sheet not in nodes] or edges
    edges.sort(key=lambda sheet: not re.search("edge|link|street|road", bare(sheet.title)))
    nodes = open_sheets(files.nodes, context) if files.nodes else nodes
    car_uses = _car_uses(files.use_groups, context)
    streets = street_map_of_sheets(edges, nodes, context, car_uses, files.config)
    if files.crs:
        streets.crs = streets.crs or read_text(files.crs, context).strip()
    return streets


def street_map_of_sheets(
    edge_sheets: list[Sheet],
    node_sheets: list[Sheet],
    context: ReadContext,
    car_uses: Collection[str] = (),
    gmns_config: Path | None = None,
) -> StreetMap:
    columns, ends = EDGE_COLUMNS | _DIRECTION, ("from", "to")
    silent = replace(context, notes=[])
    header = find_header(edge_sheets, columns, lambda roles: {*ends} <= {*roles}, silent)
    if streets := _without_edges(edge_sheets, node_sheets, header, context):
        return streets
    edges = read_table(edge_sheets, columns, ends, context)
    nodes = _node_table(node_sheets, edges) if node_sheets else None
    if not {"length", "time", "weight"} & set(edges.cells) and nodes is None:
        raise InputError(
            f"{edges.source} needs a column named length, travel_time or weight. It has "
            f"{', '.join(map(quoted, edges.names[:30]))}. {named('column', 'length=NAME')} says "
            "which to use."
        )
    streets = street_map_of(edges, nodes, _two_way_rows(edges), car_uses)

    if all(bare(edges.header(role)) == name for role, name in _FLEETPY.items()):
        streets.units = {"length": "m", "time": "s"} | streets.units
        context.note("The columns are FleetPy's, whose units are metres and seconds.")
    if gmns_config and bare(edges.header("from")) == "fromnodeid":
        _apply_gmns_config(streets, read_table(gmns_config, _CONFIG, ("length",), context))
    return streets


def _without_edges(
    sheets: list[Sheet], node_sheets: list[Sheet], edges: MatchedHeader | None, context: ReadContext
) -> StreetMap | None:
    """From a matrix of travel times, or from a table of stops."""
    if matrix := find_matrix(sheets, edges, context):
        others = [sheet for sheet in sheets if sheet is not matrix.sheet]
        lists = node_sheets or [sheet for sheet in others if is_usual_title(sheet.title, "stops")]
        return joined(read_time_matrix(matrix, context), lists, context)
    stops = None if node_sheets or edges else read_stop_table(sheets, context)
    return joined(stops, [], context) if stops else None


def _node_table(sheets: list[Sheet], edges: Table) -> Table:
    context = edges.context
    header = find_header(
        sheets, NODE_COLUMNS, lambda roles: bool({"id", "index"} & {*roles}), context
    )
    if header is None:
        raise no_header(sheets, "node_id or node or id", ["node"])
    nodes = table_below(header, NODE_COLUMNS, context)
    if "index" in nodes and not ("id" in nodes and edges.ids("from")[0] in nodes.ids("id", False)):
        nodes.reuse("index", "id")
    return nodes


def _two_way_rows(edges: Table) -> np.ndarray:
    if "one_way" in edges and "-1" in edges["one_way"].texts:
        # OpenStreetMap's -1: one way, against the order of the nodes
        back = edges.parsed("one_way", lambda text: text == "-1")
        ends = np.array([list(edges["from"]), list(edges["to"])], dtype=object)
        edges.cells["from"], edges.cells["to"] = map(Cells.of, np.where(back, ends[::-1], ends))
        edges.cells["one_way"] = Cells.of("1" if at == "-1" else at for at in edges["one_way"])
    one_way = np.fmin(edges.flags("one_way"), 1 - edges.flags("two_way"))
    if not np.isnan(one_way).all():
        # A blank says no to `oneway` or `two_way`, but GMNS's `directed` is yes unless denied.
        blank_is_two_way = "one_way" in edges and bare(edges.header("one_way")) != "directed"
        if np.isnan(one_way).any():
            kind = "two-way" if blank_is_two_way else "one-way"
            edges.context.note(f"Links with a blank direction are read as {kind}.")
        return _without_listed_returns(
            edges, np.where(np.isnan(one_way), blank_is_two_way, one_way == 0)
        )
    if "direction" in edges:
        edges.context.note(
            f"The column {quoted(edges.header('direction'))} is not used. For one-way and two-way "
            "streets, add a column named oneway with yes or no."
        )
    listed_once = _lists_each_street_once(edges)
    if listed_once:
        edges.context.note(
            "No street is listed in both directions, and most nodes could not be reached "
            "that way, so all are read as two-way. A column named oneway settles this."
        )
    elif "one_way" in edges:
        name = edges.header("one_way")
        edges.context.note(
            f"The column {quoted(name)} is blank, so each row is read as one direction."
        )
    return np.full(len(edges), listed_once)


def _without_listed_returns(edges: Table, two_way: np.ndarray) -> np.ndarray:
    """OSMnx marks a street as two-way, and yet gives each direction a row with its own time."""
    starts, ends = edges.ids("from"), edges.ids("to")
    marked = set(compress(zip(starts, ends, strict=True), two_way))
    if marked.isdisjoint(zip(ends, starts, strict=True)):
        return two_way
    has_return = two_way & [a != b and (b, a) in marked for a, b in zip(starts, ends, strict=True)]
    if 2 * has_return.sum() <= two_way.sum():  # a few may be different streets
        return two_way
    edges.context.note("Two-way streets have a row for each direction, and are read that way.")
    return two_way & ~has_return


def _lists_each_street_once(edges: Table) -> bool:
    starts, ends = edges.ids("from"), edges.ids("to")
    pairs = set(zip(starts, ends, strict=True))
    if any(start != end and (end, start) in pairs for start, end in pairs):
        return False
    ids, numbers = np.unique(starts + ends, return_inverse=True)
    tails, heads = np.split(numbers, 2)
    return largest_strong_part(len(ids), tails, heads).sum() <= len(ids) / 2


def _car_uses(path: Path | None, context: ReadContext) -> set[str]:
    """The GMNS uses that admit cars, with the groups that contain one."""
    uses = set(uses_for(context))
    if path is not None:
        table = read_table(path, _USE_GROUPS, ("group", "uses"), context)
        groups = list(zip(table.cells["group"], table.cells["uses"], strict=True))
        for _ in groups:  # groups may contain groups
            for group, members in groups:
                if admits(members, uses):
                    uses.add(group.lower())
    return uses


def _apply_gmns_config(streets: StreetMap, config: Table) -> None:
    for role, quantity in (("length", LENGTH), ("speed", SPEED)):
        if role in config and (unit := quantity.find(config.cells[role][0])):
            streets.units.setdefault(role, unit)
    if "crs" in config:
        streets.crs = streets.crs or config.cells["crs"][0] or None


def _files(streets: Path) -> NetworkFiles:
    tables = (beside(streets, _EDGES, name) for name in ("nodes?", "config", "use_group"))
    crs = streets.with_name("crs.info")
    return NetworkFiles(streets, *tables)._replace(crs=crs if crs.is_file() else None)


_NAMES = (_EDGES, f".*[-_. ]{_EDGES}", f"{_EDGES}[-_. ].*")
EDGE_TABLE = StreetFormat(
    _read,
    f".*{TABLE_ENDING}",
    None,
    {rank: name + TABLE_ENDING for rank, name in enumerate(_NAMES)},
    _files,
)
