"""Simulate and size capacity-constrained ride-pooling fleets."""

from importlib import import_module
from typing import Any

from ridepool.base.version import __version__ as __version__

# The public API. Each name loads on first use, which keeps `ridepool --help` instant.
# Editors read __init__.pyi, which docs/generate.py writes.
_HOMES = {
    "InputError": "ridepool.base.errors",
    "Outcome": "ridepool.simulator.measuring.outcome",
    "TownOptions": "ridepool.inputs.options",
    "analyse": "ridepool.api.analysing",
    "figure": "ridepool.api.plotting",
    "open_scenario": "ridepool.inputs.opening",
    "predict": "ridepool.api.predicting",
    "query": "ridepool.api.querying",
    "route": "ridepool.api.routing",
    "simulate": "ridepool.api.simulating",
    "size": "ridepool.api.sizing",
    "snakefile": "ridepool.base.locations",
    "sweep": "ridepool.study.sweeping",
    "to_networkx": "ridepool.api.exporting",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ridepool' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
