"""Which files hold a study's config, given a user's Snakefile and Snakemake's options."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from ridepool.study.config import Config, checked_config
from ridepool.study.folder import DEFAULT_CONFIG
from ridepool.study.yaml_file import read_yaml

CONFIG_VARIABLE = "RIDEPOOL_CONFIG"  # how `ridepool run --config` tells the Snakefile


def named_in(snakefile: Path) -> list[Path]:
    """Its `configfile:` lines, even those that Snakemake only reads after including ours."""
    text = snakefile.read_text(encoding="utf-8", errors="replace")
    names = re.findall(r"""(?m)^configfile:\s*["']([^"']+)["']\s*(?:#.*)?$""", text)
    return [path for path in map(Path, names) if path.is_file()]


def config_in(
    files: list[Path], with_own_keys: bool, changes: Mapping[str, Any]
) -> tuple[Config, dict[str, Any]]:
    """The files merged in order, as checked and as written. They may leave it to config.yaml."""
    holding = [path for path in files if _holds_study(read_yaml(path))]
    if not holding and (with_own_keys or not files):
        files, holding = [DEFAULT_CONFIG, *files], [DEFAULT_CONFIG]
    written = _merged(read_yaml, files, changes)
    return checked_config(written, (holding or files)[-1], with_own_keys), written


def workflows_config(workflow: Any, config: dict[str, Any], is_included: bool) -> Config:
    """Files are read afresh, since Snakemake overlooks repeated keys and takes 010 for 8."""
    from snakemake.common.configfile import load_configfile

    changes = workflow.config_settings.config
    overriding = [Path(os.path.relpath(path)) for path in workflow.overwrite_configfiles]
    files = list(map(Path, workflow.configfiles[len(overriding) :]))
    loaded = _merged(lambda path: load_configfile(str(path)), files + overriding, changes)
    if any(config.get(key, loaded.get(key)) != loaded.get(key) for key in Config.model_fields):
        return checked_config(config, Path("config"), is_included)  # built in Python, or a module's
    files = list(dict.fromkeys([*files, *named_in(Path(workflow.main_snakefile))])) + overriding
    if chosen := os.environ.get(CONFIG_VARIABLE):
        files = [Path(chosen)]
    checked, written = config_in(files, is_included, changes)
    config.update(written | config)  # for the user's own rules
    return checked


def _holds_study(written: object) -> bool:
    return not isinstance(written, dict) or bool(Config.model_fields.keys() & written)


def _merged(
    read: Callable[[Path], Any], files: Iterable[Path], changes: Mapping[str, Any]
) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for path in files:
        if not isinstance(written := read(path), Mapping):
            checked_config(written, path, with_own_keys=False)  # refuses it
        merged = _updated(merged, written)
    return _updated(merged, changes)


def _updated(old: Any, new: Any) -> Any:
    """As Snakemake merges, but into copies: a YAML alias shares one mapping between places."""
    if not (isinstance(old, Mapping) and isinstance(new, Mapping)):
        return new
    return {**old, **{key: _updated(old.get(key), value) for key, value in new.items()}}
