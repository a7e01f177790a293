"""Streets as a file gives them, before units are settled and anything is dropped."""

from dataclasses import dataclass, field

import numpy as np

from ridepool.inputs.listed_names import StopNames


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
