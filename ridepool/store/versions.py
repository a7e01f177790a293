"""Schema versions: recognising a file's version, and migrating it after a backup."""

import re
import sqlite3
from contextlib import closing
from itertools import count
from pathlib import Path
from string import Template

from sqlalchemy import Connection

from ridepool.base.errors import InputError
from ridepool.base.locations import bundled
from ridepool.simulator.dispatchers.registry import dispatcher_options
from ridepool.simulator.measuring.outcome import (
    FIRST_PERIOD,
    MEASUREMENTS,
    RATIOS,
    WHEELCHAIRS,
    WHOLE_DAY,
)
from ridepool.store.connection import connect

VERSION_TABLE = "ridepool_schema"  # Alembic's bookkeeping, which also marks a file as ours
_LEADING_COLUMNS = ("efficiency", "served_share", "efficiency_stderr", "p_delay")  # in views.sql
# A released column keeps its place.
_RELEASED_OPTIONS = ["max_wait", "arrival_factor", "arrival_slack", "stop_time", "rebalance"]
_RELEASED_OPTIONS += ["group_shares", "ride_factor", "ride_slack", "measure_p_delay", "rule_digest"]
_WEIGHTED = "sum({1} * {0}) / sum({1} * ({0} NOTNULL))"
# Of one group of riders in several runs, unless a run lacks its waits.
_POOLED_P95 = """CASE WHEN count(*) > 1 AND count(*) = (SELECT count(*) {waits}) THEN (
        SELECT min(wait) FROM (
            SELECT key + 0.0 AS wait, sum(value) OVER (ORDER BY key + 0.0) AS reached,
                sum(value) OVER () AS total
            FROM (SELECT riders {waits}) AS own, json_each(own.riders)
        ) WHERE 20 * reached >= 19 * total
    ) ELSE {mean} END"""
# The standard error of a mean of several runs. Newton's method falls to the root from above.
_STDERR = """CASE WHEN count(*) = 1 THEN max({0}_stderr) WHEN {1} THEN (
        WITH RECURSIVE root(square, guess) AS (
            SELECT max(avg({0} * {0}) - avg({0}) * avg({0}), 0) / (count({0}) - 1), 1.0
            FROM runs AS own
            WHERE own.setting_id = settings.setting_id AND own.replication < coalesce(
                (SELECT max(replications) FROM sweep_settings WHERE setting_id = own.setting_id),
                own.replication + 1
            )
            UNION ALL
            SELECT square, (guess + square / guess) / 2 FROM root
            WHERE square > 0 AND (guess + square / guess) / 2 < guess
        )
        SELECT min(guess) * (square > 0) FROM root
    ) END"""
_WAITS = """FROM waits
        WHERE waits.setting_id = settings.setting_id AND waits.number = {}
        AND waits.replication < coalesce(
            (SELECT max(replications) FROM sweep_settings WHERE setting_id = waits.setting_id),
            waits.replication + 1
        )"""


def known_versions() -> list[str]:
    """Oldest first. Read from the file names, as importing Alembic takes half a second."""
    return sorted(script.name[:4] for script in bundled("db").glob("migrations/versions/0*.py"))


def current_version() -> str:
    return known_versions()[-1]


def stored_version(connection: sqlite3.Connection, path: Path) -> str | None:
    """The file's schema version, or None if it is empty. Refuses what this release cannot read."""
    names = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
    if not names:
        return None
    marked = VERSION_TABLE in names
    row = marked and connection.execute(f"SELECT version_num FROM {VERSION_TABLE}").fetchone()
    if not row:
        raise InputError(f"{path} is a SQLite file, but not a ridepool database.")
    if row[0] not in known_versions():
        raise InputError(
            f"{path} was written by a newer version of ridepool (schema {row[0]}; this version "
            f"reads up to {current_version()}). It was left as it is. Upgrade ridepool to use it."
        )
    return str(row[0])


