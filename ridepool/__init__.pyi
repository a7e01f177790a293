# Written by docs/generate.py.

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import timedelta
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from pandas import DataFrame

from ridepool.api.analysing import analyse as analyse
from ridepool.api.exporting import to_networkx as to_networkx
from ridepool.api.plotting import figure as figure
from ridepool.api.predicting import Prediction
from ridepool.api.querying import query as query
from ridepool.base.errors import InputError as InputError
from ridepool.base.locations import snakefile as snakefile
from ridepool.booked.answer import Routing
from ridepool.inputs.opening import open_scenario as open_scenario
from ridepool.inputs.options import TownOptions as TownOptions
from ridepool.simulator.measuring.outcome import Outcome as Outcome
from ridepool.sizing.answer import Sizing
from ridepool.study.sweeping import sweep as sweep

__all__ = [
    "InputError",
    "Outcome",
    "TownOptions",
    "analyse",
    "figure",
    "open_scenario",
    "predict",
    "query",
    "route",
    "simulate",
    "size",
    "snakefile",
    "sweep",
    "to_networkx",
]
__version__: str

def predict(
    network: Any,
    *,
    load: float | None = None,
    capacity: int,
    arrivals: str = "regular",
    demand: str | Path | DataFrame | Sequence[Any] | None = None,
    drop_offs: tuple[float, float] | None = None,
    published: bool = False,
    method: Literal["mean-field", "unlimited-run"] = "mean-field",
    fleet_size: int | None = None,
    rate: float | None = None,
    efficiency: float | str | None = None,
    column: Mapping[str, str] | Sequence[str] | str | None = None,
    area: Sequence[float] | str | PathLike[str] | DataFrame | None = None,
    service_area: Sequence[float] | str | PathLike[str] | DataFrame | None = None,
    mode: str | None = None,
    length_unit: str | None = None,
    time_unit: str | None = None,
    speed_unit: str | None = None,
    default_speed: float | None = None,
    speed_factor: float | str | PathLike[str] | DataFrame | None = None,
    posted_speeds: bool | None = None,
    crs: str | None = None,
    stops: int | str | PathLike[str] | DataFrame | None = None,
    zones: str | PathLike[str] | DataFrame | None = None,
    max_snap: float | None = None,
    max_walk: float | None = None,
    window: str | None = None,
    days: str | Sequence[str] | None = None,
    where: str | Sequence[str] | Mapping[str, Any] | None = None,
    time_zone: str | None = None,
    replay: bool | None = None,
    period: float | str | timedelta | None = None,
    day_profile: str | PathLike[str] | DataFrame | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Prediction:
    """Estimate p_delay and B½ under the paper's dispatcher, without simulating the seat limit.

    Give a `load`, or else a `rate` and a target `efficiency`, which also give the required fleet.
    `network` and `demand` are as for `simulate`. The `mean-field` is for a large fleet, whose
    vehicles reach a node at `regular` or `exponential` intervals. `drop_offs` is a simulation's
    `(p_dropoff_first, p_dropoff_later)`; by default both are counted from shortest paths. Where
    the theory has no steady state or doesn't converge, this raises an `InputError`. The method
    `unlimited-run` is more accurate. It briefly simulates `fleet_size` vehicles, or else 500, with
    unlimited seats. The options of a town's files are:

    column: which column holds the origin, time, length, ...; ROLE=none for no column
    area: use only the streets and trips within these polygons, or this box
    service_area: where trips start and end, while vehicles may leave it. Also a GTFS-Flex feed
    mode: whose streets to drive: psv for buses and shared taxis, or a mode that the links name
        (default: car)
    length_unit: unit of the streets' lengths: m, km, ft, mi, or model for an abstract graph
    time_unit: unit of the streets' travel times: s, min or h
    speed_unit: unit of the streets' speeds: km/h, mph or m/s
    default_speed: km/h where a street has no time, speed or limit (default: by OpenStreetMap's road
        class, or else 30)
    speed_factor: multiplies all speeds: 0.8 makes trips 25% longer. With a period, also a table of
        time,factor (default: 1)
    posted_speeds: drive OpenStreetMap's streets at their limits, without halts
    crs: system of the nodes' coordinates, such as EPSG:32632
    stops: where trips may start and end (default: every node)
    zones: polygons or centroids of the zones that the demand names
    max_snap: drop points that lie farther from a street (default: 500)
    max_walk: a trip with an end that is farther from every stop is not served
    window: the part of a trip list to use, such as 07:00-09:00
    days: the days of a trip list to use, such as mon-fri or 2024-03-05
    where: use only the demand's rows with these values; COLUMN!=A leaves rows out
    time_zone: the town's, for Unix times and those with an offset, such as Europe/Berlin
    replay: serve a trip list once, at its own times
    period: let demand follow the time of day, and give results for periods of this length
    day_profile: with a period, a table of time,share for a demand that has no times
    date_order: how to read a date such as 01/02/2024
    decimal: the decimal mark in a number such as 1,234
    encoding: of files that are not Unicode, such as cp1250
    """

def route(
    network: object,
    *,
    demand: str | os.PathLike[str] | DataFrame | Sequence[Any] | None = None,
    vehicles: str | os.PathLike[str] | DataFrame | Sequence[Any] | None = None,
    routes: str | os.PathLike[str] | bool | None = True,
    report: str | os.PathLike[str] | None = None,
    progress: bool = False,
    max_wait: float | str | timedelta | None = None,
    arrival_factor: float | None = None,
    arrival_slack: float | str | timedelta | None = None,
    stop_time: float | str | timedelta | None = None,
    ride_factor: float | None = None,
    ride_slack: float | str | timedelta | None = None,
    boarding_time: float | str | timedelta | None = None,
    wheelchair_share: float | str | None = None,
    wheelchair_time: float | str | timedelta | None = None,
    depot: str | int | tuple[float, float] | None = None,
    effort: int | None = None,
    currency: str | None = None,
    miles: bool | None = None,
    cost_per_hour: float | str | None = None,
    cost_per_km: float | str | None = None,
    fleet_size: int | None = None,
    capacity: int | None = None,
    seed: int | None = None,
    column: Mapping[str, str] | Sequence[str] | str | None = None,
    area: Sequence[float] | str | PathLike[str] | DataFrame | None = None,
    service_area: Sequence[float] | str | PathLike[str] | DataFrame | None = None,
    mode: str | None = None,
    length_unit: str | None = None,
    time_unit: str | None = None,
    speed_unit: str | None = None,
    default_speed: float | None = None,
    speed_factor: float | str | PathLike[str] | DataFrame | None = None,
    posted_speeds: bool | None = None,
    crs: str | None = None,
    stops: int | str | PathLike[str] | DataFrame | None = None,
    zones: str | PathLike[str] | DataFrame | None = None,
    max_snap: float | None = None,
    max_walk: float | None = None,
    window: str | None = None,
    days: str | Sequence[str] | None = None,
    where: str | Sequence[str] | Mapping[str, Any] | None = None,
    time_zone: str | None = None,
    replay: bool | None = None,
    period: float | str | timedelta | None = None,
    day_profile: str | PathLike[str] | DataFrame | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Routing:
    """Find routes for a list of bookings that is known in full, day by day.

    They serve as many bookings as they can, with the fewest vehicles and then the least driving.
    With a price, they are the cheapest of those that serve the most. `network`, `demand` and the
    `vehicles` to choose from are as for `simulate`. `routes` is a CSV or GeoJSON file to write
    every visit to, or True for a DataFrame in the answer's `routes`. `report` is an HTML file to
    write, with a list for each driver. The options of the service, and of a town's files, are:

    max_wait: longest wait (default: 10min, or two mean trips on a model network)
    arrival_factor: riders arrive within this many times the direct time, plus the slack (default:
        1.5)
    arrival_slack: the slack in the latest arrival (default: the longest wait)
    stop_time: time spent at a stop (default: 0)
    ride_factor: a ride lasts at most this many times the direct time, plus the ride slack; with 0,
        the slack is the longest ride (default: no limit; 1 if only the slack is given)
    ride_slack: the slack in the longest ride, which includes the stop for boarding (default: no
        limit; 0 if only the factor is given)
    boarding_time: time that a booking takes to board, and again to alight (default: 0)
    wheelchair_share: share of bookings with a rider in a wheelchair, for demand without such a
        column
    wheelchair_time: time that each wheelchair takes to board, and again to alight (default: the
        boarding time)
    depot: where the vehicles start and end their day: a node, a stop, or lon,lat
    effort: tries to improve the routes, for each booking (default: 20 with lookahead; for route, 50
        to 2,500 by the size of the day)
    currency: to show with costs (default: the one typed with a price)
    miles: give a report's distances in miles
    cost_per_hour: of a vehicle's paid time, such as $35
    cost_per_km: of its driving, or as 0.80/mi
    fleet_size: the most vehicles, or shifts, to use (default: as many as it takes)
    capacity: seats in each vehicle (default: unlimited)
    seed: of the search (default: 0)
    column: which column holds the origin, time, length, ...; ROLE=none for no column
    area: use only the streets and trips within these polygons, or this box
    service_area: where trips start and end, while vehicles may leave it. Also a GTFS-Flex feed
    mode: whose streets to drive: psv for buses and shared taxis, or a mode that the links name
        (default: car)
    length_unit: unit of the streets' lengths: m, km, ft, mi, or model for an abstract graph
    time_unit: unit of the streets' travel times: s, min or h
    speed_unit: unit of the streets' speeds: km/h, mph or m/s
    default_speed: km/h where a street has no time, speed or limit (default: by OpenStreetMap's road
        class, or else 30)
    speed_factor: multiplies all speeds: 0.8 makes trips 25% longer. With a period, also a table of
        time,factor (default: 1)
    posted_speeds: drive OpenStreetMap's streets at their limits, without halts
    crs: system of the nodes' coordinates, such as EPSG:32632
    stops: where trips may start and end (default: every node)
    zones: polygons or centroids of the zones that the demand names
    max_snap: drop points that lie farther from a street (default: 500)
    max_walk: a trip with an end that is farther from every stop is not served
    window: the part of a trip list to use, such as 07:00-09:00
    days: the days of a trip list to use, such as mon-fri or 2024-03-05
    where: use only the demand's rows with these values; COLUMN!=A leaves rows out
    time_zone: the town's, for Unix times and those with an offset, such as Europe/Berlin
    replay: serve a trip list once, at its own times
    period: let demand follow the time of day, and give results for periods of this length
    day_profile: with a period, a table of time,share for a demand that has no times
    date_order: how to read a date such as 01/02/2024
    decimal: the decimal mark in a number such as 1,234
    encoding: of files that are not Unicode, such as cp1250
    """

def simulate(
    network: object,
    *,
    fleet_size: int | None = None,
    fleet_schedule: str | os.PathLike[str] | DataFrame | Iterable[Any] | None = None,
    vehicles: str | os.PathLike[str] | DataFrame | Iterable[Any] | None = None,
    load: float | None = None,
    rate: float | None = None,
    capacity: int | str | None = None,
    demand: str | os.PathLike[str] | DataFrame | Sequence[Any] | None = None,
    seed: int = 0,
    replications: int = 1,
    requests: int | None = None,
    start: Literal["ramp", "sudden", "steps", "overload"] = "ramp",
    time_series: bool = False,
    dispatcher: str | Callable[..., Any] = "no-delay",
    trips: str | os.PathLike[str] | bool | None = None,
    routes: str | os.PathLike[str] | bool | None = None,
    report: str | os.PathLike[str] | None = None,
    progress: bool = False,
    currency: str | None = None,
    miles: bool | None = None,
    cost_per_hour: float | str | None = None,
    cost_per_km: float | str | None = None,
    max_wait: float | str | timedelta | None = None,
    arrival_factor: float | None = None,
    arrival_slack: float | str | timedelta | None = None,
    stop_time: float | str | timedelta | None = None,
    rebalance: bool | None = None,
    ride_factor: float | None = None,
    ride_slack: float | str | timedelta | None = None,
    group_shares: Sequence[float] | str | None = None,
    capacity_shares: Mapping[int, float] | str | None = None,
    private_share: float | str | None = None,
    measure_p_delay: bool | None = None,
    boarding_time: float | str | timedelta | None = None,
    wheelchair_share: float | str | None = None,
    wheelchair_time: float | str | timedelta | None = None,
    depot: str | int | tuple[float, float] | None = None,
    booked_ahead: float | str | None = None,
    effort: int | None = None,
    column: Mapping[str, str] | Sequence[str] | str | None = None,
    area: Sequence[float] | str | PathLike[str] | DataFrame | None = None,
    service_area: Sequence[float] | str | PathLike[str] | DataFrame | None = None,
    mode: str | None = None,
    length_unit: str | None = None,
    time_unit: str | None = None,
    speed_unit: str | None = None,
    default_speed: float | None = None,
    speed_factor: float | str | PathLike[str] | DataFrame | None = None,
    posted_speeds: bool | None = None,
    crs: str | None = None,
    stops: int | str | PathLike[str] | DataFrame | None = None,
    zones: str | PathLike[str] | DataFrame | None = None,
    max_snap: float | None = None,
    max_walk: float | None = None,
    window: str | None = None,
    days: str | Sequence[str] | None = None,
    where: str | Sequence[str] | Mapping[str, Any] | None = None,
    time_zone: str | None = None,
    replay: bool | None = None,
    period: float | str | timedelta | None = None,
    day_profile: str | PathLike[str] | DataFrame | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Outcome:
    """Simulate one fleet and return its measurements, averaged over the replications.

    `network` is a model network's name, a street file, a NetworkX or igraph graph, a DataFrame
    of edges, a pair `(nodes, edges)` of them, or what `open_scenario` returns. `demand` is a file
    or a DataFrame, or a list of them that is read as one; without it trips are uniform. Give the
    `load` x or the request `rate`, which is per hour on real streets and per time unit on model
    networks; a trip list brings its own.
    A `capacity` of None or "unlimited" sets no limit. `requests` is the length of the warm-up and
    of each measuring block. `trips` is a CSV file to write the measured trips to, or True for a
    DataFrame in the outcome's `trips`. `routes` does the same for every visit of every vehicle,
    and its file may also be a GeoJSON. With a `period`, the outcome has `periods`, and a
    `fleet_schedule` of times and vehicles may replace the `fleet_size`. So may `vehicles`, a
    table with their seats, wheelchair places, depots, shifts and breaks. The `dispatcher` is a
    name, a function that chooses one of a request's offers, or "file.py:function". `report` is
    an HTML file to write, with a replay. The prices, and the options of the dispatcher and of a
    town's files, are:

    currency: to show with costs (default: the one typed with a price)
    miles: give a report's distances in miles
    cost_per_hour: of a vehicle's paid time, such as $35
    cost_per_km: of its driving, or as 0.80/mi
    max_wait: longest wait (default: 10min, or two mean trips on a model network)
    arrival_factor: riders arrive within this many times the direct time, plus the slack (default:
        1.5)
    arrival_slack: the slack in the latest arrival (default: the longest wait)
    stop_time: time spent at a stop (default: 0)
    rebalance: send idle vehicles to where they are missing
    ride_factor: a ride lasts at most this many times the direct time, plus the ride slack; with 0,
        the slack is the longest ride (default: no limit; 1 if only the slack is given)
    ride_slack: the slack in the longest ride, which includes the stop for boarding (default: no
        limit; 0 if only the factor is given)
    group_shares: shares of requests for 1, 2, ... seats, such as 80,15,5 (default: all for one
        seat)
    capacity_shares: shares of vehicles by their seats, such as 2=50,6=50, for a mixed fleet
    private_share: share of requests that have their vehicle to themselves (default: 0)
    measure_p_delay: export which requests a limit delayed, and measure p_delay, as no-delay always
        does
    boarding_time: time that a booking takes to board, and again to alight (default: 0)
    wheelchair_share: share of bookings with a rider in a wheelchair, for demand without such a
        column
    wheelchair_time: time that each wheelchair takes to board, and again to alight (default: the
        boarding time)
    depot: where the vehicles start and end their day: a node, a stop, or lon,lat
    booked_ahead: share of requests that are known before their day starts; the rest come at their
        wanted time (default: by the list's booking times)
    effort: tries to improve the routes, for each booking (default: 20 with lookahead; for route, 50
        to 2,500 by the size of the day)
    column: which column holds the origin, time, length, ...; ROLE=none for no column
    area: use only the streets and trips within these polygons, or this box
    service_area: where trips start and end, while vehicles may leave it. Also a GTFS-Flex feed
    mode: whose streets to drive: psv for buses and shared taxis, or a mode that the links name
        (default: car)
    length_unit: unit of the streets' lengths: m, km, ft, mi, or model for an abstract graph
    time_unit: unit of the streets' travel times: s, min or h
    speed_unit: unit of the streets' speeds: km/h, mph or m/s
    default_speed: km/h where a street has no time, speed or limit (default: by OpenStreetMap's road
        class, or else 30)
    speed_factor: multiplies all speeds: 0.8 makes trips 25% longer. With a period, also a table of
        time,factor (default: 1)
    posted_speeds: drive OpenStreetMap's streets at their limits, without halts
    crs: system of the nodes' coordinates, such as EPSG:32632
    stops: where trips may start and end (default: every node)
    zones: polygons or centroids of the zones that the demand names
    max_snap: drop points that lie farther from a street (default: 500)
    max_walk: a trip with an end that is farther from every stop is not served
    window: the part of a trip list to use, such as 07:00-09:00
    days: the days of a trip list to use, such as mon-fri or 2024-03-05
    where: use only the demand's rows with these values; COLUMN!=A leaves rows out
    time_zone: the town's, for Unix times and those with an offset, such as Europe/Berlin
    replay: serve a trip list once, at its own times
    period: let demand follow the time of day, and give results for periods of this length
    day_profile: with a period, a table of time,share for a demand that has no times
    date_order: how to read a date such as 01/02/2024
    decimal: the decimal mark in a number such as 1,234
    encoding: of files that are not Unicode, such as cp1250
    """

def size(
    network: object,
    *,
    capacities: int | str | Iterable[int | str | None] | None = (),
    vehicles: str | Path | DataFrame | Sequence[Any] | None = None,
    demand: str | Path | DataFrame | Sequence[Any] | None = None,
    dispatcher: str | Callable[..., Any] = "no-delay",
    database: str | Path | None = None,
    report: str | Path | None = None,
    cores: int | None = None,
    progress: bool = False,
    currency: str | None = None,
    miles: bool | None = None,
    rate: float | None = None,
    served_share: float | str | None = None,
    efficiency: float | str | None = None,
    mean_wait: float | str | timedelta | None = None,
    p95_wait: float | str | timedelta | None = None,
    confidence: float | str | None = None,
    max_fleet: int | None = None,
    requests: int | None = None,
    seed: int | None = None,
    shortest_shift: float | str | timedelta | None = None,
    cost_per_hour: float | str | Sequence[float] | Mapping[Any, float] | None = None,
    cost_per_km: float | str | Sequence[float] | Mapping[Any, float] | None = None,
    longest_shift: float | str | timedelta | None = None,
    break_after: float | str | timedelta | None = None,
    break_length: float | str | timedelta | None = None,
    max_wait: float | str | timedelta | None = None,
    arrival_factor: float | None = None,
    arrival_slack: float | str | timedelta | None = None,
    stop_time: float | str | timedelta | None = None,
    rebalance: bool | None = None,
    ride_factor: float | None = None,
    ride_slack: float | str | timedelta | None = None,
    group_shares: Sequence[float] | str | None = None,
    capacity_shares: Mapping[int, float] | str | None = None,
    private_share: float | str | None = None,
    measure_p_delay: bool | None = None,
    boarding_time: float | str | timedelta | None = None,
    wheelchair_share: float | str | None = None,
    wheelchair_time: float | str | timedelta | None = None,
    depot: str | int | tuple[float, float] | None = None,
    booked_ahead: float | str | None = None,
    effort: int | None = None,
    column: Mapping[str, str] | Sequence[str] | str | None = None,
    area: Sequence[float] | str | PathLike[str] | DataFrame | None = None,
    service_area: Sequence[float] | str | PathLike[str] | DataFrame | None = None,
    mode: str | None = None,
    length_unit: str | None = None,
    time_unit: str | None = None,
    speed_unit: str | None = None,
    default_speed: float | None = None,
    speed_factor: float | str | PathLike[str] | DataFrame | None = None,
    posted_speeds: bool | None = None,
    crs: str | None = None,
    stops: int | str | PathLike[str] | DataFrame | None = None,
    zones: str | PathLike[str] | DataFrame | None = None,
    max_snap: float | None = None,
    max_walk: float | None = None,
    window: str | None = None,
    days: str | Sequence[str] | None = None,
    where: str | Sequence[str] | Mapping[str, Any] | None = None,
    time_zone: str | None = None,
    replay: bool | None = None,
    period: float | str | timedelta | None = None,
    day_profile: str | PathLike[str] | DataFrame | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Sizing:
    """For each capacity, find the smallest fleet that meets every target given.

    `network` and `demand` are as for `simulate`, and a trip list brings its own `rate`. A capacity
    of None is unlimited. Shares are written as 0.95 or "95%", and waits as numbers or as "5min".
    `database` keeps the answer, and the runs for later questions. `report` is an HTML file to
    write. With a `period`, each option has a `schedule`, which is also written beside the report.
    With lookahead and shifts, it has a `roster` too, and that is written instead. Its fleet has the
    mix of any table of `vehicles`, whose seats then replace the `capacities`. Neither what is
    stored nor the number of `cores` changes the answer. The targets, and the options of the search,
    the `dispatcher` and a town's files, are:

    currency: to show with costs (default: the one typed with a price)
    miles: give a report's distances in miles
    rate: requests per hour, or per model time unit
    served_share: least share served (default: 95% with rejections)
    efficiency: least direct time over wait plus ride, as in 0.6
    mean_wait: longest mean wait, such as 5min or 90s
    p95_wait: longest wait for 95% of the riders
    confidence: that the fleet meets every target (default: 0.95)
    max_fleet: the largest fleet to try (default: 10000)
    requests: length of the warm-up and of each block
    seed: of the random streams (default: 0)
    shortest_shift: with a period, also plan shifts of at least this length (default: 4h, if
        anything else asks for shifts)
    cost_per_hour: of a vehicle on duty, for each capacity
    cost_per_km: of a vehicle's driving, for each capacity
    longest_shift: plan shifts of at most this length, break included
    break_after: with lookahead, nobody works longer without a break (default: 4h30min, if a break
        has a length)
    break_length: of such a break (default: 30min)
    max_wait: longest wait (default: 10min, or two mean trips on a model network)
    arrival_factor: riders arrive within this many times the direct time, plus the slack (default:
        1.5)
    arrival_slack: the slack in the latest arrival (default: the longest wait)
    stop_time: time spent at a stop (default: 0)
    rebalance: send idle vehicles to where they are missing
    ride_factor: a ride lasts at most this many times the direct time, plus the ride slack; with 0,
        the slack is the longest ride (default: no limit; 1 if only the slack is given)
    ride_slack: the slack in the longest ride, which includes the stop for boarding (default: no
        limit; 0 if only the factor is given)
    group_shares: shares of requests for 1, 2, ... seats, such as 80,15,5 (default: all for one
        seat)
    capacity_shares: shares of vehicles by their seats, such as 2=50,6=50, for a mixed fleet
    private_share: share of requests that have their vehicle to themselves (default: 0)
    measure_p_delay: export which requests a limit delayed, and measure p_delay, as no-delay always
        does
    boarding_time: time that a booking takes to board, and again to alight (default: 0)
    wheelchair_share: share of bookings with a rider in a wheelchair, for demand without such a
        column
    wheelchair_time: time that each wheelchair takes to board, and again to alight (default: the
        boarding time)
    depot: where the vehicles start and end their day: a node, a stop, or lon,lat
    booked_ahead: share of requests that are known before their day starts; the rest come at their
        wanted time (default: by the list's booking times)
    effort: tries to improve the routes, for each booking (default: 20 with lookahead; for route, 50
        to 2,500 by the size of the day)
    column: which column holds the origin, time, length, ...; ROLE=none for no column
    area: use only the streets and trips within these polygons, or this box
    service_area: where trips start and end, while vehicles may leave it. Also a GTFS-Flex feed
    mode: whose streets to drive: psv for buses and shared taxis, or a mode that the links name
        (default: car)
    length_unit: unit of the streets' lengths: m, km, ft, mi, or model for an abstract graph
    time_unit: unit of the streets' travel times: s, min or h
    speed_unit: unit of the streets' speeds: km/h, mph or m/s
    default_speed: km/h where a street has no time, speed or limit (default: by OpenStreetMap's road
        class, or else 30)
    speed_factor: multiplies all speeds: 0.8 makes trips 25% longer. With a period, also a table of
        time,factor (default: 1)
    posted_speeds: drive OpenStreetMap's streets at their limits, without halts
    crs: system of the nodes' coordinates, such as EPSG:32632
    stops: where trips may start and end (default: every node)
    zones: polygons or centroids of the zones that the demand names
    max_snap: drop points that lie farther from a street (default: 500)
    max_walk: a trip with an end that is farther from every stop is not served
    window: the part of a trip list to use, such as 07:00-09:00
    days: the days of a trip list to use, such as mon-fri or 2024-03-05
    where: use only the demand's rows with these values; COLUMN!=A leaves rows out
    time_zone: the town's, for Unix times and those with an offset, such as Europe/Berlin
    replay: serve a trip list once, at its own times
    period: let demand follow the time of day, and give results for periods of this length
    day_profile: with a period, a table of time,share for a demand that has no times
    date_order: how to read a date such as 01/02/2024
    decimal: the decimal mark in a number such as 1,234
    encoding: of files that are not Unicode, such as cp1250
    """
