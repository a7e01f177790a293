"""A trip list's days, as a demand from which new days like them can be drawn."""

import math
from itertools import pairwise

import numpy as np

from ridepool.base.clock import DAY, HOUR
from ridepool.base.errors import InputError, named
from ridepool.inputs.trips.clock_changes import clock_changes
from ridepool.inputs.trips.records import Records
from ridepool.inputs.trips.window import Selection
from ridepool.model.bookings import Bookings
from ridepool.model.daily import MAX_DAYS, DailyDemand, TripsByPeriod
from ridepool.model.flows import FlowDemand

SLOT = 300  # seconds. A burst that is shorter than a rider's wait hardly matters
ROUNDINGS = (HOUR, 1_800, 900, 600)  # of a list's times
FEWEST_ROUNDED = 20  # trips, below which round times may be chance


def days_and_times(records: Records) -> tuple[np.ndarray, np.ndarray]:
    """For each kept trip, the number of its day of service, and the seconds since that opened."""
    selection, times = records.selection, records.times
    assert selection is not None and selection.days is not None and times is not None
    days, elapsed = np.divmod(times[records.kept] - selection.opens, DAY)
    if len(selection.days) > MAX_DAYS:
        raise InputError(
            f"{records.table.source} covers {len(selection.days):,} days, past the limit of "
            f"{MAX_DAYS:,}. Choose some with {named('days')}."
        )
    # Half a night before the first day completes the half that the last day lacks.
    numbers = np.asarray(np.searchsorted(selection.days, days, "right")) - 1
    return numbers % len(selection.days), elapsed


def daily_demand(
    places: FlowDemand, records: Records, areas: np.ndarray, bookings: Bookings | None
) -> DailyDemand:
    """`areas` has the kept trips' origins and destinations."""
    selection, options = records.selection, records.table.context.options
    assert selection is not None and options.period is not None
    (day, elapsed), trips = days_and_times(records), records.amounts[0, records.kept]
    period, length = round(options.period), round(selection.length)
    slots = _slots(length, period, SLOT if options.replay else _slot_length(records, elapsed))
    # Sorted, so that nothing depends on the order of the rows, and shuffled where times are equal.
    order = np.lexsort((*(bookings.sort_keys if bookings else ()), trips, *areas, elapsed, day))
    order = order[np.random.default_rng(0).permutation(len(order))]
    order = order[np.argsort(elapsed[order], kind="stable")]
    day, elapsed, trips = day[order], elapsed[order], trips[order]

    counts = np.zeros((selection.folded_days, len(slots) - 1))
    np.add.at(counts, (day, np.searchsorted(slots, elapsed, "right") - 1), trips)
    if not options.replay:
        _even_out_coverage(counts, slots, selection, options.time_zone)
        for number in range(math.ceil(length / period)):
            own = slots[:-1] // period == number
            counts[:, own] = _without_chance(counts[:, own], np.diff(slots)[own])
    first_row = np.searchsorted(elapsed // period, np.arange(math.ceil(length / period) + 1))
    opens, bookings = round(selection.opens) % DAY, bookings and bookings.only(order)
    wanted = _wanted_times(day, elapsed, trips, bookings) if records.has_wanted_times else ()
    by_period = TripsByPeriod(areas[:, order], np.append(0, np.cumsum(trips)), first_row, *wanted)
    expected = np.round(counts, 9)  # hides how a processor rounds
    day_parts = (opens, length, period, slots, expected, by_period)
    return DailyDemand(places.name, places, *day_parts, bookings)


def _wanted_times(
    day: np.ndarray, elapsed: np.ndarray, trips: np.ndarray, bookings: Bookings | None
) -> tuple[np.ndarray, int]:
    """The last fields of `TripsByPeriod`."""
    wanted = elapsed
    if bookings and bookings.is_appointment is not None and bookings.arrive_by is not None:
        wanted = elapsed + np.where(bookings.is_appointment, bookings.arrive_by, 0)
    wanted = np.rint(wanted).astype(np.int64)
    _, minute = np.unique(day * 2 * DAY + wanted, return_inverse=True)
    is_shared = (np.bincount(minute, trips)[minute] > 1) & (wanted % 60 == 0)
    return np.where(is_shared, elapsed, np.nan), int(np.gcd.reduce([HOUR, *np.unique(wanted)]))


def rounding_of(records: Records, elapsed: np.ndarray) -> tuple[int, str] | None:
    """The step to which the kept trips' times were rounded, and words that say so."""
    step = next((step for step in ROUNDINGS if not (elapsed % step).any()), None)
    if step is None or records.amount(records.kept) < FEWEST_ROUNDED:
        return None
    return step, f"All times in {records.table.name} are multiples of {step // 60} minutes"


def _slot_length(records: Records, elapsed: np.ndarray) -> int:
    """Times that were rounded would otherwise look like bursts."""
    if (rounding := rounding_of(records, elapsed)) is None:
        return SLOT
    context, (step, grid) = records.table.context, rounding
    if (context.options.period or 0) % step:
        raise InputError(f"{grid}, so {named('period')} must be one too.")
    unless = ", unless the dispatcher is lookahead" * records.has_wanted_times
    context.note(f"{grid}, so each trip is taken to start at some time within those{unless}.")
    return step


def _slots(length: int, period: int, slot: int) -> np.ndarray:
    edges = [
        np.linspace(start, end, max((end - start) // slot, 1), endpoint=False)
        for start, end in pairwise([*range(0, length, period), length])
    ]
    return np.concatenate([*edges, [length]]).astype(np.int64)


def _even_out_coverage(
    counts: np.ndarray, slots: np.ndarray, selection: Selection, zone: str | None
) -> None:
    """Where the list has not begun, has ended or skips an hour, a day is like the others.

    An hour that the clocks repeat has the trips of two.
    """
    assert selection.days is not None
    edges = selection.days[:, np.newaxis] * float(DAY) + selection.opens + slots
    passes = np.ones(counts.shape)
    for change in clock_changes(edges.min(), edges.max(), zone):
        passes += change.gain(edges[:, :-1], edges[:, 1:]) / np.diff(slots)
    is_listed = (passes > 0) | (counts > 0)
    counts /= np.where(passes > 0, passes, 1)
    is_listed[0] &= slots[1:] > selection.cut_off[0]
    is_listed[-1] &= slots[:-1] <= slots[-1] - selection.cut_off[1]
    counts += ~is_listed * counts.sum(axis=0) / np.maximum(is_listed.sum(axis=0), 1)


def _without_chance(counts: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """A period's counts by day and slot, with only those differences that chance cannot explain.

    A drawn day adds chance of its own, and would otherwise be burstier than the real ones.
    """
    totals, even = counts.sum(axis=1, keepdims=True), widths / widths.sum()
    freedom = int(np.count_nonzero(totals)) * (len(widths) - 1)
    bursts = _shrunk(counts, totals * even, freedom)
    shapes = np.where(totals > 0, bursts / np.where(totals > 0, totals, 1), even)
    return shapes * _shrunk(totals, np.full_like(totals, totals.mean()), len(totals) - 1)


def _shrunk(counts: np.ndarray, means: np.ndarray, freedom: int) -> np.ndarray:
    """Rates whose Poisson draws scatter around the means as much as the counts do."""
    scatter = np.sum((counts - means)[means > 0] ** 2 / means[means > 0])
    return means + (counts - means) * math.sqrt(1 - freedom / scatter if scatter > freedom else 0)
