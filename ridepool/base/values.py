"""The kinds of value that users give. Each has one parser, for flags, configs and Python alike."""

import math
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any, ClassVar

from ridepool.base.errors import InputError, did_you_mean, named, quoted


class Kind(ABC):
    placeholder: ClassVar[str] = "X"  # for the value, in `--help`
    annotation: ClassVar[str] = "str"  # what Python callers may pass

    @abstractmethod
    def parse(self, name: str, value: object) -> Any:
        """The value in its one canonical form, or an InputError about the option `name`."""

    def is_one_value(self, items: list[object]) -> bool:
        """Whether such a list in a sweep is a single value, and no axis."""
        return False


def refusal(name: str, expected: str, value: object) -> InputError:
    return InputError(f"{named(name)} must be {expected}, not {quoted(value)}.")


def as_number(value: object) -> float:
    """A number, or one written as text. Anything else is NaN, which fails every comparison."""
    with suppress(ValueError, OverflowError):
        if isinstance(value, Real | str) and not isinstance(value, bool):
            return float(value)
    return math.nan


@dataclass(frozen=True)
class Whole(Kind):
    placeholder, annotation = "N", "int"
    lowest: int
    highest: int

    def parse(self, name: str, value: object) -> int:
        if as_number(value).is_integer():
            exact = isinstance(value, Integral) or str(value).isdecimal()  # floats round large ones
            number = int(str(value)) if exact else int(as_number(value))
            if self.lowest <= number <= self.highest:
                return number
        raise refusal(name, self.expected(), value)

    def expected(self) -> str:
        return f"a whole number from {self.lowest:,} to {self.highest:,}"


class Capacity(Whole):
    """Seats, or None for no limit."""

    def parse(self, name: str, value: object) -> int | None:  # type: ignore[override]
        unlimited = str(value).strip().lower() in ("unlimited", "inf", "∞")
        return None if value is None or unlimited else super().parse(name, value)

    def expected(self) -> str:
        return f"{super().expected()}, or 'unlimited'"


@dataclass(frozen=True)
class Number(Kind):
    """Above 0, unless `lowest` is given. Rounded, so that 0.1 + 0.2 and 0.3 are one setting."""

    annotation = "float"
    lowest: float | None = None
    highest: float = math.inf

    def parse(self, name: str, value: object) -> float:
        number = as_number(value)
        if not (number > 0 if self.lowest is None else number >= self.lowest) or math.isinf(number):
            least = "above 0" if self.lowest is None else f"of {self.lowest:g} or more"
            raise refusal(name, f"a finite number {least}", value)
        number = float(f"{number:.12g}") or 0.0
        if number > self.highest:
            limit = f"past the limit of {self.highest:,.15g}"
            raise InputError(f"{named(name)} is {number:,.15g}, {limit}.")
        return number


