"""How fast a car drives on a free road, by OpenStreetMap's tags.

The share of the limit, the speeds by class and surface, the implicit limits and the seconds at
signals and signs are those of OSRM's car profile (project-osrm.org, version 26.10).
"""

import math
import re
from statistics import fmean, harmonic_mean

from ridepool.inputs.streets.osm_tags import Tags, values_of
from ridepool.inputs.units import SPEED

SHARE_OF_LIMIT = 0.8
LIMIT_KEYS = ("maxspeed:advisory", "maxspeed", "maxspeed:type", "source:maxspeed", "zone:maxspeed")
SECONDS_AT = {"traffic_signals": 2.0, "stop": 2.0, "give_way": 1.0}


def _table(words_by_speed: dict[float, str]) -> dict[str, float]:
    return {word: speed for speed, words in words_by_speed.items() for word in words.split()}


# All in km/h.
_BY_CLASS = _table(
    {
        90: "motorway",
        85: "trunk",
        65: "primary",
        55: "secondary",
        45: "motorway_link",
        40: "tertiary trunk_link",
        30: "primary_link",
        25: "unclassified residential road secondary_link",
        20: "tertiary_link",
        15: "service track",
        10: "living_street",
    }
)
_AT_MOST = {
    "surface": _table(
        {
            80: "cement compacted fine_gravel",
            60: "paving_stones metal bricks",
            40: "sett gravel unpaved ground dirt pebblestone grass grass_paver wood",
            30: "cobblestone clay snow",
            20: "earth stone rocky sand ice",
            10: "mud",
        }
    ),
    "tracktype": _table({60: "grade1", 40: "grade2", 30: "grade3", 25: "grade4", 20: "grade5"}),
    "smoothness": _table(
        {80: "intermediate", 40: "bad", 20: "very_bad", 10: "horrible", 5: "very_horrible"}
    ),
}
_IMPLICIT = _table(
    {
        140: "none de:motorway bg:motorway pl:motorway",
        130: "motorway",
        120: "be:motorway ch:motorway pl:expressway",
        112.65: "nsl_dual gb:motorway uk:motorway",
        110: "trunk ar:rural by:motorway no:motorway ru:motorway",
        100: "at:rural de:rural pl:rural za:rural at:trunk ch:trunk nl:trunk ro:trunk ph:motorway",
        96.56: "nsl_single",
        90: "rural es:trunk",
        80: "ca-on:rural ch:rural dk:rural fi:rural fr:rural nl:rural no:rural ph:rural",
        70: "be-bru:rural be-vlg:rural",
        60: "by:urban ru:urban za:urban",
        50: "urban",
        48.28: "nsl_restricted",
        40: "ar:urban ph:urban",
        30: "be-bru:urban bicycle_road",
        20: "lv:living_street ru:living_street",
        7: "walk living_street",
    }
)
_FIRST_IMPLICIT = _table({80: "rural", 50: "urban", 7: "walk living_street"})
_KMH_PER = {"mph": SPEED.sizes["mph"] * 3.6, "knots": 1.852}
TAG_KEYS = (*LIMIT_KEYS, *_AT_MOST)


def speed_limit(text: str, posted: bool = False) -> float:
    """km/h for `50`, `30 mph`, `DE:urban` or the mean of a list; NaN if it gives no limit."""
    implicit, limits = _FIRST_IMPLICIT if posted else _IMPLICIT, []
    for value in values_of(re.sub(r"^(\d+),(\d+)$", r"\1.\2", text)):
        if number := re.search(r"(\d+(?:\.\d+)?) *(mph|knots)?", value):
            in_miles = value.startswith(("gb:", "uk:")) and not posted  # as in `GB:zone20`
            limits.append(float(number[1]) * _KMH_PER.get("mph" if in_miles else number[2], 1))
        elif implied := implicit.get(value) or implicit.get(value.rpartition(":")[2]):
            limits.append(implied)
    return fmean(limits) if limits else math.nan


def driving_speed(tags: Tags, side: str, posted: bool, default: float | None) -> float:
    """km/h on one side of a way. A `default` comes before the road's class. NaN if none tells."""

    def text(key: str) -> str:
        return tags.get(f"{key}:{side}") or tags.get(key, "")

    if posted:
        return speed_limit(text("maxspeed"), posted)
    # A source such as `survey 2019` is no limit, but `DE:zone30` is.
    texts = (text(key) for key in LIMIT_KEYS if key in LIMIT_KEYS[:2] or _is_zone(text(key)))
    speed = SHARE_OF_LIMIT * next((at for at in map(speed_limit, texts) if at > 0), math.nan)
    if math.isnan(speed):
        classes = [_BY_CLASS[at] for at in values_of(text("highway")) if at in _BY_CLASS]
        speed = default or (harmonic_mean(classes) if classes else math.nan)
    return min([speed, *(caps.get(text(key), math.inf) for key, caps in _AT_MOST.items())])


def _is_zone(text: str) -> bool:
    return re.fullmatch(r"[A-Za-z]{2}(-\w+)?:[\w:]+", text) is not None
