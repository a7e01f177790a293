"""The shapes of a town's streets, laid end to end along one measuring tape.

A spot on a street is then a single number, and a street a span between two.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ridepool.inputs.streets.junctions import ranges
from ridepool.inputs.streets.street_map import Courses

MARKS_PER_METRE = 1_000  # whole numbers add up exactly
_PIECE, _MOST_PIECES, _CANDIDATES = 60.0, 2_000_000, 8  # in which streets are searched
_CORNER = re.compile(r"[(,] *([-+.\de]+) +([-+.\de]+)", re.IGNORECASE)


class Tape(NamedTuple):
    corners: np.ndarray  # their positions
    marks: np.ndarray  # how far along the tape each is, in rising order
    has_doors: np.ndarray
    node_ids: np.ndarray

    @classmethod
    def along(cls, courses: Courses, positions: np.ndarray) -> "Tape":
        steps = np.nan_to_num(np.linalg.norm(np.diff(positions, axis=0), axis=1))
        marks = np.cumsum(np.append(0, np.rint(steps * MARKS_PER_METRE).astype(np.int64) + 1))
        return cls(positions, marks, courses.has_doors, courses.node_ids)

    def positions_at(self, spots: np.ndarray) -> np.ndarray:
        return np.column_stack([np.interp(spots, self.marks, axis) for axis in self.corners.T])

    def corners_within(self, spans: np.ndarray, *, with_last: bool) -> np.ndarray:
        firsts = np.searchsorted(self.marks, spans.min(axis=1), "right") - 1
        ends = np.searchsorted(self.marks, spans.max(axis=1)) + with_last
        count = len(self.marks) + 1
        depths = np.cumsum(np.bincount(firsts, None, count) - np.bincount(ends, None, count))
        return np.flatnonzero(depths)

    def spots_of(self, node_ids: np.ndarray, spans: np.ndarray) -> np.ndarray:
        """Where these of OpenStreetMap's nodes lie on the streets with these spans, or -1."""
        if not len(self.node_ids):
            return np.full(len(node_ids), -1)
        corners = self.corners_within(spans, with_last=True)
        corners = corners[np.argsort(self.node_ids[corners], kind="stable")]
        found = corners.take(np.searchsorted(self.node_ids[corners], node_ids), mode="clip")
        return np.where(self.node_ids[found] == node_ids, self.marks[found], -1)

    def finder(
        self, segments: np.ndarray, reach: float
    ) -> Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]:
        """Gives each position's distance to these segments, and the nearest spot on them.

        A segment is named by its first corner. Far beyond the reach, the distance is infinite.
        """
        from scipy.spatial import KDTree

        starts = self.corners[segments]
        steps = self.corners[segments + 1] - starts
        lengths = np.linalg.norm(steps, axis=1)
        piece = max(_PIECE, lengths.sum() / _MOST_PIECES)
        counts = (lengths // piece).astype(int) + 1
        owners = np.repeat(np.arange(len(segments)), counts)
        shares = (ranges(0 * counts, counts) + 0.5) / counts[owners]
        tree = KDTree(starts[owners] + shares[:, None] * steps[owners], balanced_tree=False)

        def nearest(positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            gaps, found = tree.query(positions, _CANDIDATES, distance_upper_bound=reach + piece)
            near, rows = owners[found % len(owners)], np.arange(len(positions))
            offsets = positions[:, None] - starts[near]
            along = np.sum(offsets * steps[near], axis=2) / np.maximum(lengths[near] ** 2, 1e-12)
            along = np.clip(along, 0, 1)
            across = np.linalg.norm(offsets - along[..., None] * steps[near], axis=2)
            best = (across := np.where(np.isinf(gaps), np.inf, across)).argmin(axis=1)
            before, after = (self.marks[segments[near[rows, best]] + at] for at in (0, 1))
            return across[rows, best], before + (along[rows, best] * (after - before)).astype(int)

        return nearest


def courses_between(
    points: np.ndarray, tails: np.ndarray, heads: np.ndarray, shapes: Sequence[str] = ()
) -> tuple[Courses, np.ndarray]:
    """The courses of streets between these nodes, and each street's span.

    A street is straight unless its shape is a line in WKT that joins its ends.
    """
    lows, highs = np.minimum(tails, heads), np.maximum(tails, heads)
    bends: dict[bytes, int] = {b"": 0}
    bend_of = np.zeros(len(tails), dtype=np.int64)
    for street, text in enumerate(shapes):
        if text:
            between = _corners_between(text, points[lows[street]], points[highs[street]])
            bend_of[street] = bends.setdefault(between.tobytes(), len(bends))
    keys = (lows * len(points) + highs) * len(bends) + bend_of
    _, firsts, course_of = np.unique(keys, return_index=True, return_inverse=True)
    inner = np.array([len(bend) // 16 for bend in bends])
    sizes, corners = inner[bend_of[firsts]], np.frombuffer(b"".join(bends)).reshape(-1, 2)
    ends = np.cumsum(sizes + 2) - 1
    starts, row = ends - sizes - 1, np.empty((ends[-1] + 1, 2))
    row[starts], row[ends] = points[lows[firsts]], points[highs[firsts]]
    row[ranges(starts + 1, sizes)] = corners[
        ranges((inner.cumsum() - inner)[bend_of[firsts]], sizes)
    ]
    spans = np.column_stack([starts, ends])[course_of]
    spans[tails > heads] = spans[tails > heads, ::-1]
    return Courses(row, np.ones(len(row), dtype=bool), np.zeros(0, np.int64)), spans


def _corners_between(text: str, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    try:
        line = np.array(_CORNER.findall(text), dtype=float)
    except ValueError:
        return np.zeros(0)
    for each in (line, line[::-1]) if len(line) > 2 else ():
        if np.abs(each[[0, -1]] - [start, end]).max() < 0.05 * np.ptp(line, axis=0).max():
            return each[1:-1]
    return np.zeros(0)
