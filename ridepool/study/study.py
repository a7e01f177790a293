"""A config with its networks open: the settings and searches that it asks for."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from ridepool.base.errors import InputError
from ridepool.inputs.options import TownOptions
from ridepool.model.scenario import WARNING, Scenario
from ridepool.model.scenario_file import load_scenario
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.ignored_columns import warned
from ridepool.simulator.rosters import given_fleet
from ridepool.simulator.setting import Setting
from ridepool.store.records import ScenarioRecord
from ridepool.store.sweeps import SweepSetting
from ridepool.study.config import Config
from ridepool.study.folder import network_file
from ridepool.study.scenario_sources import labels
from ridepool.study.sections import RequiredFleets, Sweep
from ridepool.study.tasks import SearchTask, scaled_protocol


@dataclass(frozen=True)
class Study:
    """`scenarios`, `records` and `settings` are by the key of a scenario's source."""

    config: Config
    scenarios: dict[str, Scenario]
    records: dict[str, ScenarioRecord]
    settings: dict[str, list[SweepSetting]]
    searches: list[SearchTask]
    warnings: dict[str, None]  # of the columns that the sweeps do not use


def open_source(config: Config, key: str) -> Scenario:
    """The workflow's network file if it is there, else from the source."""
    if network_file(key).exists():
        return load_scenario(network_file(key))
    source = config.sources[key]
    entries = ((where, each) for where, entry in config.entries.items() for each in entry)
    where = next(where for where, each in entries if source in each.sources.values())
    with config.errors_at(where):
        return source.open()


def open_study(config: Config) -> Study:
    """Finds the last mistakes in a config, those that depend on a network. Writes nothing."""
    scenarios = {key: open_source(config, key) for key in config.sources}
    options: dict[str, str] = {}
    for variants in config.sweeps.values():
        texts = listed_town_options([each.given(*TownOptions.options()) for each in variants])
        for sweep, text in zip(variants, texts, strict=True):
            options |= {source.key: text for source in sweep.sources.values() if text}
    names = scenario_names(scenarios, options)
    records = {key: ScenarioRecord.of(scenarios[key], name) for key, name in names.items()}
    study = Study(config, scenarios, records, {key: [] for key in scenarios}, [], {})
    sweeps = [(name, each) for name in sorted(config.sweeps) for each in config.sweeps[name]]
    for name, sweep in sweeps:
        with config.errors_at(f"sweeps.{name}"):
            for network, source in sweep.sources.items():
                study.settings[source.key] += (
                    SweepSetting(name, records[source.key], setting, sweep.replications)
                    for setting in settings_of(sweep, network, scenarios[source.key])
                )
                own = scenarios[source.key].warnings
                for warning in warned_for(sweep, network, scenarios[source.key]).warnings:
                    if warning not in own:
                        study.warnings[f"{records[source.key].network}: {WARNING}{warning}"] = None
    for name, section in sorted(config.required_fleets.items()):
        with config.errors_at(f"required_fleets.{name}"):
            study.searches.extend(_searches(section, study))
    for name, sizing in config.sizings.items():
        with config.errors_at(f"sizings.{name}"):
            sizing.question_on(scenarios[sizing.sources[sizing.network].key])
    return study


def listed_town_options(given: list[dict[str, Any]]) -> list[str]:
    """For the town options of each of a sweep's variants, those that differ, as text."""
    differing = [
        key for key in TownOptions.options() if len({str(each.get(key)) for each in given}) > 1
    ]
    return [", ".join(f"{key}={each.get(key)}" for key in differing) for each in given]


def scenario_names(scenarios: Mapping[str, Scenario], options: Mapping[str, str]) -> dict[str, str]:
    """Listed options name a scenario better than a digest does, if they tell all apart."""
    names = labels(scenarios)
    readable = names | {
        key: re.sub(r"(\+uniform)?#[0-9a-f]{6}$", "", names[key]) + f" ({text})"
        for key, text in options.items()
        if text
    }
    is_unique = len(set(readable.values())) == len({(readable[key], names[key]) for key in names})
    return readable if is_unique else names


def settings_of(sweep: Sweep, network: str, scenario: Scenario) -> Iterator[Setting]:
    dispatcher = sweep.dispatcher_on(scenario)
    base = Protocol(sweep.start, sweep.requests, sweep.time_series)
    for fleet in sweep.fleets_on(network):
        rosters = [
            given_fleet(scenario, dispatcher, fleet, capacity).roster
            for capacity in sweep.capacities.on(network)
        ]
        size = rosters[0].fleet_size
        protocol = scaled_protocol(base, sweep.requests_per_vehicle, size)
        for load, roster in product(_loads(sweep, network, scenario, size), rosters):
            if not (sweep.only_below_capacity and load >= (roster.capacity or math.inf)):
                yield Setting.of(roster, load, dispatcher, protocol, sweep.seed)


def warned_for(sweep: Sweep, network: str, scenario: Scenario) -> Scenario:
    """With the notes on the sweep's dispatcher and its vehicles."""
    dispatcher, fleet = sweep.dispatcher_on(scenario), sweep.fleets_on(network)[0]
    fleets = (
        given_fleet(scenario, dispatcher, fleet, each) for each in sweep.capacities.on(network)
    )
    return warned(scenario, dispatcher, (note for each in fleets for note in each.notes))


def _loads(sweep: Sweep, network: str, scenario: Scenario, fleet_size: int) -> tuple[float, ...]:
    if sweep.loads:
        return tuple(scenario.offered_load(fleet_size, load) for load in sweep.loads.on(network))
    if sweep.rates:
        return tuple(
            scenario.offered_load(fleet_size, rate=each) for each in sweep.rates.on(network)
        )
    if scenario.demand.rate is None:
        raise InputError("Give `loads` or `rates`. Only a list of trips has a rate of its own.")
    return (
        scenario.load_of_run(scenario.demand.rate, fleet_size),
    )  # stored runs have it unrounded


def _searches(section: RequiredFleets, study: Study) -> Iterator[SearchTask]:
    for network, source in section.sources.items():
        scenario = study.scenarios[source.key]
        if not scenario.demand.is_steady:
            raise InputError("The scaling law needs a steady demand, not a replay or a day.")
        rates = section.rates.on(network) if section.rates else ()
        if section.offered_loads:
            rates = tuple(scenario.rate_at(load, 1) for load in section.offered_loads.on(network))
        for rate, capacity in product(rates, section.capacities.on(network)):
            yield SearchTask(
                source.key,
                study.records[source.key].network,
                rate,
                capacity,
                section.efficiency,
                section.arrivals,
                section.seed,
                Protocol(section.start, section.requests),
                section.requests_per_vehicle,
            )
