"""Where the rows of a table are, and moving them to doors and stops."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.doors import CLOSEST, with_doors
from ridepool.inputs.streets.town import NodeSet, Town
from ridepool.inputs.trips.points import NO_DOORS, Doors, Points

End = tuple[list[NodeSet], np.ndarray]  # sets of stops, and which of them each row has


@dataclass(frozen=True)
class Located:
    """Where one end of each row of a table is."""

    places: list[NodeSet]
    index: np.ndarray  # into `places`, for each row
    faults: dict[str, np.ndarray]  # `blank`, `far`, `outside`, `unknown` or `unlisted` rows
    points: Points | None = None
    names: Sequence[str] = ()  # of the places, if the rows give ids
    doors: Doors = NO_DOORS
    gaps: np.ndarray | None = None  # from each point to its node

    @property
    def cut_off(self) -> np.ndarray:
        """Whether each row has no place on the streets that were kept."""
        return np.array([not place for place in self.places])[self.index]

    def nodes(self, rows: np.ndarray) -> set[int]:
        used = np.flatnonzero(np.bincount(self.index[rows])).tolist()
        return {node for place in used for node in self.places[place]}

    def moved(self, town: Town, rows: np.ndarray, nodes: np.ndarray) -> "Located":
        """With these rows, in rising order, at these nodes."""
        distinct, which = np.unique(nodes, return_inverse=True)
        places = [*self.places, *((node,) for node in distinct.tolist())]
        index, gaps = self.index.astype(np.min_scalar_type(len(places))), self.gaps
        index[rows] = len(self.places) + which
        if self.points and gaps is not None and town.positions is not None and len(rows):
            points = np.concatenate(list(self.points.positions(town, rows)))
            gaps = gaps.copy()
            gaps[rows] = np.linalg.norm(points - town.positions[nodes], axis=1)
        return replace(self, places=places, index=index, gaps=gaps, doors=NO_DOORS)

    def at_nearest(self, town: Town, stops: np.ndarray, rows: np.ndarray) -> "Located":
        """Each of these points at the stop nearest to it, unless its own node is one."""
        if self.points is None or town.positions is None:
            return self
        rows = rows & ~np.isin(self.places, stops).ravel()[self.index]
        if not rows.any():
            return self
        nearest, _ = self.points.nearest(town, town.positions[stops], rows)
        return self.moved(town, np.flatnonzero(rows), stops[nearest])

    def in_stops(self, stop_of: list[int], rows: np.ndarray) -> End:
        """Like `places` and `index`, but only right for these rows."""
        used = np.flatnonzero(np.bincount(self.index[rows]))
        places = [
            tuple(sorted({stop_of[node] for node in self.places[at]})) for at in used.tolist()
        ]
        numbers = np.zeros(len(self.places), self.index.dtype)
        numbers[used] = np.arange(len(used))
        return places, numbers[self.index]


def with_open_doors(
    town: Town, ends: list[Located], rows: np.ndarray, context: ReadContext
) -> tuple[Town, list[Located]]:
    """A node for each of these rows that lies along a street."""
    doors = [Doors(*(each[rows[end.doors.rows]] for each in end.doors)) for end in ends]
    if not len(spots := np.concatenate([each.spots for each in doors])):
        return town, ends
    before = len(town.node_ids)
    town, nodes, spacing = with_doors(town, spots)
    if count := len(np.unique(nodes[nodes >= before])):
        shared = f". There are so many that they are {spacing:,} m apart" * (spacing > CLOSEST)
        context.note(
            f"Places along the streets, where points are far from a node: {count:,}{shared}."
        )
    parts = np.split(nodes, np.cumsum([len(each.rows) for each in doors])[:-1])
    return town, [
        end.moved(town, each.rows, part) for end, each, part in zip(ends, doors, parts, strict=True)
    ]


def note_moves(what: str, metres: np.ndarray, context: ReadContext) -> None:
    if len(metres) and metres.max() >= 1:
        context.note(
            f"{what} move by {metres.mean(dtype=float):,.0f} m on average to where a vehicle "
            f"stops, and by at most {metres.max():,.0f} m."
        )
