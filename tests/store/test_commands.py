import csv
import io
import json
import signal
import threading

import numpy as np
import pytest

from ridepool import InputError, query
from ridepool.base.spreadsheets import as_text
from ridepool.cli.main import main
from ridepool.simulator.setting import Setting
from ridepool.store.database import Database
from ridepool.store.runs import add_runs, stored_runs
from ridepool.store.sweeps import content_digest
from tests.store.samples import dump, edit, record


@pytest.fixture
def ridepool(filled, capsys):
    def call(*words, database=filled.path, status=0):
        assert main([*map(str, words), "--database", str(database)]) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return call


def test_sql_prints_a_table_csv_or_json(ridepool):
    sql = "SELECT network, capacity, efficiency FROM results WHERE load = 2 AND fleet_size = 10"
    assert ridepool("sql", sql).splitlines() == [
        "network   capacity  efficiency",
        "--------  --------  ----------",
        "torus_25      NULL        0.35",
        "torus_25         4        0.32",
    ]
    assert ridepool("sql", sql, "--csv").splitlines()[:2] == [
        "network,capacity,efficiency",
        "torus_25,,0.35",
    ]
    rows = json.loads(ridepool("sql", sql, "--json"))["rows"]
    assert rows[0] == {"network": "torus_25", "capacity": None, "efficiency": 0.35}


def test_odd_values_survive_each_format(ridepool):
    sql = "SELECT 1 AS a, 2 AS a, x'00ff' AS b, 1e999 AS c, 'x' || char(10, 27) AS d"
    [row] = json.loads(ridepool("sql", sql, "--json"))["rows"]
    assert row == {"a": 1, "a:1": 2, "b": "00ff", "c": None, "d": "x\n\x1b"}
    assert ridepool("sql", sql).splitlines()[-1].endswith(r"x\n\x1b")
    assert ridepool("sql", f"{sql} WHERE 0", "--csv") == "a,a,b,c,d\n"


def test_text_in_csv_cannot_become_a_formula(ridepool):
    sql = """SELECT '=1+1' AS "@head", '-2', -2 AS number, ' +1', 'a;=b', 'no-delay' AS text"""
    header, row = csv.reader(io.StringIO(ridepool("sql", sql, "--csv")))
    assert header[0] == "'@head"
    assert row == ["'=1+1", "'-2", "-2", "' +1", "a;'=b", "no-delay"]
    assert as_text("\t=1").startswith("'")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_query_comes_from_a_file_however_it_was_saved(ridepool, tmp_path, encoding):
    content = "-- Größe\r\nSELECT 'Zürich' AS town;\r\n".encode(encoding)
    (tmp_path / "town.sql").write_bytes(content)
    assert ridepool("sql", "--file", tmp_path / "town.sql", "--csv") == "town\nZürich\n"


@pytest.mark.parametrize(
    "sql",
    [
        "DELETE FROM runs",
        "DELETE FROM results",
        "WITH few AS (SELECT 1) UPDATE runs SET efficiency = 1",
        "DROP VIEW results",
        "CREATE TEMP TABLE notes (text)",
        "PRAGMA query_only = OFF",
        "PRAGMA journal_mode = DELETE",
        "ATTACH 'other.sqlite' AS other",
        "VACUUM INTO 'copy.sqlite'",
    ],
)
def test_sql_is_read_only(ridepool, filled, monkeypatch, sql):
    monkeypatch.chdir(filled.path.parent)
    before = filled.path.read_bytes()
    assert "read-only" in ridepool("sql", sql, status=2)
    assert filled.path.read_bytes() == before
    assert list(filled.path.parent.iterdir()) == [filled.path]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["SELECT * FROM result"], "Did you mean 'results'?"),
        (["SELECT r.eficiency FROM results AS r"], "Did you mean 'efficiency'?"),
        (["SELEC 1"], "syntax error"),
        (["SELECT 1; SELECT 2"], "one statement"),
        (["SELECT ?"], "bindings"),
        ([" "], "empty"),
        ([], "required"),
        (["--describe", "colapse"], "Did you mean 'collapse'?"),
    ],
)
def test_mistakes_in_a_query_are_named(ridepool, words, message):
    assert message in ridepool("sql", *words, status=2)


