"""The trips and the routes that a user asks for, as files or as DataFrames."""

import logging
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ridepool.base.coordinate_systems import LON_LAT, transformed
from ridepool.base.errors import InputError, named
from ridepool.base.values import file_path
from ridepool.model.network import Network
from ridepool.model.roster import Roster
from ridepool.model.routes import Routes
from ridepool.model.scenario import Scenario
from ridepool.simulator.dispatchers.registry import check_support
from ridepool.simulator.measuring import route_export, route_map, trip_export
from ridepool.simulator.measuring.exports import Export, check_replaceable, export_to
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.simulator.measuring.route_export import MAX_ROUTED_REQUESTS
from ridepool.simulator.setting import Setting
from ridepool.simulator.trips import Trips

if TYPE_CHECKING:
    from pandas import DataFrame

_OTHER_FORMATS = (".xlsx", ".xls", ".ods", ".parquet", ".gpkg", ".shp", ".kml", ".html", ".pdf")
_EXPORTS: dict[str, Any] = {"trips": trip_export, "routes": route_export}


@dataclass(frozen=True, kw_only=True)
class OutcomeWithTables(Outcome):
    trips: "DataFrame" = field(default=None, compare=False, repr=False)
    routes: "DataFrame" = field(default=None, compare=False, repr=False)


class RunTables:
    """Each of `trips` and `routes` is a file's path, True for a DataFrame, or not wanted."""

    def __init__(self, **given: object) -> None:
        self._paths = {
            name: None if value is True else file_path(name, value)
            for name, value in given.items()
            if value is not None and value is not False
        }
        self._tables: dict[str, Export] = {}
        self._add_to_map: Callable[..., None] | None = None
        files = {name: path for name, path in self._paths.items() if path}
        if len({path.resolve() for path in files.values()}) < len(files):
            raise InputError(f"{named('trips')} and {named('routes')} need a file each.")
        if "routes" in files and files["routes"].suffix.lower() in _OTHER_FORMATS:
            raise InputError(
                f"{named('routes')} writes .csv or .geojson, not {files['routes'].suffix}."
            )
        for name, path in files.items():
            header = ",".join(_EXPORTS[name].COLUMNS)
            check_replaceable(name, path, route_map.OPENING if _is_map(name, path) else header)

    def opened(
        self, scenario: Scenario, roster: Roster, setting: Setting | None = None
    ) -> ExitStack:
        """The files take the place of earlier ones when this is left without an error."""
        self._scenario = scenario
        self._shows_delays = bool(setting and getattr(setting.dispatcher, "measure_p_delay", False))
        self._names = np.array(roster.names, object) if roster.has("name") else None
        if setting and "routes" in self._paths:
            _check_routes(scenario, setting)
        with ExitStack() as files:
            for name, path in self._paths.items():
                if path and _is_map(name, path):
                    writer = route_map.map_for(path, scenario.network, _places(scenario.network))
                    self._add_to_map = files.enter_context(writer)
                else:
                    self._tables[name] = files.enter_context(
                        export_to(path, _EXPORTS[name].COLUMNS)
                    )
            return files.pop_all()

    def sinks(self, replication: int) -> dict[str, Any]:
        """The keywords of `run` that receive a replication's rows."""
        sinks: dict[str, Any] = {"trips": self._add_trips, "routes": self.add_routes}
        return {f"on_{name}": partial(sinks[name], replication) for name in self._paths}

    def frames(self) -> dict[str, "DataFrame"]:
        kept = (name for name, path in self._paths.items() if path is None)
        named_vehicles = {} if self._names is None else {"vehicle": object}
        return {
            name: self._tables[name].frame(_EXPORTS[name].TYPES | named_vehicles) for name in kept
        }

    def added_to(self, outcome: Outcome) -> Outcome:
        frames = self.frames()
        return OutcomeWithTables(**vars(outcome), **frames) if frames else outcome

    def _add_trips(self, replication: int, trips: Trips) -> None:
        trips = trips if self._shows_delays else trips._replace(delayed=None)
        columns = trip_export.trip_columns(self._scenario, replication, trips, self._names)
        self._tables["trips"].add(columns)

    def add_routes(
        self, replication: int, routes: Routes, measured: route_export.Measured, **more: np.ndarray
    ) -> None:
        columns = {
            **route_export.route_columns(
                self._scenario, replication, routes, measured, self._names
            ),
            **more,
        }
        if not len(routes.visits):
            return
        if self._add_to_map:
            self._add_to_map(routes, columns)
        else:
            self._tables["routes"].add(columns)


def _is_map(name: str, path: Path) -> bool:
    return name == "routes" and path.suffix.lower() in route_map.ENDINGS


def _check_routes(scenario: Scenario, setting: Setting) -> None:
    check_support(type(setting.dispatcher), "routes")
    if (requests := setting.course(scenario).requests) > MAX_ROUTED_REQUESTS:
        raise InputError(
            f"A run has {requests:,} requests, past the limit of {MAX_ROUTED_REQUESTS:,} for "
            f"{named('routes')}. Shorten it with {named('requests')}, {named('days')} or "
            f"{named('window')}."
        )


def _places(network: Network) -> np.ndarray:
    """Longitudes and latitudes, as GeoJSON wants them, unless the nodes' system is unknown."""
    places = network.positions if network.coordinates is None else network.coordinates
    if places is None:
        raise InputError(
            f"The nodes of {network.name} have no coordinates, which a GeoJSON file needs. "
            f"Give {named('routes')} a name that ends in .csv."
        )
    if network.crs is None:
        logging.getLogger("ridepool").warning(
            "note: The system of the nodes' coordinates is unknown, so the routes have those and "
            "not longitudes and latitudes. %s names it.",
            named("crs"),
        )
    return transformed(places, network.crs, LON_LAT)
