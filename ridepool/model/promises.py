"""What a service promises its riders, and how its vehicles behave. Light to import."""

from dataclasses import dataclass
from functools import partial

from ridepool.base.durations import Duration, format_duration
from ridepool.base.errors import InputError, named
from ridepool.base.options import HasOptions, option
from ridepool.base.values import Number, Place, Share, Switch, Whole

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

    def promised(self, *, real: bool) -> str:
        """In a sentence or two, for a report."""
        duration = partial(format_duration, real=real)
        words = (
            f"Nobody waits over {duration(self.max_wait)}, and everybody arrives within "
            f"{self.arrival_factor:g} times the direct time plus {duration(self.arrival_slack)} "
            "of asking."
        )
        if self.ride_limit:
            factor, slack = self.ride_limit
            parts = [f"{factor:g} times the direct time"] * bool(factor)
            parts += [duration(slack)] * bool(slack)
            words += f" No ride takes over {' plus '.join(parts)}."
        return words

    def standing(self, *, real: bool) -> str:
        """How long the vehicles stand still for riders, for a report."""
        stop = format_duration(self.stop_time, real=real)
        return f"A stop takes {stop}." if self.stop_time else "Stops take no time."

    def spare_time(self, direct: float) -> float:
        """What the latest arrival leaves a trip of this direct time for waiting and detours."""
        return self.arrival_slack + (self.arrival_factor - 1) * direct - self.stop_time


@dataclass(frozen=True)
class BookedPromises(Promises):
    """Of a service that also keeps each booking's own limits, and its time to board."""

    boarding_time: float = option(
        Duration(0, _LONGEST), "time that a booking takes to board, and again to alight", 0.0
    )
    wheelchair_share: float | None = option(
        Share(allows_zero=True),
        "share of bookings with a rider in a wheelchair, for demand without such a column",
    )
    wheelchair_time: float | None = option(
        Duration(0, _LONGEST, usually_minutes=True),
        "time that each wheelchair takes to board, and again to alight",
        default_text="the boarding time",
    )
    depot: str | None = option(
        Place(), "where the vehicles start and end their day: a node, a stop, or lon,lat"
    )
    booked_ahead: float | None = option(
        Share(allows_zero=True),
        "share of requests that are known before their day starts; the rest come at their wanted "
        "time",
        default_text="by the list's booking times",
    )
    effort: int | None = option(
        Whole(1, 100_000),
        "tries to improve the routes, for each booking",
        default_text="20 with lookahead; for route, 50 to 2,500 by the size of the day",
    )

    def promised(self, *, real: bool) -> str:
        words = super().promised(real=real).replace("of asking", "of the wanted time")
        return f"{words} A booking's own limits replace these."

    def standing(self, *, real: bool) -> str:
        words = super().standing(real=real)
        if self.boarding_time:
            boarding = f"Each booking takes {format_duration(self.boarding_time, real=real)}"
            words = (
                f"{words} " * bool(self.stop_time) + f"{boarding} to board, and again to alight."
            )
        if self.wheelchair_time is not None:
            words += f" A wheelchair takes {format_duration(self.wheelchair_time, real=real)}."
        return f"{words} A booking's own durations count where it has any."
