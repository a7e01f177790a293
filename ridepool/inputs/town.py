"""From a user's files to a scenario: read the streets, read the demand, choose the stops."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ridepool.base.clock import Steps
from ridepool.base.errors import InputError, did_you_mean, listed, named, quoted
from ridepool.base.values import as_number, file_path
from ridepool.inputs.area import Area
from ridepool.inputs.area_cut import warn_of_the_cut
from ridepool.inputs.context import ReadContext
from ridepool.inputs.day import day_of_shares, read_speed_factors
from ridepool.inputs.gis_layers import LAYER_ROLES, read_layer
from ridepool.inputs.given_frame import GivenFrame
from ridepool.inputs.option_kinds import STOPS_WITH_DEMAND
from ridepool.inputs.options import TownOptions
from ridepool.inputs.stop_choice import network_for, with_stops
from ridepool.inputs.streets.columns import EDGE_COLUMNS, NODE_COLUMNS
from ridepool.inputs.streets.files import existing
from ridepool.inputs.streets.stops import nearest_stops
from ridepool.inputs.streets.town import Town
from ridepool.inputs.tables.columns import role_names
from ridepool.inputs.tables.sources import Source
from ridepool.inputs.town_locality import outline_of, zone_names
from ridepool.inputs.town_reading import read_town
from ridepool.inputs.trips.at_stops import demand_of
from ridepool.inputs.trips.columns import DEMAND_COLUMNS
from ridepool.inputs.trips.located import End
from ridepool.inputs.trips.places import read_zones, with_listed_stops
from ridepool.inputs.trips.records import read_records
from ridepool.inputs.trips.several_files import demand_name
from ridepool.inputs.trips.walks import ends_at_stops, locality_of, walks_of
from ridepool.model.daily import DailyDemand
from ridepool.model.demand import Demand, UniformDemand
from ridepool.model.locality import Locality
from ridepool.model.network import Network
from ridepool.model.scenario import WARNING, Scenario
from ridepool.model.traffic import traffic_table
from ridepool.model.weights import WeightedDemand


def open_town(source: object, trips: Sequence[Source], options: TownOptions) -> Scenario:
    context = ReadContext(options)
    if not trips:
        _refuse_options_of_demand(options)
    _refuse_unknown_roles(context)
    context.area, context.service_area = (
        _read_area(at, context) for at in ("area", "service_area")
    )
    town = read_town(source, context)
    _refuse_options_of_a_day(town, options)
    factors = _speed_factors(context)
    full_speed = max(factor for _, factor in factors)
    town = town.at_speed(full_speed)
    if listed_stops := _source_of("stops", options):
        town = with_listed_stops(listed_stops, town, context)
    zone_file = _source_of("zones", options)
    zones = read_zones(zone_file, town, context) if zone_file else None
    records = read_records(trips, town, zones, context) if trips else None
    context.refuse_missing_columns()
    town, stops = with_stops(town, records, context)
    unchanged = full_speed == 1 and np.array_equal(stops, np.arange(len(stops)))
    if isinstance(source, Network) and unchanged and len(stops) == source.stop_count:
        network = source
    else:
        may_thin = records is not None and not isinstance(options.stops, int) and not listed_stops
        network, stops = network_for(town, stops, may_thin, context)

    demand: Demand = UniformDemand(len(stops))
    locality = Locality()
    if records is not None:
        ends, town = ends_at_stops(records, town, stops), replace(town, zones=records.zones)
        demand = demand_of(demand_name(trips), records, ends, network)
        locality = locality_of(records, ends, len(stops))
        records.warn_of_losses()
    elif isinstance(options.stops, int) and len(stops) < len(town.stops):
        demand, locality = _thinned_uniform(town, stops)
    locality = replace(
        locality, zone_names=zone_names(town, stops), outline=outline_of(town, context)
    )
    warn_of_the_cut(town, stops, demand, context)
    if options.period and not isinstance(demand, DailyDemand):
        demand = day_of_shares(demand, _source_of("day_profile", options), context)
    if isinstance(options.speed_factor, float) and options.speed_factor != 1:
        context.note(f"All speeds are multiplied by {options.speed_factor:g}.")
    notes = (*(WARNING + warning for warning in context.warnings), *context.notes)
    has_named_parties = "group" in context.found_choices
    names = _named_nodes(town, network)
    traffic, dropped = traffic_table(factors), tuple(records.dropped if records else ())
    return Scenario(
        network, demand, notes, context.counts, traffic, has_named_parties, names, dropped, locality
    )


def _thinned_uniform(town: Town, stops: np.ndarray) -> tuple[Demand, Locality]:
    """Each stop stands for the nodes around it, so thinning leaves the demand where it was."""
    nearest, metres = (each[town.stops] for each in nearest_stops(town, stops))
    served, walks = np.bincount(nearest).astype(float), None
    if town.real and town.lengths is not None:
        end: End = [(stop,) for stop in range(len(stops))], nearest
        walks = walks_of([end], [metres], np.ones((1, len(metres))), len(stops))
    return WeightedDemand(UniformDemand.name, served, served), Locality(walks)


def _named_nodes(town: Town, network: Network) -> dict[str, int]:
    names = town.stop_names.merged
    numbers = {name: node for node, name in enumerate(network.node_ids if names else ())}
    return {
        name: numbers[town.node_ids[at[0]]]
        for name, at in names.items()
        if at and town.node_ids[at[0]] in numbers
    }


def _refuse_options_of_demand(options: TownOptions) -> None:
    needing = [
        named(name)
        for name in ("window", "days", "where", "replay", "zones", "max_walk")
        if getattr(options, name)
    ][bool(options.window and options.period) :]  # a window can also be the hours of service
    needing += [named("stops", STOPS_WITH_DEMAND)] * (options.stops == STOPS_WITH_DEMAND)
    if needing:
        raise InputError(f"For {listed(needing)}, you need a file in {named('demand')}.")


def _refuse_options_of_a_day(town: Town, options: TownOptions) -> None:
    if options.period and not town.real:
        raise InputError(f"{named('period')} needs real streets: a model network has no hours.")
    for name in ("speed_factor", "day_profile"):
        if not options.period and _source_of(name, options):
            raise InputError(
                f"A table in {named(name)} needs a period, as in {named('period', '1h')}."
            )


def _speed_factors(context: ReadContext) -> Steps[float]:
    if table := _source_of("speed_factor", context.options):
        return read_speed_factors(table, context)
    return ((0, as_number(context.options.speed_factor)),)


def _refuse_unknown_roles(context: ReadContext) -> None:
    columns = [*EDGE_COLUMNS.items(), *NODE_COLUMNS.items(), *DEMAND_COLUMNS.items()]
    roles = dict.fromkeys(name for each in columns for name in role_names(*each))
    roles |= dict.fromkeys(LAYER_ROLES)
    for role in context.choices.keys() - roles:
        hint = did_you_mean(role, roles)
        raise InputError(f"{named('column')} has no role {quoted(role)}. {hint}")


def _source_of(name: str, options: TownOptions) -> Source | None:
    if isinstance(given := getattr(options, name), GivenFrame):
        return given
    return existing(file_path(name, given)) if name in options.files() else None


def _read_area(name: str, context: ReadContext) -> Area | None:
    if isinstance(given := getattr(context.options, name), tuple):
        return Area.of_box(given)
    if (source := _source_of(name, context.options)) is None:
        return None
    if (layer := read_layer(source, context, name)) is None:
        raise InputError(
            f"{named(name)} must be GeoJSON, a GeoPackage, a shapefile, a GTFS-Flex feed, or a box "
            "as west,south,east,north."
        )
    return Area.of_shapes(layer.shapes, layer.crs, layer.source, name)
