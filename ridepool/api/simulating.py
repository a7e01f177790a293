"""`ridepool.simulate`: one fleet, from plain values to its measurements."""

import logging
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from ridepool.api.keywords import log_notes, open_with_keywords, with_keywords
from ridepool.api.run_tables import RunTables
from ridepool.base.errors import InputError, counted, listed, named
from ridepool.base.money import FleetPrices
from ridepool.base.values import CAPACITY, FLEET_SIZE, REPLICATIONS, page_path
from ridepool.inputs.options import TownOptions
from ridepool.model.scenario import Scenario
from ridepool.model.vehicle_table import VehicleTable
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.ignored_columns import warned
from ridepool.simulator.dispatchers.registry import build_dispatcher, dispatcher_options
from ridepool.simulator.measuring.outcome import Outcome, combine
from ridepool.simulator.rosters import given_fleet
from ridepool.simulator.run import compile_kernels, run
from ridepool.simulator.setting import Setting

if TYPE_CHECKING:
    from pandas import DataFrame


@with_keywords(FleetPrices.options, dispatcher_options, TownOptions.options)
def simulate(
    network: object,
    *,
    fleet_size: int | None = None,
    fleet_schedule: "str | os.PathLike[str] | DataFrame | Iterable[Any] | None" = None,
    vehicles: "str | os.PathLike[str] | DataFrame | Iterable[Any] | None" = None,
    load: float | None = None,
    rate: float | None = None,
    capacity: int | str | None = None,
    demand: "str | os.PathLike[str] | DataFrame | Sequence[Any] | None" = None,
    seed: int = 0,
    replications: int = 1,
    requests: int | None = None,
    start: Literal["ramp", "sudden", "steps", "overload"] = "ramp",
    time_series: bool = False,
    dispatcher: str | Callable[..., Any] = "no-delay",
    trips: str | os.PathLike[str] | bool | None = None,
    routes: str | os.PathLike[str] | bool | None = None,
    report: str | os.PathLike[str] | None = None,
    progress: bool = False,
    **options: Any,
) -> Outcome:
    """Simulate one fleet and return its measurements, averaged over the replications.

    `network` is a model network's name, a street file, a NetworkX or igraph graph, a DataFrame
    of edges, a pair `(nodes, edges)` of them, or what `open_scenario` returns. `demand` is a file
    or a DataFrame, or a list of them that is read as one; without it trips are uniform. Give the
    `load` x or the request `rate`, which is per hour on real streets and per time unit on model
    networks; a trip list brings its own.
    A `capacity` of None or "unlimited" sets no limit. `requests` is the length of the warm-up and
    of each measuring block. `trips` is a CSV file to write the measured trips to, or True for a
    DataFrame in the outcome's `trips`. `routes` does the same for every visit of every vehicle,
    and its file may also be a GeoJSON. With a `period`, the outcome has `periods`, and a
    `fleet_schedule` of times and vehicles may replace the `fleet_size`. So may `vehicles`, a
    table with their seats, wheelchair places, depots, shifts and breaks. The `dispatcher` is a
    name, a function that chooses one of a request's offers, or "file.py:function". `report` is
    an HTML file to write, with a replay. The prices, and the options of the dispatcher and of a
    town's files, are:
    """
    replications = REPLICATIONS.parse("replications", replications)
    fleet = read_fleet(
        options, fleet_size=fleet_size, fleet_schedule=fleet_schedule, vehicles=vehicles
    )
    protocol = Protocol(start, requests, bool(time_series))
    tables = RunTables(trips=trips, routes=routes)
    scenario = open_with_keywords(network, demand, options)
    page = None if report is None else page_path("report", report)
    typed = {name: options.pop(name, None) for name in FleetPrices.options()}
    costs = FleetPrices.on(scenario, typed | {"vehicles": fleet})
    rules = build_dispatcher(scenario, dispatcher, options)
    roster, notes = given_fleet(
        scenario, rules, fleet, CAPACITY.parse("capacity", capacity), costs.prices
    )
    log_notes([scenario := warned(scenario, rules, notes)], network)
    load = scenario.offered_load(roster.fleet_size, load, rate)
    setting = Setting.of(roster, load, rules, protocol, seed)
    _note_few_days(scenario, setting, replications)
    if page is None and not costs.prices:
        with tables.opened(scenario, roster, setting):
            return tables.added_to(
                combine(_replicate(scenario, setting, replications, tables, progress))
            )

    from ridepool.api.given_fleets import presented, question_for  # slow to import

    question = question_for(scenario, setting, costs)
    with tables.opened(scenario, roster, setting):
        runs = _replicate(scenario, setting, replications, tables, progress)
    return presented(question, runs, page, tables)


def read_fleet(options: Mapping[str, Any], **ways: object) -> VehicleTable | int:
    """From the one of these options that a user gives."""
    given = [(name, value) for name, value in ways.items() if value is not None]
    if len(given) != 1:
        raise InputError(f"Give either {listed([*map(named, ways)], 'or')}.")
    [(name, value)] = given
    if name == "fleet_size":
        return FLEET_SIZE.parse(name, value)

    from ridepool.inputs.vehicles import read_vehicles  # the readers are slow to import

    return read_vehicles(value, name, options)


def _note_few_days(scenario: Scenario, setting: Setting, replications: int) -> None:
    if day := scenario.day:
        rate = scenario.rate_at(setting.load, setting.fleet_size)
        drawn = day.day_count(rate, setting.protocol.requests) * replications
        if drawn < len(day.expected):
            logging.getLogger("ridepool").warning(
                "note: This simulates %s, picked at random to be like some of the list's %s. "
                "More %s give a mean day.",
                counted(drawn, "day"),
                len(day.expected),
                named("replications"),
            )


def _replicate(
    scenario: Scenario, setting: Setting, replications: int, tables: RunTables, progress: bool
) -> list[Outcome]:
    from tqdm import tqdm

    if total := setting.course(scenario).requests * replications:
        compile_kernels([setting.dispatcher.name])
    hidden = None if progress else True  # None: unless on a terminal
    with tqdm(
        total=total, unit=" requests", unit_scale=True, delay=2, leave=False, disable=hidden
    ) as bar:
        numbers = range(replications)
        return [run(scenario, setting, n, bar.update, **tables.sinks(n)) for n in numbers]
