"""Storing runs, and asking which are stored."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import groupby, islice
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table
from sqlalchemy.dialects.sqlite import insert

from ridepool.base.errors import counted
from ridepool.model.model_networks import is_model_name
from ridepool.simulator.interface import Dispatcher
from ridepool.simulator.measuring.outcome import FIRST_PERIOD, MEASUREMENTS, Outcome, Period, Sample
from ridepool.simulator.measuring.waits import Waits
from ridepool.simulator.setting import Setting, plain_values
from ridepool.store.database import Database
from ridepool.store.records import RunKey, RunRecord, ScenarioRecord
from ridepool.store.schema import TABLES

Row = Mapping[Any, Any]  # by column name

_CHUNK = 5_000  # records held in memory at a time


class _Part(NamedTuple):
    """A field of `Outcome` that has a table of its own."""

    field: str
    kind: type[Sample] | type[Period] | type[Waits]
    table: str
    position: str  # the column that orders its rows


_PARTS = (
    _Part("series", Sample, "time_series", "sample"),
    _Part("periods", Period, "periods", "number"),
    _Part("waits", Waits, "waits", "number"),
)

# Anyone may delete rows with another SQLite client. A run that lost a part counts as missing.
_WHOLE_RUNS = """
    SELECT {columns} FROM runs JOIN settings USING (setting_id) JOIN scenarios USING (scenario_id)
    WHERE (samples = 0 OR samples = (
        SELECT count(*) FROM time_series AS series
        WHERE series.setting_id = runs.setting_id AND series.replication = runs.replication
    )) AND (period_count = 0 OR period_count = (
        SELECT count(*) FROM periods
        WHERE periods.setting_id = runs.setting_id AND periods.replication = runs.replication
    ))
"""


def add_runs(database: Database, records: Iterable[RunRecord]) -> int:
    """Store the records in one transaction, and count the new ones. Stored runs never change."""
    added = 0
    remaining = iter(records)
    with database.transaction() as transaction:
        while chunk := list(islice(remaining, _CHUNK)):
            scenarios = {record.scenario.scenario_id: record.scenario for record in chunk}
            settings = [
                setting_row(
                    run.setting_id, run.scenario.scenario_id, run.setting, run.model_version
                )
                for run in chunk
            ]
            insert_new(transaction, TABLES["scenarios"], [vars(s) for s in scenarios.values()])
            insert_new(transaction, TABLES["settings"], settings)
            added += insert_new(transaction, TABLES["runs"], list(map(_run_row, chunk)))
            for part in _PARTS:
                rows = [row for record in chunk for row in _part_rows(record, part)]
                insert_new(transaction, TABLES[part.table], rows)
    return added


def on_earlier_readings(database: Database, scenarios: Collection[ScenarioRecord]) -> list[str]:
    """A note for each town that has no runs yet, though one like it and of its name has."""
    query = """
        SELECT scenario_id, network, demand, replayed, period, count(*) FROM scenarios
        JOIN settings USING (scenario_id) JOIN runs USING (setting_id) GROUP BY scenario_id
    """
    towns = {
        each.scenario_id: (each.network, each.demand, each.replayed, each.period)
        for each in scenarios
        if not is_model_name(each.network)
    }
    earlier, new = Counter[tuple[Any, ...]](), dict(towns)
    for scenario_id, *town, runs in database.rows(query) if towns else ():
        earlier[tuple(town)] += runs * (scenario_id not in towns)
        new.pop(scenario_id, None)
    return [
        f"The database has {counted(earlier[town], 'run')} from an earlier reading of {town[0]}, "
        "with other streets, stops or trips. They stay in it, and are not used here."
        for town in dict.fromkeys(new.values())
        if earlier[town]
    ]


def stored_runs(database: Database) -> set[RunKey]:
    """The setting id and replication of every run that is stored whole."""
    return set(database.rows(_WHOLE_RUNS.format(columns="setting_id, replication")))


def stored_outcomes(database: Database, setting_id: str) -> dict[int, Outcome]:
    """The stored outcomes of one setting, by replication."""
    names = ("status", "requests", "seconds", *MEASUREMENTS)
    whole_runs = _WHOLE_RUNS.format(columns=", ".join(("replication", *names)))
    found: dict[int, dict[str, Any]] = defaultdict(dict)
    with database.reading() as connection:
        runs = connection.execute(f"{whole_runs} AND setting_id = ?", [setting_id]).fetchall()
        for field, kind, table, position in _PARTS:
            rows = connection.execute(
                f"SELECT replication, {', '.join(kind._fields)} FROM {table} "
                f"WHERE setting_id = ? ORDER BY replication, {position}",
                [setting_id],
            )
            for replication, own in groupby(rows, itemgetter(0)):
                found[replication][field] = tuple(kind(*row[1:]) for row in own)
    for parts in found.values():
        if len(parts.get("waits", ())) != FIRST_PERIOD + len(parts.get("periods", ())):
            parts[
                "waits"
            ] = ()  # some were deleted, so it counts as a run from before they were kept
    return {
        replication: Outcome(**dict(zip(names, row, strict=True)), **found[replication])
        for replication, *row in sorted(runs)
    }


def insert_new(transaction: Connection, table: Table, rows: Sequence[Row]) -> int:
    """Insert the rows whose key is not taken yet, and count them."""
    if not rows:
        return 0
    return transaction.execute(insert(table).on_conflict_do_nothing(), rows).rowcount


def setting_row(setting_id: str, scenario_id: str, setting: Setting, model_version: int) -> Row:
    return {
        "setting_id": setting_id,
        "scenario_id": scenario_id,
        "fleet_size": setting.fleet_size,
        "load": setting.load,
        "capacity": setting.capacity,
        **dispatcher_columns(setting.dispatcher),
        "start": setting.protocol.start,
        "block_requests": setting.protocol.requests,
        "time_series": setting.protocol.time_series,
        "seed": setting.seed,
        "model_version": model_version,
        "fleet_schedule": json.dumps(setting.schedule) if setting.schedule else None,
        "roster": json.dumps(setting.to_dict()["duties"]) if setting.duties else None,
    }


def dispatcher_columns(dispatcher: Dispatcher) -> Row:
    options = plain_values(dispatcher)
    name = options.pop("name")
    return {"dispatcher": name, "dispatcher_options": json.dumps(options, sort_keys=True)}


def _run_row(record: RunRecord) -> Row:
    outcome = record.outcome
    return {
        "setting_id": record.setting_id,
        "replication": int(record.replication),
        "status": outcome.status,
        "requests": int(outcome.requests),  # SQLite would keep a NumPy integer as bytes
        "samples": len(outcome.series),
        "period_count": len(outcome.periods),
        "seconds": outcome.seconds,
        **{name: getattr(outcome, name) for name in MEASUREMENTS},
        **vars(record.provenance),
    }


def _part_rows(record: RunRecord, part: _Part) -> list[Row]:
    run = {"setting_id": record.setting_id, "replication": int(record.replication)}
    return [
        {**run, part.position: number, **row._asdict()}
        for number, row in enumerate(getattr(record.outcome, part.field))
    ]
