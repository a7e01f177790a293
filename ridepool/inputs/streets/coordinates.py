"""From a file's coordinates to a plane in metres, for snapping and for maps."""

from dataclasses import dataclass

import numpy as np

from ridepool.base.coordinate_systems import LON_LAT, is_lon_lat, transformed
from ridepool.base.errors import InputError, named
from ridepool.inputs.area import Area
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.inputs.units import LENGTH

EARTH_RADIUS = 6_371_009.0  # metres


@dataclass(frozen=True)
class Plane:
    centre: tuple[float, float] | None = None  # if the file has longitudes and latitudes
    scale: float | None = None  # metres per unit of other coordinates, if known
    crs: str | None = None

    def place(self, points: np.ndarray) -> np.ndarray:
        """Positions for points in the coordinates of the network's file."""
        if self.centre is None:
            return points * (self.scale or 1.0)
        east = points[:, 0] - self.centre[0] + 180
        east = (east if np.all((east >= 0) & (east < 360)) else east % 360) - 180  # % is slow
        degrees = [east * np.cos(np.radians(self.centre[1])), points[:, 1] - self.centre[1]]
        return np.radians(np.column_stack(degrees)) * EARTH_RADIUS

    def unplace(self, positions: np.ndarray) -> np.ndarray:
        """The coordinates that these positions came from."""
        if self.centre is None:
            return positions / (self.scale or 1.0)
        degrees = np.degrees(positions / EARTH_RADIUS) / [np.cos(np.radians(self.centre[1])), 1]
        return (degrees + self.centre + 180) % 360 - 180

    @property
    def system(self) -> str | None:
        return self.crs if self.centre is None else LON_LAT

    def system_for(self, crs: str | None, source: str) -> str | None:
        """The system of the network's file, which coordinates in `crs` must be converted to."""
        if self.centre is None and self.crs is None and crs is not None:
            kind = "longitudes and latitudes" if is_lon_lat(crs) else "a system of its own"
            raise InputError(
                f"{source} has {kind}, and the network has other coordinates. Name their system, "
                f"as in {named('crs', 'EPSG:32632')}."
            )
        return self.system

    def system_of(self, area: Area, option: str) -> str | None:
        """That of the network's file, for `Area.holds`."""
        is_own_box = area.outline is None and self.centre is None and self.crs is None
        return None if is_own_box else self.system_for(area.crs, named(option))

    @property
    def is_in_metres(self) -> bool:
        return self.centre is not None or self.scale is not None

    def place_from(self, points: np.ndarray, crs: str | None, source: str) -> np.ndarray:
        return self.place(transformed(points, crs, self.system_for(crs, source)))


def great_circle(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Metres between rows of longitude and latitude, by the haversine formula."""
    starts, ends = np.radians(starts), np.radians(ends)
    across, up = (np.sin((ends - starts) / 2) ** 2).T
    chord = np.sqrt(up + np.cos(starts[:, 1]) * np.cos(ends[:, 1]) * across)
    return 2 * EARTH_RADIUS * np.arcsin(np.minimum(chord, 1))


def plane_of(streets: StreetMap, metres: np.ndarray) -> Plane:
    """Tell degrees from other units by the file's word, or else by the streets' lengths."""
    if streets.coordinates is None or np.isnan(streets.coordinates).any(axis=1).all():
        return Plane()
    points = streets.coordinates[~np.isnan(streets.coordinates).any(axis=1)]
    starts, ends = streets.coordinates[streets.tails], streets.coordinates[streets.heads]
    scale = typical_ratio(metres, np.linalg.norm(ends - starts, axis=1))
    if np.all(np.abs(points) <= (180, 90)):
        if streets.crs and is_lon_lat(streets.crs):
            in_degrees = True
        elif scale is not None:
            in_degrees = 20_000 < scale < 500_000  # a degree is up to 111 km
        else:  # a small patch away from the origin
            in_degrees = np.ptp(points, axis=0).max() < 3 and np.abs(points).max() > 10
        if in_degrees:
            return Plane(centre=(float(points[0, 0]), float(np.median(points[:, 1]))))
    for size in LENGTH.sizes.values():
        if scale is not None and 0.95 < scale / size < 1.3:  # streets bend
            scale = size
    return Plane(scale=scale, crs=streets.crs)


def typical_ratio(above: np.ndarray, below: np.ndarray) -> float | None:
    """The median ratio of the pairs in which both values are positive."""
    both = (above > 0) & (below > 0)
    return float(np.median(above[both] / below[both])) if both.any() else None
