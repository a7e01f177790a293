"""The rows of a demand file that can be served, with an account of the others."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ridepool.base.errors import InputError, listed, named
from ridepool.inputs.context import ReadContext, whole_if_possible
from ridepool.inputs.streets.town import NodeSet, Town
from ridepool.inputs.tables.report import report_columns
from ridepool.inputs.tables.sources import Source
from ridepool.inputs.tables.table import Table
from ridepool.inputs.trips.bookings import read_bookings
from ridepool.inputs.trips.columns import has_trips
from ridepool.inputs.trips.located import Located, with_open_doors
from ridepool.inputs.trips.locating import culprits, locate, named_ids
from ridepool.inputs.trips.observed import Observed, observed_durations
from ridepool.inputs.trips.place_columns import ENDS
from ridepool.inputs.trips.places import ZoneFile, with_zones
from ridepool.inputs.trips.request_times import (
    has_moments,
    names_wanted_times,
    request_times,
    settle_roles,
)
from ridepool.inputs.trips.rows import Rows, read_rows
from ridepool.inputs.trips.versions import booking_ids
from ridepool.inputs.trips.window import Selection, select, stray_trips
from ridepool.model.bookings import Bookings

WARNING_SHARE = 0.2
MOST_NAMED = 20_000  # of the dropped trips
_ROLES_FOR = {"time": "time", "date": "date", "speed": "", "mode": "", "status": ""}


@dataclass
class Records:
    """Trips have two ends and one amount. Weights have one end, and an amount for each use."""

    table: Table
    ends: list[Located]
    amounts: np.ndarray  # (1, rows) trips, or (2, rows) weights as origin and as destination
    kept: np.ndarray
    unit: str
    selection: Selection | None = None  # for a trip list
    times: np.ndarray | None = None  # for a replay or a day
    observed: Observed | None = None
    bookings: Bookings = field(default_factory=Bookings)
    wanted: float = 0  # what shares refer to: all demand, or that within the window
    losses: dict[str, float] = field(default_factory=dict)  # shares, by the reason
    dropped: list[tuple[str, str]] = field(default_factory=list)  # see `Scenario.dropped`
    has_wanted_times: bool = False  # unlike those of requests, these are meant to the minute
    walks: list[np.ndarray] = field(default_factory=list)  # metres, for each end
    beyond_walk: float = 0
    zones: dict[str, NodeSet] = field(default_factory=dict)

    def amount(self, rows: np.ndarray) -> float:
        return float(np.sum(self.amounts, where=rows)) / len(self.amounts)

    def nodes(self) -> np.ndarray:
        """The nodes that have demand."""
        return np.array(sorted(set().union(*(end.nodes(self.kept) for end in self.ends))))

    def open_doors(self, town: Town) -> Town:
        town, self.ends = with_open_doors(town, self.ends, self.kept, self.table.context)
        return town

    def drop(self, rows: np.ndarray, name: str, reason: str) -> None:
        """Leave rows out, count their demand, and tell the user where to find the first."""
        table, rows = self.table, rows & self.kept
        self.kept = self.kept & ~rows
        amount, key = self.amount(rows), f"{self.unit}_{name}"
        table.context.count(key, amount + table.context.counts.get(key, 0))
        if not rows.any():
            return
        place = table.place(int(rows.argmax()))
        if not self.kept.any():
            raise InputError(
                f"{table.source} leaves no demand: {place} and all that remain are "
                f"dropped {reason}."
            )
        if table.context.options.replay:
            ids = self.bookings.booking_id
            if ids is None and "booking_id" in table.cells:  # the bookings are not read yet
                ids = booking_ids(table).packed
            for row in np.flatnonzero(rows)[: MOST_NAMED - len(self.dropped)].tolist():
                self.dropped.append(
                    ((ids is not None and ids[row].decode()) or table.place(row), reason)
                )
        share = amount / self.wanted
        self.losses[reason] = share
        table.context.note(
            f"{self.unit.capitalize()} dropped {reason}: {whole_if_possible(amount):,} "
            f"({share:.1%}), first on {place}."
        )

    def warn_of_losses(self) -> None:
        if (lost := sum(self.losses.values())) > WARNING_SHARE + 1e-9:
            worst = sorted(self.losses.items(), key=lambda loss: -loss[1])
            reasons = listed([f"{share:.0%} {reason}" for reason, share in worst if share >= 0.01])
            self.table.context.warnings.append(
                f"{lost:.0%} of the {self.unit} in {self.table.name} could not be used, and the "
                f"results leave them out. Dropped: {reasons}."
            )


def read_records(
    sources: Sequence[Source], town: Town, zones: ZoneFile | None, context: ReadContext
) -> Records:
    every_id = {name: () for ids in zones.attributes.values() for name in ids} if zones else {}
    rows = read_rows(sources, replace(town, zones=town.zones | every_id), context)
    table = rows.table
    context.refuse_missing_columns(context.choices.keys() - {"zone"})
    are_trips = has_trips(table.cells)
    ends = ENDS if are_trips else ("",)
    is_wished = names_wanted_times(table)
    if are_trips:
        settle_roles(table)
    by_end = [f"{end}weight" if f"{end}weight" in table else "amount" for end in ENDS]
    amounts = _amounts(table, ["amount"] if are_trips else by_end)
    kept = np.any(amounts > 0, axis=0)
    if not kept.any():
        raise InputError(f"{table.source} holds no demand: every amount is 0.")
    table.blank(~kept, *table.cells)  # a full matrix may list unused zones
    if zones is not None:
        town = _with_zones(town, zones, table, ends)

    records = Records(table, [], amounts, kept, "trips" if are_trips else "weight")
    records.wanted, records.has_wanted_times = records.amount(kept), is_wished
    context.count(f"{records.unit}_read", records.wanted)
    if rows.unpaired is not None:
        records.drop(rows.unpaired, "unpaired", "for a pick-up or a drop-off without the other")
        table.blank(rows.unpaired, *table.cells.keys() - {"booking_id"})
    times = _select_times(records, rows, town.real, are_trips)
    if are_trips:
        records.bookings = read_bookings(table, records.kept, times, town.real)
    del times
    if are_trips and town.real and ("time" in table.used or "duration" in table):
        records.observed = observed_durations(table, records.kept)
    table.cells = {role: at for role, at in table.cells.items() if not role.endswith("time")}
    records.ends = locate(table, town, ends)
    _drop_unplaced(records, town)
    by_ids = (end + kind in table.used for end in ends for kind in ("zone", "id"))
    if zones is not None and not any(by_ids):
        context.note(
            f"{named('zones')} only names the places in reports, as no column holds its ids."
        )
    records.zones = town.zones if zones is None or town.zone_source else zones.by_name()
    report_columns(table, _ROLES_FOR | ({} if "time" in table.used else {"date": ""}))
    return records


def _with_zones(town: Town, zones: ZoneFile, table: Table, ends: tuple[str, ...]) -> Town:
    kinds = (kind for kind in ("zone", "id") if all(end + kind in table for end in ends))
    roles = [end + kind for kind in list(kinds)[:1] for end in ends]
    if not roles:
        return town
    return with_zones(town, zones, named_ids(table, roles), table.header(roles[0]), table.context)


def _amounts(table: Table, roles: list[str]) -> np.ndarray:
    if roles[0] not in table:
        return np.broadcast_to(1.0, (1, len(table)))
    amounts = np.array([table.amounts(role) for role in roles])
    table.context.count("blank_amounts", np.isnan(amounts).sum(), "Blank amounts, read as 0")
    return np.nan_to_num(amounts, copy=False)


def _select_times(records: Records, rows: Rows, real: bool, are_trips: bool) -> np.ndarray | None:
    """Returns the trips' times, if they have any."""
    table, context = records.table, records.table.context
    options = context.options
    needing = [name for name in ("replay", "window", "days") if getattr(options, name)]
    if options.period and options.window:  # without times, it gives the hours of service
        needing.remove("window")
    if not (are_trips and "time" in table):
        if needing:
            hint = f"{named('column', 'time=NAME')} names one."
            if "dropoff_time" in table:
                hint = (
                    f"{table.header('dropoff_time')!r} is when trips end, and not when they start."
                )
            raise InputError(
                f"{table.source} has no column of times, which {named(needing[0])} needs. {hint}"
            )
        return None
    # Beside a number of trips, a time is more likely how long they take than when they start.
    wants_times = needing or (options.period and not options.day_profile)
    if "amount" in table and not (wants_times or has_moments(table)):
        return None
    if options.day_profile:
        raise InputError(
            f"{table.source} has times of its own. To use {named('day_profile')} instead, give "
            f"{named('column', 'time=none')}."
        )
    times = request_times(table, real)
    records.drop(np.isnan(times), "incomplete", "for a blank time")
    covered = rows.covered_times(times)
    times = covered[: len(table)]
    if real:
        stray, dates = stray_trips(covered, table)
        reason = f"on stray dates ({dates}), unless {named('days')} names them"
        records.drop(stray[: len(table)], "on_stray_dates", reason)
        covered[stray] = np.nan
    records.selection = select(covered, table, real)
    if len(covered) > len(times):
        rows.narrow(records.selection, times)
    records.times = times if options.replay or options.period else None
    context.count("trips_outside_window", records.amount(records.kept & ~records.selection.inside))
    records.kept &= records.selection.inside
    # The trips without a usable time are taken to fall into the window as often as the others.
    records.wanted = records.amount(records.kept) / (1 - sum(records.losses.values()))
    return times


def _drop_unplaced(records: Records, town: Town) -> None:
    options, areas = records.table.context.options, records.table.context.areas_in_words
    reasons = {
        "blank": ("incomplete", "for a blank place"),
        "outside": ("outside_area", f"as outside {areas}"),
        "unknown": ("in_unknown_zones", f"for a zone that {named('zones')} does not have"),
        "unlisted": ("at_unknown_stops", f"for a stop that {town.stop_names.source} does not list"),
        "far": (
            "far_from_streets",
            f"as farther than {options.max_snap:g} m ({named('max_snap')}) from any "
            + ("stop" if town.joins_stops else "street"),
        ),
    }
    nowhere = np.zeros(len(records.table), dtype=bool)
    for fault, (name, reason) in reasons.items():
        faults = [end.faults.get(fault, nowhere) for end in records.ends]
        records.drop(np.any(faults, 0), name, reason + culprits(records.ends, faults, records.kept))
    beyond = "the streets' strongly connected part"
    beyond = f"{areas} or {beyond}" if areas else beyond
    records.drop(
        np.any([end.cut_off for end in records.ends], 0), "cut_off", f"as outside {beyond}"
    )
