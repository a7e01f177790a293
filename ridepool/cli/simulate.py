"""`ridepool simulate`: one fleet."""

import argparse
import sys

from ridepool.api.simulating import simulate
from ridepool.base.limits import CAPACITY, FLEET_SIZE, START
from ridepool.cli.declared_options import add_dispatcher_arguments, dispatcher_from
from ridepool.cli.output import add_json_argument, print_record
from ridepool.cli.scenario_options import add_scenario_arguments, scenario_from

ADVICE = {
    "overloaded": "The fleet cannot keep up with the requests. Add vehicles or seats.",
    "unsettled": "The backlog was still changing at the end. Try a larger --requests.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: ridepool simulate --network torus_25 --fleet 50 --load 3 --capacity 8"
    parser.add_argument("--fleet", required=True, metavar="B", help="vehicles")
    parser.add_argument("--load", metavar="X", help="distance requested over distance drivable")
    parser.add_argument("--rate", metavar="R", help="requests per hour, or per model time unit")
    parser.add_argument("--capacity", metavar="N", help="seats (default: unlimited)")
    parser.add_argument("--seed", default=0, metavar="S", help="(default: 0)")
    parser.add_argument(
        "--replications", default=1, metavar="R", help="independent runs to average"
    )
    parser.add_argument("--requests", metavar="N", help="length of the warm-up and of each block")
    parser.add_argument(
        "--start", default="ramp", metavar="|".join(START.words), help="of the load (default: ramp)"
    )
    parser.add_argument(
        "--time-series", action="store_true", help="also give the backlog over time"
    )
    parser.add_argument("--trips", metavar="FILE", help="write the measured trips as CSV")
    add_json_argument(parser)
    add_scenario_arguments(parser)
    add_dispatcher_arguments(parser)


def execute(arguments: argparse.Namespace) -> None:
    fleet_size = FLEET_SIZE.parse("fleet_size", arguments.fleet)
    capacity = CAPACITY.parse("capacity", arguments.capacity)
    scenario = scenario_from(arguments)
    dispatcher = dispatcher_from(arguments, scenario)
    passed_on = (
        "load",
        "rate",
        "seed",
        "replications",
        "requests",
        "start",
        "time_series",
        "trips",
    )
    keywords = {name: getattr(arguments, name) for name in passed_on} | vars(dispatcher)
    keywords |= {"fleet_size": fleet_size, "capacity": capacity, "dispatcher": dispatcher.name}
    outcome = simulate(scenario, progress=True, **keywords)
    load = scenario.offered_load(fleet_size, arguments.load, arguments.rate)
    record = {
        "network": scenario.network.name,
        "dispatcher": dispatcher.name,
        "fleet_size": fleet_size,
        "capacity": capacity,
        "load": load,
        "rate": float(f"{scenario.rate_at(load, fleet_size):.10g}"),
        "time_unit": "s" if scenario.network.real else "model",
        "mean_trip": scenario.mean_trip,
        **vars(outcome),
        "series": [sample._asdict() for sample in outcome.series] if arguments.json else None,
    }
    print_record(record, arguments.json)
    if outcome.series and not arguments.json:
        print("", "".join(f"{name:>12}" for name in outcome.series[0]._fields), sep="\n")
        for sample in outcome.series:
            print("".join(f"{value:12.6g}" for value in sample))
    if outcome.status in ADVICE and not arguments.json:
        print(f"note: {ADVICE[outcome.status]}", file=sys.stderr)
