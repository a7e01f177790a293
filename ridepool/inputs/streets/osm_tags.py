"""Where OpenStreetMap's tags let a vehicle drive.

The tags that count, the size of a car and the wait at a gate follow OSRM's car profile.
"""

import re
from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple

from ridepool.inputs.options import TownOptions

PSV = "psv"
BUS_KEYS = ("share_taxi", "minibus", "bus", PSV)  # the most specific first
ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")
SIDES = ("forward", "backward")
GATE_SECONDS = 60.0

MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
_MINOR_ROADS = ("unclassified", "residential", "living_street", "road")
PUBLIC_ROADS = frozenset((*MAIN_ROADS, *(f"{road}_link" for road in MAIN_ROADS), *_MINOR_ROADS))
SIDE_ROADS, BUS_ROADS = {"service", "track"}, {"busway", "pedestrian"}
_PATHS = {"footway", "cycleway", "path", "steps", "bridleway", "corridor"}
_NOT_FOR_CARS = _PATHS | BUS_ROADS | {"platform", "elevator", "construction", "proposed"}
_CLOSED = {"no", "private", "agricultural", "forestry", "delivery", "emergency", PSV, "bus"}
_ALSO_CLOSED = {"taxi", "minibus", "military", "official", "restricted", "permit", "foot", "hgv"}
_FOR_ACCESS, _PRIVATE = {"destination", "customers", "residents"}, {"private", "delivery", "permit"}
_POSTS = {"bollard", "block", "bus_trap", "cycle_barrier", "jersey_barrier", "planter", "chain"}
_OPENINGS = {"no", "entrance", "arch", "height_restrictor", "cattle_grid", "sally_port"}
_GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate", "toll_booth", "border_control"}
CAR_SIZE = {"maxheight": 2.0, "maxwidth": 1.9, "maxlength": 4.8, "maxweight": 2.0}  # m and t
_UNITS = {"": 1, "m": 1, "t": 1, "cm": 0.01, "kg": 0.001, "'": 0.3048, "ft": 0.3048, "st": 0.907}
_AMOUNT = re.compile(r"(\d+(?:\.\d+)?) *('|[a-z]*)(?: *(\d+) *\")?")

Tags = Mapping[str, str]


class Access(IntEnum):
    CLOSED = 0
    PRIVATE = 1  # no part of the town's streets, unless a trip starts or ends there
    LOCAL = 2  # no through traffic
    OPEN = 3


