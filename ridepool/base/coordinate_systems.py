"""Converting between systems of coordinates."""

import re

import numpy as np

from ridepool.base.errors import InputError, named, quoted
from ridepool.base.extras import library

LON_LAT = "EPSG:4326"

_ALBERS = "+proj=aea +datum=WGS84 +lon_0={} +lat_1={} +lat_2={}"
# MATSim's own names, and the systems that its class MGC defines for them.
_MATSIM_SYSTEMS = {
    r"(dhdn_)?gk4": "EPSG:31468",
    r"dhdn_soldnerberlin": "EPSG:3068",
    r"ch1903_lv03(_gt)?": "EPSG:21781",
    r"ch1903_lv03_plus(_gt)?": "EPSG:2056",
    r"epsg5514_krovak": "EPSG:5514",
    r"wgs84_(svy21|tm)": "EPSG:3414",
    r"(wgs84|nad83)_utm(\d\d?)n": r"+proj=utm +datum=\1 +zone=\2",
    r"wgs84_utm(\d\d?)s": r"+proj=utm +datum=WGS84 +zone=\1 +south",
    r"sa_lo(\d\d)": r"+proj=tmerc +datum=WGS84 +lon_0=\1",
    r"wgs84_albers": _ALBERS.format(25, 20, -23),
    r"wgs84_sa_albers": _ALBERS.format(24, -18, -32),
    r"pcs_itrf2000_tm_uos": "+proj=tmerc +ellps=bessel +lat_0=38 +lon_0=128 +k=0.9999 "
    "+x_0=400000 +y_0=600000 +towgs84=-145.907,505.034,685.756",
}


def is_lon_lat(crs: str) -> bool:
    # Projections, such as `WGS 84 / UTM zone 32N`, name the datum of degrees too.
    crs = _definition(crs)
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
            system = pyproj.CRS(LON_LAT if is_lon_lat(name) else _definition(name))
        except pyproj.exceptions.ProjError:
            system = None
        if system is None or system.geodetic_crs is None:  # a local grid lies nowhere on Earth
            raise InputError(
                f"The system of coordinates {quoted(name)} is unknown. A network's is given by "
                f"its code, as in {named('crs', 'EPSG:32632')}."
            )
        systems.append(system)
    transformer = pyproj.Transformer.from_crs(*systems, always_xy=True)
    return np.column_stack(transformer.transform(points[:, 0], points[:, 1]))


def _definition(name: str) -> str:
    for pattern, definition in _MATSIM_SYSTEMS.items():
        if found := re.fullmatch(pattern, name.upper(), re.IGNORECASE):
            return found.expand(definition)
    return name
