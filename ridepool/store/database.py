"""A results database, and the one way to change it: `Database.transaction`."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, NamedTuple

from sqlalchemy import Connection, NullPool, create_engine

from ridepool.base.errors import InputError
from ridepool.store import DEFAULT_PATH, versions
from ridepool.store.connection import NOT_A_DATABASE, choose_journal, connect, explained
from ridepool.store.schema import TABLES

if TYPE_CHECKING:
    import pandas as pd

Parameters = Sequence[object] | Mapping[str, object]


class QueryResult(NamedTuple):
    columns: list[str]
    rows: list[tuple[Any, ...]]

    def to_frame(self) -> pd.DataFrame:
        """NULL becomes NaN, also in a column that holds nothing else."""
        import pandas as pd

        frame = pd.DataFrame.from_records(self.rows, columns=self.columns)
        for index, empty in enumerate(frame.isna().all()):
            if empty:
                frame.isetitem(index, frame.iloc[:, index].astype(float))
        return frame


class Database:
    """A database of the current schema. It holds no connection, so there is nothing to close.

    With `write`, a missing file is created, and an older one is backed up and migrated. Without,
    the file is never changed: an older one is read through a migrated temporary copy.
    """

    def __init__(self, path: Path | str = DEFAULT_PATH, write: bool = False) -> None:
        self.path = Path(path)
        self.write = write
        self._engine = create_engine("sqlite://", creator=self._connect, poolclass=NullPool)
        with explained(self.path):
            if self.path.is_dir():
                raise InputError(f"{self.path} is a folder. Name the database file in it.")
            if self.path.exists() and self.path.stat().st_size == 1:
                # SQLite would take one byte for an empty database, and write over it.
                raise InputError(NOT_A_DATABASE.format(path=self.path))
            if write:
                self._prepare_for_writing()
            else:
                self._prepare_for_reading()
        self._check_complete(path)

    def _connect(self) -> sqlite3.Connection:
        return connect(self.path, write=self.write)

    def _prepare_for_writing(self) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with closing(self._connect()) as connection:
            is_current = versions.is_current(connection, self.path)
            choose_journal(connection, self.path)
        if not is_current:
            # A migration may rebuild a table that others refer to.
            with self.transaction(check_references=False) as transaction:
                versions.migrate(transaction, self.path)

    def _prepare_for_reading(self) -> None:
        version = is_current = None
        if self.path.exists():
            with closing(self._connect()) as connection:
                version = versions.stored_version(connection, self.path)
                is_current = versions.is_current(connection, self.path)
        if version is None:
            raise InputError(
                f"There is no results database at {self.path}. "
                "Make one with `ridepool run`, or name another file."
            )
        if not is_current:
            self._scratch = TemporaryDirectory(prefix="ridepool-")
            copy = Path(self._scratch.name, self.path.name)
            versions.copy_database(self.path, copy)
            self.path, self.write = copy, True
            self._prepare_for_writing()
            self.write = False

    def _check_complete(self, path: Path | str) -> None:
        present = {name for (name,) in self.rows("SELECT name FROM sqlite_master")}
        if missing := sorted(TABLES.keys() - present):
            raise InputError(
                f"{path} lacks {', '.join(missing)}, which another program must have dropped. "
                "Restore a copy of the file, or move it away to start afresh."
            )

    @contextmanager
    def transaction(self, check_references: bool = True) -> Iterator[Connection]:
        """All of the block's changes, or none. A reader sees one state throughout."""
        with explained(self.path), self._engine.begin() as connection:
            connection.exec_driver_sql(f"PRAGMA foreign_keys = {check_references:d}")
            # Taking the write lock at once makes writers queue. Taking it later can deadlock.
            connection.exec_driver_sql("BEGIN IMMEDIATE" if self.write else "BEGIN")
            yield connection

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """A plain connection that takes no write lock."""
        with explained(self.path), closing(connect(self.path, write=False)) as connection:
            yield connection

    def rows(self, sql: str, parameters: Parameters = ()) -> list[tuple[Any, ...]]:
        with self.reading() as connection:
            return fetch(connection, sql, parameters).rows

    def frame(self, sql: str, parameters: Parameters = ()) -> pd.DataFrame:
        with self.reading() as connection:
            return fetch(connection, sql, parameters).to_frame()


def fetch(connection: sqlite3.Connection, sql: str, parameters: Parameters = ()) -> QueryResult:
    cursor = connection.execute(sql, parameters)
    return QueryResult([column[0] for column in cursor.description or ()], cursor.fetchall())
