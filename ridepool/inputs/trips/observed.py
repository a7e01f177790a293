"""How the durations that a trip list records compare with the network's travel times."""

from typing import NamedTuple

import numpy as np

from ridepool.base.durations import format_duration
from ridepool.base.errors import InputError, named, quoted
from ridepool.base.values import as_number
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.moments import DAY, parse_moment
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.times import read_times
from ridepool.inputs.trips.locating import End
from ridepool.inputs.trips.request_times import has_clocks
from ridepool.inputs.units import TIME
from ridepool.model.network import Network

_MOST_TRIPS = 20_000
_OUTLIER = 5  # times the usual ratio or a fifth of it: a meter left running, or never started


class Observed(NamedTuple):
    rows: np.ndarray
    durations: np.ndarray
    scales: dict[str, float]  # the units that they may be in
    origin: str  # the columns that they come from


def observed_durations(table: Table, kept: np.ndarray) -> Observed | None:
    """Those of an even sample of the trips. A fault in these columns refuses nothing."""
    rows = np.flatnonzero(kept)[:: -(-int(kept.sum()) // _MOST_TRIPS)]
    start = "pickup_time" if "pickup_time" in table else "time"
    roles = ["duration"] if "duration" in table else [start, "dropoff_time"]
    if not all(role in table for role in roles):
        return None
    sample = table.part(rows, [*roles, "date", "pickup_date"])
    origin = " to ".join(quoted(table.header(role)) for role in roles)
    try:
        durations, scales = _stated(sample) if "duration" in table else _elapsed(sample, start)
    except InputError as error:
        table.context.note(f"Observed durations are not compared. {error}")
        return None
    return Observed(rows, durations, scales, origin)


def _stated(table: Table) -> tuple[np.ndarray, dict[str, float]]:
    if has_clocks(table, "duration"):
        seconds = table.parsed("duration", parse_moment, "is not a duration.")
        has_seconds = any(text.count(":") > 1 for text in table["duration"].texts)
        return seconds, {"": 1.0} if has_seconds else {"h:mm": 1.0, "mm:ss": 1 / 60}
    durations = table.numbers("duration")
    ending = (unit for unit in ("seconds", "minutes") if unit in table.header("duration").lower())
    unit = table.units.get("duration") or TIME.find(next(ending, ""))
    return durations, {"": TIME.sizes[unit]} if unit else {"seconds": 1.0, "minutes": 60.0}


def _elapsed(table: Table, start: str) -> tuple[np.ndarray, dict[str, float]]:
    ends, starts = (read_times(table, True, role) for role in ("dropoff_time", start))
    return (ends - starts) % DAY, {"": 1.0}


def compare(
    observed: Observed, kept: np.ndarray, ends: list[End], network: Network, context: ReadContext
) -> None:
    rows = observed.rows[kept[observed.rows]]
    durations = observed.durations[kept[observed.rows]]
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
    ours, theirs = ours[sound].mean(), theirs[sound].mean() * scale
    factor = float(f"{as_number(context.options.speed_factor) * ours / theirs:.3g}")
    context.count("observed_mean_trip", round(theirs, 1))
    context.count("matching_speed_factor", factor)
    means = [format_duration(mean, real=True) for mean in (theirs, ours)]
    context.note(
        f"Observed trips take {means[0]} on average ({observed.origin}"
        f"{f', read as {unit}' if unit else ''}), and the same {sound.sum():,} take {means[1]} "
        f"here. {named('speed_factor', factor)} would match them, unless they include waits or "
        "shared rides."
    )
