"""The database as a Datasette site: read-only, with column descriptions and saved queries."""

import sqlite3
from contextvars import ContextVar
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from datasette.app import Datasette
from datasette.database import Database as ServedDatabase

from ridepool.base.units import TEXT
from ridepool.store.catalog import Meaning, describe, saved_queries
from ridepool.store.connection import connect
from ridepool.store.database import Database
from ridepool.store.schema import TABLES
from ridepool.store.versions import VERSION_TABLE

SITE_NAME = "ridepool"  # whatever the file is called, so that links can be shared
_FACETS = {"results": ["network", "capacity", "status"], "sweep_results": ["sweep", "network"]}
_IS_CSV = ContextVar("is_csv", default=False)

# Datasette lists the descriptions above the rows, where forty of them would fill two screens.
_STYLE = """
dl.column-descriptions {
    display: grid; grid-template-columns: max-content auto; max-width: 60em; max-height: 9.5em;
    overflow-y: auto; padding: .4em .7em; border: 1px solid #ccc; font-size: .9em;
}
"""


class _ReadOnly(ServedDatabase):
    def connect(self, write: bool = False) -> sqlite3.Connection:
        """Datasette's own fails in a read-only folder, and on a path with `#` or `?` in it."""
        return connect(Path(self.path), write=False)

    async def execute(self, *query: Any, truncate: bool = False, **options: Any) -> Any:
        """A page says that it shows only the first rows, but a CSV file could not."""
        return await super().execute(*query, truncate=truncate and not _IS_CSV.get(), **options)


class _Site(Datasette):
    def app(self) -> Any:
        serve = super().app()

        async def noting_csv(scope: dict[str, Any], *channels: Any) -> None:
            asked = scope.get("query_string", b"").split(b"&")
            _IS_CSV.set(scope.get("path", "").endswith(".csv") or b"_format=csv" in asked)
            await serve(scope, *channels)

        return noting_csv


def site(database: Database) -> Datasette:
    settings = {
        "allow_download": False,
        "max_csv_mb": 0,  # no limit
        "sql_time_limit_ms": 20_000,
        "facet_time_limit_ms": 3_000,
        "suggest_facets": False,  # each suggestion would average all the runs again
    }
    datasette = _Site(metadata=_metadata(database), settings=settings)
    datasette.remove_database("_memory")
    datasette.add_database(_ReadOnly(datasette, str(database.path)), name=SITE_NAME)
    return datasette


def _metadata(database: Database) -> dict[str, Any]:
    relations = describe(database)
    tables: dict[str, Any] = {name: {"hidden": True} for name in (*TABLES, VERSION_TABLE)}
    for name, relation in relations.items():
        tables[name] = {
            "description": relation.description,
            "columns": {column: _label(meaning) for column, meaning in relation.columns.items()},
            "facets": _FACETS.get(name, []),
        }
    views = "".join(
        f'<li><a href="/{SITE_NAME}/{name}">{name}</a>: {escape(relation.description)}</li>'
        for name, relation in relations.items()
        if name not in TABLES
    )
    queries = {name: query._asdict() for name, query in saved_queries().items()}
    introduction = f'<ul class="bullets">{views}</ul>'
    return {
        "title": "Ride-pooling results",
        "extra_css_urls": [f"data:text/css,{quote(_STYLE)}"],
        "databases": {
            SITE_NAME: {"description_html": introduction, "tables": tables, "queries": queries}
        },
    }


def _label(meaning: Meaning) -> str:
    description = meaning.description.replace("`", "")
    return description if meaning.unit == TEXT else f"{description} [{meaning.unit}]"
