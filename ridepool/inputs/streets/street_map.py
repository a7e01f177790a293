"""Streets as a file gives them, before units are settled and anything is dropped."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ridepool.inputs.listed_names import StopNames

Ban = tuple[int, ...]  # streets that may not be driven one after the other
HasStreets = TypeVar("HasStreets", bound=Any)
_PER_STREET = ("tails", "heads", "lengths", "times", "speeds", "delays", "spans", "is_local")


class Courses(NamedTuple):
    """The corners of all streets, in one row. Both directions of a street share theirs."""

    points: np.ndarray
    has_doors: np.ndarray  # whether a vehicle may stop between this corner and the next
    node_ids: np.ndarray  # OpenStreetMap's; empty for other files


@dataclass
class StreetMap:
    """Nodes are numbered in the file's order. Streets are directed, and NaN is a missing value."""

    source: str
    node_ids: list[str]
    tails: np.ndarray
    heads: np.ndarray
    lengths: np.ndarray
    times: np.ndarray
    speeds: np.ndarray
    units: dict[str, str] = field(default_factory=dict)  # of length, time and speed, if stated
    coordinates: np.ndarray | None = None  # (nodes, 2)
    crs: str | None = None
    zones: dict[str, list[int]] = field(default_factory=dict)
    centroids: list[int] = field(default_factory=list)  # nodes that only stand for a zone
    stops: list[int] | None = None
    delays: np.ndarray | None = None  # seconds to add where a time comes from a speed
    labels: list[str] | None = None  # what users call the nodes, if their ids are made up
    is_measured: bool = False  # along OpenStreetMap's ways, so that no unit is in doubt
    # Only if each street stands for a whole trip between stops, in metres and seconds.
    stop_names: StopNames | None = None
    courses: Courses | None = None  # without them, streets are straight
    spans: np.ndarray | None = None  # (streets, 2): the corners at which each starts and ends
    is_local: np.ndarray | None = None  # whether each takes no through traffic
    rows: np.ndarray | None = None  # for the reader: each one's row in its table of edges
    bans: list[Ban] = field(default_factory=list)
    landmarks: list[tuple[str, np.ndarray]] = field(default_factory=list)  # villages and the like
    side_streets: "StreetMap | None" = None  # on the same courses
    uncut: "StreetMap | None" = None  # if the reader itself has kept only an area


def taken(streets: HasStreets, rows: np.ndarray, **changes: Any) -> HasStreets:
    """A street map or a town with these streets, which may repeat. Its bans are left alone."""
    columns = {name: getattr(streets, name, None) for name in _PER_STREET}
    return replace(
        streets, **{n: at[rows] for n, at in columns.items() if at is not None} | changes
    )


def only(streets: StreetMap, chosen: np.ndarray) -> StreetMap:
    """Without the other streets, and without the bans that concern them."""
    numbers = np.cumsum(chosen) - 1
    bans = [tuple(numbers[[*ban]].tolist()) for ban in streets.bans if chosen[[*ban]].all()]
    return taken(streets, chosen, bans=bans)
