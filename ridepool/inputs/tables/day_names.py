"""Days without a date, as surveys and models number them or name them."""

import re
from collections.abc import Sequence

from ridepool.inputs.day_choice import WEEKDAYS
from ridepool.inputs.tables.values import MISSING, id_or_text

_WEEKS = (
    " ".join(f"{name}s" for name in WEEKDAYS),
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miércoles jueves viernes sábado domingo",
    "lunedì martedì mercoledì giovedì venerdì sabato domenica",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
)
_UNACCENTED = str.maketrans("áéì", "aei")
_NUMBERED = re.compile(r"(?:(?:d|day|tag|jour|dia|dag|giorno)[ _-]?)?(\d{1,3})")
_FIRST_MONDAY = 4  # of 1970, from which dates count too


def day_numbers(texts: Sequence[str]) -> list[float] | None:
    """For days such as `3`, `Day 3` or `Wed`, with NaN for a blank. None if any is not such."""
    words = {text: _plain(text) for text in texts if text.lower() not in MISSING}
    found = {text: _NUMBERED.fullmatch(word) for text, word in words.items()}
    numbers = {text: int(number[1]) for text, number in found.items() if number}
    for week in _WEEKS:
        if len(numbers) < len(words):
            names = _plain(week).split()
            numbers = {
                text: _FIRST_MONDAY + at
                for text, word in words.items()
                for at, name in enumerate(names)
                if word[1:] and name.startswith(word)
            }
    if len(numbers) < len(words):
        return None
    return [numbers.get(text, float("nan")) for text in texts]


def are_weekdays(texts: Sequence[str]) -> bool:
    return any(texts) and not re.search(r"\d", "".join(texts)) and day_numbers(texts) is not None


def _plain(text: str) -> str:
    return id_or_text(text).lower().translate(_UNACCENTED).removesuffix(".")
