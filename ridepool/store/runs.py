"""Storing runs, and asking which are stored."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from sqlalchemy import Connection, Table
from sqlalchemy.dialects.sqlite import insert

from ridepool.simulator.interface import Dispatcher
from ridepool.simulator.outcome import MEASUREMENTS, Outcome, Sample
from ridepool.simulator.setting import Setting, plain_values
from ridepool.store.database import Database
from ridepool.store.records import RunKey, RunRecord
from ridepool.store.schema import TABLES

Row = Mapping[Any, Any]  # by column name

_CHUNK = 5_000  # records held in memory at a time

# Anyone may delete rows with another SQLite client. A run that lost a part counts as missing.
_WHOLE_RUNS = """
    SELECT {columns} FROM runs JOIN settings USING (setting_id) JOIN scenarios USING (scenario_id)
    WHERE (samples = 0 OR samples = (
        SELECT count(*) FROM time_series AS series
        WHERE series.setting_id = runs.setting_id AND series.replication = runs.replication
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
            samples = [row for record in chunk for row in _sample_rows(record)]
            insert_new(transaction, TABLES["scenarios"], [vars(s) for s in scenarios.values()])
            insert_new(transaction, TABLES["settings"], settings)
            added += insert_new(transaction, TABLES["runs"], list(map(_run_row, chunk)))
            insert_new(transaction, TABLES["time_series"], samples)
    return added


def stored_runs(database: Database) -> set[RunKey]:
    """The setting id and replication of every run that is stored whole."""
    return set(database.rows(_WHOLE_RUNS.format(columns="setting_id, replication")))


def stored_outcomes(database: Database, setting_id: str) -> dict[int, Outcome]:
    """The stored outcomes of one setting, by replication."""
    names = ("status", "requests", "seconds", *MEASUREMENTS)
    whole_runs = _WHOLE_RUNS.format(columns=", ".join(("replication", *names)))
    series = defaultdict(list)
    with database.reading() as connection:
        runs = connection.execute(f"{whole_runs} AND setting_id = ?", [setting_id]).fetchall()
        for replication, *sample in connection.execute(
            f"SELECT replication, {', '.join(Sample._fields)} FROM time_series "
            "WHERE setting_id = ? ORDER BY replication, sample",
            [setting_id],
        ):
            series[replication].append(Sample(*sample))
    return {
        replication: Outcome(
            **dict(zip(names, row, strict=True)), series=tuple(series[replication])
        )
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
        "seconds": outcome.seconds,
        **{name: getattr(outcome, name) for name in MEASUREMENTS},
        **vars(record.provenance),
    }


def _sample_rows(record: RunRecord) -> list[Row]:
    run = {"setting_id": record.setting_id, "replication": int(record.replication)}
    return [
        {**run, "sample": number, **sample._asdict()}
        for number, sample in enumerate(record.outcome.series)
    ]
