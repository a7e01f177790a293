"""A scenario as one file of plain arrays, which workers load without reading the town again."""

import json
from dataclasses import fields
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from ridepool.base.errors import InputError
from ridepool.base.whole_files import written_whole
from ridepool.model.demand import Demand
from ridepool.model.network import Network
from ridepool.model.scenario import Scenario


def save_scenario(scenario: Scenario, path: Path) -> None:
    """Write an .npz file, and fill the cache with the travel times that workers will share."""
    arrays: dict[str, Any] = {}
    plain: dict[str, Any] = {
        "network": {},
        "demand": {},
        "kind": [type(scenario.demand).__module__.split(".")[-1], type(scenario.demand).__name__],
        "notes": scenario.notes,
        "counts": dict(scenario.counts),
        "mean_trip": scenario.mean_trip,
    }
    for part in ("network", "demand"):
        for field in fields(getattr(scenario, part)):
            value = getattr(getattr(scenario, part), field.name)
            if isinstance(value, np.ndarray):
                arrays[f"{part}.{field.name}"] = value
            else:
                plain[part][field.name] = value
    with written_whole(path) as file:
        np.savez(file, plain=np.frombuffer(json.dumps(plain).encode(), np.uint8), **arrays)


def load_scenario(path: Path) -> Scenario:
    from zipfile import BadZipFile

    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            plain = json.loads(arrays["plain"].tobytes())
            for key in set(arrays) - {"plain"}:
                part, name = key.split(".")
                plain[part][name] = arrays[key]
        network = Network(**plain["network"] | {"node_ids": tuple(plain["network"]["node_ids"])})
        module, kind = plain["kind"]
        demands = import_module(f"{__package__}.{module}")
        if not issubclass(vars(demands)[kind], Demand):
            raise TypeError(f"{kind} is no demand")
        demand = vars(demands)[kind](**plain["demand"])
    except (OSError, EOFError, BadZipFile, ImportError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{path} is not a saved scenario ({error}). Delete it and rerun."
        ) from None
    scenario = Scenario(network, demand, tuple(plain["notes"]), plain["counts"])
    vars(scenario)["mean_trip"] = plain["mean_trip"]  # spares each worker a pass over the table
    return scenario
