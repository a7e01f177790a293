"""`ridepool sql`: query the results, read-only."""

from __future__ import annotations

import argparse
import math
import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from ridepool.base.errors import InputError, did_you_mean, quoted
from ridepool.base.spreadsheets import csv_text
from ridepool.cli.output import print_json
from ridepool.cli.study_options import add_database_argument

if TYPE_CHECKING:
    from ridepool.store.database import Database, QueryResult


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = 'example: ridepool sql "SELECT * FROM half_efficiency WHERE load = 3" --csv'
    asked = parser.add_mutually_exclusive_group(required=True)
    asked.add_argument("query", nargs="?", metavar="QUERY", help="one SELECT statement")
    asked.add_argument("--file", type=Path, help="read the query from this file")
    asked.add_argument(
        "--describe",
        nargs="?",
        const="",
        metavar="NAME",
        help="list the views and tables, or the columns of one with their units",
    )
    formats = parser.add_mutually_exclusive_group()
    formats.add_argument("--csv", action="store_true", help="print CSV")
    formats.add_argument("--json", action="store_true", help="print one JSON object")
    add_database_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    from ridepool.inputs.context import ReadContext
    from ridepool.inputs.tables.text import read_text
    from ridepool.store.database import Database
    from ridepool.store.queries import run_query

    database = Database(arguments.database)
    if arguments.describe is not None:
        columns, rows = _description(database, arguments.describe)
    else:
        sql = read_text(arguments.file, ReadContext()) if arguments.file else arguments.query
        columns, rows = run_query(database, sql)
    rows = [tuple(map(_portable, row)) for row in rows]
    if arguments.json:
        names = _distinct(columns)
        print_json({"columns": names, "rows": [dict(zip(names, row, strict=True)) for row in rows]})
    elif arguments.csv:
        sys.stdout.write(csv_text(columns, rows))
    else:
        _print_table(columns, rows)


def _description(database: Database, name: str) -> QueryResult:
    from ridepool.store.catalog import describe
    from ridepool.store.database import QueryResult

    relations = describe(database)
    if not name:
        listed = [(name, relation.description) for name, relation in relations.items()]
        return QueryResult(["name", "description"], listed)
    if name not in relations:
        raise InputError(f"Unknown view or table {quoted(name)}. {did_you_mean(name, relations)}")
    columns = [(column, *meaning) for column, meaning in relations[name].columns.items()]
    return QueryResult(["column", "unit", "description"], columns)


def _portable(value: object) -> object:
    """JSON and CSV have neither bytes nor infinity."""
    if isinstance(value, bytes):
        return value.hex()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _distinct(columns: list[str]) -> list[str]:
    """A join may repeat a name, and a JSON object would then drop a value."""
    seen: Counter[str] = Counter()
    names = []
    for name in columns:
        names.append(f"{name}:{seen[name]}" if seen[name] else name)
        seen[name] += 1
    return names


def _print_table(columns: list[str], rows: list[tuple[object, ...]]) -> None:
    padded = []
    for index, name in enumerate(columns):
        values = [row[index] for row in rows]
        cells = [_cell(value) for value in (name, *values)]
        width = max(map(len, cells))
        cells.insert(1, "-" * width)
        align = str.ljust if any(isinstance(value, str) for value in values) else str.rjust
        padded.append([align(cell, width) for cell in cells])
    for line in zip(*padded, strict=True):
        print("  ".join(line).rstrip())


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6g}" if abs(value) < 1e6 else f"{value:.0f}"
    text = "NULL" if value is None else str(value)
    # A name must not break the table or steer the terminal.
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)
