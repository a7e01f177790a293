"""Comparing the simulator with a table of expected efficiencies."""

from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from statistics import median
from typing import NamedTuple

from ridepool.base.errors import InputError, options_named_by
from ridepool.base.values import CAPACITY
from ridepool.inputs.context import ReadContext
from ridepool.inputs.opening import open_scenario
from ridepool.inputs.tables.columns import Column
from ridepool.inputs.tables.sources import read_table
from ridepool.model.scenario import Scenario
from ridepool.simulator.setting import Setting

TOLERANCE = 0.02
LEAST_SHARE_WITHIN = 0.98
GREATEST_MEDIAN = 0.004

_COLUMNS = {name: Column(name) for name in ("network", "load", "capacity", "efficiency", "caveat")}
_COLUMNS["fleet_size"] = Column("fleet_size fleet")


class Expected(NamedTuple):
    scenario: Scenario
    setting: Setting
    efficiency: float
    caveat: str  # why the row is no fair test, or empty


class Agreement(NamedTuple):
    rows: int
    overloaded: int  # these have no efficiency, and count as differing by the expected value
    within_tolerance: int
    median_difference: float
    largest_difference: float

    @property
    def passes(self) -> bool:
        enough = self.within_tolerance >= LEAST_SHARE_WITHIN * self.rows
        return enough and self.median_difference <= GREATEST_MEDIAN


def read_expected(path: Path, seed: int = 0) -> list[Expected]:
    table = read_table(
        path, _COLUMNS, [name for name in _COLUMNS if name != "caveat"], ReadContext()
    )
    fleets, loads, efficiencies = (
        table.amounts(name, required=True).tolist() for name in ("fleet_size", "load", "efficiency")
    )
    capacities = [cell or None for cell in table.cells["capacity"]]
    caveats = table.cells.get("caveat", [""] * len(table))
    scenario_of = cache(open_scenario)
    rows = []
    for row, network in enumerate(table.ids("network")):
        if efficiencies[row] > 1:
            raise table.cell_fault(row, "efficiency", "is above 1.")
        try:
            with options_named_by("key"):
                capacity = CAPACITY.parse("capacity", capacities[row])
                setting = Setting(fleets[row], loads[row], capacity, seed=seed)
            rows.append(Expected(scenario_of(network), setting, efficiencies[row], caveats[row]))
        except InputError as error:
            raise table.fault(row, str(error)) from None
    return rows


def agreement_by_caveat(
    rows: Sequence[Expected], simulated: Iterable[float | None]
) -> dict[str, Agreement]:
    groups: dict[str, list[tuple[float, float | None]]] = {}
    for row, found in zip(rows, simulated, strict=True):
        groups.setdefault(row.caveat, []).append((row.efficiency, found))
    return {caveat: _agreement(groups[caveat]) for caveat in sorted(groups)}


def _agreement(pairs: Sequence[tuple[float, float | None]]) -> Agreement:
    differences = [abs(expected - (found or 0)) for expected, found in pairs]
    return Agreement(
        rows=len(pairs),
        overloaded=sum(found is None for _, found in pairs),
        within_tolerance=sum(difference <= TOLERANCE for difference in differences),
        median_difference=median(differences),
        largest_difference=max(differences),
    )
