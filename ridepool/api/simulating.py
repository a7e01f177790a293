"""`ridepool.simulate`: one fleet, from plain values to its measurements."""

import os
import sys
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ridepool.api.keywords import open_and_log_notes, with_keywords
from ridepool.base.values import CAPACITY, FLEET_SIZE, REPLICATIONS, file_path
from ridepool.base.whole_files import written_whole
from ridepool.inputs.options import TownOptions
from ridepool.model.scenario import Scenario
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers import build_dispatcher, dispatcher_options
from ridepool.simulator.outcome import Outcome, combine
from ridepool.simulator.run import compile_kernels, run
from ridepool.simulator.setting import Setting
from ridepool.simulator.trip_export import TripWriter, check_replaceable

if TYPE_CHECKING:
    from pandas import DataFrame


@with_keywords(dispatcher_options, TownOptions.options)
def simulate(
    network: object,
    *,
    fleet_size: int,
    load: float | None = None,
    rate: float | None = None,
    capacity: int | str | None = None,
    demand: "str | os.PathLike[str] | DataFrame | None" = None,
    seed: int = 0,
    replications: int = 1,
    requests: int | None = None,
    start: Literal["ramp", "sudden", "steps"] = "ramp",
    time_series: bool = False,
    dispatcher: str = "no-delay",
    trips: str | os.PathLike[str] | None = None,
    progress: bool = False,
    **options: Any,
) -> Outcome:
    """Simulate one fleet and return its measurements, averaged over the replications.

    `network` is a model network's name, a street file, a NetworkX or igraph graph, a DataFrame
    of edges, a pair `(nodes, edges)` of them, or what `open_scenario` returns. `demand` is a file
    or a DataFrame; without it trips are uniform. Give the `load` x
    or the request `rate`, which is per hour on real streets and per time unit on model networks;
    a trip list brings its own. A `capacity` of None or "unlimited" sets no limit. `requests` is
    the length of the warm-up and of each measuring block. `trips` is a CSV file to write the
    measured trips to. The options of the `dispatcher` and of a town's files are:
    """
    replications = REPLICATIONS.parse("replications", replications)
    fleet_size = FLEET_SIZE.parse("fleet_size", fleet_size)
    protocol = Protocol(start, requests, bool(time_series))
    export = None if trips is None else file_path("trips", trips)
    if export is not None:
        check_replaceable(export)
    scenario = open_and_log_notes(network, demand, options)
    rules = build_dispatcher(scenario, dispatcher, options)
    load = scenario.offered_load(fleet_size, load, rate)
    setting = Setting(fleet_size, load, CAPACITY.parse("capacity", capacity), rules, protocol, seed)
    return _replicate(scenario, setting, replications, export, progress)


def _replicate(
    scenario: Scenario, setting: Setting, replications: int, trips: Path | None, progress: bool
) -> Outcome:
    from tqdm import tqdm

    expected = setting.course(scenario).requests
    outcomes = []
    with ExitStack() as stack:
        writer = None
        if trips is not None:
            writer = TripWriter(stack.enter_context(written_whole(trips)), scenario.network)
        if expected:
            compile_kernels([setting.dispatcher.name])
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
