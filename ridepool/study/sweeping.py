"""`ridepool.sweep`: a config's sweep, from Python and without Snakemake."""

import json
import logging
import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pydantic import ValidationError
from tqdm import tqdm

from ridepool.api.keywords import log_notes, open_with_keywords
from ridepool.base.errors import InputError
from ridepool.base.values import file_path, usable_cores
from ridepool.inputs.options import TownOptions
from ridepool.model.scenario import Scenario
from ridepool.simulator.measuring.outcome import MEASUREMENTS, combine
from ridepool.simulator.run import compile_kernels
from ridepool.simulator.setting import Setting
from ridepool.store.connection import finish_writing
from ridepool.store.database import Database
from ridepool.store.records import ScenarioRecord
from ridepool.store.runs import on_earlier_readings
from ridepool.store.supply import RunSupply
from ridepool.study.config import MAX_RUNS, first_mistake
from ridepool.study.sections import Sweep
from ridepool.study.study import listed_town_options, scenario_names, settings_of, warned_for
from ridepool.study.variants import variants


class _Point(NamedTuple):
    scenario: Scenario
    setting: Setting
    replications: int
    town_options: tuple[tuple[str, object], ...]


def sweep(
    *,
    database: str | Path | None = None,
    cores: int | None = None,
    progress: bool = True,
    **keys: Any,
) -> pd.DataFrame:
    """Simulate every combination of the values listed, and return a row for each setting.

    The keywords are the keys of a config's sweep: `networks`, `fleet_sizes`, `loads` or `rates`,
    `capacities`, `replications`, and any option of `simulate`, as one value or as a list.
    Networks and demand can be anything that `simulate` takes. A list in `demand` is compared, and
    a list within it is read as one, as in `[["a.csv", "b.csv"]]`. Unlimited seats have a `capacity`
    of infinity. `database` stores the runs, and supplies those that it has, as in the workflow.
    """
    cores, with_notes = usable_cores(cores), list[Scenario]()
    points = list(dict.fromkeys(_points(keys, with_notes.append)))
    given = keys["networks"] if isinstance(keys["networks"], list | tuple) else [keys["networks"]]
    log_notes(with_notes, *given)
    store = None if database is None else Database(file_path("database", database), write=True)
    ids = [str(id(each.scenario)) for each in points]
    texts = listed_town_options([dict(each.town_options) for each in points])
    scenarios = {key: each.scenario for key, each in zip(ids, points, strict=True)}
    names = scenario_names(scenarios, dict(zip(ids, texts, strict=True)))
    records = {
        each.scenario: ScenarioRecord.of(each.scenario, names[str(id(each.scenario))])
        for each in points
    }
    for note in on_earlier_readings(store, records.values()) if store else ():
        logging.getLogger("ridepool").warning("note: %s", note)
    with tqdm(unit=" runs", leave=False, delay=0.5, disable=not progress) as bar:
        supply = RunSupply(records, store, cores, bar)
        missing = {
            (setting.digest(scenario.digest), number): (scenario, setting, number)
            for scenario, setting, replications, _ in points
            for number in sorted(range(replications) - supply.known(scenario, setting).keys())
        }.values()
        bar.total = len(missing)
        compile_kernels(setting.dispatcher.name for _, setting, _ in missing)
        supply.simulate(sorted(missing, key=lambda run: -run[1].expected_seconds(run[0])))
    if store:
        finish_writing(store.path)
    rows = pd.DataFrame(_row(each, records[each.scenario], supply) for each in points)
    results = [name for name in ("status", *MEASUREMENTS, *_LAST_COLUMNS) if name in rows]
    rows = rows[[*rows.columns.drop(results), *results]]
    return rows.astype({name: float for name in MEASUREMENTS if name in rows})


_LAST_COLUMNS = (
    "effective_fleet_size",
    "periods",
    "requests",
    "seconds",
    "real_units",
    "setting_id",
    "dispatcher_options",
    "time_series",
    "replayed",
)


