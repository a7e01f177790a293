"""A study's config: reading it, and one clear message for whatever is wrong with it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from pydantic import ConfigDict, Field, ValidationError, model_validator

from ridepool.base.digests import digest_of
from ridepool.base.errors import InputError, options_named_by, quoted
from ridepool.study.folder import DEFAULT_CONFIG
from ridepool.study.scenario_sources import ScenarioSource
from ridepool.study.sections import Name, OnNetworks, RequiredFleets, Section, SizingEntry, Sweep
from ridepool.study.yaml_file import read_yaml

MAX_RUNS = 1_000_000


class Config(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    title: str = ""
    sweeps: dict[Name, Sweep] = Field(default_factory=dict)
    required_fleets: dict[Name, RequiredFleets] = Field(default_factory=dict)
    sizings: dict[Name, SizingEntry] = Field(default_factory=dict)

    _path: Path = DEFAULT_CONFIG

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if not self.entries:
            raise InputError("There is nothing to do. Add `sweeps:` or `sizings:`.")
        runs = sum(sweep.most_runs for sweep in self.sweeps.values())
        if runs > MAX_RUNS:
            raise InputError(f"The sweeps hold {runs:,} runs, past the limit of {MAX_RUNS:,}.")
        return self

    @property
    def path(self) -> Path:
        return self._path

    @property
    def entries(self) -> dict[str, OnNetworks]:
        """Every sweep, search and sizing, by where it stands, such as `sweeps.fig3`."""
        return {
            f"{section}.{name}": entry
            for section in ("sweeps", "required_fleets", "sizings")
            for name, entry in sorted(getattr(self, section).items())
        }

    @property
    def sources(self) -> dict[str, ScenarioSource]:
        entries = self.entries.values()
        return {source.key: source for entry in entries for source in entry.sources.values()}

    @property
    def digest(self) -> str:
        """Follows the meaning and the content of the files named, not order or spelling."""
        entries = (f"{where}: {entry.meaning}" for where, entry in self.entries.items())
        return digest_of(self.title, *entries, *sorted(self.sources))

    @contextmanager
    def errors_at(self, where: str) -> Iterator[None]:
        """Adds the place in the config to a mistake that shows only once a network is open."""
        try:
            with options_named_by("key"):
                yield
        except InputError as error:
            raise InputError(f"{self.path}, {where}: {error}") from None


def load_config(path: Path) -> Config:
    written = read_yaml(path)
    try:
        with options_named_by("key"):
            config = Config.model_validate({} if written is None else written, context=path.parent)
    except ValidationError as error:
        raise InputError(_first_mistake(path, error)) from None
    config._path = path
    return config


def _first_mistake(path: Path, error: ValidationError) -> str:
    mistake = error.errors(include_url=False)[0]
    keys = [key for key in mistake["loc"] if isinstance(key, str) and key != "[key]"][:3]
    if mistake["type"] == "missing":
        problem = f"The key {keys.pop()!r} is missing."
    elif mistake["type"] == "value_error":
        problem = str(mistake["ctx"]["error"])
    elif mistake["type"] == "dict_type":
        problem = "Expected a name for each entry, with its keys indented below it."
    else:
        expected = mistake["msg"].replace("Input should", "The value should").split(", unable")[0]
        problem = f"{expected}, not {quoted(mistake['input'])}."
    return f"{path}, {'.'.join(keys)}: {problem}" if keys else f"{path}: {problem}"
