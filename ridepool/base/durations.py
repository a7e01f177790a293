"""Durations as people type them: `5min`, `90s`, `1.5h`, `1h30min`, or a bare number."""

import math
import re
from dataclasses import dataclass
from datetime import timedelta

from ridepool.base.errors import InputError, named, quoted
from ridepool.base.values import Number, as_number, refusal

_SECONDS_IN = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
}
# A comma before exactly three digits could also separate thousands, so it matches nothing.
_NUMBER = r"\d+,(?:\d{1,2}|\d{4,})|\d+(?:\.\d*)?|\.\d+"
_PART = re.compile(rf"({_NUMBER})\s*([a-z]+)\s*")


@dataclass(frozen=True)
class Duration(Number):
    """In seconds on real streets. Without `real`, a bare number in the model's time unit."""

    placeholder, annotation = "TIME", "float | str | timedelta"
    real: bool = True
    usually_minutes: bool = False  # so a small bare number deserves a note

    def parse(self, name: str, value: object) -> float:
        is_bare = isinstance(value, str) and re.fullmatch(_NUMBER, value.strip())
        duration = as_number(str(value).replace(",", ".") if is_bare else value)
        if math.isnan(duration) and isinstance(value, str | timedelta):
            duration = _with_units(value) if isinstance(value, str) else value.total_seconds()
            if not (math.isnan(duration) or self.real):
                raise InputError(
                    f"{named(name)} is {quoted(value)}, but a model network has no minutes or "
                    "seconds. Give a bare number, in the model's time unit."
                )
        if not 0 <= duration < math.inf:
            examples = "a duration such as 90s, 5min or 1h30min"
            raise refusal(name, examples if self.real else "a number of 0 or more", value)
        if self.real and self.lowest and duration < self.lowest:
            least = format_duration(self.lowest, real=True)
            raise refusal(name, f"at least {least}, and a bare number is seconds", value)
        return super().parse(name, duration)


def format_duration(duration: float, *, real: bool) -> str:
    """A rounded duration for people, such as `4 min 30 s`, which `Duration` reads back."""
    if not real:
        return f"{duration:.4g}"
    if duration < 59.95:
        return f"{round(duration, 1):g} s"
    minutes, seconds = divmod(round(duration), 60)
    parts = zip((*divmod(minutes, 60), seconds), ("h", "min", "s"), strict=True)
    return " ".join(f"{count} {unit}" for count, unit in parts if count)


def _with_units(text: str) -> float:
    text = text.strip().lower()
    parts = _PART.findall(text)
    if not parts or _PART.sub("", text) or any(unit not in _SECONDS_IN for _, unit in parts):
        return math.nan
    return sum(float(number.replace(",", ".")) * _SECONDS_IN[unit] for number, unit in parts)
