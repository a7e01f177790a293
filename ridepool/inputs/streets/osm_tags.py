"""What OpenStreetMap's tags mean for a car."""

import math
import re
from collections.abc import Mapping
from statistics import fmean

from ridepool.inputs.units import SPEED

ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")  # the most specific first

_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
_MINOR_ROADS = ("unclassified", "residential", "living_street", "road")
PUBLIC_ROADS = frozenset((*_MAIN_ROADS, *(f"{road}_link" for road in _MAIN_ROADS), *_MINOR_ROADS))
_PATHS = {"footway", "cycleway", "path", "pedestrian", "steps", "bridleway", "corridor"}
_NOT_FOR_CARS = _PATHS | {"platform", "elevator", "busway", "construction", "proposed"}
_CLOSED = {"no", "private", "agricultural", "forestry", "delivery", "emergency", "psv", "bus"}
_BARRIERS = {"bollard", "block", "bus_trap", "cycle_barrier", "jersey_barrier", "planter", "chain"}

_IMPLIED_LIMITS = {"walk": 7.0, "living_street": 7.0, "urban": 50.0, "rural": 80.0}
_KMH_PER = {"mph": SPEED.sizes["mph"] * 3.6, "knots": 1.852}


def is_closed(tags: Mapping[str, str]) -> bool:
    """Whether cars may not pass a way or a node. A value may be a list, for merged ways."""
    if _NOT_FOR_CARS.intersection(_values(tags.get("highway", ""))):
        return True
    for key in ACCESS_KEYS:
        if values := _values(tags.get(key, "")):
            return _CLOSED.issuperset(values)
    return tags.get("barrier") in _BARRIERS


def directions(tags: Mapping[str, str]) -> tuple[bool, bool]:
    """Whether cars may drive along a way, and against it."""
    circles = tags.get("junction") in ("roundabout", "circular")
    implied = "yes" if circles or tags.get("highway") == "motorway" else "no"
    oneway = tags.get("oneway:motor_vehicle") or tags.get("oneway") or implied
    along = oneway not in ("-1", "reverse", "reversible")
    return along, oneway not in ("yes", "true", "1", "reversible")


def speed_limit(text: str) -> float:
    """km/h for `50`, `30 mph`, `DE:urban` or the mean of a list; NaN if it gives no limit."""
    limits = []
    for value in _values(re.sub(r"^(\d+),(\d+)$", r"\1.\2", text)):
        if number := re.search(r"(\d+(?:\.\d+)?) *(mph|knots)?", value):
            limits.append(float(number[1]) * _KMH_PER.get(number[2], 1))
        elif implied := _IMPLIED_LIMITS.get(value.rpartition(":")[2]):
            limits.append(implied)
    return fmean(limits) if limits else math.nan


def _values(text: str) -> list[str]:
    parts = (part.strip("[]'\" ") for part in re.split("[,;|]", text.lower()))
    return [part for part in parts if part and part != "nan"]
