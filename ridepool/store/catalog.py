"""What every table, view and column means. The docs, `ridepool sql` and Datasette read it."""

from inspect import getdoc
from typing import NamedTuple

from sqlalchemy import Table

from ridepool.base.durations import Duration
from ridepool.base.locations import bundled
from ridepool.base.units import DIGEST, FLAG, RATE_UNIT, RATIO, SHARE, TEXT, TIME_UNIT
from ridepool.base.values import Place, Share, SharesBySize, Switch, Weights
from ridepool.simulator.dispatchers.registry import dispatcher_options
from ridepool.store.database import Database, fetch
from ridepool.store.models import Base
from ridepool.store.schema import DERIVED_TABLES, TABLES


class Meaning(NamedTuple):
    unit: str
    description: str


class Relation(NamedTuple):
    description: str
    columns: dict[str, Meaning]


class SavedQuery(NamedTuple):
    title: str
    sql: str


_UNITS: dict[type, str] = {
    Duration: TIME_UNIT,
    Switch: FLAG,
    Weights: "JSON",
    SharesBySize: TEXT,
    Place: TEXT,
    Share: SHARE,
}
_COMBINED_RUNS = {
    "status": Meaning(TEXT, "The worst of its runs: `steady`, `unsettled` or `overloaded`"),
    "efficiency_stderr": Meaning(
        RATIO, "Standard error of the efficiency: across replications, or within the only one"
    ),
    "effective_fleet_size": Meaning("vehicles", "B_eff = (1 − p_delay) B"),
    "rate": Meaning(RATE_UNIT, "λ, the requests that make this load"),
    "replications": Meaning("runs", "How many runs were averaged"),
    "requests": Meaning("requests", "Simulated in all those runs, warm-up included"),
    "seconds": Meaning("s", "Computing time of all those runs"),
    "rule_digest": Meaning(DIGEST, "Identifies the content of your own rule; else NULL"),
    "parties_digest": Meaning(DIGEST, "Identifies the parties of a list, if they count; else NULL"),
    "bookings_digest": Meaning(DIGEST, "Identifies what `lookahead` uses of a list; else NULL"),
    "in_study": Meaning(FLAG, "Whether a sweep of the current config holds this setting"),
}


def _meanings(*tables: Table) -> dict[str, Meaning]:
    """Of two columns with one name, the later table's."""
    columns = (column for table in tables for column in table.columns)
    return {column.name: Meaning(column.info["unit"], column.doc or "") for column in columns}


def _views() -> dict[str, Relation]:
    """A view's columns mean what they mean in the tables behind it."""
    behind = (TABLES[name] for name in ("sweep_settings", "scenarios", "settings", "runs"))
    results = _meanings(*behind) | _COMBINED_RUNS
    for name, option in dispatcher_options().items():
        unit = _UNITS.get(type(option.kind), "number")
        results[name] = Meaning(unit, f"Option: {option.help}. NULL where it does not apply")
    return {
        "results": Relation(
            "One row per stored setting, averaged over its replications. "
            "An overloaded setting has no measurements.",
            results,
        ),
        "sweep_results": Relation(
            "The results of the current config, once for each sweep that holds them.", results
        ),
        "period_results": Relation(
            "For each stored setting of whole days, one row per period, pooled over its days.",
            results
            | _meanings(TABLES["periods"])
            | {"time_of_day": Meaning(TEXT, "When the period begins, such as `07:00`")},
        ),
        "sizings": Relation(
            "Answers to sizing questions, one row per capacity.",
            _meanings(TABLES["scenarios"], TABLES["sizing_answers"]),
        ),
        **{
            name: Relation(table.info["doc"] + ".", _meanings(table))
            for name, table in DERIVED_TABLES.items()
        },
    }


def describe(database: Database) -> dict[str, Relation]:
    """The views and then the tables of runs, each with its columns in the database's order."""
    models = {mapper.class_.__tablename__: mapper.class_ for mapper in Base.registry.mappers}
    relations = _views() | {
        name: Relation(getdoc(models[name]) or "", _meanings(TABLES[name]))
        for name in sorted(models)
    }
    described = {}
    with database.reading() as connection:
        for name, (description, meanings) in relations.items():
            columns = fetch(connection, f"SELECT * FROM {name} LIMIT 0").columns
            described[name] = Relation(
                description, {column: meanings[column] for column in columns}
            )
    return described


def saved_queries() -> dict[str, SavedQuery]:
    """The examples in db/queries. Each begins with its title, as a comment."""
    queries = {}
    for path in sorted((bundled("db") / "queries").glob("*.sql")):
        title, sql = path.read_text(encoding="utf-8").split("\n", 1)
        queries[path.stem] = SavedQuery(title.removeprefix("-- "), sql.strip().removesuffix(";"))
    return queries
