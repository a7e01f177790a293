import os
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from types import SimpleNamespace

import pytest

from ridepool.base.errors import InputError
from ridepool.simulator.setting import Setting
from ridepool.store import connection
from ridepool.store.database import Database
from ridepool.store.runs import add_runs, stored_runs
from tests.store.samples import dump, edit, record

COUNT = "SELECT count(*) FROM runs"


def ridepool(*words, before=(), **options):
    command = [*before, sys.executable, "-m", "ridepool", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, **options)


def assert_refused(result, cause):
    assert result.returncode == 2
    assert cause in result.stderr
    assert len(result.stderr.splitlines()) == 1


@pytest.fixture
def other(empty):
    add_runs(empty, [record(Setting(size, 7)) for size in range(1, 1001)])
    return empty.path


@pytest.fixture(params=["ext4", "nfs"])
def anywhere(request, filled, monkeypatch):
    """The database on a local file system, and on what is said to be a network's."""
    mounts = [SimpleNamespace(mountpoint="/", fstype="xfs")]
    mounts.append(
        SimpleNamespace(mountpoint=str(filled.path.resolve().parent), fstype=request.param)
    )
    monkeypatch.setattr(connection.psutil, "disk_partitions", lambda all: mounts)
    database = Database(filled.path, write=True)
    assert database.rows("PRAGMA journal_mode") == [
        ("wal" if request.param == "ext4" else "delete",)
    ]
    return database


def test_readers_see_the_last_whole_state_while_a_writer_works(anywhere):
    with anywhere.transaction() as transaction:
        transaction.exec_driver_sql("DELETE FROM periods")
        transaction.exec_driver_sql("DELETE FROM runs WHERE samples = 0")
        assert Database(anywhere.path).rows(COUNT) == [(7,)]
    assert Database(anywhere.path).rows(COUNT) == [(1,)]


def test_a_long_reader_does_not_hold_up_the_writer(filled):
    if not connection.LOCAL_FILE_SYSTEMS.fullmatch(connection.file_system(filled.path)):
        pytest.skip("the temporary folder is not on a local file system")
    with Database(filled.path).transaction() as reader:
        assert reader.exec_driver_sql(COUNT).scalar() == 7
        assert add_runs(filled, [record(Setting(99, 1))]) == 1
        assert reader.exec_driver_sql(COUNT).scalar() == 7


def test_a_lock_that_is_never_released_is_explained(anywhere, monkeypatch):
    monkeypatch.setattr(connection, "LOCK_PATIENCE", 0.05)
    with anywhere.transaction(), pytest.raises(InputError, match="locked"):
        add_runs(anywhere, [record(Setting(99, 1))])


def test_a_writer_killed_in_mid_transaction_loses_nothing_stored(anywhere):
    before = stored_runs(anywhere)
    script = """
import os, sqlite3, sys
connection = sqlite3.connect(sys.argv[1])
connection.executescript("PRAGMA cache_size = 1; BEGIN; DELETE FROM runs;"
                         "UPDATE study SET title = zeroblob(1000000)")
os.kill(os.getpid(), 9)
"""
    killed = subprocess.run([sys.executable, "-c", script, anywhere.path])
    assert killed.returncode == -signal.SIGKILL
    assert len(list(anywhere.path.parent.iterdir())) > 1  # the log of the unfinished change
    assert stored_runs(Database(anywhere.path)) == before


def test_several_processes_can_create_and_fill_one_database_at_once(other, tmp_path):
    target = tmp_path / "shared.sqlite"
    command = [sys.executable, "-m", "ridepool", "merge", other, "--database", target]
    processes = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(2)]
    assert [process.wait() for process in processes] == [0, 0]
    assert Database(target).rows(COUNT) == [(1000,)]


def test_a_full_disk_is_explained_and_loses_nothing(filled):
    before = dump(filled.path)
    with pytest.raises(InputError, match="is full"), filled.transaction() as transaction:
        transaction.exec_driver_sql("PRAGMA max_page_count = 1")
        transaction.exec_driver_sql("DELETE FROM time_series")
        transaction.exec_driver_sql("UPDATE study SET title = zeroblob(1000000)")
    assert dump(filled.path) == before


def test_a_command_that_runs_out_of_space_loses_nothing_and_reading_still_works(filled, other):
    resource = pytest.importorskip("resource")

    def limit(size):
        return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    before = dump(filled.path)
    result = ridepool("merge", other, "--database", filled.path, preexec_fn=limit(200_000))
    assert_refused(result, "is full")
    assert dump(filled.path) == before
    result = ridepool("sql", COUNT, "--database", filled.path, preexec_fn=limit(0))
    assert result.stdout.split()[-1] == "7"


def test_a_read_only_folder_can_be_queried_but_not_written(filled, other):
    # Root ignores permissions unless it gives up the capability to.
    as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    if as_user and (not shutil.which("setpriv") or subprocess.run([*as_user, "true"]).returncode):
        pytest.skip("permissions do not bind this user")
    before = filled.path.read_bytes()
    filled.path.parent.chmod(0o555)
    try:
        written = ridepool("merge", other, "--database", filled.path, before=as_user)
        read = ridepool("sql", COUNT, "--database", filled.path, before=as_user)
    finally:
        filled.path.parent.chmod(0o755)
    assert_refused(written, "read-only")
    assert read.stdout.split()[-1] == "7"
    assert filled.path.read_bytes() == before


def make_foreign(path):
    path.unlink()
    with closing(sqlite3.connect(path)) as foreign:
        foreign.execute("CREATE TABLE runs (distance)")


def make_newer(path):
    edit(Database(path), "UPDATE ridepool_schema SET version_num = '9999'")


@pytest.mark.parametrize("write", [False, True])
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_text("network,efficiency\n" * 99), "is not a database"),
        (lambda path: path.write_text("x"), "is not a database"),
        (lambda path: path.write_bytes(path.read_bytes()[:20_000]), "damaged or cut off"),
        (make_foreign, "not a ridepool database"),
        (make_newer, "newer version of ridepool"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused_and_left_alone(filled, spoil, cause, write):
    spoil(filled.path)
    before = filled.path.read_bytes()
    with pytest.raises(InputError, match=cause):
        stored_runs(Database(filled.path, write))
    assert filled.path.read_bytes() == before
    assert list(filled.path.parent.iterdir()) == [filled.path]


def test_a_dropped_table_or_view_is_named(filled):
    edit(filled, "DROP VIEW results; DROP TABLE derived_findings")
    with pytest.raises(InputError, match="lacks derived_findings,"):
        Database(filled.path)


def test_wrong_places_are_refused_and_reading_creates_nothing(tmp_path):
    with pytest.raises(InputError, match="no results database"):
        Database(tmp_path / "results" / "missing.sqlite")
    with pytest.raises(InputError, match="is a folder"):
        Database(tmp_path, write=True)
    assert list(tmp_path.iterdir()) == []
    (tmp_path / "results").touch()
    with pytest.raises(InputError, match="Cannot use"):
        Database(tmp_path / "results" / "ridepool.sqlite", write=True)


def test_any_character_may_be_in_the_path(tmp_path):
    path = tmp_path / "50% of ?#&ü" / "a b.sqlite"
    add_runs(Database(path, write=True), [record(Setting(1, 1))])
    assert Database(path).rows(COUNT) == [(1,)]
    assert list(path.parent.iterdir()) == [path]
