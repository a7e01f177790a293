"""A config with its networks open: the settings and searches that it asks for."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from ridepool.base.errors import InputError
from ridepool.model.scenario import Scenario
from ridepool.model.scenario_file import load_scenario
from ridepool.simulator.course import Protocol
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


def open_source(config: Config, key: str) -> Scenario:
    """The workflow's network file if it is there, else from the source."""
    if network_file(key).exists():
        return load_scenario(network_file(key))
    source = config.sources[key]
    where = next(at for at, entry in config.entries.items() if source in entry.sources.values())
    with config.errors_at(where):
        return source.open()


def open_study(config: Config) -> Study:
    """Finds the last mistakes in a config, those that depend on a network. Writes nothing."""
    scenarios = {key: open_source(config, key) for key in config.sources}
    records = {
        key: ScenarioRecord.of(scenarios[key], label) for key, label in labels(scenarios).items()
    }
    study = Study(config, scenarios, records, {key: [] for key in scenarios}, [])
    for name, sweep in sorted(config.sweeps.items()):
        with config.errors_at(f"sweeps.{name}"):
            for network, source in sweep.sources.items():
                study.settings[source.key] += (
                    SweepSetting(name, records[source.key], setting, sweep.replications)
                    for setting in _settings(sweep, network, scenarios[source.key])
                )
    for name, section in sorted(config.required_fleets.items()):
        with config.errors_at(f"required_fleets.{name}"):
            study.searches.extend(_searches(section, study))
    for name, sizing in config.sizings.items():
        with config.errors_at(f"sizings.{name}"):
            sizing.question_on(scenarios[sizing.sources[sizing.network].key])
    return study


def _settings(sweep: Sweep, network: str, scenario: Scenario) -> Iterator[Setting]:
    dispatcher = sweep.dispatcher_on(scenario)
    base = Protocol(sweep.start, sweep.requests, sweep.time_series)
    for fleet_size in sweep.fleet_sizes.on(network):
        protocol = scaled_protocol(base, sweep.requests_per_vehicle, fleet_size)
        loads = _loads(sweep, network, scenario, fleet_size)
        for load, capacity in product(loads, sweep.capacities.on(network)):
            if not (sweep.only_below_capacity and capacity is not None and load >= capacity):
                yield Setting(fleet_size, load, capacity, dispatcher, protocol, sweep.seed)


def _loads(sweep: Sweep, network: str, scenario: Scenario, fleet_size: int) -> tuple[float, ...]:
    if sweep.loads:
        return tuple(scenario.offered_load(fleet_size, load) for load in sweep.loads.on(network))
    if sweep.rates:
        return tuple(
            scenario.offered_load(fleet_size, rate=each) for each in sweep.rates.on(network)
        )
    if scenario.demand.rate is None:
        raise InputError("Give `loads` or `rates`. Only a list of trips has a rate of its own.")
    return (scenario.load_at(scenario.demand.rate, fleet_size),)  # stored runs have it unrounded


def _searches(section: RequiredFleets, study: Study) -> Iterator[SearchTask]:
    for network, source in section.sources.items():
        scenario = study.scenarios[source.key]
        if not scenario.demand.is_steady:
            raise InputError("The scaling law needs a steady demand, not a replay.")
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
