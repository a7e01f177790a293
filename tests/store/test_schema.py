import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from ridepool import query
from ridepool.base.locations import bundled
from ridepool.simulator.setting import Setting
from ridepool.store import versions
from ridepool.store.catalog import describe, saved_queries
from ridepool.store.database import Database
from ridepool.store.runs import add_runs, stored_runs
from ridepool.store.schema import DERIVED_TABLES, METADATA
from tests.store.samples import dump, edit, record

FROZEN = Path(__file__).parent / "schemas"
DOCS = Path(__file__).parents[2] / "docs"
NEXT_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision = "0999"
down_revision = "{current}"

def upgrade():
    with op.batch_alter_table("runs", recreate="always") as runs:
        runs.add_column(sa.Column("weather", sa.String()))
    {last_step}
"""


def thawed(version, folder):
    path = folder / "old.sqlite"
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript((FROZEN / f"{version}.sql").read_text(encoding="utf-8"))
    return path


def definitions(database):
    rows = database.rows(
        "SELECT name, sql FROM sqlite_master WHERE type <> 'view' AND sql NOT NULL"
    )
    return {name: sql.split() for name, sql in rows}


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    """Makes the package look like a release with one more migration."""

    def install(last_step="pass"):
        script = NEXT_MIGRATION.format(current=versions.current_version(), last_step=last_step)
        folder = shutil.copytree(bundled("db"), tmp_path / "100% new" / "db")
        (folder / "migrations" / "versions" / "0999_weather.py").write_text(script)
        monkeypatch.setattr(versions, "bundled", lambda name: folder)

    return install


def test_the_migrations_build_what_the_models_describe(empty):
    with empty.transaction() as transaction:
        context = MigrationContext.configure(
            transaction, opts={"version_table": versions.VERSION_TABLE}
        )
        assert compare_metadata(context, METADATA) == []


@pytest.mark.parametrize("version", versions.known_versions())
def test_a_database_of_each_schema_version_opens(version, tmp_path):
    database = Database(thawed(version, tmp_path), write=True)
    assert len(stored_runs(database)) == 7
    rows = database.rows("SELECT efficiency FROM results WHERE replications = 2")
    assert rows == [(pytest.approx(0.32),)]


def test_the_schema_cannot_change_without_a_new_version(empty, tmp_path):
    frozen = Database(thawed(versions.current_version(), tmp_path))
    assert definitions(frozen) == definitions(empty)


def test_views_that_differ_are_renewed_with_no_backup(tmp_path):
    path = thawed(versions.current_version(), tmp_path)
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript("DROP VIEW sizings; CREATE VIEW sizings AS SELECT 1")
        assert not versions.is_current(connection, path)
        Database(path, write=True)
        assert versions.is_current(connection, path)
    assert list(tmp_path.glob("*backup*")) == []


def test_a_migration_backs_the_file_up_first(filled, next_release):
    before, runs, version = dump(filled.path), stored_runs(filled), versions.current_version()
    earlier_backup = Path(f"{filled.path}.schema-{version}.backup-1")
    earlier_backup.write_text("kept")
    next_release()
    migrated = Database(filled.path, write=True)
    assert migrated.rows("SELECT DISTINCT weather FROM runs") == [(None,)]
    assert stored_runs(migrated) == runs
    assert len(migrated.rows("SELECT * FROM results")) == 6
    assert dump(f"{filled.path}.schema-{version}.backup-2") == before
    assert earlier_backup.read_text() == "kept"


def test_a_migration_that_fails_changes_nothing(filled, next_release):
    before = dump(filled.path)
    next_release(last_step="raise KeyboardInterrupt")
    with pytest.raises(KeyboardInterrupt):
        Database(filled.path, write=True)
    assert dump(filled.path) == before


def test_an_older_database_is_read_without_being_changed(filled, next_release):
    before = filled.path.read_bytes()
    next_release()
    assert len(query("SELECT weather FROM runs", database=filled.path)) == 7
    assert filled.path.read_bytes() == before


def test_every_column_is_documented_with_its_unit(empty):
    relations = describe(empty)
    relations |= {table.name: relations[view] for view, table in DERIVED_TABLES.items()}
    columns = empty.rows(
        "SELECT relation.name, info.name FROM sqlite_master AS relation, "
        "pragma_table_info(relation.name) AS info WHERE relation.name <> ?",
        [versions.VERSION_TABLE],
    )
    assert len(columns) > 200
    for relation, column in columns:
        assert relations[relation].description
        assert all(relations[relation].columns[column]), (relation, column)


def test_the_views_need_only_functions_of_a_default_sqlite(filled):
    used = set()

    def note_functions(action, _, name, *__):
        if action == sqlite3.SQLITE_FUNCTION:
            used.add(name)
        return sqlite3.SQLITE_OK

    with closing(sqlite3.connect(filled.path)) as connection:
        connection.set_authorizer(note_functions)
        for view in versions.view_definitions():
            connection.execute(f"SELECT * FROM {view}")
    built_in = {"avg", "coalesce", "count", "json_extract", "max", "min", "printf", "sum"}
    assert {"avg"} <= used <= built_in


@pytest.mark.parametrize("other", [0.3, 0.3001, 0.9])
def test_the_standard_error_of_replications(empty, other):
    runs = [record(Setting(2, 1), n, efficiency=value) for n, value in enumerate([0.3, other])]
    add_runs(empty, runs)
    [(found,)] = empty.rows("SELECT efficiency_stderr FROM results")
    assert found == pytest.approx((other - 0.3) / 2, rel=1e-6)


def test_efficiency_has_the_served_share_beside_it_wherever_the_detour_dispatcher_appears(filled):
    for relation in ("results", "sweep_results", "sizings", "runs"):
        columns = list(describe(filled)[relation].columns)
        assert columns[columns.index("efficiency") + 1] == "served_share"


@pytest.mark.parametrize("name", saved_queries())
def test_the_example_queries_find_rows(filled, name):
    edit(
        filled,
        "UPDATE derived_collapse SET effective_fleet_size = 2;"
        "INSERT INTO derived_collapse (network, fleet_size, load) VALUES ('torus_25', 4, 0.5)",
    )
    assert len(query(saved_queries()[name].sql, database=filled.path)) > 0


def test_the_documented_queries_find_rows(filled):
    page = (DOCS / "database.md").read_text(encoding="utf-8")
    statements = re.findall(r'"(SELECT [^"]+)"', page)
    assert len(statements) >= 3
    for sql in statements:
        assert len(query(sql, ["torus_25"] * sql.count("?"), database=filled.path)) > 0, sql
