"""How to read a user's network and demand: one value per flag or config key. Light to import."""

import os
from dataclasses import dataclass

from ridepool.errors import InputError
from ridepool.simulator.setting import positive_number, whole_number
from ridepool.tables.units import LENGTH, MODEL_UNIT, SPEED, TIME

MAX_STOPS = 1_000_000
STOPS_WITH_DEMAND = "demand"


@dataclass(frozen=True, kw_only=True)
class TownOptions:
    """What a file doesn't say about itself, and which part of it to use.

    A unit given here overrides the one that the network's file or format states.
    """

    length_unit: str | None = None  # m, km, ft, mi; or `model` for an abstract graph
    time_unit: str | None = None  # of the streets' travel times: s, min, h
    speed_unit: str | None = None  # km/h, mph, m/s
    default_speed: float = 30.0  # km/h, on streets with neither a time nor a speed
    crs: str | None = None  # of the nodes' coordinates, such as EPSG:32632
    stops: int | str | None = None  # how many, `demand`, or a file that lists them; None: all nodes
    max_snap: float = 500.0  # metres from a point to the nearest street
    window: str | None = None  # the part of a trip list to use, such as 07:00-09:00
    replay: bool = False  # serve a trip list once, at its own times
    date_order: str | None = None  # dmy or mdy
    decimal: str | None = None  # . or ,
    encoding: str | None = None

    def __post_init__(self) -> None:
        checked: dict[str, object] = {
            "default_speed": positive_number("default speed", self.default_speed, 500),
            "max_snap": positive_number("snapping distance", self.max_snap),
            "stops": _stops(self.stops),
        }
        for name, kind in (("length_unit", LENGTH), ("time_unit", TIME), ("speed_unit", SPEED)):
            unit = getattr(self, name)
            if unit is not None and (unit != MODEL_UNIT or kind is SPEED):
                checked[name] = kind.spelled(str(unit))
        for name in ("crs", "window"):
            if getattr(self, name) is not None:
                checked[name] = str(getattr(self, name))
        for name, value in checked.items():
            object.__setattr__(self, name, value)

        _check_choice("date order", self.date_order, ("dmy", "mdy"))
        _check_choice("decimal mark", self.decimal, (".", ","))
        if not isinstance(self.replay, bool):
            raise InputError(f"`replay` must be true or false, not {self.replay!r}.")
        try:
            "a".encode(self.encoding or "utf-8")
        except (LookupError, TypeError, ValueError):
            raise InputError(f"Unknown encoding {self.encoding!r}. Try cp1252 or utf-8.") from None


def _stops(stops: object) -> int | str | None:
    if isinstance(stops, str) and stops.isdecimal():
        stops = int(stops)
    if isinstance(stops, str | os.PathLike):
        return os.fspath(stops)
    return None if stops is None else whole_number("number of stops", stops, 2, MAX_STOPS)


def _check_choice(name: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise InputError(f"The {name} must be {' or '.join(map(repr, choices))}, not {value!r}.")
