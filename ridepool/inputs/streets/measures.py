"""Each street's length and travel time in known units, or a request for the units."""

from typing import NamedTuple

import numpy as np

from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.options import DEFAULT_SPEED
from ridepool.inputs.streets.coordinates import Plane, great_circle, plane_of, typical_ratio
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.inputs.units import LENGTH, MODEL_UNIT, SPEED, TIME

DETOUR_FACTOR = 1.3  # the way between two stops over their straight line, where it is not known


class Measures(NamedTuple):
    times: np.ndarray
    lengths: np.ndarray | None
    real: bool
    plane: Plane


class Plausible(NamedTuple):
    """A median outside `usual` needs the user's word; outside `possible` even that won't do."""

    finding: str
    usual: tuple[float, float]
    possible: tuple[float, float]


STREET_LENGTH = Plausible("a typical street is {:,.1f} m long", (2, 20_000), (0.5, 100_000))
STREET_SPEED = Plausible("the typical speed is {:,.1f} km/h", (5, 140), (0.5, 500))
BENDING = Plausible(
    "streets are {:,.2f} times as long as their ends are apart", (0.7, 2.5), (0, 1e9)
)


def measure(streets: StreetMap, context: ReadContext) -> Measures:
    """A time from the file, else from the length and the speed, else from the default speed."""
    if streets.stop_names is not None:
        known = None if np.isnan(streets.lengths).any() else streets.lengths
        plane = plane_of(streets, streets.lengths / DETOUR_FACTOR)
        return Measures(streets.times, known, True, plane)
    options = context.options
    given = {"length": options.length_unit, "time": options.time_unit}
    chosen = {name: unit for name, unit in given.items() if unit}
    has_times = bool(np.any(streets.times > 0))
    has_lengths = bool(np.any(streets.lengths > 0))
    if (
        not (has_times or has_lengths)
        and np.any(streets.lengths == 0)
        and streets.coordinates is None
    ):
        raise InputError(f"{streets.source}: every street has a length of 0, and none has a time.")
    if MODEL_UNIT in (chosen or streets.units).values():
        return _in_model_unit(streets, has_times, has_lengths, context)

    units = streets.units | chosen
    _require_units(streets, units, has_times, has_lengths)
    blank = np.full(len(streets.tails), np.nan)
    metres, seconds = blank.copy(), blank.copy()
    if has_lengths and units.get("length") in LENGTH.sizes:
        metres = streets.lengths * LENGTH.sizes[units["length"]]
    elif has_lengths:
        context.note(f"The lengths have no unit and are not used. Give {named('length_unit')}.")
    if has_times:
        seconds = streets.times * TIME.sizes[units["time"]]
    plane = plane_of(streets, metres)
    if not has_times and not has_lengths and plane.centre is None:
        return _in_model_unit(streets, has_times, has_lengths, context)

    doubts = _Doubts(streets, units, context)
    doubts.check(STREET_LENGTH, typical_ratio(metres, np.ones_like(metres)), "length")
    if streets.coordinates is not None:
        straight = _straight_lines(streets, streets.coordinates, plane)
        if plane.centre is not None:
            doubts.check(BENDING, typical_ratio(metres, straight), "length")
        filled = np.isnan(metres) & ~np.isnan(straight)
        context.count("straight_edges", filled.sum(), "Streets measured as straight lines")
        metres[filled] = straight[filled]
    doubts.check(STREET_SPEED, typical_ratio(3.6 * metres, seconds), "length", "time")

    untimed = np.isnan(seconds)
    if untimed.any():
        seconds[untimed] = metres[untimed] / _speeds(streets, untimed, doubts)
        if streets.delays is not None:
            seconds[untimed] += streets.delays[untimed]
    _require_times(streets, seconds)
    return Measures(seconds, None if np.isnan(metres).any() else metres, True, plane)


