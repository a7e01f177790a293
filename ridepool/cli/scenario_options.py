"""The flags that name a network and its demand, shared by every command that takes one."""

import argparse
import re
import sys

from ridepool.cli.declared_options import add_flags
from ridepool.inputs.opening import open_scenario
from ridepool.inputs.options import TownOptions
from ridepool.model.model_networks import is_model_name
from ridepool.model.scenario import Scenario

ANY_DEMAND = (
    "weights, an origin-destination table or a trip list; repeat it to read several files as one "
    "(default: uniform)"
)


def add_scenario_arguments(
    parser: argparse.ArgumentParser, demand: str = ANY_DEMAND, positional: bool = False
) -> None:
    # A box west of Greenwich starts with a minus, which argparse would take for a flag.
    vars(parser)["_negative_number_matcher"] = re.compile(r"-\.?\d")
    group = parser.add_argument_group("network and demand")
    about = "a model network such as torus_25, a street file, or a folder of node and edge files"
    if positional:
        group.add_argument("network", metavar="NAME|FILE", help=about)
    else:
        group.add_argument("--network", required=True, metavar="NAME|FILE", help=about)
    group.add_argument("--demand", action="append", metavar="FILE", help=demand)
    add_flags(group, TownOptions.options())


def scenario_from(arguments: argparse.Namespace) -> Scenario:
    if is_model_name(arguments.network):
        _import_igraph_without_plotting()
    values = {name: getattr(arguments, name) for name in TownOptions.options()}
    return open_scenario(arguments.network, arguments.demand, TownOptions(**values))


def with_notes_shown(scenario: Scenario) -> Scenario:
    for note in scenario.notes:
        print(f"note: {note}", file=sys.stderr)
    return scenario


def _import_igraph_without_plotting() -> None:
    """igraph loads pyplot if it can, which is a quarter of a small command's time."""
    if "matplotlib" in sys.modules:
        return
    sys.modules["matplotlib"] = None  # type: ignore[assignment]
    try:
        import igraph  # noqa: F401
    finally:
        del sys.modules["matplotlib"]
