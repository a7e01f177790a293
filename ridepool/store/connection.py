"""Opening a SQLite file, and saying in plain words why that failed."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache
from pathlib import Path

import psutil
from sqlalchemy.exc import DBAPIError

from ridepool.base.errors import InputError

LOCK_PATIENCE = 60.0  # seconds to wait for another writer
_CACHE_KILOBYTES = 64_000  # at most; enough for 100,000 runs

# Write-ahead logging needs memory shared between processes, which network file systems lack.
# Any file system that is not listed gets the rollback journal, which is safe everywhere.
LOCAL_FILE_SYSTEMS = re.compile("apfs|btrfs|ext[234]|f2fs|hfs|ntfs|overlay|tmpfs|xfs|zfs")

NOT_A_DATABASE = "{path} is not a database. It was left as it is; move it, or name another."
_READ_ONLY = "Cannot write to {path}: the file or its folder is read-only. Nothing stored is lost."
_CAUSES = {
    sqlite3.SQLITE_FULL: (
        "The disk that holds {path} is full. Nothing stored is lost: "
        "free some space and repeat the command."
    ),
    sqlite3.SQLITE_IOERR: (
        "The disk that holds {path} is full, over its quota or failing. Nothing stored is lost: "
        "free some space and repeat the command."
    ),
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: (
        "Cannot open {path}: the file or its folder is read-only or not accessible, "
        "or the disk is full."
    ),
    sqlite3.SQLITE_NOTADB: NOT_A_DATABASE,
    sqlite3.SQLITE_CORRUPT: (
        "The database {path} is damaged or cut off. It was left as it is; copy it again, "
        "or move it out of the way to start afresh."
    ),
    sqlite3.SQLITE_BUSY: (
        "Another program keeps {path} locked. Close it, or finish its transaction, "
        "and repeat the command."
    ),
}


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn trouble with the file or its disk into an InputError. Faults in SQL pass through."""
    try:
        yield
    except (sqlite3.Error, DBAPIError) as error:
        cause = _CAUSES.get(error_code(error))
        if cause is None:
            raise
        raise InputError(cause.format(path=path)) from error
    except OSError as error:
        raise InputError(f"Cannot use {path}: {error.strerror or error}.") from error


def error_code(error: Exception) -> int:
    """SQLite's primary result code, or 0."""
    original = error.orig if isinstance(error, DBAPIError) else error
    return getattr(original, "sqlite_errorcode", 0) & 0xFF


def connect(path: Path, *, write: bool) -> sqlite3.Connection:
    """A connection that leaves transactions to its caller."""
    _require_features()
    if write:
        return _connect(path, "mode=rwc", "PRAGMA synchronous = FULL")
    # Not mode=ro: that could neither recover after a killed writer nor remove its own -wal and
    # -shm files. SQLite falls back to it for a write-protected file.
    access = "immutable=1" if _is_frozen(path) else "mode=rw"
    return _connect(path, access, "PRAGMA query_only = ON")


@cache
def _require_features() -> None:
    try:
        with closing(sqlite3.connect(":memory:")) as connection:
            connection.execute("SELECT sum(value) OVER () FROM json_each('[]')")
    except sqlite3.OperationalError:
        raise InputError(
            "Storing results needs SQLite 3.26 or newer with its JSON functions. This Python has "
            f"{sqlite3.sqlite_version}, or lacks those. One from conda-forge brings its own."
        ) from None


def has_tables(path: Path) -> bool:
    """A folder counts as having some, so that whoever opens it says what is wrong."""
    if not path.is_file():
        return path.exists()
    with explained(path), closing(connect(path, write=False)) as connection:
        return connection.execute("SELECT 1 FROM sqlite_master").fetchone() is not None


def _is_frozen(path: Path) -> bool:
    """Whether the file must be read without locks, as in a read-only folder or on a full disk.

    That is only sound while no log or journal holds changes that the file itself lacks.
    """
    try:
        _connect(path, "mode=rw", "SELECT count(*) FROM sqlite_master").close()
    except sqlite3.Error as error:
        no_room = (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_IOERR)
        logs = [Path(f"{path.resolve()}-{suffix}") for suffix in ("wal", "journal")]
        if error_code(error) in no_room and not any(_has_content(log) for log in logs):
            return True
        raise
    return False


def _has_content(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def _connect(path: Path, access: str, first_statement: str) -> sqlite3.Connection:
    connection = sqlite3.connect(
        f"{path.resolve().as_uri()}?{access}", uri=True, timeout=LOCK_PATIENCE, isolation_level=None
    )
    try:
        connection.execute(first_statement)
        connection.execute(f"PRAGMA cache_size = -{_CACHE_KILOBYTES}")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def choose_journal(connection: sqlite3.Connection, path: Path) -> None:
    """Use write-ahead logging where it works, so that readers and the writer never wait."""
    wanted = "wal" if LOCAL_FILE_SYSTEMS.fullmatch(file_system(path)) else "delete"
    try:
        connection.execute(f"PRAGMA journal_mode = {wanted}")
    except sqlite3.OperationalError as error:
        # Switching needs the file to itself. The next writer tries again.
        if error_code(error) != sqlite3.SQLITE_BUSY:
            raise


def finish_writing(path: Path) -> None:
    """Leave write-ahead logging, in which other programs cannot read from a read-only folder."""
    # Whoever else has the file open keeps it as it is, and nothing is lost by that.
    with (
        suppress(sqlite3.Error),
        closing(_connect(path, "mode=rw", "PRAGMA busy_timeout = 0")) as file,
    ):
        file.execute("PRAGMA journal_mode = delete")


def file_system(path: Path) -> str:
    """The type of the file system that holds `path`, such as `ext4` or `nfs`."""
    place = path.resolve()
    types = {Path(mount.mountpoint): mount.fstype for mount in psutil.disk_partitions(all=True)}
    return next(
        (types[folder].lower() for folder in (place, *place.parents) if folder in types), ""
    )
