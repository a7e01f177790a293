"""Made-up records for the tests of the database. Nothing here is simulated."""

import sqlite3
from contextlib import closing

import pandas as pd

from ridepool.model.derived_tables import TABLES
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.measuring.outcome import MEASUREMENTS, Outcome, Period, Sample
from ridepool.simulator.setting import Setting
from ridepool.store.database import Database
from ridepool.store.records import Provenance, RunRecord, ScenarioRecord
from ridepool.store.runs import add_runs
from ridepool.store.sizings import add_check, save_sizing
from ridepool.store.sweeps import SweepSetting, replace_derived, set_sweeps

TORUS = ScenarioRecord("a" * 32, "torus_25", "uniform", 25, 100, 25, 2.5, False)
TOWN = ScenarioRecord("b" * 32, "town", "trips", 300, 700, 80, 240.0, True)
DETOUR = Detour(max_wait=600, arrival_factor=1.5, arrival_slack=600)
SERIES_SETTING = Setting(50, 3, 8, protocol=Protocol(start="steps", time_series=True))
SERIES = (Sample(1.0, 0.05, 0.1, 0.05), Sample(2.0, 0.1, 0.2, 0.1))
PERIODS = (Period(0, 10, 12, 0.9, 200, 500), Period(43_200, 30, 12, 1, 100, 300))
SIZING = {
    "rate": 200.0,
    "capacity": 4,
    "target_served_share": 0.95,
    "confidence": 0.95,
    "seed": 0,
    "status": "sized",
    "fleet_size": 12,
    "efficiency": 0.4,
    "served_share": 0.96,
}


def outcome(efficiency=0.5, status="steady", **values):
    """Every measurement gets a value of its own, so that swapped columns show."""
    if status == "overloaded":
        return Outcome(status, requests=300, seconds=0.1)
    measured = {name: efficiency * number / 32 for number, name in enumerate(MEASUREMENTS)}
    return Outcome(status, **{"requests": 1000, **measured, "efficiency": efficiency, **values})


def record(setting, replication=0, scenario=TORUS, **values):
    made = RunRecord.of(scenario, setting, replication, outcome(**values))
    provenance = Provenance("2030-01-02 03:04:05", "host", "0.1.0", "Python 3")
    return RunRecord(**{**vars(made), "provenance": provenance})


def filled_database(path):
    """A database with rows in every table."""
    database = Database(path, write=True)
    records = [
        record(Setting(10, 2, 4), efficiency=0.3),
        record(Setting(10, 2, 4), replication=1, efficiency=0.34),
        record(Setting(10, 2), efficiency=0.35),
        record(Setting(40, 2, 4), efficiency=0.55),
        record(Setting(10, 5, 4), status="overloaded"),
        record(SERIES_SETTING, series=SERIES),
        record(
            Setting(12, 1, 4, DETOUR), 0, TOWN, efficiency=0.4, served_share=0.96, periods=PERIODS
        ),
    ]
    add_runs(database, records)
    members = [
        SweepSetting("demo", run.scenario, run.setting, run.replication + 1) for run in records
    ]
    set_sweeps(database, members, "A study")
    save_sizing(database, "c" * 32, TOWN, DETOUR, [SIZING], "morning")
    add_check(database, record(Setting(12, 1, 4, DETOUR, Protocol("overload")), scenario=TOWN))
    examples = {str: "torus_25", int: 4, float: 0.5, bool: False}
    frames = {
        name: pd.DataFrame([{label: examples[c.type] for label, c in table.columns.items()}])
        for name, table in TABLES.items()
    }
    replace_derived(database, frames)
    return database


def edit(database, script):
    """Change the file as another SQLite client would: without checking foreign keys."""
    with closing(sqlite3.connect(database.path)) as connection:
        connection.executescript(script)


def dump(path):
    with closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump())
