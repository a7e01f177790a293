"""What every reader is handed: the user's options, and a place to say what it did."""

from dataclasses import dataclass, field, replace

from ridepool.inputs.options import TownOptions


@dataclass
class ReadContext:
    options: TownOptions = field(default_factory=TownOptions)
    notes: list[str] = field(default_factory=list)
    counts: dict[str, float] = field(default_factory=dict)

    @property
    def choices(self) -> dict[str, str]:
        return {}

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
