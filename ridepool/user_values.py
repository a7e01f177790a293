"""Values that every command, function and config spells the same way. Light to import."""

import math
import os
from pathlib import Path

from ridepool.errors import InputError
from ridepool.simulator.setting import MAX_CAPACITY, whole_number


def is_unlimited(capacity: object) -> bool:
    if isinstance(capacity, str):
        return capacity.strip().lower() == "unlimited"
    return capacity is None or (isinstance(capacity, float) and capacity == math.inf)


def seats(capacity: object) -> int | None:
    """A capacity as a number of seats, or None if it is unlimited."""
    return None if is_unlimited(capacity) else whole_number("capacity", capacity, 1, MAX_CAPACITY)


def file_path(name: str, value: object) -> Path:
    """`value` as a path. No shell has expanded a `~` that was typed in Python."""
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"`{name}` must be a file's path, not of type {type(value).__name__}.")
    return Path(os.path.expanduser(value))  # noqa: PTH111, which would raise for `~unknown`
