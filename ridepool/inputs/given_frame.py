"""A DataFrame that stands in for a file. Light to import."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, eq=False)  # DataFrames compare cell by cell, which options cannot use
class GivenFrame:
    name: str  # of the argument
    frame: Any


def is_frame(value: object) -> bool:
    classes = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(value).__mro__}
    return not classes.isdisjoint({("pandas", "DataFrame"), ("pandas", "Series")})
