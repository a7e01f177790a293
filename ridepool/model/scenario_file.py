"""A scenario as one file of plain arrays, which workers load without reading the town again."""

import json
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from ridepool.base.errors import InputError
from ridepool.base.whole_files import written_whole
from ridepool.model.scenario import Scenario


def save_scenario(scenario: Scenario, path: Path) -> None:
    """Write an .npz file, and fill the cache with the travel times that workers will share."""
    arrays: dict[str, Any] = {}
    plain = json.dumps([_packed(scenario, arrays), scenario.mean_trip])
    with written_whole(path) as file:
        np.savez(file, plain=np.frombuffer(plain.encode(), np.uint8), **arrays)


def load_scenario(path: Path) -> Scenario:
    from zipfile import BadZipFile

    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            packed, mean_trip = json.loads(arrays["plain"].tobytes())
            scenario: Scenario = _unpacked(packed, arrays)
    except (OSError, EOFError, BadZipFile, ImportError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{path} is not a saved scenario ({error}). Delete it and rerun."
        ) from None
    vars(scenario)["mean_trip"] = mean_trip  # spares each worker a pass over the table
    return scenario


def _packed(value: Any, arrays: dict[str, Any]) -> list[Any]:
    """The kind of a value and what JSON can hold of it. Its arrays go into `arrays`."""
    if isinstance(value, np.ndarray):
        arrays[name := f"array{len(arrays)}"] = value
        return ["array", name]
    if is_dataclass(value):
        parts = {each.name: _packed(getattr(value, each.name), arrays) for each in fields(value)}
        return [f"{type(value).__module__.split('.')[-1]}.{type(value).__name__}", parts]
    return ["plain", value]


def _unpacked(packed: list[Any], arrays: Any) -> Any:
    kind, content = packed
    if kind == "array":
        return arrays[content]
    if kind == "plain":
        return tuple(content) if isinstance(content, list) else content
    module, name = kind.split(".")
    make: Any = vars(import_module(f"{__package__}.{module}"))[name]
    if not is_dataclass(make):
        raise TypeError(f"{name} is no part of a scenario")
    parts = {field: _unpacked(part, arrays) for field, part in content.items()}
    return make(**parts)  # type: ignore[operator]
