"""A network with its demand as a config names them, before any file is parsed."""

import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ridepool.base.digests import code_digest, digest_of, file_digest
from ridepool.inputs.opening import open_scenario
from ridepool.inputs.options import TownOptions
from ridepool.inputs.streets.files import existing, names_file
from ridepool.model.demand import UniformDemand
from ridepool.model.model_networks import is_model_name, model_network
from ridepool.model.scenario import Scenario


@dataclass(frozen=True)
class ScenarioSource:
    network: str | Path  # a model network's name, or a file or folder
    demand: tuple[Path, ...]  # none if it is uniform
    options: TownOptions

    @classmethod
    def beside(
        cls,
        folder: Path,
        network: str,
        demand: str | Sequence[str] | None,
        options: Mapping[str, Any],
    ) -> "ScenarioSource":
        """Paths are relative to `folder`, which holds the config.

        A user's rule may still have to make the network and the demand.
        """

        def found(name: str) -> Path:
            return folder / os.path.expanduser(name)  # noqa: PTH111, which cannot raise

        town = TownOptions(**options)
        beside: dict[str, Any] = {
            name: str(existing(found(str(path))).absolute()) for name, path in town.files().items()
        }
        town = replace(town, **beside)
        streets: str | Path = network
        if not is_model_name(network):
            if not (names_file(network) or os.path.lexists(folder / network)):
                model_network(network)  # raises, with the nearest name
            streets = found(network)
        files = [demand] if isinstance(demand, str) else demand or ()
        return cls(streets, tuple(map(found, files)), town)

    @property
    def named_paths(self) -> list[Path]:
        return [path for path in (self.network, *self.demand) if isinstance(path, Path)]

    def files(self) -> list[Path]:
        """Every file that opening it would read. None as long as any is missing."""
        if not all(map(os.path.exists, self.named_paths)):
            return []
        files = list(self.demand)
        if isinstance(self.network, Path):
            from ridepool.inputs.streets.formats import find_streets  # slow to import

            files += filter(None, find_streets(self.network)[1])
        for name, path in self.options.files().items():
            from ridepool.inputs.gis_layers import files_of_layer
            from ridepool.inputs.stop_lists import stops_file

            files += files_of_layer(stops_file(path) if name == "stops" else path)
        return files

    @cached_property
    def key(self) -> str:
        """Changes with anything that could change the scenario or its name."""
        return digest_of(
            code_digest("ridepool.inputs.opening", "ridepool.model.scenario_file"),
            repr(self),
            *map(file_digest, self.files()),
        )

    def open(self) -> Scenario:
        return open_scenario(self.network, self.demand or None, self.options)


def labels(scenarios: Mapping[str, Scenario]) -> dict[str, str]:
    """Each scenario's name in results and figures: its network's, lengthened until it is unique."""
    suffixes: list[Callable[[Scenario], str]] = [
        lambda each: "" if isinstance(each.demand, UniformDemand) else f"+{each.demand.name}",
        lambda each: f"#{each.digest[:6]}",
    ]
    names = {key: scenario.network.name for key, scenario in scenarios.items()}
    for suffix in suffixes:
        uses = Counter(name for name, _ in {(names[key], scenarios[key].digest) for key in names})
        for key, name in names.items():
            if uses[name] > 1:
                names[key] += suffix(scenarios[key])
    return names
