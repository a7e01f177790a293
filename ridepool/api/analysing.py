"""`ridepool.analyse`: the workflow's analysis, for a sweep in a notebook."""

import math
from contextlib import suppress
from pathlib import Path

import pandas as pd

from ridepool.analysis.results import (
    AnalysisInput,
    Tables,
    as_table,
    of_papers_model,
    steady_settings,
)
from ridepool.analysis.stages import all_tables
from ridepool.base.errors import InputError
from ridepool.base.values import file_path
from ridepool.inputs.opening import open_scenario
from ridepool.model.model_networks import is_model_name
from ridepool.model.scenario import Scenario
from ridepool.store.connection import finish_writing
from ridepool.store.database import Database
from ridepool.store.schema import DERIVED_TABLES
from ridepool.store.sweeps import replace_derived, steady_demand_results

_POINT = ["network", "fleet_size", "load", "capacity"]
_NEEDED = {*_POINT, "demand", "rate", "dispatcher", "dispatcher_options", "start", "status"}
_NEEDED |= {"efficiency", "efficiency_stderr", "served_share", "p_delay", "effective_fleet_size"}
_NEEDED |= {"requests", "real_units", "setting_id"}


def analyse(
    results: pd.DataFrame | None = None, *, database: str | Path | None = None
) -> dict[str, pd.DataFrame]:
    """B½, the collapse, the test of the law and the other analysis views, by their names.

    Give the `results` of `sweep`, or a `database`, whose views this then fills. The database of a
    study is left as it is, and gives that study's analysis. Only runs with a steady demand count.
    """
    if (results is None) == (database is None):
        raise InputError("Give either the `results` of a sweep, or a `database`.")
    if database is None:
        return _tables(as_stored(results))
    store = Database(file_path("database", database))
    if store.rows("SELECT 1 FROM sweep_settings LIMIT 1"):
        views = {at: as_table(at, store.frame(f"SELECT * FROM {at}")) for at in DERIVED_TABLES}
        return views if any(map(len, views.values())) else _tables(steady_demand_results(store))
    tables = _tables(store.frame("SELECT * FROM results"))
    replace_derived(Database(store.path, write=True), tables)
    finish_writing(store.path)
    return tables


def as_stored(results: object) -> pd.DataFrame:
    """The rows of `sweep`, as the view `results` has them."""
    if not (isinstance(results, pd.DataFrame) and {*results} >= _NEEDED):
        raise InputError("`results` must be a DataFrame from `ridepool.sweep`, with its columns.")
    kinds = {name: results.get(name, False) for name in ("time_series", "replayed")}
    capacity = results["capacity"].astype(float).replace(math.inf, math.nan)
    return results.assign(capacity=capacity, **kinds).reset_index(drop=True)


def _tables(results: pd.DataFrame) -> Tables:
    unsteady = results.reindex(columns=["time_series", "replayed", "period", "periods"])
    is_steady = unsteady[["period", "periods"]].isna().all(axis=1)
    results = results[is_steady & ~unsteady[["time_series", "replayed"]].any(axis=1)]
    order = [*_POINT, "requests", "setting_id"]  # as in a study, the longer run of two counts
    results = results.sort_values(order, ascending=[name != "requests" for name in order])
    steady = steady_settings(of_papers_model(results))
    return all_tables(AnalysisInput(steady, _model_networks(results), {}, {}, results))


def _model_networks(results: pd.DataFrame) -> dict[str, Scenario]:
    """Those that can be generated again. No other network is at hand."""
    found = {}
    for row in results.drop_duplicates("network").itertuples():
        if is_model_name(row.network) and row.demand == "uniform":
            with suppress(InputError):  # a user's graph may have any name
                scenario = open_scenario(row.network)
                if math.isclose(scenario.rate_at(row.load, row.fleet_size), row.rate, rel_tol=1e-6):
                    found[row.network] = scenario
    return found
