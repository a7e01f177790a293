"""From a user's files to a scenario: read the streets, read the demand, choose the stops."""

import os
from pathlib import Path

import numpy as np

from ridepool.base.errors import InputError, listed, named
from ridepool.base.values import file_path
from ridepool.inputs.context import ReadContext
from ridepool.inputs.given_frame import GivenFrame, is_frame
from ridepool.inputs.options import STOPS_WITH_DEMAND, TownOptions
from ridepool.inputs.streets.cleaning import Town, clean
from ridepool.inputs.streets.files import existing, plain_name
from ridepool.inputs.streets.formats import find_streets
from ridepool.inputs.streets.graphs import read_graph
from ridepool.inputs.streets.stops import nearest_stops, spread_stops
from ridepool.inputs.tables.sheet import find_header, no_header, table_below
from ridepool.inputs.tables.sources import Source, open_sheets
from ridepool.inputs.trips.at_stops import demand_of
from ridepool.inputs.trips.columns import PLACE_COLUMNS
from ridepool.inputs.trips.locating import locate, names_places
from ridepool.inputs.trips.records import Records, read_records
from ridepool.model.demand import Demand, UniformDemand
from ridepool.model.network import Network
from ridepool.model.scenario import Scenario
from ridepool.model.travel_times import check_table_size
from ridepool.model.weights import WeightedDemand


def open_town(source: object, demand_file: Source | None, options: TownOptions) -> Scenario:
    context = ReadContext(options)
    if demand_file is None and (
        options.window or options.replay or options.stops == STOPS_WITH_DEMAND
    ):
        needing = listed([named("window"), named("replay"), named("stops", STOPS_WITH_DEMAND)])
        raise InputError(f"{needing} need a file in {named('demand')}.")
    town = _read_town(source, context)
    records = None if demand_file is None else read_records(demand_file, town, context)
    stops = _choose_stops(town, records, context)
    unchanged = isinstance(source, Network) and np.array_equal(stops, town.stops)
    network = source if isinstance(source, Network) and unchanged else town.network(stops)
    nearest = nearest_stops(town, stops)

    demand: Demand = UniformDemand(len(stops))
    if demand_file is not None and records is not None:
        ends = [end.at_stops(town, stops, nearest) for end in records.ends]
        name = plain_name(demand_file) if isinstance(demand_file, Path) else demand_file.name
        demand = demand_of(name, records, ends, network)
    elif isinstance(options.stops, int) and len(stops) < len(town.stops):
        # Each stop stands for the nodes around it, so thinning leaves the demand where it was.
        served = np.bincount(nearest[town.stops]).astype(float)
        demand = WeightedDemand(demand.name, served, served)
    return Scenario(network, demand, tuple(context.notes), context.counts)


def _read_town(source: object, context: ReadContext) -> Town:
    if isinstance(source, Network):
        context.ignore_units(source.name)
        return Town.of(source)
    if is_frame(source) or (isinstance(source, tuple | list) and any(map(is_frame, source))):
        from ridepool.inputs.streets.frames import read_frames  # pandas is slow to import

        return clean("town", read_frames(source, context), context)
    if not isinstance(source, str | os.PathLike):
        return clean(*read_graph(source, context), context)
    street_format, files = find_streets(file_path("network", source))
    return clean(files.name, street_format.read(files, context), context)


def _choose_stops(town: Town, records: Records | None, context: ReadContext) -> np.ndarray:
    wanted = context.options.stops
    if isinstance(wanted, GivenFrame):
        return _listed_stops(wanted, town, context)
    if isinstance(wanted, str) and wanted != STOPS_WITH_DEMAND:
        return _listed_stops(existing(Path(wanted)), town, context)
    stops = town.stops if wanted is None or records is None else records.nodes()
    if isinstance(wanted, int):
        check_table_size(town.name, min(wanted, len(stops)), len(town.node_ids))
        if wanted < len(stops):
            context.note(f"Trips at {len(stops):,} nodes use the nearest of {wanted:,} stops.")
        stops = spread_stops(town, stops, wanted)
    return stops


def _listed_stops(source: Source, town: Town, context: ReadContext) -> np.ndarray:
    sheets = open_sheets(source, context)
    header = find_header(sheets, PLACE_COLUMNS, names_places, context)
    if header is None:
        raise no_header(sheets, "node, or with lon and lat, or with x and y", ["lon", "lat"])
    [stops] = locate(table_below(header, PLACE_COLUMNS, context), town)
    unusable = stops.blank | stops.far | stops.cut_off
    sentence = "Listed stops left out as far from the streets or outside their connected part"
    context.count("dropped_stops", unusable.sum(), sentence)
    return np.array(sorted(stops.nodes(~unusable)), dtype=np.int64)
