"""What a list calls its stops or zones, and finding those names as other files spell them."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ridepool.base.errors import listed, quoted

Names = dict[str, tuple[int, ...]]  # the places that each name stands for

MOST = 0.8  # of a demand's ids: a list that has as many is meant, and lacks the others
_CENSUS_PREFIX = re.compile(r"\A\w{5,7}US(?=\d)")  # as in 1400000US06001400100
_MOST_QUOTED = 5


@dataclass(frozen=True, eq=False)
class StopNames:
    source: str = ""
    columns: dict[str, Names] = field(default_factory=dict)  # by header, the most usual first
    faults: dict[str, str] = field(default_factory=dict)  # why a name has no place, if known

    @cached_property
    def merged(self) -> Names:
        return {name: at for names in reversed(self.columns.values()) for name, at in names.items()}

    def moved(self, places: Sequence[Iterable[int]], faults: Sequence[str] = ()) -> "StopNames":
        """Each place number `n` becomes `places[n]`, which `faults[n]` may explain to be empty."""
        lost = {
            name: faults[old[0]]
            for names in self.columns.values()
            for name, old in names.items()
            if old and faults and all(faults[at] for at in old)
        }
        columns = {
            header: {name: _union(places[at] for at in old) for name, old in names.items()}
            for header, names in self.columns.items()
        }
        return replace(self, columns=columns, faults=self.faults | lost)


def grouped(names: Iterable[str], places: Iterable[Iterable[int]]) -> Names:
    """A name may stand in several rows, as that of a zone with islands does."""
    groups: dict[str, list[Iterable[int]]] = {}
    for name, place in zip(names, places, strict=True):
        groups.setdefault(name, []).append(place)
    return {name: _union(group) for name, group in groups.items() if name}


def essence(name: str) -> str:
    """What remains of a name whether or not a spreadsheet or a typist has been at it."""
    name = _CENSUS_PREFIX.sub("", name)
    return name.lstrip("0") or "0" if name.isdigit() else " ".join(name.casefold().split())


def spellings(names: Iterable[str], known: Collection[str]) -> dict[str, str]:
    """How the list spells each name that it has: as it is, or in just one similar way."""
    found = {name: name if name in known else "" for name in names}
    similar: dict[str, str] = {}
    for name in () if all(found.values()) else known:
        key = essence(name)
        similar[key] = "" if key in similar else name
    if similar:
        found = {name: same or similar.get(essence(name), "") for name, same in found.items()}
    return {name: spelling for name, spelling in found.items() if spelling}


def places_of(names: Iterable[str], known: Mapping[str, tuple[int, ...]]) -> Names:
    return {name: known[spelling] for name, spelling in spellings(names, known).items()}


def some_of(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_QUOTED
    return listed([*map(quoted, names[:_MOST_QUOTED]), *[f"{rest:,} more"] * (rest > 0)])


def _union(places: Iterable[Iterable[int]]) -> tuple[int, ...]:
    return tuple(sorted({at for place in places for at in place}))
