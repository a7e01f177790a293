"""Where OpenStreetMap's tags let a car drive.

With `posted`, fewer access tags and barriers count. Stored runs depend on exactly which ones.
"""

import re
from collections.abc import Mapping

ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")  # the most specific first
SIDES = ("forward", "backward")

MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
_MINOR_ROADS = ("unclassified", "residential", "living_street", "road")
PUBLIC_ROADS = frozenset((*MAIN_ROADS, *(f"{road}_link" for road in MAIN_ROADS), *_MINOR_ROADS))
_PATHS = {"footway", "cycleway", "path", "pedestrian", "steps", "bridleway", "corridor"}
_NOT_FOR_CARS = _PATHS | {"platform", "elevator", "busway", "construction", "proposed"}
_CLOSED = {"no", "private", "agricultural", "forestry", "delivery", "emergency", "psv", "bus"}
_ALSO_CLOSED = {"taxi", "minibus", "military", "official", "restricted", "permit", "foot", "hgv"}
_POSTS = {"bollard", "block", "bus_trap", "cycle_barrier", "jersey_barrier", "planter", "chain"}
_OPENINGS = {"no", "entrance", "arch", "height_restrictor", "cattle_grid", "sally_port"}
_GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate", "toll_booth", "border_control"}

Tags = Mapping[str, str]


def is_closed(tags: Tags, posted: bool, side: str = "") -> bool:
    """Whether cars may not use a way, or one side of it."""
    if _NOT_FOR_CARS.intersection(values_of(tags.get("highway", ""))):
        return True
    if not posted and "impassable" in (tags.get("smoothness"), tags.get("status")):
        return True
    return bool(_denies_access(tags, posted, side))


def blocks(tags: Tags, posted: bool) -> bool:
    """Whether cars cannot pass a node with a barrier."""
    if _NOT_FOR_CARS.intersection(values_of(tags.get("highway", ""))):
        return True
    if (denied := _denies_access(tags, posted, "")) is not None:
        return denied
    barrier = tags["barrier"]
    if posted:
        return barrier in _POSTS
    if barrier == "kerb":
        return tags.get("kerb") not in ("lowered", "flush") and tags.get("highway") != "crossing"
    return tags.get("locked") == "yes" or barrier not in _OPENINGS | _GATES


def directions(tags: Tags, posted: bool) -> tuple[bool, bool]:
    """Whether cars may drive along a way, and against it."""
    circles = tags.get("junction") in ("roundabout", "circular")
    implied = "yes" if circles or tags.get("highway") == "motorway" else "no"
    keys = [f"oneway:{key}" for key in (["motor_vehicle"] if posted else ACCESS_KEYS[:3])]
    oneway = next(filter(None, map(tags.get, [*keys, "oneway"])), implied)
    along = oneway not in ("-1", "reverse", "reversible")
    against = oneway not in ("yes", "true", "1", "reversible")
    open_along, open_against = (not is_closed(tags, posted, side) for side in SIDES)
    return along and open_along, against and open_against


def values_of(text: str) -> list[str]:
    """The parts of `a;b`, or of `['a', 'b']`, which OSMnx writes for ways that it has merged."""
    parts = (part.strip("[]'\" ") for part in re.split("[,;|]", text.lower()))
    return [part for part in parts if part and part != "nan"]


def _denies_access(tags: Tags, posted: bool, side: str) -> bool | None:
    """The verdict of the most specific access tag, if there is one."""
    for key in ACCESS_KEYS:
        text = (side and not posted and tags.get(f"{key}:{side}")) or tags.get(key, "")
        if values := values_of(text):
            closed = _CLOSED if posted else _CLOSED | _ALSO_CLOSED
            # One closed part closes a merged street. On one way, `a;b` admits both kinds.
            is_merged = text.startswith("[") and not posted
            return not closed.isdisjoint(values) if is_merged else closed.issuperset(values)
    return None
