"""Which side streets a vehicle can use, and where they join the town's own."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from ridepool.inputs.context import ReadContext
from ridepool.inputs.options import TownOptions
from ridepool.inputs.streets.measures import measure
from ridepool.inputs.streets.street_map import StreetMap, only
from ridepool.inputs.streets.tape import Tape
from ridepool.inputs.streets.town import SideStreets, Town
from ridepool.inputs.streets.turns import graph_of


def side_streets(
    streets: StreetMap, town_spans: np.ndarray, tape: Tape, options: TownOptions
) -> SideStreets | None:
    """Those that can be reached from the town's streets, and lead back to them."""
    joins = tape.spots_of(np.array(streets.node_ids).astype(np.int64), town_spans)
    town = len(joins)  # one node that stands for all of it
    merged = np.where(joins < 0, np.arange(town), town)
    ends = merged[np.stack([streets.tails, streets.heads])]
    _, strong = connected_components(graph_of(town + 1, *ends), connection="strong")
    is_usable = np.all(strong[ends] == strong[town], axis=0)
    if not is_usable.any():
        return None
    streets, ends = only(streets, is_usable), ends[:, is_usable]
    assert streets.spans is not None
    inner, inner_ends = ends[:, ends.max(axis=0) < town], ends.min(axis=0)
    _, groups = connected_components(graph_of(town + 1, *inner), directed=False)
    parts = np.where(inner_ends < town, groups[inner_ends], town + streets.spans.min(axis=1))
    positions = np.zeros((town, 2))
    positions[np.column_stack([streets.tails, streets.heads])] = tape.corners[streets.spans]
    times, lengths, *_ = measure(streets, ReadContext(options))
    usable = Town(
        streets.source,
        streets.node_ids,
        streets.tails,
        streets.heads,
        times,
        lengths,
        positions,
        real=True,
        stops=np.zeros(0, int),
        nodes={},
        is_local=np.ones(len(times), dtype=bool),
        spans=tape.marks[streets.spans],
        tape=tape,
    )
    return SideStreets(usable, parts, joins)
