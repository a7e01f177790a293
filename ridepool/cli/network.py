"""`ridepool network`: what was read and dropped, and a map."""

import argparse
from pathlib import Path

from ridepool.cli.output import add_json_argument, print_json, print_record
from ridepool.cli.scenario_options import add_scenario_arguments, scenario_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  ridepool network town.graphml --demand trips.csv --map town.png"
    add_scenario_arguments(parser, positional=True)
    parser.add_argument(
        "--map", type=Path, metavar="FILE", help="draw the streets and the demand (PNG, PDF or SVG)"
    )
    add_json_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    scenario = scenario_from(arguments)
    network = scenario.network
    report = {
        "network": network.name,
        "demand": scenario.demand.name,
        "nodes": network.node_count,
        "edges": len(network.tails),
        "stops": network.stop_count,
        "mean_trip": scenario.mean_trip,
        "time_unit": "s" if network.real else "model",
        "rate": scenario.demand.rate,
    }
    if arguments.map:
        from ridepool.figures.town_map import save_demand_map

        save_demand_map(scenario, arguments.map)
    if arguments.json:
        print_json(
            {**report, **scenario.counts, "digest": scenario.digest, "notes": scenario.notes}
        )
        return
    print_record(report | {name: n for name, n in scenario.counts.items() if n}, as_json=False)
    if scenario.notes:
        print("", *scenario.notes, sep="\n")
