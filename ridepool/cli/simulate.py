"""`ridepool simulate`: one fleet."""

import argparse
import sys

from ridepool.api import simulate
from ridepool.cli.dispatcher_options import add_dispatcher_arguments, dispatcher_from
from ridepool.cli.output import add_json_argument, print_record
from ridepool.cli.scenario_options import add_scenario_arguments, scenario_from
from ridepool.simulator.setting import STARTS
from ridepool.user_values import is_unlimited

ADVICE = {
    "overloaded": "The fleet cannot keep up with the requests. Add vehicles or seats.",
    "unsettled": "The backlog was still changing at the end. Try a larger --requests.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: ridepool simulate --network torus_25 --fleet 50 --load 3 --capacity 8"
    parser.add_argument("--fleet", type=int, required=True, metavar="B", help="vehicles")
    parser.add_argument(
        "--load", type=float, metavar="X", help="distance requested over distance drivable"
    )
    parser.add_argument(
        "--rate", type=float, metavar="R", help="requests per hour, or per model time unit"
    )
    parser.add_argument("--capacity", type=_seats, metavar="N", help="seats (default: unlimited)")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="(default: 0)")
    parser.add_argument(
        "--replications", type=int, default=1, metavar="R", help="independent runs to average"
    )
    parser.add_argument(
        "--requests", type=int, metavar="N", help="length of the warm-up and of each block"
    )
    parser.add_argument(
        "--start", default="ramp", metavar="|".join(STARTS), help="of the load (default: ramp)"
    )
    parser.add_argument(
        "--time-series", action="store_true", help="also give the backlog over time"
    )
    parser.add_argument("--trips", metavar="FILE", help="write the measured trips as CSV")
    add_json_argument(parser)
    add_scenario_arguments(parser)
    add_dispatcher_arguments(parser)


def execute(arguments: argparse.Namespace) -> None:
    scenario = scenario_from(arguments)
    dispatcher = dispatcher_from(arguments, scenario)
    outcome = simulate(
        scenario,
        fleet_size=arguments.fleet,
        load=arguments.load,
        rate=arguments.rate,
        capacity=arguments.capacity,
        seed=arguments.seed,
        replications=arguments.replications,
        requests=arguments.requests,
        start=arguments.start,
        time_series=arguments.time_series,
        dispatcher=dispatcher.name,
        **vars(dispatcher),
        trips=arguments.trips,
        progress=True,
    )
    rate = arguments.rate or scenario.demand.rate
    load = arguments.load or scenario.load_at(rate or 0, arguments.fleet)
    record = {
        "network": scenario.network.name,
        "dispatcher": dispatcher.name,
        "fleet_size": arguments.fleet,
        "capacity": arguments.capacity,
        "load": load,
        "rate": float(f"{scenario.rate_at(load, arguments.fleet):.10g}"),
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


def _seats(text: str) -> int | None:
    if is_unlimited(text):
        return None
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number or `unlimited`") from None
