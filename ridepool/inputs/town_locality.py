"""The names and the outline by which a report shows a town."""

import numpy as np

from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.town import Town
from ridepool.inputs.trips.nearest import NearestFinder

NAMED_WITHIN = 1_500  # metres from a zone's nodes, or from the middle of a village


def zone_names(town: Town, stops: np.ndarray) -> tuple[str, ...]:
    """For each stop. The user's zones go before the map's villages."""
    names = {node: name for name, nodes in town.zones.items() for node in nodes}
    if town.positions is None or not town.plane.is_in_metres:
        return tuple(names.get(stop, "") for stop in stops.tolist()) if names else ()
    marks = [(name, town.positions[node]) for node, name in names.items()] or town.landmarks
    if not marks:
        return ()
    finder = NearestFinder(np.array([position for _, position in marks]), len(stops))
    found = zip(*finder.query(town.positions[stops]), strict=True)
    return tuple(marks[number][0] if gap <= NAMED_WITHIN else "" for gap, number in found)


def outline_of(town: Town, context: ReadContext) -> np.ndarray | None:
    if not context.areas or town.positions is None:
        return None
    option, area = [*context.areas.items()][-1]
    crs = area.crs if town.plane.system_of(area, option) else None
    rings = (town.plane.place_from(ring, crs, option) for ring in area.rings())
    return np.concatenate([np.vstack([ring, [np.nan, np.nan]]) for ring in rings])