@dataclass(frozen=True)
class Share(Kind):
    """Above 0 and at most 1, from 0.95, "0.95", "0,95" or "95%"."""

    placeholder, annotation = "SHARE", "float | str"
    allows_zero: bool = False

    def parse(self, name: str, value: object) -> float:
        number = as_number(value)
        if isinstance(value, str):
            text = value.strip().replace(",", ".")
            number = as_number(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        if not (0 < number <= 1 or (number == 0 and self.allows_zero)):
            raise refusal(name, "between 0 and 1, written as 0.95 or 95%", value)
        return Number(0).parse(name, number)


@dataclass(frozen=True)
class Weights(Kind):
    """A list on any scale, as shares that sum to 1 and end with the last that is not 0."""

    placeholder, annotation = "S1,S2,...", "Sequence[float] | str"
    longest: int

    def is_one_value(self, items: list[object]) -> bool:
        return not any(isinstance(item, list) or "," in str(item) for item in items)

    def parse(self, name: str, value: object) -> tuple[float, ...]:
        items = value.split(",") if isinstance(value, str) else value
        if isinstance(items, Mapping | Set) or not isinstance(items, Iterable):
            raise refusal(name, "a list such as [80, 15, 5]", value)
        weights = [Number(0, 1e12).parse(name, item) for item in items]
        while weights and not weights[-1]:
            weights.pop()
        if not 1 <= len(weights) <= self.longest:
            raise refusal(name, f"a list of 1 to {self.longest} shares, one of them above 0", value)
        # Shares that were rounded here before must come back unchanged.
        total = 1.0 if math.isclose(sum(weights), 1) else sum(weights)
        return tuple(Number(0).parse(name, weight / total) for weight in weights)


class SharesBySize(Kind):
    """Seats with a weight on any scale, as text with percentages, such as `2=50,6=50`."""

    placeholder, annotation = "SEATS=S,...", "Mapping[int, float] | str"

    def is_one_value(self, items: list[object]) -> bool:
        """As YAML reads [2=50, 6=50]."""
        return len(items) > 1 and all(isinstance(at, str) and at.count("=") == 1 for at in items)

    def parse(self, name: str, value: object) -> str:
        text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        pairs: list[Any] = [part.strip(" %").split("=") for part in text.split(",")]
        pairs = list(value.items()) if isinstance(value, Mapping) else pairs
        try:
            weights = {Whole(1, CAPACITY.highest).parse(name, n): share for n, share in pairs}
            weights = {n: Number(0, 1e12).parse(name, weights[n]) for n in sorted(weights)}
        except (InputError, ValueError):
            weights = {}
        if not (total := sum(weights.values())) or len(weights) < len(pairs):
            raise refusal(name, "different numbers of seats with shares, such as 2=50,6=50", value)
        # Shares that were rounded here before must come back unchanged.
        total = 100 if math.isclose(total, 100, rel_tol=1e-5) else total
        return ",".join(f"{n}={100 * share / total:.6g}" for n, share in weights.items() if share)

    @staticmethod
    def shares(parsed: str) -> dict[int, float]:
        pairs = (part.split("=") for part in parsed.split(","))
        return {int(seats): float(percent) / 100 for seats, percent in pairs}


class Switch(Kind):
    placeholder, annotation = "", "bool"

    def parse(self, name: str, value: object) -> bool:
        word = str(value).lower().removesuffix(".0")
        is_on = word in ("true", "t", "yes", "y", "on", "1")
        if not is_on and word not in ("false", "f", "no", "n", "off", "0"):
            raise refusal(name, "true or false", value)
        return is_on


@dataclass(frozen=True)
class Choice(Kind):
    words: tuple[str, ...]

    def parse(self, name: str, value: object) -> Any:
        if not isinstance(value, str) or value not in self.words:
            hint = did_you_mean(value, self.words)
            raise InputError(f"{named(name)} cannot be {quoted(value)}. {hint}")
        return value


class Text(Kind):
    def parse(self, name: str, value: object) -> str:
        if isinstance(value, bool | list | dict):
            raise refusal(name, "one piece of text", value)
        return str(value)


def file_path(name: str, value: object) -> Path:
    """`value` as a path. No shell has expanded a `~` that was typed in Python."""
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"`{name}` must be a file's path, not of type {type(value).__name__}.")
    return Path(os.path.expanduser(value))  # noqa: PTH111, which would raise for `~unknown`


class Place(Kind):
    placeholder, annotation = "PLACE", "str | int | tuple[float, float]"

    def parse(self, name: str, value: object) -> str:
        parts = value if isinstance(value, list | tuple) else [value]
        are_plain = all(isinstance(each, str | Real) for each in parts)
        if not (are_plain and len(parts) in (1, 2) and (text := ",".join(map(str, parts)).strip())):
            raise refusal(name, "a node, a stop, or lon,lat", value)
        return text


FLEET_SIZE = Whole(1, 100_000)
CAPACITY = Capacity(1, 100_000)
LOAD = Number(highest=1_000)
RATE = Number()
START = Choice(("ramp", "sudden", "steps", "overload"))
ARRIVALS = Choice(("regular", "exponential"))  # of vehicles at a node, in queueing theory
METHOD = Choice(("mean-field", "unlimited-run"))  # of predicting p_delay
REQUESTS = Whole(100, 1_000_000_000)
REPLICATIONS = Whole(1, 10_000)
SEED = Whole(0, 2**63 - 1)


def page_path(name: str, value: object) -> Path:
    if (path := file_path(name, value)).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"A {name}'s name must end in .html, unlike {quoted(str(path))}.")
    return path


def usable_cores(cores: object = None) -> int:
    """As many as asked for, or else all that this process may use: a cluster job gets a few."""
    if cores is not None:
        return Whole(1, 4_096).parse("cores", cores)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
