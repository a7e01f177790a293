"""Several demand files as one table."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, product
from pathlib import Path

import numpy as np

from ridepool.base.errors import InputError, counted, listed, named, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.files import plain_name
from ridepool.inputs.streets.town import Town
from ridepool.inputs.tables.contents import Content, Fit
from ridepool.inputs.tables.joining import join_tables
from ridepool.inputs.tables.sheet import NoRowsError
from ridepool.inputs.tables.sources import Source
from ridepool.inputs.tables.table import Table
from ridepool.inputs.trips.booking_columns import VERSION_COLUMNS
from ridepool.inputs.trips.formats import read_demand_table
from ridepool.inputs.trips.place_columns import ENDS, ID_KINDS, PLACE_COLUMNS, names_places
from ridepool.inputs.trips.request_times import has_clocks, settle_roles

_WITHOUT_COLUMN = {"amount": "1", "group": "1"}  # what a file means that lacks the role
_CHANCE = 0.01  # of a file's rows, which may equal another's by chance


def demand_name(sources: Sequence[Source]) -> str:
    names = sorted({plain_name(at) if isinstance(at, Path) else "demand" for at in sources})
    return "+".join(names) if len(names) <= 3 else f"{names[0]}+{len(names) - 1}-more"


def read_tables(sources: Sequence[Source], town: Town, context: ReadContext) -> list[Table]:
    """In an order of their own, since that of trips at the same time shows in a replay."""
    tables: dict[object, tuple[str, Table]] = {}
    empty = []
    for source in sources:
        identity = source.resolve() if isinstance(source, Path) else id(source.frame)
        if identity in tables:
            context.warnings.append(f"{tables[identity][1].name} is given twice, and counts once.")
            continue
        try:
            table = read_demand_table(source, town, context)
            tables[identity] = source.name if isinstance(source, Path) else "", table
        except NoRowsError as error:
            empty.append(error)
            context.note(str(error))
    if not tables:
        raise empty[0]
    ordered = sorted(tables.values(), key=lambda each: (each[0], _some_cells(each[1])))
    return [table for _, table in ordered]


def _some_cells(table: Table) -> list[str]:
    roles = sorted(table.cells, key=lambda role: (role != "time", role))
    rows = range(0, len(table), len(table) // 100 + 1)
    return [table.cells[role][row] for row in rows for role in roles]


def joined(tables: list[Table]) -> Table:
    if len(tables) == 1:
        return tables[0]
    if len({table.name for table in tables}) < len(tables):
        tables = [replace(table, name=table.source) for table in tables]
    for end in ("", *ENDS):
        _share_places(tables, end)
    _share_times(tables)
    table = join_tables(tables, _WITHOUT_COLUMN)
    _warn_of_overlaps(tables)
    return table


def _share_places(tables: list[Table], end: str) -> None:
    """Leave only those ways to give a place that all files have."""
    if not any(names_places(table.cells, end) for table in tables):
        return
    ids = [[end + kind for kind in ID_KINDS if end + kind in table] for table in tables]
    if all(ids) and not names_places(_shared_roles(tables), end):
        # `from` in one file and `from_stop` in another both hold stops.
        kinds = {roles[0] for roles in ids} - {f"{end}id"}
        kind = kinds.pop() if len(kinds) == 1 else None
        for table, roles in zip(tables, ids, strict=True):
            if kind and roles[0] != kind:
                table.reuse(roles[0], kind)
    shared = _shared_roles(tables)
    if not names_places(shared, end):
        ways = dict(reversed([(_place_roles(table), table.name) for table in tables]))
        raise InputError(
            f"The files in {named('demand')} must give places in the same way, but "
            f"{listed([f'{name} has {roles}' for roles, name in reversed(ways.items())])}."
        )
    for table in tables:
        for role in {end + kind for kind in PLACE_COLUMNS} - shared:
            table.forget(role)
            table.matches.pop(role, None)


def _shared_roles(tables: list[Table]) -> set[str]:
    return set.intersection(*(set(table.cells) for table in tables))


def _place_roles(table: Table) -> str:
    roles = [end + kind for end in ("", *ENDS) for kind in PLACE_COLUMNS if end + kind in table]
    return ", ".join(f"{role} = {quoted(table.header(role))}" for role in roles)


def _share_times(tables: list[Table]) -> None:
    """A file's trips count at the time at which they would on their own."""
    timed = [table for table in tables if "time" in table and has_clocks(table, "time")]
    dates = {role for table in tables for role in ("date", "pickup_date") if role in table}
    for table in tables:
        for own, lacking in product(dates & table.cells.keys(), dates - table.cells.keys()):
            table.copy_role(own, lacking)
        if timed and "time" not in table:
            alone = table.aside(list(table.cells))
            settle_roles(alone)
            if "time" in alone:
                role = next(at for at in table.cells if table.cells[at] is alone.cells["time"])
                table.copy_role(role, "time")
            elif not any(role.endswith("time") for role in table.cells):
                raise InputError(
                    f"{table.source} has no column of times, while {timed[0].name} has. "
                    f"{named('column', 'time=NAME')} names one."
                )


def _warn_of_overlaps(tables: list[Table]) -> None:
    context, shared = tables[0].context, _shared_roles(tables)
    roles = [end + kind for end in ("", *ENDS) for kind in PLACE_COLUMNS]
    roles = [role for role in (*roles, "time", "date", "amount", "booking_id") if role in shared]
    if shared.isdisjoint(VERSION_COLUMNS):
        hashes = [np.sort(table.hashes(roles)) for table in tables]
        for (one, ones), (other, others) in combinations(zip(tables, hashes, strict=True), 2):
            found = others[np.searchsorted(others, ones) % len(others)]
            least = (_CHANCE if "time" in shared else 0.5) * min(len(one), len(other))
            if (count := int(np.sum(found == ones))) > least:
                context.warnings.append(
                    f"{other.name} repeats {counted(count, 'row')} of {one.name}, and each counts "
                    "twice. If the files overlap, the demand is too high."
                )
                break
    if "time" in shared and all(_lacks_dates(table) for table in tables):
        context.warnings.append(
            "The files have no dates, so their trips add up as those of one day. If they are "
            "different days, the rate is too high: give each a column `date`."
        )


def _lacks_dates(table: Table) -> bool:
    has_dates = "date" in table or Content.DATE.fit(table.cells["time"].texts[:200]) > Fit.NO
    return has_clocks(table, "time") and not has_dates