def _points(keys: dict[str, Any], keep_notes: Callable[[Scenario], None]) -> Iterator[_Point]:
    keys = {key: _as_written(value) for key, value in keys.items()}
    if isinstance(keys.get("demand"), tuple):  # DataFrames, which are no nodes and edges here
        keys["demand"] = list(keys["demand"])
    networks = keys.pop("networks", None)
    if networks is None or (isinstance(networks, list) and not networks):
        raise InputError("Give `networks`.")
    opened: dict[tuple[object, ...], Scenario] = {}
    runs = 0
    for variant in variants(keys):
        assert isinstance(variant, dict)
        demand = variant.pop("demand", None)
        town = {name: variant.pop(name) for name in TownOptions.options() if name in variant}
        scenarios = {}
        for network in networks if isinstance(networks, list) else [networks]:
            key = tuple(map(id, (network, demand, *town.values())))
            if key not in opened:
                opened[key] = open_with_keywords(network, demand, dict(town))
            name = network if isinstance(network, str) else opened[key].network.name
            scenarios[key] = name, opened[key]
        names = [name for name, _ in scenarios.values()]
        try:  # a trip list's own rate stands in for loads, and is checked with the scenario
            plain = Sweep.model_validate(variant | {"networks": names, "demand": "opened"})
        except ValidationError as error:
            raise InputError(first_mistake("sweep", error)) from None
        if (runs := runs + plain.most_runs) > MAX_RUNS:
            raise InputError(f"The sweep is past the limit of {MAX_RUNS:,} runs.")
        shown = tuple((name, value) for name, value in town.items() if np.isscalar(value))
        for name, scenario in scenarios.values():
            keep_notes(warned_for(plain, name, scenario))
            for setting in settings_of(plain, name, scenario):
                yield _Point(scenario, setting, plain.replications, shown)


def _as_written(value: Any) -> Any:
    """Python's kinds of list, as a config would have them."""
    if isinstance(value, dict):
        return {key: _as_written(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | pd.Series | pd.Index):
        return value.tolist()
    is_pair_of_frames = isinstance(value, tuple) and any(
        isinstance(item, pd.DataFrame) for item in value
    )
    if isinstance(value, list | tuple | range) and not is_pair_of_frames:
        if len(value) > MAX_RUNS:
            raise InputError(f"The sweep is past the limit of {MAX_RUNS:,} runs.")
        return list(map(_as_written, value))
    return value


def _row(point: _Point, record: ScenarioRecord, supply: RunSupply) -> dict[str, object]:
    scenario, setting, replications, town_options = point
    known = supply.known(scenario, setting)
    outcome = combine([known[number] for number in range(replications)])
    options, stored_options = setting.dispatcher.values().items(), setting.to_dict()["dispatcher"]
    del stored_options["name"]
    return {
        "network": record.network,
        "demand": record.demand,
        **dict(town_options),
        "fleet_size": setting.fleet_size,
        **({"fleet_schedule": json.dumps(setting.schedule)} if setting.schedule else {}),
        **({"roster": json.dumps(setting.to_dict()["duties"])} if setting.duties else {}),
        "load": setting.load,
        "rate": float(f"{scenario.rate_at(setting.load, setting.fleet_size):.8g}"),
        "capacity": float(setting.capacity or math.inf),  # `groupby` would drop a missing value
        "dispatcher": setting.dispatcher.name,
        **{
            name: json.dumps(value) if isinstance(value, tuple) else value
            for name, value in options
        },
        "start": setting.protocol.start,
        "block_requests": setting.protocol.requests,
        "seed": setting.seed,
        "replications": replications,
        **{
            name: value
            for name, value in vars(outcome).items()
            if name not in ("series", "periods", "waits")
        },
        **({"periods": pd.DataFrame(outcome.periods)} if outcome.periods else {}),
        "effective_fleet_size": math.nan
        if outcome.p_delay is None
        else (1 - outcome.p_delay) * setting.fleet_size,
        "real_units": record.real_units,
        "setting_id": setting.digest(scenario.digest),
        "dispatcher_options": json.dumps(stored_options, sort_keys=True),
        "time_series": setting.protocol.time_series,
        "replayed": record.replayed,
    }