class RoadRules(NamedTuple):
    """With `posted`, fewer tags and barriers count. Stored runs depend on exactly which ones."""

    posted: bool
    as_bus: bool

    @classmethod
    def of(cls, options: TownOptions) -> "RoadRules":
        return cls(options.posted_speeds, (options.mode or "").lower() in BUS_KEYS)

    @property
    def classes(self) -> tuple[str, ...]:
        """Those that the vehicle belongs to, the most specific first."""
        return (*BUS_KEYS, *ACCESS_KEYS[1:3]) if self.as_bus else ACCESS_KEYS[:3]

    def access(self, tags: Tags, side: str = "") -> Access:
        """To a way, or to one side of it."""
        kinds, for_buses = set(values_of(tags.get("highway", ""))), self.is_for_buses(tags)
        if kinds & (_NOT_FOR_CARS - BUS_ROADS if for_buses else _NOT_FOR_CARS):
            return Access.CLOSED
        tagged = self._tagged(tags, side)
        if self.posted:
            return Access.OPEN if tagged is None or tagged >= Access.LOCAL else Access.CLOSED
        if _is_impassable(tags):
            return Access.CLOSED
        if for_buses or not kinds & SIDE_ROADS:
            return Access.OPEN if tagged is None else tagged
        is_closed = tagged is not None and tagged < Access.LOCAL
        return Access.CLOSED if is_closed else Access.LOCAL

    def is_for_buses(self, tags: Tags) -> bool:
        """Whether the vehicle may use a way because it is one."""
        if not self.as_bus:
            return False
        own = next(filter(None, map(tags.get, BUS_KEYS)), None)
        if own is not None:
            return own in ("yes", "designated", "permissive", "official")
        named = {value for key in ACCESS_KEYS[1:] for value in values_of(tags.get(key, ""))}
        return tags.get("highway") == "busway" or not named.isdisjoint(BUS_KEYS)

    def directions(self, tags: Tags) -> tuple[Access, Access]:
        """The access along a way, and against it."""
        circles = tags.get("junction") in ("roundabout", "circular")
        implied = "yes" if circles or tags.get("highway") == "motorway" else "no"
        classes = ["motor_vehicle"] if self.posted and not self.as_bus else self.classes
        keys = [*(f"oneway:{key}" for key in classes), "oneway"]
        oneway = next(filter(None, map(tags.get, keys)), implied)
        lanes = ("busway", "busway:left", "busway:right", *BUS_KEYS)
        if self.as_bus and any(tags.get(key, "").startswith("opposite") for key in lanes):
            oneway = "no"
        along = oneway not in ("-1", "reverse", "reversible")
        against = oneway not in ("yes", "true", "1", "reversible")
        return (
            self.access(tags, SIDES[0]) if along else Access.CLOSED,
            self.access(tags, SIDES[1]) if against else Access.CLOSED,
        )

    def blocks(self, tags: Tags) -> bool:
        """Whether the vehicle cannot pass a node with a barrier."""
        if _NOT_FOR_CARS.intersection(values_of(tags.get("highway", ""))):
            return True
        if not self.posted and _is_impassable(tags):
            return True
        if (tagged := self._tagged(tags, "")) is not None:
            return tagged < Access.LOCAL
        barrier = tags["barrier"]
        if self.as_bus and barrier in ("bus_trap", "sump_buster"):
            return False
        if self.posted:
            return barrier in _POSTS
        if barrier == "kerb":
            is_flat = tags.get("kerb") in ("lowered", "flush")
            return not is_flat and tags.get("highway") != "crossing"
        opens = barrier in _OPENINGS | _GATES or tags.get("bollard") == "rising"
        return tags.get("locked") == "yes" or not opens

    def seconds_at_gate(self, tags: Tags) -> float:
        """One that says who may pass is taken to open by itself."""
        is_gate = tags.get("barrier") in ("gate", "lift_gate")
        return GATE_SECONDS * (is_gate and self._tagged(tags, "") is None)

    def is_local_gate(self, tags: Tags) -> bool:
        return "barrier" in tags and self._tagged(tags, "") == Access.LOCAL

    def _tagged(self, tags: Tags, side: str) -> Access | None:
        """The verdict of the most specific access tag, if there is one."""
        closed = _CLOSED if self.posted else _CLOSED | _ALSO_CLOSED
        closed = closed.difference(BUS_KEYS) if self.as_bus else closed

        def verdict(value: str) -> Access:
            if value in closed:
                return Access.PRIVATE if value in _PRIVATE else Access.CLOSED
            return Access.LOCAL if value in _FOR_ACCESS else Access.OPEN

        for key in (*self.classes, "access"):
            text = (side and not self.posted and tags.get(f"{key}:{side}")) or tags.get(key, "")
            if values := values_of(text):
                # One closed part closes a merged street. On one way, `a;b` admits both kinds.
                is_merged = text.startswith("[") and not self.posted
                return (min if is_merged else max)(map(verdict, values))
        return None


def values_of(text: str) -> list[str]:
    """The parts of `a;b`, or of `['a', 'b']`, which OSMnx writes for ways that it has merged."""
    parts = (part.strip("[]'\" ") for part in re.split("[,;|]", text.lower()))
    return [part for part in parts if part and part != "nan"]


def _is_impassable(tags: Tags) -> bool:
    return (
        "impassable" in (tags.get("smoothness"), tags.get("status"))
        or tags.get("construction", "no") not in ("no", "widening", "minor")
        or tags.get("service") == "emergency_access"
        or any(
            0 < _amount(tags.get(f"{key}:physical") or tags.get(key, "")) < size
            for key, size in CAR_SIZE.items()
        )
    )


def _amount(text: str) -> float:
    """Metres or tonnes for `1.8`, `1,8 m`, `6'3"` or `1500 kg`. 0 for a word such as `default`."""
    found = _AMOUNT.fullmatch(text.strip().replace(",", "."))
    if found is None or found[2] not in _UNITS:
        return 0
    return float(found[1]) * _UNITS[found[2]] + int(found[3] or 0) * 0.0254
