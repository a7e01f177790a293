"""A study's config: reading it, and one clear message for whatever is wrong with it."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any, Self

from pydantic import ConfigDict, Field, ValidationError, model_validator

from ridepool.base.digests import code_digest, digest_of
from ridepool.base.errors import InputError, options_named_by, quoted
from ridepool.study.folder import DEFAULT_CONFIG
from ridepool.study.scenario_sources import ScenarioSource
from ridepool.study.sections import (
    Name,
    OnNetworks,
    RequiredFleets,
    Section,
    SizingEntry,
    Sweep,
    Variants,
)
from ridepool.study.yaml_file import read_yaml

MAX_RUNS = 1_000_000
CONFIG_VARIABLE = "RIDEPOOL_CONFIG"  # how `ridepool run --config` tells the Snakefile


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
        """Of each part that rules follow: its meaning and files, not its order or spelling."""
        # A network's name and colour depend on the others, and a setting's digest on the code.
        shared = digest_of(*sorted(self.sources), code_digest("ridepool.study.study"))
        parts = {
            where: digest_of(shared, *(str(each.meaning) for each in entry))
            for where, entry in self.entries.items()
        }

        def of_sweeps(test: Callable[[Sweep], bool]) -> str:
            names = sorted(name for name, sweep in self.sweeps.items() if any(map(test, sweep)))
            return digest_of(*(name + parts[f"sweeps.{name}"] for name in names))

        # A setting in several sweeps is averaged over the most replications that one asks for.
        replicated = of_sweeps(lambda sweep: sweep.replications > 1)
        return {
            **{
                where: text + replicated * where.startswith("sweeps.")
                for where, text in parts.items()
            },
            "config": digest_of(self.title, str(parts)),
            "analysed": of_sweeps(lambda sweep: sweep.is_analysed),
            "look": digest_of(self.title, shared),
        }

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
    return config


def workflows_config(workflow: Any, config: dict[str, Any], is_included: bool) -> Config:
    """The study in a Snakefile's `config`, or else in config.yaml.

    Files are read afresh, since Snakemake overlooks repeated keys and takes 010 for 8.
    """
    from snakemake.common.configfile import load_configfile
    from snakemake.utils import update_config

    def merged(read: Callable[[Path], Any], paths: Iterable[Path]) -> dict[str, Any]:
        result: dict[str, Any] = {}
        for part in [*map(read, paths), workflow.config_settings.config]:
            if not isinstance(part, Mapping):
                checked_config(part, files[-1], is_included)  # refuses it
            update_config(result, part)
        return result

    overriding = [Path(os.path.relpath(path)) for path in workflow.overwrite_configfiles]
    files = [Path(path) for path in workflow.configfiles[len(overriding) :]] + overriding
    as_loaded = merged(lambda path: load_configfile(str(path)), files)
    if any(
        config.get(key, as_loaded.get(key)) != as_loaded.get(key) for key in Config.model_fields
    ):
        return checked_config(config, Path("config"), is_included)  # built in Python, or a module's
    holding = [path for path in files if Config.model_fields.keys() & load_configfile(str(path))]
    if chosen := os.environ.get(CONFIG_VARIABLE):
        files = holding = [Path(chosen)]
    elif not holding and (is_included or not files):
        files, holding = [DEFAULT_CONFIG, *files], [DEFAULT_CONFIG]
    written = merged(read_yaml, files)
    config.update(written | config)
    return checked_config(written, (holding or files)[-1], is_included)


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
