"""Recognising columns by their names, whatever their case, punctuation or unit."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ridepool.inputs.units import Quantity


class Column(NamedTuple):
    names: str  # separated by spaces, the most telling first
    quantity: Quantity | None = None  # if a unit may follow the name, as in `Length (km)`


class Match(NamedTuple):
    position: int
    unit: str | None


Columns = Mapping[str, Column]  # by the role that each plays


def bare(name: str) -> str:
    """A name without case and punctuation: `From Node` and `from_node` are both `fromnode`."""
    return "".join(_words(name))


def match_columns(header: Sequence[str], columns: Columns) -> dict[str, Match]:
    """For each role that the header fills, where its column is and the unit that it names."""
    words = [_words(name) for name in header]
    found = {}
    for role, column in columns.items():
        ranks = {name.replace("_", ""): rank for rank, name in enumerate(column.names.split())}
        candidates = [
            (ranks[name], position, unit)
            for position, parts in enumerate(words)
            for name, unit in _readings(parts, column.quantity)
            if name in ranks
        ]
        if candidates:
            found[role] = Match(*min(candidates, key=lambda candidate: candidate[:2])[1:])
    return found


def _words(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name[:100]))
    return re.findall(r"[^\W_]+", spaced.lower())


def _readings(words: list[str], quantity: Quantity | None) -> list[tuple[str, str | None]]:
    """The ways to split a header into a name and a unit."""
    whole = "".join(words)
    readings = [(whole, quantity.find(whole) if quantity else None)]  # `km` names its own unit
    for split in range(1, len(words)) if quantity else ():
        unit = quantity and quantity.find("".join(words[split:]).removeprefix("in"))
        if unit:
            readings.append(("".join(words[:split]), unit))
    return readings
