"""What the current config holds, the results that the analysis uses, and what it derives."""

from __future__ import annotations

import marshal
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from sqlalchemy import Connection, delete, select
from sqlalchemy.dialects.sqlite import insert

from ridepool.base.digests import digest_of
from ridepool.simulator.setting import Setting
from ridepool.store.database import Database, fetch
from ridepool.store.models import ScenarioRow, SettingRow
from ridepool.store.records import ScenarioRecord
from ridepool.store.runs import insert_new, setting_row
from ridepool.store.schema import DERIVED_TABLES, INCIDENTAL_COLUMNS, TABLES

if TYPE_CHECKING:
    import pandas as pd


class SweepSetting(NamedTuple):
    sweep: str
    scenario: ScenarioRecord
    setting: Setting
    replications: int = 1


def set_sweeps(database: Database, members: Iterable[SweepSetting], title: str = "") -> None:
    """Replace the study's settings. Runs stay, and an unchanged study writes nothing."""
    scenarios: dict[str, ScenarioRecord] = {}
    settings: dict[str, SweepSetting] = {}
    replications: dict[tuple[str, str, str], int] = {}
    for member in members:
        scenario = member.scenario
        setting_id = member.setting.digest(scenario.scenario_id)
        settings[setting_id] = member
        key = (setting_id, member.sweep, scenario.network)
        replications[key] = max(member.replications, replications.get(key, 0))
        # One network under two names keeps the same one, however the config is ordered.
        known = scenarios.setdefault(scenario.scenario_id, scenario)
        if scenario.network < known.network:
            scenarios[scenario.scenario_id] = scenario

    with database.transaction() as transaction:
        _update_scenarios(transaction, scenarios.values())
        stored = set(transaction.scalars(select(SettingRow.setting_id)))
        missing = [
            setting_row(
                setting_id,
                member.scenario.scenario_id,
                member.setting,
                member.setting.dispatcher.version,
            )
            for setting_id, member in settings.items()
            if setting_id not in stored
        ]
        insert_new(transaction, TABLES["settings"], missing)
        wanted = {(*key, count) for key, count in replications.items()}
        _set_rows(transaction, "sweep_settings", wanted)
        _set_rows(transaction, "study", {(title,)} if title else set())


def _update_scenarios(transaction: Connection, scenarios: Iterable[ScenarioRecord]) -> None:
    stored = {ScenarioRecord(*row) for row in transaction.execute(select(ScenarioRow))}
    for scenario in set(scenarios) - stored:
        row = vars(scenario)
        new = insert(ScenarioRow).values(row)  # SQLite before 3.35 needs the key named
        transaction.execute(new.on_conflict_do_update(index_elements=["scenario_id"], set_=row))


def _set_rows(transaction: Connection, name: str, rows: set[Any]) -> None:
    table = TABLES[name]
    if rows != set(map(tuple, transaction.execute(select(table)))):
        transaction.execute(delete(table))
        names = table.columns.keys()
        insert_new(transaction, table, [dict(zip(names, row, strict=True)) for row in sorted(rows)])


def steady_demand_results(database: Database) -> pd.DataFrame:
    """The study's results that have a steady demand. Of those for one point, the longest first."""
    return database.frame(
        """
        SELECT * FROM sweep_results WHERE NOT time_series AND NOT replayed AND period IS NULL
        ORDER BY network, fleet_size, load, capacity, requests DESC, setting_id
        """
    )


def content_digest(database: Database, *relations: str) -> str:
    """A digest of tables or views that ignores the order of rows, timings and provenance."""
    parts = []
    with database.reading() as connection:
        connection.execute("BEGIN")
        for relation in relations:
            names = fetch(connection, f"SELECT * FROM {relation} LIMIT 0").columns
            columns = ", ".join(name for name in names if name not in INCIDENTAL_COLUMNS)
            rows = connection.execute(f"SELECT {columns} FROM {relation}")
            # Much faster than repr. Format 2 is the last to ignore the identity of objects.
            encoded = sorted(marshal.dumps(row, 2) for row in rows)
            parts += [relation, digest_of(b"".join(encoded))]
    return digest_of(*parts)


def replace_derived(database: Database, frames: Mapping[str, pd.DataFrame]) -> None:
    """Replace the named tables at once, so that no reader sees parts of two analyses."""
    with database.transaction() as transaction:
        for name, frame in frames.items():
            table = DERIVED_TABLES[name]
            values = frame[table.columns.keys()].astype(object)
            transaction.execute(delete(table))
            insert_new(transaction, table, values.where(values.notna(), None).to_dict("records"))
