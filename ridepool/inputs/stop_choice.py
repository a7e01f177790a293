"""Which nodes become stops: all, those that the user wants, or as many as the table allows."""

import numpy as np

from ridepool.base.errors import InputError, named
from ridepool.inputs.context import ReadContext
from ridepool.inputs.option_kinds import STOPS_WITH_DEMAND
from ridepool.inputs.streets.stops import nearest_stops, spread_stops
from ridepool.inputs.streets.town import Town
from ridepool.inputs.trips.records import Records
from ridepool.model.needed_streets import MOST_STOPS
from ridepool.model.network import Network
from ridepool.model.travel_times import TooManyStops, check_table_size, most_stops

_THINNED_TO = 5_000  # of more than MOST_STOPS, since stops that are far apart need more streets


def with_stops(
    town: Town, records: Records | None, context: ReadContext
) -> tuple[Town, np.ndarray]:
    """The town with any doors that the demand needs, and the stops that are wanted in it."""
    wanted, stops = context.options.stops, town.stops
    if records is not None and (isinstance(wanted, int) or wanted == STOPS_WITH_DEMAND):
        if not isinstance(wanted, int) or context.service_area or wanted > len(records.nodes()):
            town = records.open_doors(town)
        stops = records.nodes()
    elif records is not None and not town.has_own_stops:
        town = records.open_doors(town)
        stops = np.flatnonzero(np.bincount(np.append(stops, records.nodes())))
        if len(stops) > most_stops(town.most_nodes):
            stops = records.nodes()
            context.note(
                f"The network is too large for every node to be a stop, so the {len(stops):,} "
                "places that the demand uses are the stops."
            )
    if len(stops) < 2 and context.service_area:
        assert town.positions is not None
        points = town.plane.unplace(town.positions)
        span = ",".join(f"{edge:.7g}" for edge in [*points.min(axis=0), *points.max(axis=0)])
        raise InputError(
            f"{town.name} has fewer than two stops within {named('service_area')}. From west and "
            f"south to east and north, its nodes span {span}."
        )
    if isinstance(wanted, int):
        if (count := min(wanted, len(stops))) > MOST_STOPS or not town.real:
            check_table_size(town.name, count, len(town.node_ids))
        stops = _thinned(town, stops, wanted, context)
    return town, stops


def network_for(
    town: Town, stops: np.ndarray, may_thin: bool, context: ReadContext
) -> tuple[Network, np.ndarray]:
    """The network, and the stops that it has."""
    count, fitting = len(stops), most_stops(town.most_nodes)
    if may_thin and count > max(fitting, MOST_STOPS):
        count = max(fitting, _THINNED_TO)
    while True:
        own = ReadContext(context.options)
        chosen = _thinned(town, stops, count, own)
        try:
            network = town.network(chosen)
            break
        except TooManyStops as error:
            if not may_thin or error.most < 2:
                raise
            count = error.most
    context.take_over(own)
    if network.node_count < len(town.node_ids):
        context.note(
            "To save memory, vehicles use only the streets of the fastest ways between the stops. "
            "No trip is longer for it."
        )
    return network, chosen


def _thinned(town: Town, candidates: np.ndarray, count: int, context: ReadContext) -> np.ndarray:
    if count >= len(candidates):
        return candidates
    stops = spread_stops(town, candidates, count)
    sentence = f"Trips at {len(candidates):,} nodes use the nearest of {count:,} stops."
    if town.real and town.lengths is not None:
        metres = nearest_stops(town, stops)[1][candidates]
        sentence += (
            f" That moves them by {metres.mean():,.0f} m, and at most {metres.max():,.0f} m."
        )
    context.note(sentence)
    return stops
