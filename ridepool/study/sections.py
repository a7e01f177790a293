"""The keys of a config, as Pydantic models. docs/sweeps.md explains each."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    ValidationInfo,
    model_validator,
)

from ridepool.base.errors import InputError, did_you_mean, quoted
from ridepool.base.money import units_typed
from ridepool.base.options import Option
from ridepool.base.values import (
    ARRIVALS,
    CAPACITY,
    FLEET_SIZE,
    LOAD,
    RATE,
    REPLICATIONS,
    REQUESTS,
    SEED,
    START,
    Kind,
    Switch,
    Whole,
    file_path,
    refusal,
)
from ridepool.inputs.options import TownOptions
from ridepool.model.demand import UniformDemand
from ridepool.model.scenario import Scenario
from ridepool.model.sharing import LIMITS, Sharing
from ridepool.model.vehicle_table import VehicleTable
from ridepool.simulator.dispatchers.own_rule.code import RuleCode, is_own_rule
from ridepool.simulator.dispatchers.registry import (
    PAPERS_DISPATCHER,
    build_dispatcher,
    dispatcher_named,
    dispatcher_options,
)
from ridepool.simulator.interface import Dispatcher
from ridepool.sizing.asking import checked_question
from ridepool.sizing.prices import prices_by_capacity
from ridepool.sizing.question import Question, SizingOptions
from ridepool.study.scenario_sources import ScenarioSource
from ridepool.study.values import Axis, is_range, read_axis
from ridepool.study.variants import variants


def _as_list(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _checked_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w-]{0,59}", name):
        raise InputError("A name becomes part of file names: use up to 60 letters, digits, _ or -.")
    return name


def _read_as(kind: Kind) -> PlainValidator:
    return PlainValidator(lambda value, info: kind.parse(info.field_name, value))


def _axis_of(kind: Kind) -> PlainValidator:
    return PlainValidator(lambda value, info: read_axis(info.field_name, kind, value))


def _read_demand(value: object) -> tuple[str, ...]:
    """The files of one list. A sweep has split its own list into variants by now."""
    files = _as_list(value[0] if isinstance(value, list) and len(value) == 1 else value)
    if not (files and all(isinstance(file, str) for file in files)):
        raise refusal("demand", "a file, or a list of files", value)
    return tuple(sorted(filter(None, files)))


def _read_vehicles(value: object, info: ValidationInfo) -> VehicleTable:
    from ridepool.inputs.vehicles import read_vehicles  # the readers are slow to import

    if isinstance(value, str) and info.context is not None:  # the config's folder
        value = info.context / file_path(str(info.field_name), value)
    return read_vehicles(value, str(info.field_name))


def _read_dispatcher(value: object, info: ValidationInfo) -> str | RuleCode:
    """A rule's digest is then part of the config's meaning."""
    return RuleCode.of(value, info.context) if is_own_rule(value) else dispatcher_named(value).name


Vehicles = Annotated[VehicleTable | None, PlainValidator(_read_vehicles)]
Name = Annotated[str, AfterValidator(_checked_name)]
Networks = Annotated[
    list[str],
    BeforeValidator(_as_list),
    Field(min_length=1),
    AfterValidator(lambda names: sorted(set(names))),
]
Rates = Annotated[Axis[float] | None, _axis_of(RATE)]
Capacities = Annotated[Axis[int | None], _axis_of(CAPACITY)]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="allow")

    @classmethod
    def declared_options(cls) -> dict[str, Option]:
        """Further keys, whose values are in `model_extra`."""
        return {}

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, written: object) -> object:
        if not isinstance(written, dict):
            raise InputError("Expected keys with values here, such as `key: value`.")
        known = [*cls.model_fields, *cls.declared_options()]
        for key in written:
            if key not in known:
                raise InputError(f"Unknown key {quoted(key)}. {did_you_mean(key, known)}")
        # A key without a value, such as a section whose entries are commented out, is left out.
        return {key: value for key, value in written.items() if value is not None}


class OnNetworks(Section):
    """The keys that say where a fleet drives."""

    demand: Annotated[tuple[str, ...], PlainValidator(_read_demand)] = ()
    seed: Annotated[int, _read_as(SEED)] = 0
    requests: Annotated[int | None, _read_as(REQUESTS)] = None

    _sources: dict[str, ScenarioSource]

    @classmethod
    def declared_options(cls) -> dict[str, Option]:
        return TownOptions.options()

    @property
    def meaning(self) -> list[tuple[str, object]]:
        """All values, whatever their order and spelling."""
        kinds = {key: option.kind for key, option in self.declared_options().items()}
        return [
            (key, kinds[key].parse(key, value) if key in kinds else value)
            for key, value in sorted(self)
            if value is not None
        ]

    @property
    def network_names(self) -> list[str]:
        raise NotImplementedError

    @property
    def sources(self) -> dict[str, ScenarioSource]:
        """By the name or path that the config gives."""
        return self._sources

    @model_validator(mode="after")
    def _find_sources(self, info: ValidationInfo) -> Self:
        _ = self.meaning  # refuses a bad value before any file is read
        folder: Path | None = info.context  # None where the caller opens the scenarios itself
        demand = () if self.demand == (UniformDemand.name,) else self.demand
        given = self.given(*TownOptions.options())
        self._sources = {
            name: ScenarioSource.beside(folder, name, demand, given)
            for name in self.network_names
            if folder is not None
        }
        for key, axis in self:
            if isinstance(axis, Axis) and axis.by_network:
                self._check_networks(key, [name for name, _ in axis.by_network])
        return self

    def _check_networks(self, key: str, named: list[str]) -> None:
        for name in sorted(set(named) - set(self.network_names)):
            hint = did_you_mean(name, self.network_names)
            raise InputError(
                f"`{key}` has values for {quoted(name)}, which is not in `networks`. {hint}"
            )
        for name in sorted(set(self.network_names) - set(named)):
            raise InputError(f"`{key}` has no values for {quoted(name)}.")

    def given(self, *keys: str) -> dict[str, Any]:
        return {key: value for key, value in self if key in keys and value is not None}


class Dispatched(OnNetworks):
    dispatcher: Annotated[str | RuleCode, PlainValidator(_read_dispatcher)] = PAPERS_DISPATCHER.name

    @classmethod
    def declared_options(cls) -> dict[str, Option]:
        return TownOptions.options() | dispatcher_options()

    def dispatcher_on(self, scenario: Scenario) -> Dispatcher:
        return build_dispatcher(scenario, self.dispatcher, self.given(*dispatcher_options()))


class Grid(OnNetworks):
    networks: Networks
    capacities: Capacities = Axis((None,))
    rates: Rates = None
    start: Annotated[str, _read_as(START)] = "ramp"
    requests_per_vehicle: Annotated[int | None, _read_as(Whole(1, REQUESTS.highest))] = None

    @property
    def network_names(self) -> list[str]:
        return self.networks


class Sweep(Grid, Dispatched):
    """Every combination of its networks, fleet sizes, loads or rates, and capacities."""

    fleet_sizes: Annotated[Axis[int] | None, _axis_of(FLEET_SIZE)] = None
    fleet_schedule: Vehicles = None
    vehicles: Vehicles = None
    loads: Annotated[Axis[float] | None, _axis_of(LOAD)] = None
    only_below_capacity: Annotated[bool, _read_as(Switch())] = False
    replications: Annotated[int, _read_as(REPLICATIONS)] = 1
    time_series: Annotated[bool, _read_as(Switch())] = False

    @model_validator(mode="after")
    def _check_demand_level(self) -> Self:
        if len(self.given("fleet_sizes", "fleet_schedule", "vehicles")) != 1:
            raise InputError("Give either `fleet_sizes`, `fleet_schedule` or `vehicles`.")
        if self.loads and self.rates:
            raise InputError("Give `loads` or `rates`, not both.")
        if not (self.loads or self.rates or self.demand):
            raise InputError("Give `loads` or `rates`.")
        return self

    def fleets_on(self, network: str) -> Sequence[VehicleTable | int]:
        tables = self.given("fleet_schedule", "vehicles").values()
        return self.fleet_sizes.on(network) if self.fleet_sizes else list(tables)

    @property
    def is_steady(self) -> bool:
        return not (self.time_series or self.given("period"))

    @property
    def is_analysed(self) -> bool:
        """By the paper's own analyses."""
        return self.is_papers_model and self.is_steady

    @property
    def has_limits(self) -> bool:
        """Beside its `capacities`."""
        return Sharing(**self.given(*LIMITS)) != Sharing()

    @property
    def is_papers_model(self) -> bool:
        return self.dispatcher == PAPERS_DISPATCHER.name and not self.has_limits

    def is_limited_on(self, network: str) -> bool:
        """Whether any of its requests may lack room."""
        limits = Sharing(**self.given(*LIMITS))
        return bool(any(self.capacities.on(network)) or limits.sizes or limits.private_share)

    @property
    def measures_p_delay(self) -> bool:
        is_asked = dict(self.meaning).get("measure_p_delay") is True
        return is_asked or self.dispatcher == PAPERS_DISPATCHER.name

    @property
    def most_runs(self) -> int:
        levels = self.loads or self.rates or Axis((1.0,))
        return self.replications * sum(
            len(self.fleets_on(name)) * len(levels.on(name)) * len(self.capacities.on(name))
            for name in self.networks
        )


