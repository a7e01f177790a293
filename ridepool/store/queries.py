"""Running a user's SQL, which can read the database and do nothing else."""

import sqlite3
from collections.abc import Iterable, Mapping

from ridepool.base.errors import InputError, did_you_mean, quoted
from ridepool.store.connection import error_code, explained
from ridepool.store.database import Database, Parameters, QueryResult, fetch

_READING = (
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
)
_READING_PRAGMAS = ("table_info", "table_xinfo", "table_list", "integrity_check", "quick_check")
_STEPS_BETWEEN_SIGNAL_CHECKS = 100_000


def run_query(database: Database, sql: str, parameters: Parameters = ()) -> QueryResult:
    with database.reading() as connection:
        connection.set_authorizer(_authorize)
        # Python only notices Ctrl-C while it runs Python code.
        connection.set_progress_handler(lambda: 0, _STEPS_BETWEEN_SIGNAL_CHECKS)
        try:
            with explained(database.path):
                result = fetch(connection, sql, _plain_values(parameters))
        except (sqlite3.Error, UnicodeEncodeError, OverflowError) as error:
            if error_code(error) == sqlite3.SQLITE_INTERRUPT:
                raise KeyboardInterrupt from None
            raise InputError(_complaint(connection, sql, error)) from error
    if not result.columns:
        raise InputError("The query is empty. Try: SELECT * FROM results LIMIT 5")
    return result


def _plain_values(parameters: Parameters) -> Parameters:
    """SQLite would take a NumPy integer, as read from a DataFrame, for bytes and match nothing."""

    def plain(value: object) -> object:
        return value.item() if hasattr(value, "item") else value

    if isinstance(parameters, str) or not isinstance(parameters, Iterable):
        raise InputError(
            f"The parameters must be a list or a dict, such as [{quoted(parameters)}]."
        )
    if isinstance(parameters, Mapping):
        return {name: plain(value) for name, value in parameters.items()}
    return list(map(plain, parameters))


def _authorize(action: int, subject: str | None, *_: str | None) -> int:
    allowed = (
        action in _READING
        or (action == sqlite3.SQLITE_PRAGMA and str(subject).lower() in _READING_PRAGMAS)
        # SQLite asks this to set up functions like json_each. The connection refuses real writes.
        or (action == sqlite3.SQLITE_UPDATE and subject == "sqlite_master")
    )
    return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY


def _complaint(connection: sqlite3.Connection, sql: str, error: Exception) -> str:
    problem, _, name = str(error).partition(": ")
    if error_code(error) == sqlite3.SQLITE_AUTH or "because it is a view" in problem:
        return "Queries are read-only, and this one would change something. Use SELECT."
    listed = "SELECT name FROM sqlite_master WHERE type <> 'index' ORDER BY type DESC, name"
    relations = [row[0] for row in connection.execute(listed)]
    hint = ""
    if problem == "no such table":
        hint = did_you_mean(name, relations)
    elif problem == "no such column":
        used = [relation for relation in relations if relation in sql.lower()] or ["results"]
        columns = connection.execute(
            "SELECT DISTINCT info.name FROM sqlite_master AS listed, "
            "pragma_table_info(listed.name) AS info "
            f"WHERE listed.name IN ({', '.join('?' * len(used))})",
            used,
        )
        hint = did_you_mean(name.rpartition(".")[2], (row[0] for row in columns))
    return f"Cannot run the query: {str(error).rstrip('.')}. {hint}".strip()
