"""How to read a user's network and demand. Light to import."""

import os
from dataclasses import dataclass

from ridepool.base.options import HasOptions, option
from ridepool.base.values import Choice, Kind, Number, Switch, Text, Whole, refusal
from ridepool.inputs.given_frame import GivenFrame, is_frame
from ridepool.inputs.units import LENGTH, MODEL_UNIT, SPEED, TIME, Quantity

STOPS_WITH_DEMAND = "demand"


@dataclass(frozen=True)
class Unit(Kind):
    placeholder = "UNIT"
    quantity: Quantity

    def parse(self, name: str, value: object) -> str:
        is_abstract = value == MODEL_UNIT and self.quantity is not SPEED
        unit = MODEL_UNIT if is_abstract else self.quantity.find(str(value))
        return unit or Choice(tuple(self.quantity.sizes)).parse(name, value)


class Stops(Kind):
    placeholder, annotation = "N|demand|FILE", "int | str | PathLike[str] | DataFrame"

    def parse(self, name: str, value: object) -> int | str | GivenFrame:
        if is_frame(value) or isinstance(value, GivenFrame):
            return value if isinstance(value, GivenFrame) else GivenFrame(name, value)
        if isinstance(value, os.PathLike) or (isinstance(value, str) and not value.isdecimal()):
            return os.fspath(value)
        return Whole(2, 1_000_000).parse(name, value)


class Encoding(Kind):
    placeholder = "NAME"

    def parse(self, name: str, value: object) -> str:
        try:
            "a".encode(str(value or "utf-8"))
        except (LookupError, ValueError):
            raise refusal(name, "an encoding such as cp1252 or utf-8", value) from None
        return str(value)


@dataclass(frozen=True, kw_only=True)
class TownOptions(HasOptions):
    """What a file doesn't say about itself, and which part of it to use.

    A unit given here overrides the one that the network's file or format states.
    """

    length_unit: str | None = option(
        Unit(LENGTH), "unit of the streets' lengths: m, km, ft, mi, or model for an abstract graph"
    )
    time_unit: str | None = option(Unit(TIME), "unit of the streets' travel times: s, min or h")
    speed_unit: str | None = option(Unit(SPEED), "unit of the streets' speeds: km/h, mph or m/s")
    default_speed: float = option(
        Number(highest=500), "km/h where a street has no time or speed", 30.0, placeholder="KMH"
    )
    crs: str | None = option(
        Text(), "system of the nodes' coordinates, such as EPSG:32632", placeholder="CRS"
    )
    stops: int | str | GivenFrame | None = option(
        Stops(), "where trips may start and end", default_text="every node"
    )
    max_snap: float = option(
        Number(), "drop points that lie farther from a street", 500.0, placeholder="METRES"
    )
    window: str | None = option(
        Text(), "the part of a trip list to use, such as 07:00-09:00", placeholder="FROM-TO"
    )
    replay: bool = option(Switch(), "serve a trip list once, at its own times", False)
    date_order: str | None = option(Choice(("dmy", "mdy")), "how to read a date such as 01/02/2024")
    decimal: str | None = option(Choice((".", ",")), "the decimal mark in a number such as 1,234")
    encoding: str | None = option(Encoding(), "of files that are not Unicode, such as cp1250")
