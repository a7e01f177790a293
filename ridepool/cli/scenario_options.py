"""The flags that name a network and its demand, shared by every command that takes one."""

import argparse

from ridepool.scenario import Scenario, open_scenario


def add_scenario_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--network", required=True, metavar="NAME|FILE", help="such as torus_25")


def scenario_from(arguments: argparse.Namespace) -> Scenario:
    return open_scenario(arguments.network)
