"""How the durations that a trip list records compare with the network's travel times."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ridepool.base.durations import format_duration
from ridepool.base.errors import InputError, named, quoted
from ridepool.base.values import as_number
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.columns import bare
from ridepool.inputs.tables.moments import DAY, parse_moment
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.times import read_times
from ridepool.inputs.tables.values import MISSING
from ridepool.inputs.trips.located import End
from ridepool.inputs.trips.request_times import has_clocks
from ridepool.inputs.trips.time_columns import TIME_COLUMNS
from ridepool.inputs.units import TIME
from ridepool.model.network import Network

_MOST_TRIPS = 20_000
_FEWEST_DIRECT = 10  # rides, below which they say less than all rides do
_OUTLIER = 5  # times the usual ratio or a fifth of it: a meter left running, or never started


class Observed(NamedTuple):
    rows: np.ndarray
    durations: np.ndarray
    scales: dict[str, float]  # the units that they may be in
    origin: str  # the columns that they come from
    is_direct: np.ndarray  # whether each is known to have had no other stop on its way
    waits: np.ndarray | None = None  # seconds


def observed_durations(table: Table, kept: np.ndarray) -> Observed | None:
    """Those of an even sample of the trips. A fault in these columns refuses nothing."""
    rows = np.flatnonzero(kept)[:: -(-int(kept.sum()) // _MOST_TRIPS)]
    if "duration" not in table and not ("dropoff_time" in table and "time" in table):
        return None
    read = np.arange(len(table)) if "vehicle" in table else rows  # any trip may share a ride
    sample = table.part(read, [*TIME_COLUMNS])
    try:
        durations, scales, origin = _stated(sample) if "duration" in table else _elapsed(sample)
    except InputError as error:
        table.context.note(f"Observed durations are not compared. {error}")
        return None
    is_direct = np.zeros(len(read), dtype=bool)
    if "vehicle" in table:
        with suppress(InputError):
            is_direct = _direct_rides(sample, durations, scales)
    own = np.searchsorted(read, rows)
    waits = None
    with suppress(InputError):
        waits = _waits(sample)
        if waits is None and "pickup_time" in sample and "time" in sample:
            waits = read_times(sample, True, "pickup_time") - read_times(sample, True)
            waits = np.maximum((waits + DAY / 2) % DAY - DAY / 2, 0)  # being early is no wait
    waits = waits[own] if waits is not None and np.any(waits > 0) else None
    return Observed(rows, durations[own], scales, origin, is_direct[own], waits)


def _lengths(table: Table, role: str) -> tuple[np.ndarray, dict[str, float]]:
    """A column of durations, and the units that it may be in."""
    if has_clocks(table, role):
        seconds = table.parsed(role, parse_moment, "is not a duration.")
        has_seconds = any(text.count(":") > 1 for text in table[role].texts)
        return seconds, {"": 1.0} if has_seconds else {"h:mm": 1.0, "mm:ss": 1 / 60}
    durations = table.numbers(role)
    ending = (unit for unit in ("seconds", "minutes") if unit in table.header(role).lower())
    unit = table.units.get(role) or TIME.find(next(ending, ""))
    return durations, {"": TIME.sizes[unit]} if unit else {"seconds": 1.0, "minutes": 60.0}


def _waits(table: Table) -> np.ndarray | None:
    """In seconds, if the list has them in a known unit, or counts its times in seconds."""
    if "wait" not in table or "time" not in table:
        return None
    waits, scales = _lengths(table, "wait")
    scale = scales.get("") or (table.units.get("time") == "s" and scales.get("seconds"))
    return waits * scale if scale else None


def _stated(table: Table) -> tuple[np.ndarray, dict[str, float], str]:
    (durations, scales), origin = _lengths(table, "duration"), quoted(table.header("duration"))
    # MATSim's `trav_time` runs from the departure, and so includes the wait.
    if bare(table.header("duration")) == "travtime" and (waits := _waits(table)) is not None:
        return durations - waits, scales, f"{origin} less {quoted(table.header('wait'))}"
    return durations, scales, origin


def _elapsed(table: Table) -> tuple[np.ndarray, dict[str, float], str]:
    starts, origin = _starts(table)
    durations = (read_times(table, True, "dropoff_time") - starts) % DAY
    return durations, {"": 1.0}, f"{origin} to {quoted(table.header('dropoff_time'))}"


def _starts(table: Table) -> tuple[np.ndarray, str]:
    """When riders got in, as near as the list tells. In a model, they depart and then wait."""
    role = "pickup_time" if "pickup_time" in table else "time"
    is_before_wait = role == "time" or bare(table.header(role)).startswith("dep")
    if is_before_wait and (waits := _waits(table)) is not None:
        origin = " plus ".join(quoted(table.header(part)) for part in ("time", "wait"))
        return read_times(table, True) + waits, origin
    return read_times(table, True, role), quoted(table.header(role))


def _direct_rides(table: Table, durations: np.ndarray, scales: dict[str, float]) -> np.ndarray:
    """The rides during which nobody else got into or out of their vehicle."""
    has_starts = "pickup_time" in table or _waits(table) is not None
    if not has_starts or not ("" in scales or "dropoff_time" in table):
        return np.zeros(len(table), dtype=bool)
    starts = _starts(table)[0]
    durations = durations * scales[""] if "" in scales else _elapsed(table)[0]
    # Each vehicle's stops follow those of the one before, on one line of time.
    starts += table["vehicle"].codes * (np.fmax.reduce(starts) - np.fmin.reduce(starts) + DAY)
    ends = starts + durations
    stops = np.sort(np.concatenate([starts, ends]))
    is_alone = np.searchsorted(stops, ends) == np.searchsorted(stops, starts, "right")
    return is_alone & table.parsed("vehicle", lambda text: text.lower() not in MISSING)


def compare(
    observed: Observed, kept: np.ndarray, ends: list[End], network: Network, context: ReadContext
) -> None:
    rows = observed.rows[kept[observed.rows]]
    durations = observed.durations[kept[observed.rows]]
    waits = np.zeros(0) if observed.waits is None else observed.waits[kept[observed.rows]]
    if np.any(waits >= 0):
        context.count("observed_mean_wait", round(waits[waits >= 0].mean(), 1))
    generator = np.random.default_rng(0)  # for a stop within each zone
    origins, destinations = (
        [places[at][int(generator.random() * len(places[at]))] for at in index[rows]]
        for places, index in ends
    )
    ours = network.ticks_to[destinations, origins] / network.ticks_per_unit
    usable = (ours > 0) & (durations > 0)
    if not usable.any():
        return
    ours, theirs = ours[usable], durations[usable]
    ratios = theirs / ours
    usual = np.quantile(ratios, 0.5, method="lower")
    unit, scale = min(observed.scales.items(), key=lambda item: abs(np.log(usual * item[1])))
    sound = (ratios < usual * _OUTLIER) & (ratios > usual / _OUTLIER)
    is_direct = observed.is_direct[kept[observed.rows]][usable][sound]
    ours, theirs = ours[sound], theirs[sound] * scale
    context.count("observed_mean_trip", round(theirs.mean(), 1))
    means = [format_duration(each.mean(), real=True) for each in (theirs, ours)]
    context.note(
        f"Observed trips take {means[0]} on average ({observed.origin}"
        f"{f', read as {unit}' if unit else ''}), and the same {sound.sum():,} take {means[1]} "
        f"here. {_advice(ours, theirs, is_direct, context)}"
    )


def _advice(
    ours: np.ndarray, theirs: np.ndarray, is_direct: np.ndarray, context: ReadContext
) -> str:
    """Detours and stops are simulated, so the speed must not include them as well."""
    stop, matched = 0.0, "them, unless they include waits or shared rides"
    if is_direct.sum() >= min(_FEWEST_DIRECT, len(ours)):
        ours, theirs = _without_outliers(ours[is_direct], theirs[is_direct])
        stop = _stop_time(ours, theirs)
        matched = f"the {is_direct.sum():,} with no other stop on the way"
    elif not is_direct.any():
        matched += f". With {named('column', 'vehicle=NAME')}, only direct rides count"
    factor = as_number(context.options.speed_factor) * ours.mean() / (theirs.mean() - stop)
    context.count("matching_speed_factor", factor := float(f"{factor:.3g}"))
    with_stops = f" with {named('stop_time', f'{stop:.0f}s')}" if stop else ""
    return f"{named('speed_factor', factor)}{with_stops} would match {matched}."


def _without_outliers(ours: np.ndarray, theirs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A ride looks direct although its vehicle stopped for a no-show, whom the list leaves out."""
    for _ in range(3):
        if np.ptp(ours) > 0:
            errors = theirs - np.polyval(np.polyfit(ours, theirs, 1), ours)
            is_usual = errors <= 3 * errors.std() + 1
            ours, theirs = ours[is_usual], theirs[is_usual]
    return ours, theirs


def _stop_time(ours: np.ndarray, theirs: np.ndarray) -> float:
    """The seconds that every direct ride takes on top of its driving, if they clearly show."""
    if len(ours) < 4 or np.ptp(ours) == 0:
        return 0.0
    (_, stop), covariance = np.polyfit(ours, theirs, 1, cov=True)
    is_clear = 2 * np.sqrt(covariance[1, 1]) < stop < np.median(theirs) / 2
    return float(round(stop)) if is_clear else 0.0
