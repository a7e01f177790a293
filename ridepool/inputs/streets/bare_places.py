"""The places of a town that has no street file, from a table of stops or beside a matrix."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ridepool.base.coordinate_systems import LON_LAT
from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.given_frame import GivenFrame
from ridepool.inputs.list_columns import coordinates_in
from ridepool.inputs.listed_names import StopNames, some_of, spellings
from ridepool.inputs.stop_lists import ID_ROLES, STOP_COLUMNS, labels_of, stop_sheets, stop_table
from ridepool.inputs.streets.coordinates import plane_of
from ridepool.inputs.streets.files import existing
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.inputs.tables.report import report_columns
from ridepool.inputs.tables.sheet import MatchedHeader, Sheet, find_header, no_header

MAX_PLACES = 2_000
_NODES_FILE = re.compile(r"(?i)(\b|_)(nodes?|knoten)(\b|_)")


@dataclass(frozen=True, eq=False)
class Places:
    source: str
    ids: list[str]
    names: StopNames  # without columns if the places are only numbered
    coordinates: np.ndarray | None = None
    crs: str | None = None
    seconds: np.ndarray | None = None  # [origin, destination], with NaN for a blank
    metres: np.ndarray | None = None

    def without_streets(self) -> StreetMap:
        ends, measures = np.empty((2, 0), dtype=int), np.empty((3, 0))
        streets = StreetMap(self.source, self.ids, *ends, *measures)
        return replace(streets, coordinates=self.coordinates, crs=self.crs)

    def only(self, kept: np.ndarray, fault: str, sentence: str, context: ReadContext) -> "Places":
        """Trips at the others are dropped for the fault. The sentence introduces them."""
        if kept.all():
            return self
        ids = np.array(self.ids, dtype=object)
        if kept.sum() < 2:
            raise InputError(
                f"{self.source} leaves no two places. {sentence}: {some_of([*ids[~kept]])}."
            )
        context.count("dropped_stops", context.counts.get("dropped_stops", 0) + np.sum(~kept))
        context.note(f"{sentence}: {np.sum(~kept):,} ({some_of([*ids[~kept]])}).")
        numbers = np.where(kept, np.cumsum(kept) - 1, -1)
        return Places(
            self.source,
            [*ids[kept]],
            _renumbered(self.names, numbers, fault),
            None if self.coordinates is None else self.coordinates[kept],
            self.crs,
            *(None if at is None else at[np.ix_(kept, kept)] for at in (self.seconds, self.metres)),
        )


def check_place_count(source: str, count: int, advice: str) -> None:
    if count > MAX_PLACES:
        raise InputError(
            f"{source} has {count:,} places, and the limit without a street file is "
            f"{MAX_PLACES:,}. {advice}."
        )


def read_stop_table(sheets: list[Sheet], context: ReadContext) -> Places | None:
    """None unless each row is one point. A list of trips or streets has two."""
    header = find_header(sheets, STOP_COLUMNS, lambda roles: bool(coordinates_in(roles)), context)
    if header is None:
        return None
    matches = header.matches
    if all(matches[axis].is_loose and matches[axis].rivals for axis in coordinates_in(matches)):
        return None
    if "stop" not in matches and ("node" in matches or _NODES_FILE.search(header.sheet.name)):
        ids = matches.get("node") or matches.get("id")
        choice = named("column", f"stop={header.heading.names[ids.position] if ids else 'NAME'}")
        raise InputError(
            f"{header.sheet.source} lists nodes, and no table of edges lies beside it. To join "
            f"them as stops by straight lines, give {choice}."
        )
    return _places_below(header, context)


def with_stop_list(places: Places, sheets: list[Sheet], context: ReadContext) -> Places:
    """The places that `--stops`, or else these sheets, list, with their names and coordinates."""
    given = context.options.stops
    if isinstance(given, GivenFrame):
        sheets = stop_sheets(given, context)
    elif path := context.options.files().get("stops"):
        sheets = stop_sheets(existing(path), context)
    if not sheets:
        return places
    header = find_header(sheets, STOP_COLUMNS, _tells_stops, context)
    if header is None:
        raise no_header(sheets, "stop_id, or with lon and lat", ["stop"])
    listed = _places_below(header, context)
    found, gaps = _matched(listed, places, context)
    if lacking := [name for name, at in zip(listed.ids, found, strict=True) if at < 0]:
        context.note(
            f"Listed stops that {places.names.source} lacks: {len(lacking):,} ({some_of(lacking)})."
        )

    # Of several rows for one place, the nearest or first comes last, and so counts.
    rows = [row for row in np.lexsort((np.array(listed.ids), gaps))[::-1] if found[row] >= 0]
    ids, coordinates, crs = np.array(places.ids, dtype=object), places.coordinates, places.crs
    if not places.names.columns:
        ids[found[rows]] = [listed.ids[row] for row in rows]
    if coordinates is None and listed.coordinates is not None:
        coordinates, crs = np.full((len(ids), 2), np.nan), listed.crs
        coordinates[found[rows]] = listed.coordinates[rows]
    theirs = _renumbered(listed.names, found, "unlisted")
    names = StopNames(
        f"{places.names.source} or {theirs.source}",
        places.names.columns | theirs.columns,
        places.names.faults | theirs.faults,
    )
    places = replace(places, ids=[*ids], names=names, coordinates=coordinates, crs=crs)
    sentence = f"Places left out as not among the stops of {theirs.source}"
    return places.only(np.isin(np.arange(len(ids)), found), "unlisted", sentence, context)


def _tells_stops(roles: Collection[str]) -> bool:
    return bool(coordinates_in(roles) or {*ID_ROLES, "node"}.intersection(roles))


def _places_below(header: MatchedHeader, context: ReadContext) -> Places:
    table, names = stop_table(header, context)
    places = Places(table.source, labels_of(table), names)
    if axes := coordinates_in(table.cells):
        points = np.column_stack([*map(table.numbers, axes)])
        points[np.all(points == 0, axis=1) & (axes[0] == "lon")] = np.nan  # as for "not known"
        for axis, values, limit in zip(axes, points.T, (180, 90), strict=True):
            impossible = (np.abs(values) > limit) & (axes[0] == "lon")
            table.refuse(impossible, axis, f"is not between -{limit} and {limit}.")
        crs = LON_LAT if axes[0] == "lon" else context.options.crs
        places = replace(places, coordinates=points, crs=crs)
        sentence = f"Stops left out for their blank coordinates in {table.name}"
        places = _distinct(places.only(~np.isnan(points).any(axis=1), "blank", sentence, context))
    report_columns(table, {})
    return places


def _distinct(places: Places) -> Places:
    """A row that is repeated is one stop. Stops that share a name are told apart by their place."""
    assert places.coordinates is not None
    rows = [*zip(places.ids, *places.coordinates.T.tolist(), strict=True)]
    numbers = {row: number for number, row in enumerate(dict.fromkeys(rows))}
    uses = Counter(name for name, *_ in numbers)
    return replace(
        places,
        ids=[name if uses[name] == 1 else f"{name} ({x}, {y})" for name, x, y in numbers],
        names=places.names.moved([[numbers[row]] for row in rows]),
        coordinates=np.array([point for _, *point in numbers]),
    )


def _matched(listed: Places, places: Places, context: ReadContext) -> tuple[np.ndarray, np.ndarray]:
    """Which place each listed stop is, or -1, and how far it lies from it."""
    found, gaps = np.full(len(listed.ids), -1), np.zeros(len(listed.ids))
    way = ""
    for own in places.names.columns.values():
        for header, theirs in listed.names.columns.items():
            by_name = np.full_like(found, -1)
            for name, spelling in spellings(own, theirs).items():
                by_name[[*theirs[spelling]]] = min(own[name], default=-1)
            if len({*by_name} - {-1}) > max(len({*found} - {-1}), 1):
                found, way = by_name, quoted(header)
    if not way and places.coordinates is not None and listed.coordinates is not None:
        from scipy.spatial import KDTree

        plane = plane_of(places.without_streets(), np.empty(0))
        points = plane.place_from(listed.coordinates, listed.crs, listed.source)
        gaps, found = KDTree(plane.place(places.coordinates)).query(points)
        found, way = np.where(gaps > context.options.max_snap, -1, found), "their coordinates"
    if not way and not places.names.columns and len(found) == len(places.ids):
        found, way = np.arange(len(found)), "their order"
    if not way:
        need = f"these ids, such as {quoted(places.ids[0])}"
        raise InputError(
            f"{listed.source} does not list the places of {places.source}. It needs "
            + (f"a column with {need}." if places.names.columns else f"{len(places.ids):,} rows.")
        )
    context.note(f"The stops of {listed.names.source} are found in {places.names.source} by {way}.")
    return found, gaps


def _renumbered(names: StopNames, numbers: np.ndarray, fault: str) -> StopNames:
    new = numbers.tolist()
    return names.moved([[at] * (at >= 0) for at in new], [fault * (at < 0) for at in new])