# Importing Datasette makes sqlite3 report what its callbacks raise.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_ctrl_c_ends_an_endless_query(ridepool, ctrl_c):
    endless = "WITH RECURSIVE n AS (SELECT 1 UNION ALL SELECT 1 FROM n) SELECT count(*) FROM n"
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    assert "interrupted" in ridepool("sql", endless, status=130)


def test_describe_lists_views_and_units(ridepool):
    assert "\nresults " in ridepool("sql", "--describe")
    assert "fleet_size,vehicles," in ridepool("sql", "--describe", "results", "--csv")


def test_query_returns_a_frame(filled):
    sql = "SELECT capacity, efficiency FROM results WHERE fleet_size = ? AND capacity IS NULL"
    frame = query(sql, [np.int64(10)], database=filled.path)
    assert frame["efficiency"].tolist() == [0.35]
    assert np.isnan(frame["capacity"]).all()
    each = "SELECT value FROM json_each(:values)"
    assert query(each, {"values": "[1, 2]"}, database=filled.path)["value"].tolist() == [1, 2]
    with pytest.raises(InputError, match="list"):
        query("SELECT ?", "torus_25", database=filled.path)


def test_merge_adds_what_is_missing_once(ridepool, filled, empty):
    add_runs(empty, [record(Setting(10, 2), efficiency=0.35, seconds=9.0), record(Setting(7, 1))])
    wanted = stored_runs(filled) | stored_runs(empty)
    other_before = dump(filled.path)
    for new_runs, new_sizings in [(6, 1), (0, 0)]:
        assert json.loads(ridepool("merge", filled.path, "--json", database=empty.path)) == {
            "new_runs": new_runs,
            "known_runs": 7 - new_runs,
            "new_sizing_options": new_sizings,
        }
    assert stored_runs(empty) == wanted
    assert content_digest(empty, "time_series", "sizings") == content_digest(
        filled, "time_series", "sizings"
    )
    assert empty.rows("SELECT count(*) FROM sweep_results") == [(0,)]
    assert dump(filled.path) == other_before


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("runs SET efficiency = 0.36 WHERE efficiency = 0.35", "efficiency is 0.35 here and 0.36"),
        ("runs SET status = 'unsettled' WHERE efficiency = 0.35", "fleet 10, load 2, capacity unl"),
        ("time_series SET scheduled = 5", "1 run."),
    ],
)
def test_merge_refuses_conflicting_outcomes(ridepool, filled, empty, change, message):
    ridepool("merge", filled.path, database=empty.path)
    add_runs(empty, [record(Setting(7, 1))])
    edit(empty, f"UPDATE {change}")
    before = dump(filled.path)
    assert message in ridepool("merge", empty.path, status=2)
    assert dump(filled.path) == before


def test_merge_tolerates_rounding_deleted_parents_and_itself(ridepool, filled, empty):
    ridepool("merge", filled.path, database=empty.path)
    add_runs(empty, [record(Setting(7, 1))])
    edit(empty, "UPDATE runs SET efficiency = efficiency + 1e-15")
    edit(empty, "DELETE FROM settings WHERE fleet_size = 7")
    before = dump(filled.path)
    ridepool("merge", empty.path)
    ridepool("merge", filled.path)
    assert dump(filled.path) == before


def test_merging_a_missing_file_creates_nothing(ridepool, tmp_path):
    target = tmp_path / "results" / "ridepool.sqlite"
    assert "no results database" in ridepool("merge", "typo.sqlite", database=target, status=2)
    with pytest.raises(InputError):
        Database(target)
