"""A list of stops: a table, a GIS layer, or the stops.txt of a GTFS feed."""

import zipfile
from pathlib import Path

import numpy as np

from ridepool.base.coordinate_systems import LON_LAT, transformed
from ridepool.base.errors import InputError
from ridepool.inputs.context import ReadContext
from ridepool.inputs.gis_layers import Layer, read_layer, unpacked
from ridepool.inputs.list_columns import LISTED_COLUMNS, LISTED_POINTS
from ridepool.inputs.listed_names import Names, StopNames, grouped
from ridepool.inputs.tables.columns import Column, match_columns
from ridepool.inputs.tables.delimited import TextSheet
from ridepool.inputs.tables.sheet import MatchedHeader, Sheet, table_below
from ridepool.inputs.tables.sources import Source, open_sheets
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.text import read_text
from ridepool.inputs.tables.values import id_or_text

GTFS_STOPS = "stops.txt"
ID_ROLES = ("stop", "id", "code", "name")
STOP_COLUMNS = LISTED_COLUMNS | {
    "gtfs_id": Column("stop_id", shared=True),
    "location_type": Column("location_type"),
    "parent_station": Column("parent_station"),
}
_NO_BOARDING = ("2", "3", "4")  # GTFS's entrances, nodes of pathways, and parts of platforms
_STATION = "1"


def stops_file(path: Path) -> Path:
    """A folder stands for the feed in it."""
    if path.is_dir() and not (path / GTFS_STOPS).is_file():
        raise InputError(f"{path} is a folder, and holds no GTFS feed's {GTFS_STOPS}.")
    return path / GTFS_STOPS if path.is_dir() else path


def stop_sheets(source: Source, context: ReadContext) -> list[Sheet]:
    if isinstance(source, Path):
        source = stops_file(source)
        if sheets := feed_sheets(source, context):
            return sheets
        if layer := read_layer(source, context, "stops"):
            return [_layer_sheet(layer)]
    return open_sheets(source, context)


def feed_sheets(path: Path, context: ReadContext) -> list[Sheet]:
    """The stops of a zipped feed. No sheet for any other file."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = [name for name in archive.namelist() if Path(name).name.lower() == GTFS_STOPS]
    except (zipfile.BadZipFile, OSError):
        members = []
    if not members:
        return []
    if members[1:]:
        raise InputError(f"{path} holds several feeds. Unpack it.")
    with unpacked(path, members[0]) as file:
        text = read_text(file, context)
    return [TextSheet(f"{path} ({members[0]})", path.name, lambda: iter([text]))]


def stop_table(header: MatchedHeader, context: ReadContext) -> tuple[Table, StopNames]:
    """The rows at which riders board, and the rows that each id, code or name stands for."""
    table = table_below(header, STOP_COLUMNS, context)
    rows, boards = _boarding_rows(table)
    roles = [role for role in ID_ROLES if role in table] or ["node"] * ("node" in table)
    by_role = {role: grouped(map(id_or_text, table[role]), rows) for role in roles}
    columns: dict[str, Names] = {
        table.header(role): by_role.get("name", {}) | names for role, names in by_role.items()
    }
    table.keep(boards)
    if not len(table):
        raise InputError(f"{table.source} lists no stop at which riders can board.")
    return table, StopNames(table.name, columns)


def labels_of(table: Table) -> list[str]:
    """What to call each stop: its id, code or name, or else its place in the file."""
    columns = [table.cells[role] for role in (*ID_ROLES, "node") if role in table]
    return [
        next(
            (id_or_text(cells[row]) for cells in columns if cells[row]), f"{table.row_word} {line}"
        )
        for row, line in enumerate(table.lines)
    ]


def _boarding_rows(table: Table) -> tuple[list[list[int]], np.ndarray]:
    """For each row its numbers among the boarding ones, and which those are.

    In GTFS, a station stands for its platforms.
    """
    platforms: dict[str, list[int]] = {}
    ids = kinds = [""] * len(table)
    if "gtfs_id" in table and "location_type" in table:
        ids, kinds = ([*map(id_or_text, table[role])] for role in ("gtfs_id", "location_type"))
    if "location_type" in table.used and "parent_station" in table:
        for row, parent in enumerate(table["parent_station"]):
            if parent and kinds[row] not in (_STATION, *_NO_BOARDING):
                platforms.setdefault(id_or_text(parent), []).append(row)
    own = [
        [] if kind in _NO_BOARDING else platforms.get(name, [row]) if kind == _STATION else [row]
        for row, (name, kind) in enumerate(zip(ids, kinds, strict=True))
    ]
    boards = np.array([rows == [row] for row, rows in enumerate(own)])
    if not boards.all():
        sentence = "Rows that are no stops, but stations with platforms, entrances or the like"
        table.context.count("station_rows", np.sum(~boards), sentence)
    numbers = (np.cumsum(boards) - 1).tolist()
    return [[numbers[row] for row in rows] for rows in own], boards


def _layer_sheet(layer: Layer) -> Sheet:
    """Its attributes, and a point of each shape in place of any coordinates among them."""
    import pandas as pd
    import shapely

    from ridepool.inputs.tables.frames import frame_sheet

    columns = dict(layer.attributes)
    while matches := match_columns(names := [*columns], LISTED_POINTS):
        for match in matches.values():
            del columns[names[match.position]]
    if layer.running_number:  # any other id goes first
        keys = columns.pop(layer.running_number)
        columns |= {"index": keys} if "index" not in columns else {}
    points = shapely.get_coordinates(shapely.point_on_surface(layer.shapes))
    axes = ("lon", "lat") if layer.crs else ("x", "y")
    columns |= zip(axes, transformed(points, layer.crs, LON_LAT).T.tolist(), strict=True)
    sheet = frame_sheet(pd.DataFrame(columns), "stops")
    sheet.source, sheet.name = layer.source, Path(layer.source).name
    return sheet
