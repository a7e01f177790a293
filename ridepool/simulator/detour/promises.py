"""What the detour dispatcher promises its riders, and how its vehicles behave. Light to import."""

from dataclasses import dataclass

from ridepool.base.durations import Duration
from ridepool.base.options import HasOptions, option
from ridepool.base.values import Number, Switch, Weights

_LONGEST = 1_000_000


@dataclass(frozen=True)
class Promises(HasOptions):
    """Times are in the network's unit."""

    max_wait: float = option(
        Duration(highest=_LONGEST, usually_minutes=True),
        "longest wait",
        default_text="10min, or two mean trips on a model network",
        find_default=lambda scenario, _: 600 if scenario.network.real else 2 * scenario.mean_trip,
    )
    arrival_factor: float = option(
        Number(1, 1_000),
        "riders arrive within this many times the direct time, plus the slack",
        1.5,
        placeholder="F",
    )
    arrival_slack: float = option(
        Duration(0, _LONGEST, usually_minutes=True),
        "the slack in the latest arrival",
        default_text="the longest wait",
        find_default=lambda _, earlier: earlier["max_wait"],
    )
    stop_time: float = option(Duration(0, _LONGEST), "time spent at a stop", 0.0)
    rebalance: bool = option(Switch(), "send idle vehicles to where they are missing", False)
    group_shares: tuple[float, ...] = option(
        Weights(longest=100),
        "shares of requests for 1, 2, ... seats, such as 80,15,5",
        (1.0,),
        default_text="all for one seat",
    )
