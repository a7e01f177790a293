"""An area: a box, or the polygons of a file."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ridepool.base.coordinate_systems import LON_LAT, is_lon_lat, transformed
from ridepool.base.digests import digest_of
from ridepool.base.errors import InputError, named

_METRES_PER_DEGREE = 111_195


@dataclass(frozen=True)
class Area:
    bounds: tuple[float, ...]  # west, south, east, north
    crs: str | None  # None: that of the network
    outline: Any = None  # of shapely, unless the area is the whole box

    @classmethod
    def of_box(cls, bounds: tuple[float, ...]) -> "Area":
        return cls(bounds, LON_LAT if np.all(np.abs(bounds) <= (180, 90) * 2) else None)

    @classmethod
    def of_shapes(cls, shapes: np.ndarray, crs: str | None, source: str, option: str) -> "Area":
        import shapely

        outline = shapely.union_all(shapes[shapely.area(shapes) > 0])
        if outline.is_empty:
            raise InputError(f"{source} holds no polygon, which {named(option)} needs.")
        return cls(outline.bounds, crs, outline)

    def in_system(self, crs: str) -> "Area":
        if self.outline is None or self.crs is None or (is_lon_lat(self.crs) and is_lon_lat(crs)):
            return self
        import shapely

        outline = shapely.transform(self.outline, lambda at: transformed(at, self.crs, crs))
        return Area(outline.bounds, crs, outline)

    def holds(self, points: np.ndarray, crs: str | None = None) -> np.ndarray:
        """Whether each point lies inside or on the border."""
        points = transformed(points, crs, self.crs)
        if self.outline is None:
            return np.all((self.bounds[:2] <= points) & (points <= self.bounds[2:]), axis=1)
        import shapely

        shapely.prepare(self.outline)
        return shapely.intersects_xy(self.outline, points)

    @property
    def digest(self) -> str:
        return digest_of(*self.bounds, self.crs, self.outline and self.outline.wkb)

    def excludes(self, points: np.ndarray) -> np.ndarray:
        """Whether each point is known and lies outside."""
        return ~(self.holds(points) | np.isnan(points[:, 0]))

    def rings(self) -> list[np.ndarray]:
        if self.outline is None:
            return [np.take(self.bounds, [[0, 1], [2, 1], [2, 3], [0, 3], [0, 1]])]
        import shapely

        return list(
            map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(self.outline)))
        )

    def widened(self, metres: float) -> "Area":
        """The box around an area in degrees, with a margin."""
        west, south, east, north = self.bounds
        up = metres / _METRES_PER_DEGREE
        across = up / np.cos(np.radians(min(max(abs(south), abs(north)), 89)))
        return Area((west - across, south - up, east + across, north + up), self.crs)

    def gap(self, x: float, y: float) -> float:
        """How far a point lies outside the bounds."""
        west, south, east, north = self.bounds
        return max(west - x, x - east, south - y, y - north)
