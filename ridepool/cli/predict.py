"""`ridepool predict`: p_delay from mean-field theory."""

import argparse

from ridepool.base.values import ARRIVALS
from ridepool.cli.output import add_json_argument, print_record
from ridepool.cli.scenario_options import add_scenario_arguments, scenario_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: ridepool predict --network torus_25 --load 2 --capacity 3"
    add_scenario_arguments(parser)
    parser.add_argument("--load", required=True, metavar="X", help="below the capacity")
    parser.add_argument("--capacity", required=True, metavar="N", help="seats")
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
    from ridepool.api.predicting import predict
    from ridepool.theory.batch_queue import stable_queue

    # Refuse before a town has been read.
    stable_queue(arguments.load, arguments.capacity)
    ARRIVALS.parse("arrivals", arguments.arrivals)
    prediction = predict(
        scenario_from(arguments),
        load=arguments.load,
        capacity=arguments.capacity,
        arrivals=arguments.arrivals,
        drop_offs=arguments.drop_offs,
        published=arguments.published,
    )
    print_record(vars(prediction), arguments.json)
