"""Digests of the package's own code, because Snakemake overlooks edits to imported modules.

An edit redoes analyses or figures. Only a new model version repeats a simulation.
"""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from ridepool.base.digests import digest_of
from ridepool.base.locations import PACKAGE


@cache
def drawing_code() -> str:
    return _digest((PACKAGE / "figures").rglob("*"))


@cache
def computing_code() -> str:
    apart = ("figures", "cli", "_bundle")
    return _digest(
        path for path in PACKAGE.rglob("*") if path.relative_to(PACKAGE).parts[0] not in apart
    )


def _digest(paths: Iterable[Path]) -> str:
    files = sorted(path for path in paths if path.is_file() and "__pycache__" not in path.parts)
    return digest_of(*(path.read_bytes() for path in files))
