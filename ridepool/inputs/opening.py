"""From what a user names to a scenario."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ridepool.base.errors import InputError, named
from ridepool.base.values import file_path
from ridepool.inputs.given_frame import GivenFrame, is_frame
from ridepool.inputs.options import TownOptions
from ridepool.inputs.streets.files import existing, names_file
from ridepool.model.demand import UniformDemand
from ridepool.model.model_networks import model_network
from ridepool.model.network import Network
from ridepool.model.scenario import Scenario

if TYPE_CHECKING:
    from pandas import DataFrame


def open_scenario(
    network: object,
    demand: "str | os.PathLike[str] | DataFrame | Sequence[Any] | None" = None,
    options: TownOptions | None = None,
) -> Scenario:
    """Open a network with its demand, which is uniform unless a file or a DataFrame is given.

    `network` is a model network's name, a street file, a folder of node and edge files, a
    NetworkX or igraph graph, a DataFrame of edges, a pair of DataFrames `(nodes, edges)`, or a
    scenario that is already open. A list of files or DataFrames in `demand` is read as one.
    """
    options = TownOptions() if options is None else options
    if not isinstance(options, TownOptions):
        raise InputError(f"`options` must be a TownOptions, not of type {type(options).__name__}.")
    trips = _demand_sources(demand)
    plain = not trips and options == TownOptions()
    if isinstance(network, Scenario):
        if not plain:
            raise InputError("A scenario has its demand and options already.")
        return network
    if isinstance(network, str) and not names_file(network):
        network = model_network(network)
    if isinstance(network, Network) and plain:
        return Scenario(network, UniformDemand(network.stop_count))

    from ridepool.inputs.town import open_town  # the readers are slow to import

    return open_town(network, trips, options)


def _demand_sources(demand: object) -> list[Path | GivenFrame]:
    """No sources mean a uniform demand."""
    items = demand if isinstance(demand, list | tuple) else [demand]
    if not items:
        raise InputError(f"The list of {named('demand')} is empty.")
    if demand is None or all(isinstance(at, str) and at == UniformDemand.name for at in items):
        return []
    return [
        GivenFrame(f"demand[{number}]" if items[1:] else "demand", item)
        if is_frame(item)
        else existing(file_path("demand", item))
        for number, item in enumerate(items)
    ]
