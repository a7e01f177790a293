"""Finding the nodes that coordinates are nearest to."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ridepool.base.coordinate_systems import LON_LAT
from ridepool.base.errors import InputError, named
from ridepool.inputs.streets.doors import KEEPS_ITS_NODE
from ridepool.inputs.streets.town import Town
from ridepool.inputs.tables.table import Table
from ridepool.inputs.trips.nearest import NearestFinder

_ROWS_PER_PASS = 10_000
_FEW = 0.1  # of the rows; a GPS that fails writes impossible degrees, but not that often


class Doors(NamedTuple):
    """The rows that lie along a street rather than at a node, and their spots on it."""

    rows: np.ndarray
    spots: np.ndarray


NO_DOORS = Doors(np.zeros(0, int), np.zeros(0, int))


class Snapped(NamedTuple):
    nodes: np.ndarray  # the nearest
    gaps: np.ndarray
    is_far: np.ndarray  # from every street
    doors: Doors


@dataclass(frozen=True, eq=False)
class Points:
    east: np.ndarray
    north: np.ndarray
    crs: str | None  # None: as the network's file
    source: str

    @classmethod
    def of(cls, table: Table, end: str) -> "Points":
        if end + "lon" not in table or end + "lat" not in table:
            return cls(table.numbers(end + "x"), table.numbers(end + "y"), None, table.source)
        roles = (end + "lon", end + "lat")
        east, north = map(table.numbers, roles)
        for role, degrees, limit in zip(roles, (east, north), (180, 90), strict=True):
            if (impossible := (degrees > limit) | (degrees < -limit)).mean() > _FEW:
                table.refuse(impossible, role, f"is not between -{limit} and {limit}.")
        return cls(east, north, LON_LAT, table.source)

    @property
    def blank(self) -> np.ndarray:
        return np.isnan(self.east) | np.isnan(self.north)

    def passes(self, rows: np.ndarray | None = None) -> Iterator[np.ndarray]:
        east, north = (axis if rows is None else axis[rows] for axis in (self.east, self.north))
        for start in range(0, len(east), _ROWS_PER_PASS):
            part = slice(start, start + _ROWS_PER_PASS)
            yield np.column_stack([east[part], north[part]])

    def positions(self, town: Town, rows: np.ndarray | None = None) -> Iterator[np.ndarray]:
        for points in self.passes(rows):
            positions = town.plane.place_from(points, self.crs, self.source)
            yield np.fmin(np.fmax(positions, -1e15), 1e15)  # and no NaN

    def nearest(
        self, town: Town, targets: np.ndarray, rows: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """For each point the nearest of the targets, and how far that is."""
        finder = NearestFinder(targets, len(self.east) if rows is None else int(rows.sum()))
        found, gaps = [], []
        for positions in self.positions(town, rows):
            gap, index = finder.query(positions)
            found.append(index.astype(np.min_scalar_type(len(targets))))
            gaps.append(gap.astype(np.float32))
        return np.concatenate(found), np.concatenate(gaps)

    def snapped(self, town: Town, table: Table) -> Snapped:
        positions, options = positions_of(town, self.source), table.context.options
        if not town.plane.is_in_metres:
            table.context.note(
                f"The coordinates' unit is unknown, so {named('max_snap')} is in it."
            )
        (index, gaps), reach = self.nearest(town, positions), options.max_snap
        far, doors = (gaps > reach) & ~self.blank, NO_DOORS
        if town.tape is not None and not town.joins_stops:
            segments = town.tape.corners_within(town.all_spans, with_last=False)
            if town.real and town.plane.is_in_metres and not options.posted_speeds:
                rows = (gaps > KEEPS_ITS_NODE) & ~self.blank
                spots = self._spots(town, segments[town.tape.has_doors[segments]], reach, rows)
                doors = Doors(np.flatnonzero(rows)[spots >= 0], spots[spots >= 0])
                far[doors.rows] = False
            far[far] = self._spots(town, segments, reach, far) < 0
        if far.all():
            swapped = replace(self, east=self.north[:100], north=self.east[:100])
            if np.any(swapped.nearest(town, positions)[1] <= reach):
                raise InputError(
                    f"{self.source}: the points lie on the streets only with east and north "
                    f"swapped. Rename the columns, or give their roles with {named('column')}."
                )
        return Snapped(index, gaps, far, doors)

    def _spots(
        self, town: Town, segments: np.ndarray, reach: float, rows: np.ndarray
    ) -> np.ndarray:
        """The nearest on these segments of the tape, or -1 if that is beyond the reach."""
        if town.tape is None or not (rows.any() and len(segments)):
            return np.full(rows.sum(), -1)
        found = map(town.tape.finder(segments, reach), self.positions(town, rows))
        return np.concatenate([np.where(gaps <= reach, spots, -1) for gaps, spots in found])

    def outside(self, town: Town, table: Table) -> np.ndarray:
        """Whether each point lies outside an area that is given."""
        own, is_outside = town.plane.system, np.zeros(len(self.east), dtype=bool)
        for area in table.context.areas.values():
            area = area if area.crs else replace(area, crs=own)
            is_outside |= ~np.concatenate([area.holds(at, self.crs or own) for at in self.passes()])
        return is_outside & ~self.blank


def positions_of(town: Town, source: str) -> np.ndarray:
    if town.positions is None:
        raise InputError(f"{source} has coordinates, but the nodes of {town.name} have none.")
    return town.positions
