"""Streets between places, from a matrix of travel times or else as straight lines."""

from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import floyd_warshall

from ridepool.base.coordinate_systems import LON_LAT, transformed
from ridepool.base.durations import format_duration
from ridepool.base.errors import InputError, counted, named, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.options import DEFAULT_SPEED
from ridepool.inputs.streets.bare_places import Places, check_place_count, with_stop_list
from ridepool.inputs.streets.cleaning import inside_area
from ridepool.inputs.streets.coordinates import great_circle, plane_of, typical_ratio
from ridepool.inputs.streets.measures import DETOUR_FACTOR, STREET_SPEED
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.inputs.tables.sheet import Sheet
from ridepool.inputs.units import LENGTH
from ridepool.model.network import TICKS_PER_SECOND

EXACT_PLACES = 400
_NEARLY_STRAIGHT = 1.002  # as a power of the times, it favours chains that take 0.14% longer
_NEARBY = 120  # seconds by which two places that are 0 apart may differ in their other times
_SHORT_TRIP, _LONG_TRIP = 20, 9_000  # seconds
_FAR_OFF = 5  # times the next longest time, as a code such as 9999 is
_NOTABLE_SAVING = 0.02


def joined(places: Places, stop_sheets: list[Sheet], context: ReadContext) -> StreetMap:
    """`stop_sheets` may list the places' names and coordinates."""
    speed = context.options.default_speed or DEFAULT_SPEED
    driven = f"are driven at {named('default_speed')} {speed:g} km/h"
    name, is_timed = places.names.source, places.seconds is not None
    if places.seconds is None and places.metres is not None:
        context.warnings.append(f"Travel times are an estimate: the matrix's distances {driven}.")
        places = replace(places, seconds=places.metres * 3.6 / speed)
    if places.seconds is not None:  # first, as a chain may lead through places that are left out
        places = replace(places, seconds=_fastest(places, _filled(places, context), context))
    places = with_stop_list(places, stop_sheets, context)
    if context.area:
        inside = inside_area(places.without_streets(), context.area, "area")
        places = places.only(inside, "outside", f"Stops outside {named('area')}", context)
    advice = f"Keep a part with {named('area')}, or list fewer in {named('stops')}"
    check_place_count(places.source, len(places.ids), advice)

    seconds, metres = places.seconds, _lengths(places, context)
    if seconds is None:
        seconds = metres * 3.6 / speed
        context.warnings.append(
            f"Travel times are an estimate, as {name} has no streets. Straight "
            f"lines between its stops, times a detour factor of {DETOUR_FACTOR:g}, {driven}. The "
            f"longest trip is then {metres.max() / 1000:,.1f} km."
        )
    if is_timed:
        _check_unit(places, seconds, metres, context)
    tails, heads = _needed_streets(seconds, context)
    return replace(
        places.without_streets(),
        tails=tails,
        heads=heads,
        lengths=metres[tails, heads],
        times=seconds[tails, heads],
        speeds=np.full(len(tails), np.nan),
        stop_names=places.names,
    )


