"""A network together with its demand: the place that a fleet serves."""

from dataclasses import dataclass
from functools import cached_property

from ridepool.demand.patterns import Demand, UniformDemand
from ridepool.digests import digest_of
from ridepool.networks.models import model_network
from ridepool.networks.network import Network


@dataclass(frozen=True, eq=False)
class Scenario:
    network: Network
    demand: Demand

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

    def load_at(self, rate: float, fleet_size: int) -> float:
        """The load x at a rate per hour on real streets, or per time unit on model networks."""
        return rate / self.network.rate_period * self.mean_trip / fleet_size

    def rate_at(self, load: float, fleet_size: int) -> float:
        return load * fleet_size / self.mean_trip * self.network.rate_period


def open_scenario(network: str | Network | Scenario) -> Scenario:
    if isinstance(network, Scenario):
        return network
    streets = model_network(network) if isinstance(network, str) else network
    return Scenario(streets, UniformDemand(streets.stop_count))
