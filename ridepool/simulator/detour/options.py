"""A dispatcher from the values that users type, in Python, a config or flags. Light to import."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ridepool.durations import parse_duration
from ridepool.errors import InputError, did_you_mean
from ridepool.simulator.setting import Detour, Dispatcher, NoDelay

if TYPE_CHECKING:
    from ridepool.scenario import Scenario

DISPATCHERS = (NoDelay.name, Detour.name)
DETOUR_OPTIONS = (
    "max_wait",
    "arrival_factor",
    "arrival_slack",
    "stop_time",
    "rebalance",
    "group_shares",
)
DEFAULT_WAIT_SECONDS = 600
DEFAULT_WAIT_IN_MEAN_TRIPS = 2
DEFAULT_ARRIVAL_FACTOR = 1.5


def build_dispatcher(
    scenario: "Scenario",
    name: str = NoDelay.name,
    *,
    max_wait: float | str | None = None,
    arrival_factor: float | None = None,
    arrival_slack: float | str | None = None,
    stop_time: float | str | None = None,
    rebalance: bool | None = None,
    group_shares: Sequence[float] | None = None,
) -> Dispatcher:
    """The dispatcher called `name`. Only `detour` takes options, and None means the default.

    Durations are numbers in the network's time unit or, on real streets, text such as "5min".
    By default the longest wait is 10 minutes (two mean trips on a model network), the latest
    arrival is 1.5 times the direct time plus the longest wait, stops take no time, idle
    vehicles stay where they are, and everyone travels alone.
    """
    if name not in DISPATCHERS:
        raise InputError(f"Unknown dispatcher {name!r}. {did_you_mean(str(name), DISPATCHERS)}")
    if name == NoDelay.name:
        values = (max_wait, arrival_factor, arrival_slack, stop_time, rebalance, group_shares)
        for option, value in zip(DETOUR_OPTIONS, values, strict=True):
            if value is not None and value is not False:
                raise InputError(f"{option} applies only to the detour dispatcher, not to {name}.")
        return NoDelay()

    real = scenario.network.real

    def duration(label: str, value: float | str | None, default: float) -> float:
        return default if value is None else parse_duration(label, value, real=real)

    usual_wait = DEFAULT_WAIT_SECONDS if real else DEFAULT_WAIT_IN_MEAN_TRIPS * scenario.mean_trip
    longest_wait = duration("longest wait", max_wait, usual_wait)
    return Detour(
        max_wait=longest_wait,
        arrival_factor=DEFAULT_ARRIVAL_FACTOR if arrival_factor is None else arrival_factor,
        arrival_slack=duration("arrival slack", arrival_slack, longest_wait),
        stop_time=duration("stop time", stop_time, 0),
        rebalance=False if rebalance is None else rebalance,
        group_shares=(1.0,) if group_shares is None else group_shares,  # type: ignore[arg-type]
    )
