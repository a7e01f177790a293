"""The keys of a config, as Pydantic models. docs/sweeps.md explains each."""

import re
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any, Literal, Self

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

from ridepool.errors import InputError, did_you_mean
from ridepool.scenario import Scenario
from ridepool.simulator.detour.options import DETOUR_OPTIONS, build_dispatcher
from ridepool.simulator.setting import (
    MAX_REPLICATIONS,
    MAX_REQUESTS,
    MIN_REQUESTS,
    Dispatcher,
    NoDelay,
)
from ridepool.study import values
from ridepool.study.places import Place
from ridepool.study.values import Axis
from ridepool.town_options import TownOptions


def _number_or_text(value: object) -> object:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise InputError("Expected one number, with or without a unit.")
    return value if isinstance(value, str) else float(value)


def _no_truth_value(value: object) -> object:
    if isinstance(value, bool):
        raise InputError(f"Expected a number, not {value}.")
    return value


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _checked_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w-]{0,59}", name):
        raise InputError("A name becomes part of file names: use up to 60 letters, digits, _ or -.")
    return name


Whole = Annotated[int, BeforeValidator(_no_truth_value)]
Number = Annotated[float, BeforeValidator(_no_truth_value)]
Name = Annotated[str, AfterValidator(_checked_name)]
Quantity = Annotated[float | str, PlainValidator(_number_or_text)]
Networks = Annotated[
    list[str],
    BeforeValidator(_as_list),
    Field(min_length=1),
    AfterValidator(lambda names: sorted(set(names))),
]
FleetSizes = Annotated[Axis[int], PlainValidator(values.fleet_sizes)]
Loads = Annotated[Axis[float], PlainValidator(values.loads)]
Rates = Annotated[Axis[float], PlainValidator(values.rates)]
Capacities = Annotated[Axis[int | None], PlainValidator(values.capacities)]
Seed = Annotated[Whole, Field(ge=0, lt=2**63)]
Requests = Annotated[Whole, Field(ge=MIN_REQUESTS, le=MAX_REQUESTS)]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, written: object) -> object:
        if not isinstance(written, dict):
            raise InputError("Expected keys with values here, such as `key: value`.")
        for key in written:
            if key not in cls.model_fields:
                raise InputError(f"Unknown key {key!r}. {did_you_mean(key, cls.model_fields)}")
        # A key without a value, such as a section whose entries are commented out, is left out.
        return {key: value for key, value in written.items() if value is not None}


class OnNetworks(Section):
    """The keys that say where a fleet drives. Those left out have `TownOptions`' defaults."""

    demand: str | None = None
    length_unit: str | None = None
    time_unit: str | None = None
    speed_unit: str | None = None
    default_speed: Number | None = None
    crs: str | int | None = None
    stops: Whole | str | None = None
    max_snap: Number | None = None
    window: str | None = None
    replay: bool | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    seed: Seed = 0
    requests: Requests | None = None

    _places: dict[str, Place]

    @property
    def network_names(self) -> list[str]:
        raise NotImplementedError

    @property
    def places(self) -> dict[str, Place]:
        """By the name or path that the config gives."""
        return self._places

    @model_validator(mode="after")
    def _find_places(self, info: ValidationInfo) -> Self:
        folder: Path = info.context or Path()
        given = self.given(*(field.name for field in fields(TownOptions)))
        self._places = {
            name: Place.beside(folder, name, self.demand, given) for name in self.network_names
        }
        for key, axis in self:
            if isinstance(axis, Axis) and axis.by_network:
                self._check_networks(key, [name for name, _ in axis.by_network])
        return self

    def _check_networks(self, key: str, named: list[str]) -> None:
        for name in sorted(set(named) - set(self.network_names)):
            hint = did_you_mean(name, self.network_names)
            raise InputError(f"`{key}` has values for {name!r}, which is not in `networks`. {hint}")
        for name in sorted(set(self.network_names) - set(named)):
            raise InputError(f"`{key}` has no values for {name!r}.")

    def given(self, *keys: str) -> dict[str, Any]:
        return {key: getattr(self, key) for key in keys if getattr(self, key) is not None}


class Dispatched(Section):
    dispatcher: str = NoDelay.name
    max_wait: Quantity | None = None
    arrival_factor: Number | None = None
    arrival_slack: Quantity | None = None
    stop_time: Quantity | None = None
    rebalance: bool | None = None
    group_shares: tuple[Number, ...] | None = None

    def dispatcher_on(self, scenario: Scenario) -> Dispatcher:
        options = {option: getattr(self, option) for option in DETOUR_OPTIONS}
        return build_dispatcher(scenario, self.dispatcher, **options)


class Grid(OnNetworks):
    networks: Networks
    capacities: Capacities = Axis((None,))
    rates: Rates | None = None
    start: Literal["ramp", "sudden", "steps"] = "ramp"
    requests_per_vehicle: Annotated[Whole, Field(ge=1, le=MAX_REQUESTS)] | None = None

    @property
    def network_names(self) -> list[str]:
        return self.networks


class Sweep(Grid, Dispatched):
    """Every combination of its networks, fleet sizes, loads or rates, and capacities."""

    fleet_sizes: FleetSizes
    loads: Loads | None = None
    only_below_capacity: bool = False
    replications: Annotated[Whole, Field(ge=1, le=MAX_REPLICATIONS)] = 1
    time_series: bool = False

    @model_validator(mode="after")
    def _check_demand_level(self) -> Self:
        if self.loads and self.rates:
            raise InputError("Give `loads` or `rates`, not both.")
        if self.replay and (self.loads or self.rates):
            raise InputError("A replay has its own rate. Leave out `loads` and `rates`.")
        if not (self.loads or self.rates or self.demand):
            raise InputError("Give `loads` or `rates`.")
        return self

    @property
    def most_runs(self) -> int:
        levels = self.loads or self.rates or Axis((1.0,))
        return self.replications * sum(
            len(self.fleet_sizes.on(name)) * len(levels.on(name)) * len(self.capacities.on(name))
            for name in self.networks
        )


class RequiredFleets(Grid):
    """Searches for the smallest fleet that reaches an efficiency, as in the paper's Fig. 4c."""

    offered_loads: Rates | None = None
    efficiency: Annotated[float, Field(gt=0, lt=1)] = 0.75
    arrivals: Literal["regular", "exponential"] = "exponential"

    @model_validator(mode="after")
    def _check_demand_level(self) -> Self:
        if bool(self.offered_loads) == bool(self.rates):
            raise InputError("Give either `offered_loads` or `rates`.")
        if self.replay:
            raise InputError("The scaling law needs a steady demand, not a replay.")
        return self


class Sizing(OnNetworks, Dispatched):
    """One question for `ridepool size`."""

    network: str
    rate: Number | None = None
    capacities: Capacities
    efficiency: Quantity | None = None
    mean_wait: Quantity | None = None
    p95_wait: Quantity | None = None
    served_share: Quantity | None = None
    confidence: Quantity | None = None
    max_fleet: Whole | None = None

    @property
    def network_names(self) -> list[str]:
        return [self.network]

    def question_on(self, scenario: Scenario) -> dict[str, Any]:
        """The keyword arguments of `sizing.question.pose`."""
        targets = ("efficiency", "mean_wait", "p95_wait", "served_share")
        return {
            "rate": self.rate,
            "capacities": self.capacities.on(self.network),
            "dispatcher": self.dispatcher_on(scenario),
            **self.given(*targets, "confidence", "seed", "requests", "max_fleet"),
        }
