"""From what a user names to a scenario."""

import os
from typing import TYPE_CHECKING

from ridepool.base.errors import InputError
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
    demand: "str | os.PathLike[str] | DataFrame | None" = None,
    options: TownOptions | None = None,
) -> Scenario:
    """Open a network with its demand, which is uniform unless a file or a DataFrame is given.

    `network` is a model network's name, a street file, a folder of node and edge files, a
    NetworkX or igraph graph, a DataFrame of edges, a pair of DataFrames `(nodes, edges)`, or a
    scenario that is already open.
    """
    options = TownOptions() if options is None else options
    if not isinstance(options, TownOptions):
        raise InputError(f"`options` must be a TownOptions, not of type {type(options).__name__}.")
    uniform = demand is None or (isinstance(demand, str) and demand == UniformDemand.name)
    frame = GivenFrame("demand", demand) if is_frame(demand) else None
    trips = None if uniform else frame or existing(file_path("demand", demand))
    plain = uniform and options == TownOptions()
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
