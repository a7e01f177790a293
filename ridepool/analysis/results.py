"""The simulated results in the form that every analysis reads, and the form of what it returns."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ridepool.analysis.fleet_search import FleetQuestion, SearchResult
from ridepool.model.derived_tables import TABLES
from ridepool.model.scenario import Scenario
from ridepool.model.sharing import LIMITS
from ridepool.simulator.dispatchers.registry import PAPERS_DISPATCHER
from ridepool.theory.hops import counted_drop_offs
from ridepool.theory.mean_field import DropOffs
from ridepool.theory.unlimited_run import RidersMet

Tables = dict[str, pd.DataFrame]
_SETTING = ["network", "load", "capacity", "fleet_size"]
_MEASURED = ["efficiency", "efficiency_stderr", "p_delay", "p_dropoff_first", "p_dropoff_later"]
_MEASURED += RidersMet._fields
_DTYPES = {int: "Int64", float: "float64", bool: "boolean", str: "object"}


class AnalysisInput(NamedTuple):
    """Each stage of the analysis takes this, and gives tables by name, empty if data is lacking."""

    steady: pd.DataFrame  # from `steady_settings`, of the paper's dispatcher
    scenarios: Mapping[str, Scenario]  # by network, where it is at hand
    searched: Mapping[FleetQuestion, SearchResult]
    earlier: Mapping[str, pd.DataFrame]  # the tables of earlier stages
    any_dispatcher: pd.DataFrame = pd.DataFrame(columns=["status", "efficiency"])  # steady demand

    @property
    def networks(self) -> set[str]:
        return {*self.steady["network"], *(question.network for question in self.searched)}

    def drop_offs(self) -> dict[str, DropOffs]:
        at_hand = self.networks & self.scenarios.keys()
        return {network: counted_drop_offs(self.scenarios[network]) for network in at_hand}


def is_papers_model(results: pd.DataFrame) -> pd.Series:
    """The rows with its dispatcher, vehicles of one size, and requests that are all alike."""
    has_limits = results.reindex(columns=LIMITS).notna().any(axis=1)
    return (results["dispatcher"] == PAPERS_DISPATCHER.name) & ~has_limits


def of_papers_model(results: pd.DataFrame) -> pd.DataFrame:
    """Of results with a steady demand, one per point.

    A sudden start gives other efficiencies than a ramp, so starts are never mixed: the ramp
    wins wherever a study has both. Of two results for one point, the first is used.
    """
    version = results.get("model_version", PAPERS_DISPATCHER.version)
    results = results[is_papers_model(results) & (version == PAPERS_DISPATCHER.version)]
    starts = set(results["start"])
    results = results[results["start"] == ("ramp" if "ramp" in starts else max(starts, default=""))]
    return results.drop_duplicates(_SETTING).reset_index(drop=True)


def steady_settings(results: pd.DataFrame) -> pd.DataFrame:
    """One row per steady setting, in a fixed order. Rows that differ only in seed are averaged."""
    rows = results.reindex(columns=[*_SETTING, *_MEASURED, "status", "setting_id"])
    rows = rows.astype(dict.fromkeys([*_SETTING[1:], *_MEASURED], float))
    rows = rows[(rows["status"] == "steady") & (rows["efficiency"] > 0)]
    rows.loc[rows["capacity"].isna(), "p_delay"] = 0.0
    grouped = rows.sort_values(["efficiency", "setting_id"]).groupby(_SETTING, dropna=False)
    means = grouped.agg({**dict.fromkeys(_MEASURED, "mean"), "setting_id": "first"})
    return means.reset_index()


def unlimited_curves(steady: pd.DataFrame) -> dict[tuple[str, float], pd.DataFrame]:
    """For each network and load, the rows with unlimited capacity by rising fleet size."""
    return dict(iter(steady[steady["capacity"].isna()].groupby(["network", "load"])))


def as_table(name: str, rows: pd.DataFrame | Iterable[Mapping[str, object]]) -> pd.DataFrame:
    """Rows with exactly the columns, types and order of one of the `TABLES`."""
    table = TABLES[name]
    frame = pd.DataFrame(rows).reindex(columns=list(table.columns))
    frame = frame.astype({key: _DTYPES[column.type] for key, column in table.columns.items()})
    return frame.sort_values(list(table.key), ignore_index=True)


def telling_apart(rows: pd.DataFrame, known: list[str], candidates: Iterable[str]) -> list[str]:
    """The columns that each tell more rows apart than the `known` and the earlier ones."""
    needed: list[str] = []
    for name in (name for name in candidates if name in rows):
        if rows.duplicated([*known, *needed, name]).sum() < rows.duplicated(known + needed).sum():
            needed.append(name)
    return needed


def mean_miss(first: pd.Series | np.ndarray, second: pd.Series | np.ndarray) -> float:
    """The mean absolute difference where both have a value, or NaN if they never do."""
    return float(pd.Series(first - second, dtype=float).abs().mean())
