"""Converting between systems of coordinates."""

import re

import numpy as np

from ridepool.base.errors import InputError, quoted
from ridepool.inputs.extras import library

LON_LAT = "EPSG:4326"


def is_lon_lat(crs: str) -> bool:
    # Projections, such as `WGS 84 / UTM zone 32N`, name the datum of degrees too.
    is_projected = re.search(r"(?i)utm|projc|mercator|\+proj=(?!longlat|latlong)", crs)
    return not is_projected and re.search(r"(?i)\b4326|longlat|wgs|crs84", crs) is not None


def transformed(points: np.ndarray, source: str | None, target: str | None) -> np.ndarray:
    """Rows of east and north in another system. Where either is unknown, they stay as they are."""
    if not source or not target or source == target or (is_lon_lat(source) and is_lon_lat(target)):
        return points
    pyproj = library("pyproj", "Converting coordinates")
    systems = []
    for name in (source, target):
        try:
            systems.append(pyproj.CRS(LON_LAT if is_lon_lat(name) else name))
        except pyproj.exceptions.ProjError:
            raise InputError(f"The system of coordinates {quoted(name)} is unknown.") from None
    transformer = pyproj.Transformer.from_crs(*systems, always_xy=True)
    return np.column_stack(transformer.transform(points[:, 0], points[:, 1]))
