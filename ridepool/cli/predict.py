"""`ridepool predict`: p_delay, B½ and the required fleet, by theory or from unlimited runs."""

import argparse

from ridepool.base.values import ARRIVALS, METHOD
from ridepool.cli.output import add_json_argument, aligned, print_record
from ridepool.cli.scenario_options import add_scenario_arguments, scenario_from, with_notes_shown

PASSED_ON = ("method", "arrivals", "drop_offs", "published", "fleet_size")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: ridepool predict --network torus_25 --load 2 --capacity 3"
    add_scenario_arguments(parser)
    parser.add_argument("--load", metavar="X", help="below the capacity")
    parser.add_argument("--rate", metavar="R", help="or the requests per hour or model time unit")
    parser.add_argument("--efficiency", metavar="E", help="with a rate, find the fleet for this")
    parser.add_argument("--capacity", required=True, metavar="N", help="seats")
    parser.add_argument(
        "--method",
        default="mean-field",
        metavar="|".join(METHOD.words),
        help="the paper's theory, or one run without a seat limit (default: mean-field)",
    )
    parser.add_argument(
        "--fleet", dest="fleet_size", metavar="B", help="vehicles in that run (default: 500)"
    )
    parser.add_argument(
        "--arrivals",
        default="regular",
        metavar="|".join(ARRIVALS.words),
        help="the intervals between vehicles at a node (default: regular)",
    )
    parser.add_argument(
        "--drop-offs",
        type=float,
        nargs=2,
        metavar=("FIRST", "LATER"),
        help="p_dropoff_first and p_dropoff_later of a simulation (default: count shortest paths)",
    )
    parser.add_argument(
        "--published", action="store_true", help="also give p_delay as the paper computed it"
    )
    add_json_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    from ridepool.api.predicting import check_demand, check_method, predict

    # Refuse before a town has been read.
    asked = {name: getattr(arguments, name) for name in ("load", "capacity", "rate", "efficiency")}
    check_demand(**asked, fleet=arguments.fleet_size)
    how = {name: getattr(arguments, name) for name in PASSED_ON}
    check_method(**how)
    scenario = with_notes_shown(scenario_from(arguments))
    record = vars(predict(scenario, **asked, **how))
    by_capacity = record["p_delay_by_capacity"]
    tables = dict.fromkeys(() if arguments.json else ("p_delay_by_capacity", "trust"))
    print_record(record | tables, arguments.json)
    if not arguments.json:
        print("\nHow far to trust them, judging by the paper's networks:")
        print(*(f"  {name}: {words}" for name, words in record["trust"].items()), sep="\n")
    if by_capacity and not arguments.json:
        rows = [(str(seats), f"{p_delay:.3f}") for seats, p_delay in by_capacity.items()]
        print("", aligned([("capacity", "p_delay"), *rows]), sep="\n")
