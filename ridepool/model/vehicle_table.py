"""A user's table of vehicles, whose blanks the options fill."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ridepool.base.errors import InputError, listed, named
from ridepool.model.named_places import node_named
from ridepool.model.roster import Duty, Roster, steps_of
from ridepool.model.scenario import WARNING, Scenario

# The fields of a duty that a blank leaves to an option.
OPTIONS = {"seats": "capacity", "depot": "depot"}
OPTIONS |= {name: name for name in ("cost_per_hour", "cost_per_km")}


@dataclass(frozen=True)
class VehicleTable:
    duties: tuple[Duty, ...]
    option: str = "vehicles"  # that it was given to
    lines: tuple[str, ...] = field(default=(), compare=False, repr=False)  # of each duty
    notes: tuple[str, ...] = field(default=(), compare=False, repr=False)
    currency: str | None = field(default=None, compare=False, repr=False)  # of its prices

    @property
    def as_given(self) -> Roster:
        return Roster(self.duties)

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"duties": [duty.to_dict() for duty in self.duties]}

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "VehicleTable":
        parts: dict[str, Any] = {name: tuple(values[name]) for name in ("lines", "notes")}
        parts["duties"] = tuple(map(Duty.from_dict, values["duties"]))
        return cls(**values | parts)

    def as_schedule(self, *unused: str) -> "VehicleTable":
        """Only how many of each kind are on duty when, without these fields."""
        spans, lines = defaultdict[Duty, list[tuple[int, int, int]]](list), dict[Duty, str]()
        for duty, line in zip(self.duties, self.lines, strict=True):
            blanks: dict[str, Any] = dict.fromkeys(unused)
            kind = duty._replace(vehicles=0, hours=(), shift=None, name="", **blanks)
            spans[kind] += duty.spans
            lines.setdefault(kind, line)
        rows = [
            (kind._replace(vehicles=level.vehicles, hours=level.hours), lines[kind])
            for kind, own in spans.items()
            for level in Roster.from_schedule(steps_of(own), None).duties
        ]
        return replace(self, duties=tuple(at[0] for at in rows), lines=tuple(at[1] for at in rows))

    def roster(self, scenario: Scenario, **options: Any) -> Roster:
        """`options` has those of OPTIONS that the command takes."""
        duties = list(self.duties)
        for name, option in OPTIONS.items():
            blank = [row for row, duty in enumerate(duties) if getattr(duty, name) is None]
            if options.get(option) is None and 0 < len(blank) < len(duties):
                remedy = f", or give {named(option)} for such rows" * (option in options)
                problem = f"{name} is blank, unlike in other rows. Fill it in{remedy}."
                raise InputError(f"{self.lines[blank[0]]}: {problem}")
            filling: dict[str, Any] = {name: options.get(option)}
            for row in blank:
                duties[row] = duties[row]._replace(**filling)
        depots = reversed([*zip(self.duties, self.lines, strict=True)])
        for depot, line in {duty.depot: line for duty, line in depots if duty.depot}.items():
            node_named(scenario, depot, f"{line}, depot")
        if any(duty.cost_per_km for duty in duties):
            scenario.network.require_lengths("cost_per_km")
        return Roster(tuple(duties))

    def notes_beside(self, **options: Any) -> Iterator[str]:
        unused = [
            named(option)
            for name, option in OPTIONS.items()
            if options.get(option) is not None
            and all(getattr(duty, name) is not None for duty in self.duties)
        ]
        if unused:
            yield f"{WARNING}Every row of {named(self.option)} overrides {listed(unused)}."
        yield from self.notes
