"""The kinds of value that a town's options take. Light to import."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ridepool.base.clock import DAY
from ridepool.base.durations import Duration
from ridepool.base.errors import InputError, did_you_mean, named, quoted
from ridepool.base.values import Choice, Kind, Number, Whole, as_number, refusal
from ridepool.inputs.given_frame import GivenFrame, is_frame
from ridepool.inputs.units import MODEL_UNIT, SPEED, Quantity

SHORTEST_PERIOD = 300  # seconds, which makes at most 288 periods
STOPS_WITH_DEMAND = "demand"
NO_COLUMN = ("", "none", "-")  # as the name in `--column ROLE=NAME`


@dataclass(frozen=True)
class Unit(Kind):
    placeholder = "UNIT"
    quantity: Quantity

    def parse(self, name: str, value: object) -> str:
        is_abstract = value == MODEL_UNIT and self.quantity is not SPEED
        unit = MODEL_UNIT if is_abstract else self.quantity.find(str(value))
        return unit or Choice(tuple(self.quantity.sizes)).parse(name, value)


class FileOrFrame(Kind):
    placeholder, annotation = "FILE", "str | PathLike[str] | DataFrame"

    def parse(self, name: str, value: object) -> Any:
        if is_frame(value) or isinstance(value, GivenFrame):
            return value if isinstance(value, GivenFrame) else GivenFrame(name, value)
        if not isinstance(value, str | os.PathLike):
            raise refusal(name, "a file's path", value)
        return os.fspath(value)

    def is_file(self, parsed: object) -> bool:
        return isinstance(parsed, str)


class NumberOrTable(Number, FileOrFrame):
    placeholder, annotation = "F|FILE", f"float | {FileOrFrame.annotation}"

    def parse(self, name: str, value: object) -> Any:
        is_named = isinstance(value, str) and re.search("[a-z]", value.lower())
        is_table = isinstance(value, os.PathLike | GivenFrame) or is_frame(value)
        if is_table or (is_named and math.isnan(as_number(value))):
            return FileOrFrame.parse(self, name, value)
        return Number.parse(self, name, value)


class PeriodLength(Duration):
    def parse(self, name: str, value: object) -> float:
        seconds = super().parse(name, value)
        if not SHORTEST_PERIOD <= seconds <= DAY or seconds % 60:
            raise refusal(name, "whole minutes from 5min to 24h, such as 1h", value)
        return seconds


class Stops(FileOrFrame):
    placeholder, annotation = "N|demand|FILE", f"int | {FileOrFrame.annotation}"

    def parse(self, name: str, value: object) -> Any:
        is_named = isinstance(value, str) and not value.isdecimal()
        if is_named or isinstance(value, os.PathLike | GivenFrame) or is_frame(value):
            return super().parse(name, value)
        return Whole(2, 1_000_000).parse(name, value)

    def is_file(self, parsed: object) -> bool:
        return isinstance(parsed, str) and parsed != STOPS_WITH_DEMAND


class AreaChoice(FileOrFrame):
    placeholder, annotation = "FILE|W,S,E,N", f"Sequence[float] | {FileOrFrame.annotation}"

    def parse(self, name: str, value: object) -> Any:
        parts = re.split(r"[,; ]+", value.strip(" []()")) if isinstance(value, str) else value
        parts = parts.tolist() if hasattr(parts, "tolist") and not is_frame(parts) else parts
        box = tuple(map(as_number, parts)) if isinstance(parts, list | tuple) else ()
        if not box or (isinstance(value, str) and any(map(math.isnan, box))):
            return super().parse(name, value)
        if not (len(box) == 4 and box[0] < box[2] and box[1] < box[3] and math.isfinite(sum(box))):
            raise refusal(name, "a file, or a box as west,south,east,north", value)
        return box

    def is_one_value(self, items: list[object]) -> bool:
        return not any(math.isnan(as_number(item)) for item in items)


class ColumnChoices(Kind):
    placeholder, annotation = "ROLE=NAME", "Mapping[str, str] | Sequence[str] | str"
    repeats = True

    def parse(self, name: str, value: object) -> tuple[tuple[str, str], ...] | None:
        items = value.items() if isinstance(value, Mapping) else value
        choices: dict[str, str] = {}
        for item in items if isinstance(value, Mapping | list | tuple) else [value]:  # type: ignore[attr-defined]
            pair = item.split("=", 1) if isinstance(item, str) else item
            if not isinstance(pair, list | tuple) or len(pair) != 2:
                raise refusal(name, "a role and a column's name, as in time=pickup_at", item)
            role, column = re.sub("[- ]", "_", str(pair[0]).strip().lower()), str(pair[1]).strip()
            if choices.setdefault(role, column) != column:
                raise InputError(f"{named(name)} names two columns for {quoted(role)}.")
        return tuple(sorted(choices.items())) or None

    def is_one_value(self, items: list[object]) -> bool:
        return all(isinstance(item, str) for item in items)


class TimeZone(Kind):
    placeholder = "NAME"

    def parse(self, name: str, value: object) -> str:
        from zoneinfo import available_timezones

        zones = {zone.lower(): zone for zone in available_timezones()}
        key = str(value).strip().lower().replace(" ", "_")
        if key not in zones:
            by_city = [zone for lower, zone in sorted(zones.items()) if lower.endswith(f"/{key}")]
            hint = did_you_mean(by_city[0] if by_city else key, zones.values())
            hint = hint if hint.endswith("?") else "Give one such as America/New_York."
            raise InputError(f"{named(name)} {quoted(value)} is no time zone. {hint}")
        return zones[key]


class Encoding(Kind):
    placeholder = "NAME"

    def parse(self, name: str, value: object) -> str:
        try:
            "a".encode(str(value or "utf-8"))
        except (LookupError, ValueError):
            raise refusal(name, "an encoding such as cp1252 or utf-8", value) from None
        return str(value)
