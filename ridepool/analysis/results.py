"""The simulated results in the form that every analysis reads, and the form of what it returns."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ridepool.analysis.fleet_search import FleetQuestion, SearchResult
from ridepool.model.derived_tables import TABLES
from ridepool.model.scenario import Scenario
from ridepool.theory.hops import counted_drop_offs
from ridepool.theory.mean_field import DropOffs
from ridepool.theory.unlimited_run import RidersMet

Tables = dict[str, pd.DataFrame]
_SETTING = ["network", "load", "capacity", "fleet_size"]
_MEASURED = ["efficiency", "p_delay", "p_dropoff_first", "p_dropoff_later", *RidersMet._fields]
_DTYPES = {int: "Int64", float: "float64", bool: "boolean", str: "object"}


class AnalysisInput(NamedTuple):
    """Each stage of the analysis takes this, and gives tables by name, empty if data is lacking."""

    steady: pd.DataFrame  # from `steady_settings`, of the paper's dispatcher
    scenarios: Mapping[str, Scenario]  # by network
    searched: Mapping[FleetQuestion, SearchResult]
    earlier: Mapping[str, pd.DataFrame]  # the tables of earlier stages
    any_dispatcher: pd.DataFrame = pd.DataFrame(columns=["status", "efficiency"])  # steady demand

    def drop_offs(self) -> dict[str, DropOffs]:
        networks = {*self.steady["network"], *(question.network for question in self.searched)}
        return {network: counted_drop_offs(self.scenarios[network]) for network in networks}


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
