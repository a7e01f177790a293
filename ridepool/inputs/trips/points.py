"""Finding the nodes that coordinates are nearest to."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ridepool.base.coordinate_systems import LON_LAT
from ridepool.base.errors import InputError, named
from ridepool.inputs.streets.cleaning import Town
from ridepool.inputs.tables.table import Table
from ridepool.inputs.trips.nearest import NearestFinder

_ROWS_PER_PASS = 10_000
_FEW = 0.1  # of the rows; a GPS that fails writes impossible degrees, but not that often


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

    def nearest(
        self, town: Town, targets: np.ndarray, reach: float, rows: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """For each point the nearest of the targets, and whether that lies beyond the reach."""
        finder = NearestFinder(targets, len(self.east) if rows is None else int(rows.sum()))
        found, beyond = [], []
        for points in self.passes(rows):
            positions = town.plane.place_from(points, self.crs, self.source)
            gaps, index = finder.query(np.fmin(np.fmax(positions, -1e15), 1e15))  # and no NaN
            found.append(index.astype(np.min_scalar_type(len(targets))))
            beyond.append(gaps > reach)
        return np.concatenate(found), np.concatenate(beyond)

    def snapped(self, town: Town, table: Table) -> tuple[np.ndarray, np.ndarray]:
        """The nearest nodes, and whether each point is far from every street."""
        positions, reach = positions_of(town, self.source), table.context.options.max_snap
        if town.plane.centre is None and town.plane.scale is None:
            table.context.note(
                f"The coordinates' unit is unknown, so {named('max_snap')} is in it."
            )
        index, far = self.nearest(town, positions, reach)
        far &= ~self.blank
        if far.any() and not town.joins_stops:  # from every node, but perhaps not from a street
            far[far] = self.nearest(town, _along_streets(town, positions, reach), reach, far)[1]
        if far.all():
            swapped = replace(self, east=self.north[:100], north=self.east[:100])
            if not swapped.nearest(town, positions, reach)[1].all():
                raise InputError(
                    f"{self.source}: the points lie on the streets only with east and north "
                    f"swapped. Rename the columns, or give their roles with {named('column')}."
                )
        return index, far

    def outside(self, town: Town, table: Table) -> np.ndarray | None:
        """Whether each point lies outside the area, if one is given."""
        area = table.context.area
        if area is None:
            return None
        own = town.plane.system
        area = area if area.crs else replace(area, crs=own)
        inside = [area.holds(points, self.crs or own) for points in self.passes()]
        return ~(np.concatenate(inside) | self.blank)


def positions_of(town: Town, source: str) -> np.ndarray:
    if town.positions is None:
        raise InputError(f"{source} has coordinates, but the nodes of {town.name} have none.")
    return town.positions


def _along_streets(town: Town, positions: np.ndarray, reach: float) -> np.ndarray:
    """Points on the straight line of each street, much closer together than the reach."""
    starts, steps = positions[town.tails], positions[town.heads] - positions[town.tails]
    lengths = np.linalg.norm(steps, axis=1)
    counts = (lengths / max(reach / 10, lengths.sum() / 1e6)).astype(int) + 1
    streets = np.repeat(np.arange(len(counts)), counts)
    fractions = (np.arange(len(streets)) - (np.cumsum(counts) - counts)[streets]) / counts[streets]
    return starts[streets] + fractions[:, None] * steps[streets]