def _filled(places: Places, context: ReadContext) -> np.ndarray:
    """The matrix, with NaN for numbers that stand for a blank, and with a blank half mirrored."""
    assert places.seconds is not None
    name, apart = places.names.source, ~np.eye(len(places.ids), dtype=bool)
    seconds = np.where(apart, places.seconds, np.nan)
    zeros = np.argwhere(seconds == 0)
    if 3 * len(zeros) <= apart.sum():  # or they are too many to be neighbours
        others = np.where(seconds > 0, seconds, np.nan)[:, :: len(seconds) // 16 + 1]
        gaps = np.abs(others[zeros[:, 0]] - others[zeros[:, 1]])
        zeros = zeros[np.sum(gaps > _NEARBY, axis=1) > np.sum(gaps <= _NEARBY, axis=1)]
    if len(zeros):
        seconds[*zeros.T] = np.nan
        context.warnings.append(
            f"{name} has {counted(len(zeros), 'zero')} between places that its other times show "
            f"to be apart, first {_pair(places, *zeros[0])}. They are read as blanks."
        )
    *_, second, longest = [0, 0, *np.unique(seconds[seconds > 0])]
    if second and longest > max(_FAR_OFF * second, _LONG_TRIP):
        context.warnings.append(f"The longest time in {name} is read as a code for no route.")
        seconds[seconds == longest] = np.nan
    is_known = ~np.isnan(seconds)
    if not np.any(is_known & is_known.T) and 4 * is_known.sum() > apart.sum():
        context.note(f"{name} gives one direction of each pair, which is used for both.")
        return np.fmin(seconds, seconds.T)
    return seconds


def _fastest(places: Places, seconds: np.ndarray, context: ReadContext) -> np.ndarray:
    """The time of the fastest chain between each two places, which is what vehicles drive."""
    fastest = floyd_warshall(np.nan_to_num(_ticks(seconds), nan=np.inf)) / TICKS_PER_SECOND
    name, blanks = places.names.source, np.sum(np.isnan(seconds) & np.isfinite(fastest))
    sentence = f"Pairs without a time in {name}, and driven by way of other places"
    context.count("blank_pairs", blanks - len(seconds), sentence)
    savings = np.nan_to_num(seconds - fastest)
    context.count("shortened_pairs", shortened := np.sum(savings > 1))  # and not by rounding
    if shortened:
        share = savings.sum() / np.nansum(seconds)
        most = np.unravel_index(savings.argmax(), savings.shape)
        saved = format_duration(savings[most], real=True)
        (context.warnings.append if share > _NOTABLE_SAVING else context.note)(
            f"Vehicles drive the fastest chain of places, which is shorter than the time in {name} "
            f"for {counted(shortened, 'pair')}: by up to {saved}, {_pair(places, *most)}. The mean "
            f"over all pairs falls by {share:.1%}."
            + " Times in whole minutes do that. Ask for seconds."
            * (not np.any(seconds % 60 > 0))
        )
    return fastest


def _lengths(places: Places, context: ReadContext) -> np.ndarray:
    """Metres from the matrix, or else estimated from the coordinates, or else NaN."""
    shape, points = (len(places.ids),) * 2, places.coordinates
    metres = np.full(shape, np.nan) if places.metres is None else places.metres.copy()
    np.fill_diagonal(metres, 0)
    metres = np.where(np.isnan(metres), metres.T, metres)
    if points is None or not np.isnan(metres).any():
        return metres
    unit = LENGTH.sizes.get(context.options.length_unit or "")
    if places.crs or (not unit and plane_of(places.without_streets(), np.empty(0)).centre):
        points = transformed(points, places.crs, LON_LAT)
        if not np.all(np.abs(points) <= (180, 90)):
            raise InputError(f"{places.source} has coordinates outside {quoted(places.crs)}.")
        straight = np.array(
            [great_circle(np.broadcast_to(at, points.shape), points) for at in points]
        )
    elif unit:
        straight = unit * np.array([np.linalg.norm(points - at, axis=1) for at in points])
    elif places.seconds is None:
        raise InputError(
            f"{places.source} does not state the unit of its coordinates. Give "
            f"{named('length_unit')} (m, km, ft or mi), or their system as in "
            f"{named('crs', 'EPSG:32632')}."
        )
    else:
        return metres
    if places.seconds is not None and places.metres is None:
        context.note(f"Distances are an estimate: straight lines times {DETOUR_FACTOR:g}.")
    return np.where(np.isnan(metres), (straight * DETOUR_FACTOR).round(3), metres)


def _check_unit(
    places: Places, seconds: np.ndarray, metres: np.ndarray, context: ReadContext
) -> None:
    seconds = np.where(np.isfinite(seconds), seconds, np.nan)
    speed, trip = (
        typical_ratio(3.6 * metres, seconds),
        typical_ratio(seconds, np.ones_like(seconds)),
    )
    if speed is not None and not STREET_SPEED.usual[0] <= speed <= STREET_SPEED.usual[1]:
        finding = STREET_SPEED.finding.format(speed)
        if not STREET_SPEED.possible[0] <= speed <= STREET_SPEED.possible[1]:
            raise InputError(
                f"{places.source}: {finding}, which is implausible. Set {named('time_unit')}."
            )
    elif speed is None and trip is not None and not _SHORT_TRIP <= trip <= _LONG_TRIP:
        finding = f"a typical trip takes {format_duration(trip, real=True)}"
    else:
        return
    context.warnings.append(f"Check {named('time_unit')} for {places.names.source}: {finding}.")


def _needed_streets(seconds: np.ndarray, context: ReadContext) -> tuple[np.ndarray, np.ndarray]:
    """Tails and heads of the pairs that no chain of others replaces.

    The simulator keeps a bit for each stop and street, and can turn a vehicle only at a node.
    """
    costs = _ticks(seconds)
    if len(costs) > EXACT_PLACES:
        costs **= _NEARLY_STRAIGHT
        context.note(
            f"With over {EXACT_PLACES} places, vehicles pass by those that lie almost on their "
            "way. That adds less than 1% to a trip."
        )
    np.fill_diagonal(costs, np.inf)
    heads: list[list[int]] = []
    for direct in costs:
        heads.append([])
        ahead = np.argsort(direct)[: np.isfinite(direct).sum()]
        while len(ahead):
            nearest, ahead = ahead[0], ahead[1:]
            heads[-1].append(nearest)
            ahead = ahead[direct[nearest] + costs[nearest].take(ahead) > direct.take(ahead)]
    tails = np.repeat(np.arange(len(heads)), [*map(len, heads)])
    return tails, np.array([head for each in heads for head in each], dtype=int)


def _ticks(seconds: np.ndarray) -> np.ndarray:
    """Whole numbers, whose sums are exact. Every street takes at least one."""
    return np.maximum(np.rint(seconds * TICKS_PER_SECOND), 1)


def _pair(places: Places, origin: int, destination: int) -> str:
    return f"from {quoted(places.ids[origin])} to {quoted(places.ids[destination])}"
