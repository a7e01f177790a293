"""How to read a user's network and demand. Light to import."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from ridepool.base.options import HasOptions, option
from ridepool.base.values import Choice, Number, Switch, Text
from ridepool.inputs.condition import Condition, RowChoices
from ridepool.inputs.day_choice import ChosenDays, DayChoice
from ridepool.inputs.given_frame import GivenFrame
from ridepool.inputs.option_kinds import (
    AreaChoice,
    ColumnChoices,
    Encoding,
    FileOrFrame,
    NumberOrTable,
    PeriodLength,
    Stops,
    TimeZone,
    Unit,
)
from ridepool.inputs.units import LENGTH, SPEED, TIME

DEFAULT_SPEED = 30.0  # km/h
SPEED_FACTOR = NumberOrTable(0.01, 100)


@dataclass(frozen=True, kw_only=True)
class TownOptions(HasOptions):
    """What a file doesn't say about itself, and which part of it to use.

    A unit given here overrides the one that the network's file or format states.
    """

    # A routing takes each booking on its own date, where a simulation looks for the usual day.
    keeps_dates: ClassVar[bool] = False

    column: tuple[tuple[str, str], ...] | None = option(
        ColumnChoices(), "which column holds the origin, time, length, ...; ROLE=none for no column"
    )
    area: tuple[float, ...] | str | GivenFrame | None = option(
        AreaChoice(), "use only the streets and trips within these polygons, or this box"
    )
    service_area: tuple[float, ...] | str | GivenFrame | None = option(
        AreaChoice(),
        "where trips start and end, while vehicles may leave it. Also a GTFS-Flex feed",
    )
    mode: str | None = option(
        Text(),
        "whose streets to drive: psv for buses and shared taxis, or a mode that the links name",
        default_text="car",
        placeholder="NAME",
    )
    length_unit: str | None = option(
        Unit(LENGTH), "unit of the streets' lengths: m, km, ft, mi, or model for an abstract graph"
    )
    time_unit: str | None = option(Unit(TIME), "unit of the streets' travel times: s, min or h")
    speed_unit: str | None = option(Unit(SPEED), "unit of the streets' speeds: km/h, mph or m/s")
    default_speed: float | None = option(
        Number(highest=500),
        "km/h where a street has no time, speed or limit",
        default_text=f"by OpenStreetMap's road class, or else {DEFAULT_SPEED:g}",
        placeholder="KMH",
    )
    speed_factor: float | str | GivenFrame = option(
        SPEED_FACTOR,
        "multiplies all speeds: 0.8 makes trips 25% longer. With a period, also a table of "
        "time,factor",
        1.0,
    )
    posted_speeds: bool = option(
        Switch(), "drive OpenStreetMap's streets at their limits, without halts", False
    )
    crs: str | None = option(
        Text(), "system of the nodes' coordinates, such as EPSG:32632", placeholder="CRS"
    )
    stops: int | str | GivenFrame | None = option(
        Stops(), "where trips may start and end", default_text="every node"
    )
    zones: str | GivenFrame | None = option(
        FileOrFrame(), "polygons or centroids of the zones that the demand names"
    )
    max_snap: float = option(
        Number(), "drop points that lie farther from a street", 500.0, placeholder="METRES"
    )
    max_walk: float | None = option(
        Number(0),
        "a trip with an end that is farther from every stop is not served",
        placeholder="METRES",
    )
    window: str | None = option(
        Text(), "the part of a trip list to use, such as 07:00-09:00", placeholder="FROM-TO"
    )
    days: DayChoice | None = option(
        ChosenDays(), "the days of a trip list to use, such as mon-fri or 2024-03-05"
    )
    where: tuple[Condition, ...] | None = option(
        RowChoices(), "use only the demand's rows with these values; COLUMN!=A leaves rows out"
    )
    time_zone: str | None = option(
        TimeZone(), "the town's, for Unix times and those with an offset, such as Europe/Berlin"
    )
    replay: bool = option(Switch(), "serve a trip list once, at its own times", False)
    period: float | None = option(
        PeriodLength(),
        "let demand follow the time of day, and give results for periods of this length",
    )
    day_profile: str | GivenFrame | None = option(
        FileOrFrame(), "with a period, a table of time,share for a demand that has no times"
    )
    date_order: str | None = option(Choice(("dmy", "mdy")), "how to read a date such as 01/02/2024")
    decimal: str | None = option(Choice((".", ",")), "the decimal mark in a number such as 1,234")
    encoding: str | None = option(Encoding(), "of files that are not Unicode, such as cp1250")

    def files(self) -> dict[str, Path]:
        """The files that options name."""
        return {
            name: Path(getattr(self, name))
            for name, declared in self.options().items()
            if isinstance(declared.kind, FileOrFrame) and declared.kind.is_file(getattr(self, name))
        }
