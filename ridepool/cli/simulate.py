"""`ridepool simulate`: one fleet."""

import argparse
import sys

from ridepool.api.simulating import read_fleet, simulate
from ridepool.base.clock import clock_text
from ridepool.base.errors import NotWritten
from ridepool.base.html_tables import readable
from ridepool.base.money import FleetPrices
from ridepool.base.values import CAPACITY, START
from ridepool.cli.declared_options import add_dispatcher_arguments, add_flags, dispatcher_from
from ridepool.cli.output import add_json_argument, aligned, print_record
from ridepool.cli.scenario_options import add_scenario_arguments, scenario_from, with_notes_shown
from ridepool.model.scenario import Scenario
from ridepool.simulator.dispatchers.ignored_columns import warned
from ridepool.simulator.interface import Dispatcher
from ridepool.simulator.measuring.outcome import OVERLOAD_EFFICIENCY, Outcome, Period
from ridepool.simulator.rosters import given_fleet

PASSED_ON = "load rate seed replications requests start time_series trips routes report"
ADVICE = {
    "overloaded": "The fleet cannot keep up with the requests. Add vehicles or seats.",
    "unsettled": "The backlog was still changing at the end. Try a larger --requests.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: ridepool simulate --network torus_25 --fleet 50 --load 3 --capacity 8"
    add = parser.add_argument
    add("--fleet", metavar="B", help="vehicles")
    add("--fleet-schedule", metavar="FILE", help="with --period, a table of time,vehicles instead")
    add("--vehicles", metavar="FILE", help="or a table of vehicles, with seats, depots and shifts")
    add("--load", metavar="X", help="driving time requested over the fleet's time")
    add("--rate", metavar="R", help="requests per hour, or per model time unit")
    add("--capacity", metavar="N", help="seats (default: unlimited)")
    add("--seed", default=0, metavar="S", help="(default: 0)")
    add("--replications", default=1, metavar="R", help="independent runs to average")
    add("--requests", metavar="N", help="length of the warm-up and of each block")
    add(
        "--start", default="ramp", metavar="|".join(START.words), help="of the load (default: ramp)"
    )
    add("--time-series", action="store_true", help="also give the backlog over time")
    add("--trips", metavar="FILE", help="write the measured trips as CSV")
    add("--routes", metavar="FILE", help="write every vehicle's visits as CSV, or as .geojson")
    add("--report", metavar="FILE", help="write an HTML page on this fleet, with a replay")
    add_json_argument(parser)
    add_flags(parser.add_argument_group("costs"), FleetPrices.options())
    add_scenario_arguments(parser)
    add_dispatcher_arguments(parser)


def execute(arguments: argparse.Namespace) -> None:
    tables = {name: getattr(arguments, name) for name in ("fleet_schedule", "vehicles")}
    fleet = read_fleet(vars(arguments), fleet_size=arguments.fleet, **tables)
    capacity = CAPACITY.parse("capacity", arguments.capacity)
    scenario = scenario_from(arguments)
    dispatcher = dispatcher_from(arguments, scenario)
    prices = FleetPrices.on(scenario, vars(arguments)).prices
    roster, notes = given_fleet(scenario, dispatcher, fleet, capacity, prices)
    scenario = with_notes_shown(warned(scenario, dispatcher, notes))
    keywords = {
        name: getattr(arguments, name) for name in (*PASSED_ON.split(), *FleetPrices.options())
    } | dispatcher.option_values()
    keywords["fleet_size" if isinstance(fleet, int) else fleet.option] = fleet
    keywords |= {"capacity": capacity, "dispatcher": arguments.dispatcher}
    failure = None
    try:
        outcome = simulate(scenario, progress=True, **keywords)
    except NotWritten as error:
        failure, outcome = error, error.answer
    load = scenario.offered_load(roster.fleet_size, arguments.load, arguments.rate)
    record = {
        "network": scenario.network.name,
        "dispatcher": dispatcher.name,
        "fleet_size": roster.fleet_size,
        "capacity": roster.capacity,
        "load": load,
        "rate": float(f"{scenario.rate_at(load, roster.fleet_size):.10g}"),
        "time_unit": "s" if scenario.network.real else "model",
        "mean_trip": scenario.mean_trip,
        **vars(outcome),
        "series": [sample._asdict() for sample in outcome.series] if arguments.json else None,
        "periods": outcome.to_dict()["periods"] if arguments.json else None,
    }
    del record["waits"]
    print_record(record, arguments.json)
    if outcome.periods and not arguments.json:
        rows = [[clock_text(start), *map(readable, rest)] for start, *rest in outcome.periods]
        print("", aligned([Period._fields, *rows]), sep="\n")
    if outcome.series and not arguments.json:
        print("", "".join(f"{name:>12}" for name in outcome.series[0]._fields), sep="\n")
        for sample in outcome.series:
            print("".join(f"{value:12.6g}" for value in sample))
    if (advice := ADVICE.get(_state(outcome, scenario, dispatcher))) and not arguments.json:
        print(f"note: {advice}", file=sys.stderr)
    if failure:
        raise failure


def _state(outcome: Outcome, scenario: Scenario, dispatcher: Dispatcher) -> str:
    """A demand that ends is served at last, and is `steady` however far behind the fleet falls."""
    can_pile_up = not (dispatcher.can_reject or scenario.demand.is_steady)
    is_behind = can_pile_up and (outcome.efficiency or 1) < OVERLOAD_EFFICIENCY
    return "overloaded" if is_behind else outcome.status
