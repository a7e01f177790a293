"""What a rerun simulates. The steps run in this process, and without Snakemake."""

import json
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from ridepool.base.errors import InputError
from ridepool.cli.main import main
from ridepool.inputs.opening import open_scenario
from ridepool.simulator.course import Protocol
from ridepool.simulator.run import run as simulate
from ridepool.simulator.setting import Setting
from ridepool.study.changes import contents, noted
from ridepool.study.config import load_config
from ridepool.study.folder import DATABASE, SEARCHES
from tests.study.harness import NUMBERS, rows, step_through, sweep, write_config

SEARCH = {"networks": "ring_25", "offered_loads": 17.1, "capacities": [1, 4], "requests": 4000}
STREETS = "from,to,length\n" + "".join(
    f"{node},{(node + step) % 6},{300 + 50 * node}\n" for node in range(6) for step in (1, 5)
)


def is_unchanged():
    found = load_config(Path("config.yaml")).digests["config"], contents()["database"]
    return found == (noted("config"), noted("database.seen"))


def execute(sql):
    with closing(sqlite3.connect(DATABASE)) as connection, connection:
        return connection.execute(sql).rowcount


@pytest.mark.parametrize(
    ("change", "new_runs"),
    [
        ({"loads": [1, 2, 3]}, 4),
        ({"fleet_sizes": [4, 6, 8]}, 4),
        ({"networks": ["ring_25", "city_16"]}, 8),
        ({"replications": 3}, 16),
        ({"seed": 1}, 8),
        ({"loads": [2]}, 0),
    ],
)
def test_a_change_simulates_exactly_the_new_runs(folder, change, new_runs):
    write_config(folder)
    assert step_through() == 8
    assert is_unchanged()
    write_config(folder, **change)
    assert not is_unchanged()
    assert step_through() == new_runs
    assert len(rows(NUMBERS)) == 8 + new_runs


def test_removed_settings_keep_their_rows_and_leave_the_study(folder):
    write_config(folder)
    step_through()
    write_config(folder, loads=[2])
    step_through()
    assert rows("SELECT DISTINCT load, in_study FROM results ORDER BY 1") == [(1, 0), (2, 1)]


def test_a_run_of_two_sweeps_is_simulated_once_and_replays_alone(folder):
    write_config(folder, {"sweeps": {"one": sweep(), "two": sweep(loads=[2, 3])}})
    assert step_through() == 12
    alone = simulate(open_scenario("ring_25"), Setting(8, 2, 4, protocol=Protocol(requests=2000)))
    stored = rows("SELECT efficiency FROM results WHERE (fleet_size, load, capacity) = (8, 2, 4)")
    assert stored == [(alone.efficiency,)]


@pytest.mark.parametrize(
    ("table", "repeated"), [("runs", 1), ("time_series", 1), ("sweep_settings", 0)]
)
def test_a_deleted_row_is_noticed_and_repaired(folder, table, repeated):
    write_config(folder, time_series=True)
    step_through()
    before = rows(NUMBERS), rows(f"SELECT count(*) FROM {table}")
    [(first,)] = rows(f"SELECT min(setting_id) FROM {table}")
    assert execute(f"DELETE FROM {table} WHERE setting_id = '{first}'")
    assert not is_unchanged()
    assert step_through() == repeated
    assert (rows(NUMBERS), rows(f"SELECT count(*) FROM {table}")) == before


def test_a_deleted_database_is_rebuilt(folder):
    write_config(folder)
    step_through(workers=1)
    before = rows(NUMBERS)
    DATABASE.unlink()
    assert not is_unchanged()
    assert step_through(workers=3) == 8
    assert rows(NUMBERS) == before


def test_a_search_repeats_no_stored_run(folder):
    def answers():
        return json.loads(SEARCHES.read_text())

    write_config(folder, {"required_fleets": {"demo": SEARCH}})
    assert step_through() == len(rows(NUMBERS)) >= 4
    first = answers()
    one_seat, four_seats = (found[0] for _, found in first)
    assert one_seat > 17.1 > four_seats

    write_config(folder, {"required_fleets": {"demo": SEARCH}, "sweeps": {"more": sweep()}})
    assert step_through() == 8
    execute(f"""DELETE FROM runs WHERE setting_id IN (
        SELECT setting_id FROM settings WHERE capacity = 1 AND fleet_size = {one_seat})""")
    assert step_through() == 1
    assert answers() == first


def test_a_town_is_known_by_its_content(folder):
    def configure(streets, demand):
        town = {"networks": streets, "demand": demand, "length_unit": "m", "loads": None}
        service = {"rates": 60, "capacities": 4, "dispatcher": "detour", "max_wait": "5min"}
        write_config(folder, **town, **service)

    Path("town.csv").write_text(STREETS)
    Path("trips.csv").write_text("origin,destination,trips\n0,3,5\n4,1,2\n")
    configure("town.csv", "trips.csv")
    assert step_through() == 2
    [(options,)] = rows("SELECT DISTINCT dispatcher_options FROM settings")
    assert json.loads(options)["max_wait"] == 300

    Path("data").mkdir()
    shutil.move("town.csv", "data/renamed.csv")
    shutil.move("trips.csv", "data")
    configure("data/renamed.csv", "data/trips.csv")
    assert step_through() == 0
    assert rows("SELECT DISTINCT network FROM results") == [("renamed",)]

    for path, old, new in [("data/renamed.csv", "350", "360"), ("data/trips.csv", "3,5", "3,6")]:
        Path(path).write_text(Path(path).read_text().replace(old, new))
        assert not is_unchanged()
        assert step_through() == 2


def test_paths_are_relative_to_the_config_and_scenarios_get_distinct_names(folder):
    Path("study").mkdir()
    Path("study/town.csv").write_text(STREETS)
    Path("study/trips.csv").write_text("origin,destination,trips\n0,3,5\n4,1,2\n")
    town = sweep(networks="town.csv", length_unit="m")
    write_config("study", {"sweeps": {"even": town, "real": town | {"demand": "trips.csv"}}})
    step_through(config="study/config.yaml")
    assert rows("SELECT DISTINCT network FROM results ORDER BY 1") == [("town",), ("town+trips",)]


def test_a_batch_file_cut_off_on_its_way_keeps_its_whole_runs(folder, capsys):
    write_config(folder)
    with pytest.raises(InputError, match="Run again"):
        step_through(after_batch=lambda path: path.write_bytes(path.read_bytes()[:-40]))
    assert "is cut off or damaged. Kept 7 whole runs" in capsys.readouterr().err
    assert step_through() == 1


def test_status_counts_what_is_stored_and_missing(folder, capsys):
    def status(*words):
        capsys.readouterr()
        assert main(["status", "--json", *words]) == 0
        return json.loads(capsys.readouterr().out)

    write_config(folder)
    assert status()["missing_runs"] == 8
    assert not Path("results").exists()
    step_through()
    write_config(folder, replications=3)
    found = status("--cores", "4")
    assert found["sweeps"] == {"demo": {"runs": 24, "finished": 8, "missing": 16}}
    assert (found["stored_runs"], found["up_to_date"]) == (8, False)
    assert main(["status"]) == 0
    assert re.search(r"Missing: 16 runs, about \d+ s", capsys.readouterr().out)
