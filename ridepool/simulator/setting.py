"""Everything but the scenario that decides the outcome of a run. Light to import."""

import json
import math
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, ClassVar, Literal

from ridepool.digests import digest_of
from ridepool.errors import InputError, did_you_mean

# Raise this with any change that moves the outcome of a seeded run.
MODEL_VERSION = 1

MAX_FLEET_SIZE = 100_000
MAX_CAPACITY = 100_000
MAX_LOAD = 1_000
MIN_REQUESTS = 100
MAX_REQUESTS = 1_000_000_000
MAX_REPLICATIONS = 10_000
MAX_DURATION = 1_000_000
MAX_FACTOR = 1_000
MAX_GROUP_SIZE = 100
STARTS = ("ramp", "sudden", "steps")


def whole_number(name: str, value: object, lowest: int, highest: int) -> int:
    """`value` as an int, or an InputError that names it and its limits."""
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole or not lowest <= int(value) <= highest:  # type: ignore[call-overload]
        raise InputError(
            f"The {name} must be a whole number from {lowest:,} to {highest:,}, not {value!r}."
        )
    return int(value)  # type: ignore[call-overload]


def positive_number(name: str, value: object, highest: float = math.inf) -> float:
    """`value` to 12 digits, so that 0.1 + 0.2 and 0.3 are one setting, or an InputError."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"The {name} must be a finite number above 0, not {value!r}.")
    if float(value) > highest:
        raise InputError(f"The {name} is {float(value):g}, past the limit of {highest:,g}.")
    return float(f"{float(value):.12g}")


@dataclass(frozen=True)
class NoDelay:
    """The paper's dispatcher: the earliest drop-off that delays nobody."""

    name: ClassVar[str] = "no-delay"


@dataclass(frozen=True)
class Detour:
    """Least added driving within limits on wait and arrival. Times are in the network's unit."""

    name: ClassVar[str] = "detour"

    max_wait: float
    arrival_factor: float  # latest arrival = request + factor * direct time + slack
    arrival_slack: float
    stop_time: float = 0.0
    rebalance: bool = False
    group_shares: tuple[float, ...] = (1.0,)  # shares of requests for 1, 2, … seats

    def __post_init__(self) -> None:
        if self.rebalance not in (True, False):
            raise InputError(f"rebalance must be true or false, not {self.rebalance!r}.")
        checked = {
            "max_wait": positive_number("longest wait", self.max_wait, MAX_DURATION),
            "arrival_factor": _number_within("arrival factor", self.arrival_factor, 1, MAX_FACTOR),
            "arrival_slack": _number_within("arrival slack", self.arrival_slack, 0, MAX_DURATION),
            "stop_time": _number_within("stop time", self.stop_time, 0, MAX_DURATION),
            "rebalance": bool(self.rebalance),
            "group_shares": _group_shares(self.group_shares),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)


def _number_within(name: str, value: object, lowest: int, highest: int) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not lowest <= value <= highest:  # type: ignore[operator]
        raise InputError(
            f"The {name} must be a number from {lowest} to {highest:,}, not {value!r}."
        )
    return positive_number(name, value) if value else 0.0


def _group_shares(weights: object) -> tuple[float, ...]:
    """Shares that sum to 1 and end with the largest group that occurs."""
    if isinstance(weights, str | Mapping | Set) or not isinstance(weights, Iterable):
        raise InputError(f"The group shares must be a list such as [80, 15, 5], not {weights!r}.")
    shares = [_number_within("share of a group size", weight, 0, 10**12) for weight in weights]
    while shares and not shares[-1]:
        shares.pop()
    if not 1 <= len(shares) <= MAX_GROUP_SIZE:
        raise InputError(f"The group shares need a share above 0, for 1 to {MAX_GROUP_SIZE} seats.")
    # Shares that were rounded here before must come back unchanged.
    total = 1.0 if math.isclose(sum(shares), 1) else sum(shares)
    return tuple(_number_within("group share", share / total, 0, 2) for share in shares)


Dispatcher = NoDelay | Detour


@dataclass(frozen=True)
class Protocol:
    """How a run starts and how long it lasts.

    `start` is `ramp` (5% to 100% of the load over half the warm-up), `sudden`, or `steps`
    (Fig. 2a's steps of 0.05). `requests` is the length of the warm-up and of each measuring
    block; None means the paper's 2,000 per vehicle and at least 100,000.
    """

    start: Literal["ramp", "sudden", "steps"] = "ramp"
    requests: int | None = None
    time_series: bool = False

    def __post_init__(self) -> None:
        if self.start not in STARTS:
            hint = did_you_mean(str(self.start), STARTS)
            raise InputError(f"Unknown start {self.start!r}. {hint}")
        if self.requests is not None:
            requests = whole_number("number of requests", self.requests, MIN_REQUESTS, MAX_REQUESTS)
            object.__setattr__(self, "requests", requests)

    def block_length(self, fleet_size: int) -> int:
        return self.requests or max(2_000 * fleet_size, 100_000)


@dataclass(frozen=True)
class Setting:
    """A fleet, its load and its rules. `capacity` None is unlimited."""

    fleet_size: int
    load: float
    capacity: int | None = None
    dispatcher: Dispatcher = field(default_factory=NoDelay)
    protocol: Protocol = field(default_factory=Protocol)
    seed: int = 0

    def __post_init__(self) -> None:
        checked: dict[str, float] = {
            "fleet_size": whole_number("fleet size", self.fleet_size, 1, MAX_FLEET_SIZE),
            "load": positive_number("load", self.load, MAX_LOAD),
            "seed": whole_number("seed", self.seed, 0, 2**63 - 1),
        }
        if self.capacity is not None:
            checked["capacity"] = whole_number("capacity", self.capacity, 1, MAX_CAPACITY)
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def beyond_seats(self) -> bool:
        """Whether x ≥ θ: more is requested than the fleet could carry with every seat taken."""
        return self.capacity is not None and self.load >= self.capacity

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON, which `from_dict` reads back."""
        return {
            **vars(self),
            "dispatcher": {"name": self.dispatcher.name, **vars(self.dispatcher)},
            "protocol": dict(vars(self.protocol)),
        }

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Setting":
        options = dict(values["dispatcher"])
        dispatcher = Detour(**options) if options.pop("name") == Detour.name else NoDelay()
        protocol = Protocol(**values["protocol"])
        return cls(**{**values, "dispatcher": dispatcher, "protocol": protocol})

    def digest(self, scenario_digest: str) -> str:
        """Identifies this setting in a scenario. With a replication number, it identifies a run."""
        return digest_of(MODEL_VERSION, scenario_digest, json.dumps(self.to_dict(), sort_keys=True))
