"""From a user's files to a scenario: read the streets, read the demand, choose the stops."""

import os
from pathlib import Path

import numpy as np

from ridepool.demand.at_stops import demand_of
from ridepool.demand.files import PLACE_COLUMNS
from ridepool.demand.patterns import Demand, UniformDemand
from ridepool.demand.places import locate, names_places
from ridepool.demand.records import Records, read_records
from ridepool.demand.weights import WeightedDemand
from ridepool.errors import InputError
from ridepool.networks.cleaning import Town, clean
from ridepool.networks.formats.csv_files import read_csv_network
from ridepool.networks.formats.graphml import read_graphml
from ridepool.networks.formats.osm import read_osm
from ridepool.networks.formats.tntp import read_tntp_network
from ridepool.networks.graphs import read_graph
from ridepool.networks.network import Network
from ridepool.networks.stops import nearest_stops, spread_stops
from ridepool.networks.travel_times import check_table_size
from ridepool.scenario import Scenario
from ridepool.tables.delimited import find_header, no_header, table_below
from ridepool.tables.reading import Reading
from ridepool.tables.text import read_text
from ridepool.town_files import existing, network_files, plain_name, stops_file
from ridepool.town_options import STOPS_WITH_DEMAND, TownOptions
from ridepool.user_values import file_path


def open_town(source: object, demand_file: Path | None, options: TownOptions) -> Scenario:
    reading = Reading(options)
    if demand_file is None and (
        options.window or options.replay or options.stops == STOPS_WITH_DEMAND
    ):
        raise InputError("--window, --replay and --stops demand need a file in --demand.")
    town = _read_town(source, reading)
    records = None if demand_file is None else read_records(existing(demand_file), town, reading)
    stops = _choose_stops(town, records, reading)
    unchanged = isinstance(source, Network) and np.array_equal(stops, town.stops)
    network = source if isinstance(source, Network) and unchanged else town.network(stops)
    nearest = nearest_stops(town, stops)

    demand: Demand = UniformDemand(len(stops))
    if demand_file is not None and records is not None:
        ends = [end.at_stops(town, stops, nearest) for end in records.ends]
        demand = demand_of(plain_name(demand_file), records, ends, network)
    elif isinstance(options.stops, int) and len(stops) < len(town.stops):
        # Each stop stands for the nodes around it, so thinning leaves the demand where it was.
        served = np.bincount(nearest[town.stops]).astype(float)
        demand = WeightedDemand(demand.name, served, served)
    return Scenario(network, demand, tuple(reading.notes), reading.counts)


def _read_town(source: object, reading: Reading) -> Town:
    if isinstance(source, Network):
        reading.ignore_units(source.name)
        return Town.of(source)
    if not isinstance(source, str | os.PathLike):
        return clean(*read_graph(source, reading), reading)
    files = network_files(file_path("network", source))
    match files.format:
        case "graphml":
            streets = read_graphml(files.streets, reading)
        case "osm":
            streets = read_osm(files.streets, reading)
        case "tntp":
            streets = read_tntp_network(files, reading)
        case _:
            streets = read_csv_network(files, reading)
    return clean(files.name, streets, reading)


def _choose_stops(town: Town, records: Records | None, reading: Reading) -> np.ndarray:
    wanted = reading.options.stops
    if path := stops_file(reading.options):
        return _listed_stops(existing(path), town, reading)
    stops = town.stops if wanted is None or records is None else records.nodes()
    if isinstance(wanted, int):
        check_table_size(town.name, min(wanted, len(stops)), len(town.node_ids))
        if wanted < len(stops):
            reading.note(f"Trips at {len(stops):,} nodes use the nearest of {wanted:,} stops.")
        stops = spread_stops(town, stops, wanted)
    return stops


def _listed_stops(path: Path, town: Town, reading: Reading) -> np.ndarray:
    text = read_text(path, reading)
    header = find_header(text, PLACE_COLUMNS, names_places)
    if header is None:
        raise no_header(path, text, "node, or with lon and lat, or with x and y")
    [listed] = locate(table_below(header, text, path, PLACE_COLUMNS, reading), town)
    unusable = listed.blank | listed.far | listed.cut_off
    sentence = "Listed stops left out as far from the streets or outside their connected part"
    reading.count("dropped_stops", unusable.sum(), sentence)
    return np.array(sorted(listed.nodes(~unusable)), dtype=np.int64)
