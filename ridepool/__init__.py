"""Simulate and size capacity-constrained ride-pooling fleets."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# The public API. Each name loads on first use, which keeps `ridepool --help` instant.
_HOMES = {
    "InputError": "ridepool.errors",
    "Outcome": "ridepool.simulator.outcome",
    "TownOptions": "ridepool.town_options",
    "open_scenario": "ridepool.scenario",
    "predict": "ridepool.theory.prediction",
    "query": "ridepool.store.queries",
    "simulate": "ridepool.api",
    "size": "ridepool.sizing.api",
    "to_networkx": "ridepool.networks.graphs",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ridepool' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
