"""Short, stable digests of content, which identify networks, demand and runs."""

import hashlib
import re
from functools import cache
from pathlib import Path

import numpy as np

from ridepool.base.errors import InputError
from ridepool.base.locations import PACKAGE

_IMPORT = re.compile(r"(?m)^ *(?:from|import) (ridepool[\w.]*)(?: import (\([^)]*\)|.*))?")


def digest_of(*parts: str | bytes | int | float | np.ndarray | None) -> str:
    """32 hex digits that depend on the value and order of the parts, on any platform."""
    state = hashlib.blake2b(digest_size=16)
    for part in parts:
        if isinstance(part, np.ndarray):
            content = part.astype("<f8" if part.dtype.kind == "f" else "<i8").tobytes()
        else:
            content = part if isinstance(part, bytes) else str(part).encode()
        state.update(len(content).to_bytes(8, "little"))
        state.update(content)
    return state.hexdigest()


def file_digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "blake2b").hexdigest()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def code_digest(*modules: str) -> str:
    """Of these modules and all of ours behind them, whose edits numba and Snakemake overlook."""
    texts: dict[str, str] = {}
    pending = list(modules)
    while pending:
        if (name := pending.pop()) not in texts:
            texts[name], imported = _read(name)
            pending += imported
    return digest_of(*(texts[name] for name in sorted(texts)))


@cache
def _read(module: str) -> tuple[str, list[str]]:
    stem = PACKAGE.parent.joinpath(*module.split("."))
    path = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
    text = path.read_text(encoding="utf-8") if path.is_file() else ""
    imported = []
    for parent, members in _IMPORT.findall(text):
        imported += [parent, *(f"{parent}.{word}" for word in re.findall(r"\w+", members))]
    template = stem.with_suffix(".html")
    return text + (template.read_text(encoding="utf-8") if template.is_file() else ""), imported