def _distinct(sweeps: list[Sweep]) -> list[Sweep]:
    """In one order, whatever that of the lists. Equal sources become one, which is read once."""
    sources: dict[ScenarioSource, ScenarioSource] = {}
    for sweep in sweeps:
        sweep.sources.update(
            {name: sources.setdefault(each, each) for name, each in sweep.sources.items()}
        )
    by_meaning = {str(sweep.meaning): sweep for sweep in sweeps}
    return [by_meaning[meaning] for meaning in sorted(by_meaning)]


Variants = Annotated[list[Sweep], BeforeValidator(variants), AfterValidator(_distinct)]


class RequiredFleets(Grid):
    """Searches for the smallest fleet that reaches an efficiency, as in the paper's Fig. 4c."""

    offered_loads: Rates = None
    efficiency: Annotated[float, Field(gt=0, lt=1)] = 0.75
    arrivals: Annotated[str, _read_as(ARRIVALS)] = "exponential"

    @model_validator(mode="after")
    def _check_demand_level(self) -> Self:
        if bool(self.offered_loads) == bool(self.rates):
            raise InputError("Give either `offered_loads` or `rates`.")
        return self


class SizingEntry(Dispatched):
    """One question for `ridepool size`, or a given fleet to compare with such answers."""

    network: str
    capacities: Capacities = Axis(())
    vehicles: Vehicles = None
    fleet_size: Annotated[int | None, _read_as(FLEET_SIZE)] = None
    fleet_schedule: Vehicles = None

    @classmethod
    def declared_options(cls) -> dict[str, Option]:
        return super().declared_options() | SizingOptions.options()

    @model_validator(mode="before")
    @classmethod
    def _pair_prices_with_capacities(cls, written: Any) -> Any:
        """While the capacities are still in the order in which they were written."""
        if isinstance(written, dict):
            written = written | {key: at for key, at in units_typed(written).items() if at}
        if not (isinstance(written, dict) and isinstance(written.get("capacities"), list)):
            return written
        plain = not any(map(is_range, written["capacities"]))
        return written | prices_by_capacity(written, written["capacities"]) if plain else written

    @property
    def network_names(self) -> list[str]:
        return [self.network]

    @property
    def fleet(self) -> VehicleTable | int | None:
        if len(self.given("fleet_size", "fleet_schedule", "vehicles")) > 1:
            raise InputError("Give only one of `fleet_size`, `fleet_schedule` and `vehicles`.")
        return self.fleet_size or self.fleet_schedule

    def question_on(self, scenario: Scenario) -> Question:
        capacities, asked = self.capacities.on(self.network), self.given(*SizingOptions.options())
        dispatcher = self.dispatcher_on(scenario)
        return checked_question(
            scenario, capacities, dispatcher, self.vehicles, self.fleet, **asked
        )