class _Doubts(NamedTuple):
    streets: StreetMap
    units: dict[str, str]
    context: ReadContext

    def check(self, bounds: Plausible, value: float | None, *names: str) -> None:
        is_sure = self.streets.is_measured and names == ("length",)
        if is_sure or value is None or bounds.usual[0] <= value <= bounds.usual[1]:
            return
        names = tuple(name for name in names if name in self.units)
        read_as = " and ".join(f"{name}s in {self.units[name]}" for name in names)
        finding = f"{bounds.finding.format(value)} with {read_as}"
        confirmed = any(getattr(self.context.options, f"{name}_unit") for name in names)
        if not (confirmed and bounds.possible[0] <= value <= bounds.possible[1]):
            flags = " and ".join(named(f"{name}_unit") for name in names)
            if "time" in names:
                flags += f", or leave the times out with {named('column', 'travel_time=none')}"
            raise InputError(
                f"{self.streets.source}: {finding}, which is implausible. Set {flags}."
            )
        without = f" {named('column', 'travel_time=none')} leaves the times out." * (
            "time" in names
        )
        self.context.note(f"Check the units: {finding}.{without}")


def _require_units(
    streets: StreetMap, units: dict[str, str], has_times: bool, has_lengths: bool
) -> None:
    no_time_unit = has_times and units.get("time") not in TIME.sizes
    no_length_unit = has_lengths and units.get("length") not in LENGTH.sizes
    if no_time_unit or (no_length_unit and (not has_times or np.isnan(streets.times).any())):
        abstract = "" if has_times else "; model for an abstract graph"
        flags = [f"{named('length_unit')} (m, km, ft or mi{abstract})"] * no_length_unit
        flags += [f"{named('time_unit')} (s, min or h)"] * no_time_unit
        without = f" {named('column', 'travel_time=none')} leaves the times out." * no_time_unit
        raise InputError(
            f"{streets.source} does not state its units. Give {' and '.join(flags)}.{without}"
        )


def _straight_lines(streets: StreetMap, points: np.ndarray, plane: Plane) -> np.ndarray:
    starts, ends = points[streets.tails], points[streets.heads]
    if plane.centre is not None:
        return great_circle(starts, ends).round(3)
    return (np.linalg.norm(ends - starts, axis=1) * (plane.scale or np.nan)).round(3)


def _speeds(streets: StreetMap, untimed: np.ndarray, doubts: _Doubts) -> np.ndarray:
    """Metres per second on the streets that have no time."""
    context, units = doubts.context, doubts.units
    speeds = streets.speeds[untimed]
    known = speeds > 0
    if known.any():
        unit = context.options.speed_unit or units.get("speed")
        if unit is None:
            unit = "mph" if units.get("length") in ("ft", "mi") else "km/h"
            context.note(f"Speeds have no {named('speed_unit')}, and are read as {unit}.")
        units["speed"] = unit
        speeds = speeds * SPEED.sizes[unit]
        if streets.delays is None and not streets.is_measured:  # or they come from tags
            doubts.check(STREET_SPEED, 3.6 * float(np.median(speeds[known])), "speed")
    default = context.options.default_speed or DEFAULT_SPEED
    sentence = (
        f"Streets without a time or speed, driven at {named('default_speed')} {default:g} km/h"
    )
    context.count("default_speed_edges", np.sum(~known), sentence)
    return np.where(known, speeds, default / 3.6)


def _in_model_unit(
    streets: StreetMap, has_times: bool, has_lengths: bool, context: ReadContext
) -> Measures:
    context.note("The network has no real units, so times and rates are in its own time unit.")
    times = streets.times if has_times else streets.lengths
    if not has_times and not has_lengths:
        times = np.ones(len(streets.tails))
    _require_times(streets, times)
    complete = has_times and has_lengths and not np.isnan(streets.lengths).any()
    return Measures(times, streets.lengths if complete else None, False, Plane())


def _require_times(streets: StreetMap, times: np.ndarray) -> None:
    if np.isnan(times).any():
        street = np.isnan(times).argmax()
        tail, head = (streets.node_ids[ends[street]] for ends in (streets.tails, streets.heads))
        raise InputError(
            f"{streets.source}: the street from {quoted(tail)} to {quoted(head)} has no "
            "length and no time."
        )
