"""Folding another database's runs and sizings into this one."""

import math
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from sqlalchemy import Connection, Select, Table, select

from ridepool.base.errors import InputError, counted
from ridepool.store.database import Database
from ridepool.store.models import (
    CheckRow,
    PeriodRow,
    RunRow,
    SampleRow,
    ScenarioRow,
    SettingRow,
    SizingRow,
    WaitsRow,
)
from ridepool.store.runs import Row, insert_new
from ridepool.store.schema import INCIDENTAL_COLUMNS, TABLES

# Events are exact, but processors may round the sums over them differently.
_ROUNDING = 1e-9

# Parents first. The joins leave out rows whose parent was deleted with another SQLite client.
_WHOLE_ROWS: dict[str, Select] = {
    "scenarios": select(ScenarioRow),
    "settings": select(SettingRow).join(ScenarioRow),
    "runs": select(RunRow).join(SettingRow).join(ScenarioRow),
    "time_series": select(SampleRow).join(RunRow).join(SettingRow).join(ScenarioRow),
    "periods": select(PeriodRow).join(RunRow).join(SettingRow).join(ScenarioRow),
    "waits": select(WaitsRow).join(RunRow).join(SettingRow).join(ScenarioRow),
    "sizing_answers": select(SizingRow).join(ScenarioRow),
    "sizing_checks": select(CheckRow),
}


class Merged(NamedTuple):
    new_runs: int
    known_runs: int
    new_sizing_options: int


def merge(database: Database, other: Database) -> Merged:
    """Add what only `other` has, or nothing at all if the two disagree about a run.

    Its sweeps and analyses stay behind: the config here decides which settings are analysed.
    """
    with other.transaction() as source:
        theirs = {name: source.execute(rows).mappings().all() for name, rows in _WHOLE_ROWS.items()}
    with database.transaction() as transaction:
        for name in ("runs", "time_series", "periods"):
            _reconcile(transaction, TABLES[name], theirs[name], other)
        asked = set(transaction.scalars(select(SizingRow.question_id)))
        theirs["sizing_answers"] = [
            row for row in theirs["sizing_answers"] if row["question_id"] not in asked
        ]
        added = {name: insert_new(transaction, TABLES[name], rows) for name, rows in theirs.items()}
    return Merged(added["runs"], len(theirs["runs"]) - added["runs"], added["sizing_answers"])


def _reconcile(
    transaction: Connection, table: Table, theirs: Sequence[Row], other: Database
) -> None:
    """A measurement that is NULL on one side is newer than that run, and is filled in."""
    key = itemgetter(*table.primary_key.columns.keys())
    compared = [column.name for column in table.columns if column.name not in INCIDENTAL_COLUMNS]
    ours = {key(row): row for row in transaction.execute(select(table)).mappings()}
    conflicts = []
    for row in theirs:
        own = ours.get(key(row), row)
        for name in (name for name in compared if row[name] not in (None, own[name])):
            if own[name] is None:
                same_run = [column == row[column.name] for column in table.primary_key]
                transaction.execute(table.update().where(*same_run).values({name: row[name]}))
            elif not _agree(own[name], row[name]):
                conflicts.append((row, name, own[name], row[name]))
    if conflicts:
        row, name, here, there = conflicts[0]
        runs = len({(row["setting_id"], row["replication"]) for row, *_ in conflicts})
        raise InputError(
            f"Nothing was merged: {other.path} conflicts with this database in the outcome of "
            f"{counted(runs, 'run')}. For {_run_name(other, row)}, {name} is {here} here "
            f"and {there} there. Delete the runs that you distrust from one of them."
        )


def _agree(here: object, there: object) -> bool:
    if isinstance(here, float) and isinstance(there, float):
        return math.isclose(here, there, rel_tol=_ROUNDING, abs_tol=_ROUNDING**2)
    return here == there


def _run_name(database: Database, run: Row) -> str:
    [(network, fleet_size, load, capacity)] = database.rows(
        "SELECT network, fleet_size, load, capacity FROM settings "
        "JOIN scenarios USING (scenario_id) WHERE setting_id = ?",
        [run["setting_id"]],
    )
    return (
        f"{network} with fleet {fleet_size}, load {load:g}, capacity {capacity or 'unlimited'} "
        f"(setting {run['setting_id']}, replication {run['replication']})"
    )
