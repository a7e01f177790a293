"""A study's config: reading it, and one clear message for whatever is wrong with it."""

from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Self

from pydantic import ConfigDict, Field, ValidationError, model_validator

from ridepool.base.digests import code_digest, digest_of
from ridepool.base.errors import InputError, options_named_by, quoted
from ridepool.inputs.streets.files import existing
from ridepool.study.folder import DEFAULT_CONFIG
from ridepool.study.scenario_sources import ScenarioSource
from ridepool.study.sections import (
    Name,
    OnNetworks,
    RequiredFleets,
    Section,
    SizingEntry,
    Variants,
)
from ridepool.study.yaml_file import read_yaml

MAX_RUNS = 1_000_000


class Config(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    title: str = ""
    sweeps: dict[Name, Variants] = Field(default_factory=dict)
    required_fleets: dict[Name, RequiredFleets] = Field(default_factory=dict)
    sizings: dict[Name, SizingEntry] = Field(default_factory=dict)

    _path: Path = DEFAULT_CONFIG

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if not self.entries:
            raise InputError("There is nothing to do. Add `sweeps:` or `sizings:`.")
        runs = sum(sweep.most_runs for sweep in chain(*self.sweeps.values()))
        if runs > MAX_RUNS:
            raise InputError(f"The sweeps hold {runs:,} runs, past the limit of {MAX_RUNS:,}.")
        return self

    @property
    def path(self) -> Path:
        return self._path

    @property
    def entries(self) -> dict[str, list[OnNetworks]]:
        """The variants of each sweep, search and sizing, by its place, such as `sweeps.fig3`."""
        return {
            f"{section}.{name}": entry if isinstance(entry, list) else [entry]
            for section in ("sweeps", "required_fleets", "sizings")
            for name, entry in sorted(getattr(self, section).items())
        }

    @property
    def sources(self) -> dict[str, ScenarioSource]:
        entries = chain(*self.entries.values())
        return {source.key: source for entry in entries for source in entry.sources.values()}

    @cached_property
    def digests(self) -> dict[str, str]:
        """Of the whole and of each sizing: the meaning and the files, not order or spelling."""
        parts = {
            where: digest_of(
                *(str([each.meaning, *(s.key for s in each.sources.values())]) for each in entry)
            )
            for where, entry in self.entries.items()
        }
        whole = digest_of(self.title, str(parts), code_digest("ridepool.study.missing"))
        return {"config": whole} | {
            f"sizings.{name}": parts[f"sizings.{name}"] for name in self.sizings
        }

    def check_files(self) -> None:
        for where, entry in self.entries.items():
            with self.errors_at(where):
                for path in (
                    at for each in entry for s in each.sources.values() for at in s.named_paths
                ):
                    existing(path)

    def forget_files(self) -> None:
        """After a rule has made some of them."""
        for source in (
            s for entry in chain(*self.entries.values()) for s in entry.sources.values()
        ):
            vars(source).pop("key", None)
        vars(self).pop("digests", None)

    @contextmanager
    def errors_at(self, where: str) -> Iterator[None]:
        """Adds the place in the config to a mistake that shows only once a network is open."""
        try:
            with options_named_by("key"):
                yield
        except InputError as error:
            raise InputError(f"{self.path}, {where}: {error}") from None


def load_config(path: Path, with_own_keys: bool = False) -> Config:
    return checked_config(read_yaml(path), path, with_own_keys)


def checked_config(written: object, path: Path, with_own_keys: bool) -> Config:
    """With `with_own_keys`, unknown top-level keys are the user's, unless they look misspelt."""
    if with_own_keys and isinstance(written, dict):
        ours = [
            key for key in written if get_close_matches(str(key), Config.model_fields, cutoff=0.8)
        ]
        written = {key: written[key] for key in ours}
    try:
        with options_named_by("key"):
            config = Config.model_validate({} if written is None else written, context=path.parent)
    except ValidationError as error:
        raise InputError(first_mistake(path, error)) from None
    config._path = path
    if not with_own_keys:  # else the user has rules, too
        config.check_files()
    return config


def first_mistake(path: Path | str, error: ValidationError) -> str:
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
