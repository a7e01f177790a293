"""Moving trips to their stops, and how far the riders then walk along the streets."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ridepool.base.clock import DAY, HOUR
from ridepool.base.errors import InputError, named
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.measures import DETOUR_FACTOR
from ridepool.inputs.streets.stops import FINENESS, nearest_stops, on_foot
from ridepool.inputs.streets.town import Town
from ridepool.inputs.trips.located import End, Located, note_moves, with_open_doors
from ridepool.inputs.trips.records import Records
from ridepool.model.locality import WALKING_SPEED, Locality, Walks

MOST_PAIRED = 1_000_000  # trips. In a longer list, the means of the two stops are exact enough


def ends_at_stops(records: Records, town: Town, stops: np.ndarray) -> list[End]:
    """Each end in stops. The coordinates and other bulk are then let go."""
    records.ends, records.walks = _walked(
        town, stops, records.ends, records.kept, records.table.context
    )
    _drop_beyond_walk(records, town)
    gaps = [end.gaps[records.kept] for end in records.ends if end.gaps is not None]
    if gaps and town.real and town.plane.is_in_metres:
        note_moves("Points", np.concatenate(gaps), records.table.context)
    if np.isin(records.nodes(), stops).all():
        stop_of = np.searchsorted(stops, np.arange(len(town.node_ids)))
    else:
        stop_of, _ = nearest_stops(town, stops)
    ends = [end.in_stops(stop_of.tolist(), records.kept) for end in records.ends]
    records.ends = []
    records.table.forget(*records.table.cells.keys() - {"amount"})
    return ends


def _drop_beyond_walk(records: Records, town: Town) -> None:
    context = records.table.context
    if (limit := context.options.max_walk) is None:
        return
    if not town.real or town.lengths is None:
        raise InputError(f"{town.name} has no lengths, which {named('max_walk')} needs.")
    too_far = np.any([each > limit + 1e-3 for each in records.walks or [0 * records.kept]], axis=0)
    reason = f"as farther than {limit:,g} m ({named('max_walk')}) from every stop"
    records.beyond_walk = records.amount(too_far & records.kept)
    records.drop(too_far, "beyond_walk", reason)
    if share := records.losses.pop(reason, 0):
        context.warnings.append(
            f"{share:.1%} of the {records.unit} are not served, as an end lies over {limit:,g} m "
            "from every stop."
        )


def locality_of(records: Records, ends: list[End], stop_count: int) -> Locality:
    """Once all rows are dropped that will be."""
    own, walks, context = records.amount(records.kept), None, records.table.context
    if records.walks:
        amounts = records.amounts * records.kept
        walks = walks_of(ends, records.walks, amounts, stop_count)
        metres = [np.where(records.kept, records.walks[side], 0) for side in (0, -1)]
        mean = sum(np.average(metres[side], weights=amounts[side]) for side in (0, -1))
        context.count("mean_walk", round(mean / WALKING_SPEED, 1))
        context.note(
            f"Riders walk {mean:,.0f} m along the streets on average, at both ends together. "
            f"The longest walk to or from a stop is {np.max(metres):,.0f} m."
        )
    has_window = records.selection and context.options.window and records.selection.length <= DAY
    return Locality(
        walks,
        list_share=min(own / records.wanted, 1),
        beyond_walk=records.beyond_walk / (own + records.beyond_walk),
        window_hours=records.selection.length / HOUR if records.selection and has_window else None,
    )


def _walked(
    town: Town, stops: np.ndarray, homes: list[Located], rows: np.ndarray, context: ReadContext
) -> tuple[list[Located], list[np.ndarray]]:
    """Each end with its points at stops, and its rows' metres on foot if anybody walks."""
    ends = [home.at_nearest(town, stops, rows) for home in homes]
    if town.joins_stops and town.plane.is_in_metres and any(end.points for end in ends):
        none = np.zeros(len(rows))
        return ends, [none if end.gaps is None else DETOUR_FACTOR * end.gaps for end in ends]
    if not town.real or town.lengths is None:
        return ends, []
    town, homes = with_open_doors(town, homes, rows, ReadContext(context.options))
    if all(np.isin([*home.nodes(rows)], stops).all() for home in homes):
        return ends, []
    (nearest, ways), graph, metres = nearest_stops(town, stops), on_foot(town), []
    for number, (home, end) in enumerate(zip(homes, ends, strict=True)):
        if home.points is None:
            by_place = [ways[[*place]].mean() if place else 0 for place in home.places]
            metres.append(np.array(by_place, np.float32)[home.index])
            continue
        nodes, own = (np.ravel(each.places).astype(np.int32)[each.index] for each in (home, end))
        metres.append(ways.astype(np.float32)[nodes])
        # The stop that is nearest in a straight line may lie across a river.
        others = np.flatnonzero(rows & (stops[nearest][nodes] != own))
        if context.options.max_walk is not None:
            ends[number] = end.moved(town, others, stops[nearest[nodes[others]]])
        elif len(others):
            metres[-1][others] = _ways(graph, own[others], nodes[others], ways)
    return ends, metres


def _ways(graph: csr_array, starts: np.ndarray, ends: np.ndarray, least: np.ndarray) -> np.ndarray:
    found, order = np.full(len(starts), np.inf), np.argsort(starts)
    for rows in np.split(order, np.flatnonzero(np.diff(starts[order])) + 1):
        limit = (least[ends[rows]].max() + 100) * FINENESS
        while np.isinf(found[rows]).any():
            limit *= 3
            found[rows] = dijkstra(graph, indices=starts[rows[0]], limit=limit)[ends[rows]]
    return found / FINENESS


def walks_of(
    ends: Sequence[End], metres: Sequence[np.ndarray], amounts: np.ndarray, stop_count: int
) -> Walks:
    """`amounts` are 0 for the rows that are left out. Weights have one end, and two amounts."""
    by_stop = []
    for side in (0, -1):
        (places, index), weights = ends[side], amounts[side]
        seconds = np.where(weights > 0, metres[side], 0) * weights / WALKING_SPEED
        sizes, stops = np.array([*map(len, places)]), np.concatenate(places)
        total, count = (
            np.bincount(
                stops, (np.bincount(index, each, len(places)) / sizes).repeat(sizes), stop_count
            )
            for each in (seconds, weights)
        )
        by_stop.append(total / np.where(count > 0, count, 1))
    rows = np.flatnonzero(amounts[0])
    has_pairs = len(ends) == 2 and all(len(at) == 1 for places, _ in ends for at in places)
    if not has_pairs or len(rows) > MOST_PAIRED:
        return Walks(by_stop[0], by_stop[1], np.zeros(0, np.int64), np.zeros(0))
    origins, destinations = (np.ravel(places)[index[rows]] for places, index in ends)
    pairs, which = np.unique(origins * stop_count + destinations, return_inverse=True)
    seconds = (metres[0][rows] + metres[1][rows]) / WALKING_SPEED
    means = np.bincount(which, seconds * amounts[0, rows])
    return Walks(by_stop[0], by_stop[1], pairs, means / np.bincount(which, amounts[0, rows]))