def migrate(transaction: Connection, path: Path) -> None:
    """Bring the file to the current schema, inside a transaction that holds the write lock."""
    driver = transaction.connection.driver_connection
    assert driver is not None
    version, views = stored_version(driver, path), view_definitions()
    if version not in (None, current_version()):
        copy_database(path, _unused_backup_name(path, version))
    # SQLite cannot alter a table that a view refers to.
    for name in views:
        transaction.exec_driver_sql(f"DROP VIEW IF EXISTS {name}")
    if version != current_version():
        from alembic import command
        from alembic.config import Config

        config = Config(attributes={"connection": transaction})
        config.set_main_option("script_location", f"{bundled('db')}/migrations".replace("%", "%%"))
        command.upgrade(config, "head")
    for definition in views.values():
        transaction.exec_driver_sql(definition)


def is_current(connection: sqlite3.Connection, path: Path) -> bool:
    """Views hold no data, so they follow the code without a new schema version."""
    if stored_version(connection, path) != current_version():
        return False
    stored = {sql for (sql,) in connection.execute("SELECT sql FROM sqlite_master")}
    return stored.issuperset(view_definitions().values())


def view_definitions() -> dict[str, str]:
    script = (bundled("db") / "views.sql").read_text(encoding="utf-8")
    first, later, latest = (
        [name for name, about in MEASUREMENTS.items() if about["release"] == release]
        for release in (1, 2, 3)
    )
    others = [name for name in first if name not in _LEADING_COLUMNS]
    option = "json_extract(dispatcher_options, '$.{0}') AS {0}"
    names = [*_RELEASED_OPTIONS, *dispatcher_options(), "parties_digest", "bookings_digest"]
    options = list(dict.fromkeys(names))
    script = Template(script).substitute(
        others=", ".join(others),
        their_means=",\n    ".join(map(_combined, others)),
        efficiency_stderr=_combined("efficiency_stderr"),
        later=", ".join(later),
        later_means=",\n    ".join(map(_combined, later)),
        latest=", ".join(latest),
        latest_means=",\n    ".join(map(_combined, latest)),
        options=",\n    ".join(map(option.format, options)),
        option_names=", ".join(options),
        p95_of_a_period=_POOLED_P95.format(
            waits=_WAITS.format(f"periods.number + {FIRST_PERIOD}"),
            mean=_WEIGHTED.format("p95_wait", "riders"),
        ),
    )
    views = re.finditer(r"^CREATE VIEW (\w+).*?(?=;$)", script, re.MULTILINE | re.DOTALL)
    return {view[1]: view[0] for view in views}


def _combined(name: str) -> str:
    """A measurement of several runs, as `combine` gives it."""
    value = f"avg({name})"
    if name.startswith("wheelchair_") and name != "wheelchair_requests":
        riders = "" if name == "wheelchair_served_share" else " * wheelchair_served_share"
        value = _WEIGHTED.format(name, f"wheelchair_requests{riders}")
    if name in RATIOS:
        value = "avg({}) / avg({})".format(*RATIOS[name])
    if name.endswith("_stderr"):
        is_stored = "count(p_delay_stderr)" if name == "p_delay_stderr" else "1"
        value = _STDERR.format(name.removesuffix("_stderr"), is_stored)
    if name.endswith("p95_wait"):
        waits = _WAITS.format(WHOLE_DAY if name == "p95_wait" else WHEELCHAIRS)
        value = _POOLED_P95.format(waits=waits, mean=value)
    return f"CASE WHEN min(status <> 'overloaded') THEN {value} END AS {name}"


def _unused_backup_name(path: Path, version: str | None) -> Path:
    names = (f"{path.name}.schema-{version}.backup-{number}" for number in count(1))
    return next(backup for backup in map(path.with_name, names) if not backup.exists())


def copy_database(source: Path, target: Path) -> None:
    """A consistent copy, even during a run. It appears whole or not at all."""
    partial = target.with_name(target.name + ".partial")
    partial.unlink(missing_ok=True)
    try:
        with (
            closing(connect(source, write=False)) as original,
            closing(sqlite3.connect(partial)) as copy,
        ):
            original.backup(copy)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
