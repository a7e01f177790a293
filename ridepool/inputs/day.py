"""The tables that shape a town's day: its speeds, and the shares of a demand without times."""

import numpy as np

from ridepool.base.clock import DAY, Steps, clock_text
from ridepool.base.errors import InputError, listed, named
from ridepool.inputs.context import ReadContext
from ridepool.inputs.options import SPEED_FACTOR
from ridepool.inputs.tables.day_tables import HIGHEST_FACTOR, evenly_spaced, read_day_table
from ridepool.inputs.tables.sources import Source
from ridepool.inputs.trips.window import daily_window
from ridepool.model.daily import DailyDemand
from ridepool.model.demand import Demand


def read_speed_factors(source: Source, context: ReadContext) -> Steps[float]:
    rows = read_day_table(source, "factor", context)
    low, high = SPEED_FACTOR.lowest, HIGHEST_FACTOR
    outside = (rows.values < low) | (rows.values > high)
    rows.table.refuse(
        outside, "value", f"is not a factor from {low:g} to {high:g}, or such as 70%."
    )
    rows.refuse_overlaps()
    steps = rows.steps(lambda factors: factors[0] if factors else 1)
    shown = ", ".join(f"{factor:g} from {clock_text(time)}" for time, factor in steps[:24])
    context.note(f"All speeds are multiplied by {shown}{', ...' * (len(steps) > 24)}.")
    return steps


def day_of_shares(places: Demand, source: Source | None, context: ReadContext) -> DailyDemand:
    """Trips go to the same places all day. Without a table, they come at an even rate."""
    period, (opens, length) = round(context.options.period or DAY), daily_window(context.options)
    if source is None:
        context.note(f"The demand has no times, so it is even. {named('day_profile')} shapes it.")
        starts, lengths, shares = np.array([0]), np.array([DAY]), np.array([1.0])
    else:
        rows = evenly_spaced(read_day_table(source, "share", context))
        rows.refuse_overlaps()
        (starts, lengths), shares = np.array(rows.spans()).T, rows.values
    changes = (np.concatenate([starts, starts + lengths]) - opens) % DAY
    slots = np.unique([*range(0, length, period), *changes[changes < length], length])
    covered = (opens + slots[:-1, np.newaxis] - starts) % DAY < lengths
    expected = covered @ (shares / lengths) * np.diff(slots)
    if not expected.any():
        raise InputError(f"{named('day_profile')} has no share above 0 in the hours of service.")
    if source is not None:
        edges = opens + slots[np.flatnonzero(np.diff(expected > 0, prepend=False, append=False))]
        hours = [f"{clock_text(start)}-{clock_text(end)}" for start, end in edges.reshape(-1, 2)]
        whole_day = "around the clock" * (length == DAY and bool(expected.all()))
        context.note(f"By the table of shares, requests come {whole_day or listed(hours[:12])}.")
    expected = np.round([expected / expected.sum()], 12)  # the same on any scale
    return DailyDemand(
        places.name, places, opens, length, period, slots, expected, bookings=places.bookings
    )
