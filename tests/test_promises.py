"""Programs and databases of every release keep working.

Commit 652793f is the first release, and fe8080b the second. Each wrote the ridepool.sqlite.gz in
its folder with `ridepool run`, and expected.json with program.py. The first one's worker wrote
batch.jsonl. Nothing in those folders may ever change.
"""

import gzip
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ridepool import query
from ridepool.model.revenue import AGENCY_FIGURES
from ridepool.store.database import Database
from ridepool.store.merging import merge
from ridepool.study.folder import DATABASE
from ridepool.study.ingest import read_runs
from tests.store.samples import edit
from tests.study.harness import rows, run, step_through

FIRST, SECOND = (Path(__file__).parent / f"{each}_release" for each in ("first", "second"))
RUNS = "SELECT setting_id, replication, finished_at, seconds FROM runs ORDER BY 1, 2"
only_the_first = pytest.mark.parametrize("folder", [FIRST], indirect=True, ids=["first_release"])


@pytest.fixture(params=[FIRST, SECOND], ids=lambda release: release.name)
def folder(request, tmp_path, monkeypatch):
    shutil.copytree(request.param, tmp_path, dirs_exist_ok=True)
    (tmp_path / DATABASE).parent.mkdir()
    (tmp_path / DATABASE).write_bytes(
        gzip.decompress((tmp_path / "ridepool.sqlite.gz").read_bytes())
    )
    monkeypatch.chdir(tmp_path)
    return tmp_path


def assert_holds(found, expected, path="output"):
    """Later releases may add keys and reword notes. Processors may round sums differently."""
    if isinstance(expected, dict):
        for key in expected.keys() - {"seconds", "notes"}:
            assert_holds(found[key], expected[key], f"{path}.{key}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), path
        for index, pair in enumerate(zip(found, expected, strict=True)):
            assert_holds(*pair, f"{path}[{index}]")
    else:
        assert found == (
            pytest.approx(expected, rel=1e-9) if isinstance(expected, float) else expected
        ), path


def test_its_program_finds_the_same_values(folder):
    found = json.loads(subprocess.check_output([sys.executable, "program.py"]))
    assert_holds(found, json.loads((folder / "expected.json").read_bytes()))
    sizing = found["commands"].get("size", found["functions"])
    assert sizing["runs_simulated"] == 0


def test_its_study_simulates_nothing_again(folder):
    # Asking again may fill in the figures that those releases lacked.
    later = [*AGENCY_FIGURES, "mean_walk", "mean_journey", "list_served_share"]
    sizings = f"SELECT {', '.join(query('SELECT * FROM sizings').columns.drop(later))} FROM sizings"
    before = rows(RUNS), rows(sizings), rows("SELECT * FROM required_fleets")
    assert all(before[:2])
    status, output = run(folder)
    assert status == 0, output
    # In write-ahead mode, which these bytes mark with a 2, readers need a writable folder.
    assert DATABASE.read_bytes()[18:20] == bytes([1, 1])
    assert (
        rows(RUNS),
        rows(sizings),
        rows("SELECT * FROM required_fleets"),
    ) == before


@only_the_first
def test_its_runs_get_a_served_length_share_only_where_it_is_known(folder):
    shares = "SELECT DISTINCT dispatcher, served_length_share FROM results WHERE status = 'steady'"
    assert set(rows(shares)) == {("no-delay", 1), ("detour", None)}


def test_the_columns_of_its_views_keep_their_places(folder):
    for name, released in json.loads((folder / "expected.json").read_bytes())["views"].items():
        assert list(query(f"SELECT * FROM {name}"))[: len(released)] == list(released)


@only_the_first
def test_the_runs_that_a_killed_study_left_in_a_batch_file_are_kept(folder):
    kept = rows(RUNS)
    batches = folder / "results/work/attempts/0a1b2c3d/batches"
    batches.mkdir(parents=True)
    shutil.copy(folder / "batch.jsonl", batches / "0.jsonl")
    [setting_id] = {run.setting_id for run in read_runs(batches / "0.jsonl")[0]}
    edit(Database(DATABASE, write=True), f"DELETE FROM runs WHERE setting_id = '{setting_id}'")
    assert (step_through(), len(rows(RUNS))) == (0, len(kept))


def test_its_runs_merge_with_the_same_runs_simulated_today(folder):
    released = Database(DATABASE.rename("released.sqlite"))
    simulated = step_through()
    merged = merge(Database(DATABASE, write=True), released)  # refuses any outcome that differs
    assert (merged.known_runs, merged.new_sizing_options) == (simulated, 1)
    assert len(rows(RUNS)) == len(released.rows(RUNS))


@only_the_first
def test_merging_fills_in_a_measurement_that_one_side_lacks(folder):
    everything = "SELECT * FROM runs ORDER BY 1, 2"
    newer = Database(shutil.copy(DATABASE, "newer.sqlite"), write=True)
    older, complete = Database(DATABASE, write=True), newer.rows(everything)
    edit(older, "UPDATE runs SET idle_share = NULL")
    assert merge(newer, older).new_runs == merge(older, newer).new_runs == 0
    assert newer.rows(everything) == older.rows(everything) == complete
