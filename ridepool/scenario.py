"""A network together with its demand: the place that a fleet serves."""

import logging
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from ridepool.demand.patterns import Demand, UniformDemand
from ridepool.digests import digest_of
from ridepool.errors import InputError
from ridepool.networks.models import is_model_name, model_network
from ridepool.networks.network import Network
from ridepool.town_options import TownOptions
from ridepool.user_values import file_path


@dataclass(frozen=True, eq=False)
class Scenario:
    network: Network
    demand: Demand
    notes: tuple[str, ...] = ()  # sentences on what was assumed or dropped in reading
    counts: Mapping[str, float] = field(default_factory=dict)  # of what was read and dropped

    def __repr__(self) -> str:
        return f"<Scenario {self.network.name!r} with demand {self.demand.name!r}>"

    @cached_property
    def digest(self) -> str:
        return digest_of(self.network.digest, self.demand.digest)

    @cached_property
    def mean_trip(self) -> float:
        """⟨l⟩/v: the mean direct travel time of a request, in the network's time unit."""
        network = self.network
        ticks = sum(
            float(self.demand.shares_to(stop) @ network.ticks_to[stop, : network.stop_count])
            for stop in range(network.stop_count)
        )
        # Rounded, so that the order of a library's summation cannot move a request's time.
        return float(f"{ticks / network.ticks_per_unit:.10g}")

    @cached_property
    def origin_shares(self) -> np.ndarray:
        """For each stop, the share of trips that start there."""
        shares = np.zeros(self.network.stop_count)
        for stop in range(self.network.stop_count):
            shares += self.demand.shares_to(stop)
        return shares

    def load_at(self, rate: float, fleet_size: int) -> float:
        """The load x at a rate per hour on real streets, or per time unit on model networks."""
        return rate / self.network.rate_period * self.mean_trip / fleet_size

    def rate_at(self, load: float, fleet_size: int) -> float:
        return load * fleet_size / self.mean_trip * self.network.rate_period


def open_scenario(
    network: object,
    demand: str | os.PathLike[str] | None = None,
    options: TownOptions | None = None,
) -> Scenario:
    """Open a network with its demand, which is uniform unless a file is given.

    `network` is a model network's name, a street file, a folder of node and edge files, a
    NetworkX or igraph graph, or a scenario that is already open.
    """
    options = TownOptions() if options is None else options
    if not isinstance(options, TownOptions):
        raise InputError(f"`options` must be a TownOptions, not of type {type(options).__name__}.")
    uniform = demand is None or (isinstance(demand, str) and demand == UniformDemand.name)
    demand_file = None if uniform else file_path("demand", demand)
    plain = uniform and options == TownOptions()
    if isinstance(network, Scenario):
        if not plain:
            raise InputError("A scenario has its demand and options already.")
        return network
    if isinstance(network, str) and not names_file(network):
        network = model_network(network)
    if isinstance(network, Network) and plain:
        return Scenario(network, UniformDemand(network.stop_count))

    from ridepool.town import open_town  # the readers are slow to import

    return open_town(network, demand_file, options)


def open_and_tell(network: object, demand: str | os.PathLike[str] | None) -> Scenario:
    """For functions that keep the scenario to themselves, whose callers would miss its notes."""
    scenario = open_scenario(network, demand)
    if scenario is not network:
        for note in scenario.notes:
            logging.getLogger("ridepool").warning("note: %s", note)
    return scenario


def names_file(network: str) -> bool:
    """Whether a network is meant as a path. A model's name wins over a file of that name."""
    path = Path(network)
    return not is_model_name(network) and (
        path.name != network or "." in network or os.path.lexists(network)
    )
