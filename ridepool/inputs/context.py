"""What every reader is handed: the user's options, and a place to say what it did."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

from ridepool.base.errors import InputError, did_you_mean, named
from ridepool.inputs.area import Area
from ridepool.inputs.option_kinds import NO_COLUMN
from ridepool.inputs.options import TownOptions


@dataclass
class ReadContext:
    options: TownOptions = field(default_factory=TownOptions)
    notes: list[str] = field(default_factory=list)
    counts: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    area: Area | None = None
    service_area: Area | None = None
    has_used_mode: bool = False
    headers: list[str] = field(default_factory=list)  # of every table so far
    found_choices: set[str] = field(default_factory=set)  # the roles whose chosen column was there

    @property
    def choices(self) -> dict[str, str]:
        """The columns that the user has named, by role."""
        return dict(self.options.column or ())

    @property
    def areas(self) -> dict[str, Area]:
        """Those in which trips must start and end, by their options' names."""
        given = {"area": self.area, "service_area": self.service_area}
        return {name: area for name, area in given.items() if area}

    @property
    def areas_in_words(self) -> str:
        return " or ".join(map(named, self.areas))

    def take_over(self, other: "ReadContext") -> None:
        """Add what a reader has said to another context."""
        self.notes += [note for note in other.notes if note not in self.notes]
        self.warnings += other.warnings
        self.headers += other.headers
        self.counts |= other.counts
        self.found_choices |= other.found_choices
        self.has_used_mode |= other.has_used_mode

    def refuse_missing_columns(self, roles: Collection[str] | None = None) -> None:
        """A column that the user has named for one of these roles must have turned up by now."""
        for role, name in self.choices.items():
            is_due = (roles is None or role in roles) and name.lower() not in NO_COLUMN
            if is_due and role not in self.found_choices:
                names = dict.fromkeys(filter(None, self.headers))
                raise InputError(
                    f"{named('column', f'{role}={name}')}: no table that needs {role} has such a "
                    f"column. {did_you_mean(name, names) if names else ''}".rstrip()
                )

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def ignore_units(self, name: str) -> None:
        """For a network whose units cannot be in doubt, which may share options with others."""
        options = replace(self.options, length_unit=None, time_unit=None, speed_unit=None)
        if options != self.options:
            self.note(f"{name} has its own units, so those given are not used.")
        self.options = options

    def count(self, name: str, amount: float, sentence: str = "") -> None:
        """Record an amount. If it isn't 0, note the sentence, followed by the amount."""
        self.counts[name] = whole_if_possible(amount)
        if amount and sentence:
            self.note(f"{sentence}: {self.counts[name]:,}.")


def whole_if_possible(amount: float) -> float:
    rounded = float(f"{amount:.9g}")
    return int(rounded) if rounded.is_integer() else rounded
