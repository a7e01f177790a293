"""The JSON in which routing services give the travel times between all pairs of places."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ridepool.base.coordinate_systems import LON_LAT
from ridepool.base.errors import InputError, named
from ridepool.inputs.context import ReadContext
from ridepool.inputs.listed_names import StopNames
from ridepool.inputs.streets.bare_places import Places, check_place_count
from ridepool.inputs.streets.files import NetworkFiles, StreetFormat
from ridepool.inputs.streets.joining import joined
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.inputs.streets.time_matrices import FEWER_PLACES
from ridepool.inputs.tables.table import LARGEST
from ridepool.inputs.tables.text import read_json
from ridepool.inputs.units import LENGTH, TIME

_SAME_PLACE = 1e-4  # degrees


def _read(files: NetworkFiles, context: ReadContext) -> StreetMap:
    path, options = files.streets, context.options
    answer = read_json(path, context)
    try:
        times, lengths = _grids(answer)
        if times is None:
            raise InputError(f"{path} has no travel times. Ask the service for durations.")
        check_place_count(str(path), len(times), FEWER_PLACES)
        seconds = np.array(times, dtype=float) * TIME.sizes.get(options.time_unit or "s", 1)
        unit = answer.get("units") or answer.get("metadata", {}).get("query", {}).get("units", "m")
        metres = lengths and np.array(lengths, dtype=float) * LENGTH.sizes[LENGTH.spelled(unit)]
        sources, targets = _points(answer, "sources"), _points(answer, "destinations", "targets")
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"{path} is not a routing service's table of travel times "
            f"({type(error).__name__}: {error})."
        ) from None

    count = len(seconds)
    grids = [seconds, *[metres] * (metres is not None)]
    ends = [points for points in (sources, targets) if points is not None]
    if any(grid.shape != (count, count) for grid in grids) or not all(
        len(points) == count and np.allclose(points, ends[0], 0, _SAME_PLACE) for points in ends
    ):
        raise InputError(
            f"{path} must have the same places as sources and as destinations, in the same order."
        )
    if any(np.any((grid < 0) | (grid > LARGEST)) for grid in grids):
        raise InputError(f"{path} has a time or distance that is negative or not finite.")
    if "stops" not in options.files() and isinstance(options.stops, int | str | None):
        context.note(
            f"The places of {path.name} are numbered from 0. {named('stops')} can list their ids."
        )
    places = Places(str(path), [*map(str, range(count))], StopNames(path.name), seconds=seconds)
    places = replace(places, coordinates=ends[0], crs=LON_LAT) if ends else places
    return joined(replace(places, metres=metres), [], context)


def _grids(answer: Any) -> tuple[Any, Any]:
    """Rows of times, and of distances or None."""
    pairs = answer.get("sources_to_targets", answer)
    if isinstance(pairs, list):  # Valhalla
        return _each(pairs, lambda pair, key: pair.get(key), "time", "distance")
    if "rows" in answer:  # Google
        rows = [row["elements"] for row in answer["rows"]]
        return _each(rows, lambda pair, key: pair.get(key, {}).get("value"), "duration", "distance")
    # OSRM, Mapbox and openrouteservice; GraphHopper says `times`.
    return pairs.get("durations", pairs.get("times")), pairs.get("distances") or None


def _each(rows: Any, value: Callable[[Any, str], Any], *keys: str) -> Any:
    return [[[value(pair, key) for pair in row] for row in rows] for key in keys]


def _points(answer: Any, *keys: str) -> np.ndarray | None:
    """None unless every place has a longitude and a latitude."""
    places: Any = next(filter(None, map(answer.get, keys)), [None])
    places = places[0] if isinstance(places[0], list) and isinstance(places[0][0], dict) else places
    if not all(isinstance(place, dict) and {"location", "lon"} & place.keys() for place in places):
        return None
    points = [place.get("location") or (place["lon"], place["lat"]) for place in places]
    return np.array(points, dtype=float)[:, :2]


_KEYS = rb"durations|distances|times|sources|destinations|targets|sources_to_targets|\w+_addresses"
ROUTING_ANSWER = StreetFormat(
    _read, None, rb'\A\s*\{(?!(?s:.*)"features")(?s:.*)"(' + _KEYS + rb')"\s*:\s*[\[{]', {}
)
