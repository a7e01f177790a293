"""`ridepool.simulate`: one fleet, from plain values to its measurements."""

import os
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Literal

from ridepool.errors import InputError
from ridepool.scenario import Scenario, open_and_tell
from ridepool.simulator.cost import expected_requests
from ridepool.simulator.detour.options import build_dispatcher
from ridepool.simulator.outcome import Outcome, combine
from ridepool.simulator.run import compile_kernels, run
from ridepool.simulator.setting import (
    MAX_FLEET_SIZE,
    MAX_REPLICATIONS,
    Protocol,
    Setting,
    positive_number,
    whole_number,
)
from ridepool.trip_export import TripWriter, check_replaceable
from ridepool.user_values import file_path, seats
from ridepool.whole_files import written_whole


def simulate(
    network: object,
    *,
    fleet_size: int,
    load: float | None = None,
    rate: float | None = None,
    capacity: int | str | None = None,
    demand: str | os.PathLike[str] | None = None,
    seed: int = 0,
    replications: int = 1,
    requests: int | None = None,
    start: Literal["ramp", "sudden", "steps"] = "ramp",
    time_series: bool = False,
    dispatcher: str = "no-delay",
    max_wait: float | str | None = None,
    arrival_factor: float | None = None,
    arrival_slack: float | str | None = None,
    stop_time: float | str | None = None,
    rebalance: bool | None = None,
    group_shares: Sequence[float] | None = None,
    trips: str | os.PathLike[str] | None = None,
    progress: bool = False,
) -> Outcome:
    """Simulate one fleet and return its measurements, averaged over the replications.

    `network` is a model network's name, a street file, a NetworkX or igraph graph, or what
    `open_scenario` returns. `demand` is a file; without it trips are uniform. Give the `load` x
    or the request `rate`, which is per hour on real streets and per time unit on model networks;
    a trip list brings its own. A `capacity` of None or "unlimited" sets no limit. `requests` is
    the length of the warm-up and of each measuring block. The options from `max_wait` to
    `group_shares` belong to `dispatcher="detour"`. `trips` is a CSV file to write the measured
    trips to. For a town's units, stops or time window, open it with `open_scenario` first.
    """
    replications = whole_number("number of replications", replications, 1, MAX_REPLICATIONS)
    fleet_size = whole_number("fleet size", fleet_size, 1, MAX_FLEET_SIZE)
    protocol = Protocol(start, requests, bool(time_series))
    export = None if trips is None else file_path("trips", trips)
    if export is not None:
        check_replaceable(export)
    scenario = open_and_tell(network, demand)
    rules = build_dispatcher(
        scenario,
        dispatcher,
        max_wait=max_wait,
        arrival_factor=arrival_factor,
        arrival_slack=arrival_slack,
        stop_time=stop_time,
        rebalance=rebalance,
        group_shares=group_shares,
    )
    load = _load(scenario, fleet_size, load, rate)
    setting = Setting(fleet_size, load, seats(capacity), rules, protocol, seed)
    return _replicate(scenario, setting, replications, export, progress)


def _load(scenario: Scenario, fleet_size: int, load: float | None, rate: float | None) -> float:
    if load is not None and rate is not None:
        raise InputError("Give the load or the rate, not both.")
    if scenario.demand.replay is not None and (load is not None or rate is not None):
        raise InputError("A replayed trip list has its own times, so give no load or rate.")
    if load is not None:
        return load
    rate = scenario.demand.rate if rate is None else rate
    if rate is None:
        raise InputError("Give the load or the request rate.")
    return scenario.load_at(positive_number("rate", rate), fleet_size)


def _replicate(
    scenario: Scenario,
    setting: Setting,
    replications: int,
    trips: Path | None,
    progress: bool,
) -> Outcome:
    from tqdm import tqdm

    expected = expected_requests(scenario, setting)
    outcomes = []
    with ExitStack() as stack:
        writer = None
        if trips is not None:
            writer = TripWriter(stack.enter_context(written_whole(trips)), scenario.network)
        if expected:
            compile_kernels([setting.dispatcher])
        bar = stack.enter_context(
            tqdm(
                total=expected * replications,
                unit=" requests",
                unit_scale=True,
                delay=2,
                leave=False,
                disable=not (progress and sys.stderr.isatty()),
            )
        )
        for replication in range(replications):
            on_trips = None if writer is None else partial(writer.write, replication)
            outcomes.append(run(scenario, setting, replication, bar.update, on_trips))
    return combine(outcomes)
