"""The flags that name a network and its demand, shared by every command that takes one."""

import argparse
import sys
from dataclasses import fields

from ridepool.networks.models import is_model_name
from ridepool.scenario import Scenario, open_scenario
from ridepool.town_options import TownOptions

_FLAGS = {
    "--length-unit": ("UNIT", "of the network's lengths: m, km, ft, mi, or model"),
    "--time-unit": ("UNIT", "of the network's travel times: s, min or h"),
    "--speed-unit": ("UNIT", "of the network's speeds: km/h, mph or m/s"),
    "--default-speed": ("KMH", "where a street has no time or speed (default: %(default)g)"),
    "--crs": ("CRS", "of the nodes' coordinates, such as EPSG:32632"),
    "--stops": ("N|demand|FILE", "where trips may start and end (default: at every node)"),
    "--max-snap": ("METRES", "drop points farther from a street (default: %(default)g)"),
    "--window": ("FROM-TO", "the part of a trip list to use, such as 07:00-09:00"),
    "--date-order": ("dmy|mdy", "how to read a date such as 01/02/2024"),
    "--decimal": (".|,", "how to read a number such as 1,234"),
    "--encoding": ("NAME", "of files that are not Unicode, such as cp1250"),
}


def add_scenario_arguments(parser: argparse.ArgumentParser, positional: bool = False) -> None:
    group = parser.add_argument_group("network and demand")
    about = "a model network such as torus_25, a street file, or a folder of node and edge files"
    if positional:
        group.add_argument("network", metavar="NAME|FILE", help=about)
    else:
        group.add_argument("--network", required=True, metavar="NAME|FILE", help=about)
    group.add_argument(
        "--demand",
        metavar="FILE",
        help="weights, an origin-destination table or a trip list (default: uniform)",
    )
    for flag, (metavar, about) in _FLAGS.items():
        default = getattr(TownOptions, flag[2:].replace("-", "_"))
        kind = str if default is None else float
        group.add_argument(flag, type=kind, default=default, metavar=metavar, help=about)
    group.add_argument("--replay", action="store_true", help="serve a trip list at its own times")


def scenario_from(arguments: argparse.Namespace, print_notes: bool = True) -> Scenario:
    """Open the scenario, and tell the user on stderr what was assumed or dropped."""
    if is_model_name(arguments.network):
        _import_igraph_without_plotting()
    values = {field.name: getattr(arguments, field.name) for field in fields(TownOptions)}
    scenario = open_scenario(arguments.network, arguments.demand, TownOptions(**values))
    if print_notes:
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
