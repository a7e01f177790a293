"""Units of length, time and speed, and the ways that they are spelled."""

from dataclasses import dataclass

from ridepool.base.errors import InputError, did_you_mean, quoted

MODEL_UNIT = "model"


@dataclass(frozen=True, eq=False)
class Quantity:
    name: str
    sizes: dict[str, float]  # of each unit, in metres and seconds
    spellings: dict[str, str]  # of each unit, as words without punctuation

    def find(self, word: str) -> str | None:
        """The unit that a word stands for, if any."""
        bare = "".join(filter(str.isalnum, word.lower()))
        return next((unit for unit, words in self.spellings.items() if bare in words.split()), None)

    def spelled(self, word: str) -> str:
        unit = self.find(word)
        if unit is None:
            raise InputError(
                f"Unknown {self.name} unit {quoted(word)}. {did_you_mean(word, self.sizes)}"
            )
        return unit


LENGTH = Quantity(
    "length",
    {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344},
    {
        "m": "m meter meters metre metres",
        "km": "km kilometer kilometers kilometre kilometres",
        "ft": "ft foot feet",
        "mi": "mi mile miles",
    },
)
TIME = Quantity(
    "time",
    {"s": 1.0, "min": 60.0, "h": 3600.0},
    {
        "s": "s sec secs second seconds sek sekunde sekunden",
        "min": "min mins minute minutes minuten minuto minutos",
        "h": "h hr hrs hour hours stunde stunden",
    },
)
SPEED = Quantity(
    "speed",
    {"km/h": 1 / 3.6, "mph": 0.44704, "m/s": 1.0},
    {"km/h": "kmh kph kmph kmhr", "mph": "mph mih", "m/s": "ms mps"},
)
