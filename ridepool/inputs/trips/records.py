"""The rows of a demand file that can be served, with an account of the others."""

from dataclasses import dataclass

import numpy as np

from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.context import ReadContext, whole_if_possible
from ridepool.inputs.streets.cleaning import Town
from ridepool.inputs.tables.sources import Source
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.times import read_times
from ridepool.inputs.trips.columns import ENDS, has_trips
from ridepool.inputs.trips.formats import read_demand_table
from ridepool.inputs.trips.locating import Located, locate
from ridepool.inputs.trips.window import Selection, select

_LONGEST_STEADY_HOURS = 12


@dataclass
class Records:
    """Trips have two ends and one amount. Weights have one end, and an amount for each use."""

    table: Table
    ends: list[Located]
    amounts: np.ndarray  # (1, rows) trips, or (2, rows) weights as origin and as destination
    kept: np.ndarray
    selection: Selection | None = None  # for a trip list

    @property
    def unit(self) -> str:
        return "trips" if len(self.ends) == 2 else "weight"

    def nodes(self) -> np.ndarray:
        """The nodes that have demand."""
        return np.array(sorted(set().union(*(end.nodes(self.kept) for end in self.ends))))

    def drop(self, rows: np.ndarray, name: str, reason: str) -> None:
        """Leave rows out, count their demand, and tell the user where to find the first."""
        context, rows = self.table.context, rows & self.kept
        self.kept = self.kept & ~rows
        amount = self.amounts.mean(axis=0)[rows].sum()
        context.count(f"{self.unit}_{name}", amount)
        if not rows.any():
            return
        line = self.table.lines[rows.argmax()]
        if not self.kept.any():
            raise InputError(
                f"{self.table.source} leaves no demand: line {line} and all that remain "
                f"are dropped {reason}."
            )
        counts = context.counts
        share = amount / (counts[f"{self.unit}_read"] - counts.get("trips_outside_window", 0))
        context.note(
            f"{self.unit.capitalize()} dropped {reason}: {whole_if_possible(amount):,} "
            f"({share:.1%}), first on line {line}."
        )


def read_records(source: Source, town: Town, context: ReadContext) -> Records:
    table = read_demand_table(source, town, context)
    path = table.source
    options = context.options
    are_trips = has_trips(table.cells)
    by_end = [f"{end}weight" if f"{end}weight" in table else "amount" for end in ENDS]
    amounts = np.array([_amounts(table, role) for role in (["amount"] if are_trips else by_end)])
    table.blank(amounts.sum(axis=0) == 0, *table.cells)  # a full matrix may list unused zones
    ends = locate(table, town, ENDS if are_trips else ("",))
    records = Records(table, ends, amounts, amounts.sum(axis=0) > 0)
    if not records.kept.any():
        raise InputError(f"{path} holds no demand: every amount is 0.")
    context.count(f"{records.unit}_read", amounts.mean(axis=0).sum())

    blank = np.any([end.blank for end in ends], axis=0)
    needs_times = options.window is not None or options.replay
    # Beside a number of trips, a time is more likely how long they take than when they start.
    if are_trips and "time" in table and (needs_times or "amount" not in table):
        times = read_times(table, town.real)
        records.drop(blank | np.isnan(times), "incomplete", "for a blank place or time")
        records.selection = select(times, options.window, path)
        context.count(
            "trips_outside_window", amounts[0, records.kept & ~records.selection.inside].sum()
        )
        records.kept &= records.selection.inside
        hours = records.selection.duration / 3600
        if town.real and options.window is None and hours > _LONGEST_STEADY_HOURS:
            context.note(
                f"The rate is the mean over all {hours:,.0f} hours of {table.name}, quiet ones "
                f"included. {named('window')} selects the busy ones."
            )
    elif needs_times:
        needing = named("replay" if options.replay else "window")
        raise InputError(f"{path} has no column of times, which {needing} needs.")
    else:
        records.drop(blank, "incomplete", "for a blank place")

    far = f"as farther than {options.max_snap:g} m ({named('max_snap')}) from any street"
    records.drop(np.any([end.far for end in ends], axis=0), "far_from_streets", far)
    cut_off = np.any([end.cut_off for end in ends], axis=0)
    records.drop(cut_off, "cut_off", "as outside the strongly connected part")
    if not records.kept.any():
        raise InputError(f"{path} has no complete trips in the window {options.window}.")
    if "group" in table:
        context.note(
            f"The column {quoted(table.header('group'))} is not used: a row is one request."
        )
    return records


def _amounts(table: Table, role: str) -> np.ndarray:
    return table.amounts(role, required=True) if role in table else np.ones(len(table))
