"""What a service promises its riders, and how its vehicles behave. Light to import."""

from dataclasses import dataclass

from ridepool.base.durations import Duration
from ridepool.base.errors import InputError, named
from ridepool.base.options import HasOptions, option
from ridepool.base.values import Number, Switch, Weights

DEFAULT_WAIT, ARRIVAL_FACTOR = 600, 1.5  # seconds on real streets, and the default factor
_LONGEST = 1_000_000


@dataclass(frozen=True)
class Promises(HasOptions):
    """Times are in the network's unit."""

    max_wait: float = option(
        Duration(highest=_LONGEST, usually_minutes=True),
        "longest wait",
        default_text="10min, or two mean trips on a model network",
        find_default=lambda scenario, _: (
            DEFAULT_WAIT if scenario.network.real else 2 * scenario.mean_trip
        ),
    )
    arrival_factor: float = option(
        Number(1, 1_000),
        "riders arrive within this many times the direct time, plus the slack",
        ARRIVAL_FACTOR,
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
    ride_factor: float | None = option(
        Number(0, 1_000),
        "a ride lasts at most this many times the direct time, plus the ride slack; with 0, the "
        "slack is the longest ride",
        default_text="no limit; 1 if only the slack is given",
        placeholder="F",
    )
    ride_slack: float | None = option(
        Duration(0, _LONGEST),
        "the slack in the longest ride, which includes the stop for boarding",
        default_text="no limit; 0 if only the factor is given",
    )
    measure_p_delay: bool = option(
        Switch(), "measure p_delay by a second search, as no-delay always does", False
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        factor, slack = self.ride_limit or (2, 0)
        if (factor == 1 and slack < self.stop_time) or (factor < 1 and slack <= self.stop_time):
            raise InputError(
                f"No ride can keep that limit, because a ride includes the stop for boarding. "
                f"Raise {named('ride_factor')}, or {named('ride_slack')} above the stop time."
            )

    @property
    def ride_limit(self) -> tuple[float, float] | None:
        """The factor and the slack."""
        if self.ride_factor is None and self.ride_slack is None:
            return None
        return 1 if self.ride_factor is None else self.ride_factor, self.ride_slack or 0

    def spare_time(self, direct: float) -> float:
        """What the latest arrival leaves a trip of this direct time for waiting and detours."""
        return self.arrival_slack + (self.arrival_factor - 1) * direct - self.stop_time
