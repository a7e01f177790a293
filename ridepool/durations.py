"""Durations as people type them: `5min`, `90s`, `1.5h`, `1h30min`, or a bare number."""

import math
import re
from datetime import timedelta
from numbers import Real

from ridepool.errors import InputError

_SECONDS_IN = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
}
# A comma before exactly three digits could also separate thousands, so it matches nothing.
_NUMBER = r"\d+,(?:\d{1,2}|\d{4,})|\d+(?:\.\d*)?|\.\d+"
_PART = re.compile(rf"({_NUMBER})\s*([a-z]+)\s*")


def parse_duration(name: str, value: object, *, real: bool) -> float:
    """`value` in seconds on real streets, or else in the model's time unit. Zero is allowed.

    `name` is what an error calls the value, such as "longest wait".
    """
    duration = _bare_number(value)
    if duration is None and isinstance(value, str | timedelta):
        duration = _with_units(value) if isinstance(value, str) else value.total_seconds()
        if duration is not None and not real:
            raise InputError(
                f"The {name} is {value!r}, but a model network has no minutes or seconds. "
                "Give a bare number, in the model's time unit."
            )
    if duration is None or not 0 <= duration < math.inf:
        expected = "a duration such as 90s, 5min or 1h30min" if real else "a number of 0 or more"
        raise InputError(f"The {name} must be {expected}, not {value!r}.")
    return duration


def format_duration(duration: float, *, real: bool) -> str:
    """A rounded duration for people, such as `4 min 30 s`, which `parse_duration` reads back."""
    if not real:
        return f"{duration:.4g}"
    if duration < 59.95:
        return f"{round(duration, 1):g} s"
    minutes, seconds = divmod(round(duration), 60)
    parts = zip((*divmod(minutes, 60), seconds), ("h", "min", "s"), strict=True)
    return " ".join(f"{count} {unit}" for count, unit in parts if count)


def _bare_number(value: object) -> float | None:
    if isinstance(value, bool) or not isinstance(value, Real | str):
        return None
    if isinstance(value, str) and re.fullmatch(_NUMBER, value.strip()):
        value = value.replace(",", ".")
    try:
        return float(value)
    except (ValueError, OverflowError):
        return None


def _with_units(text: str) -> float | None:
    text = text.strip().lower()
    parts = _PART.findall(text)
    if not parts or _PART.sub("", text) or any(unit not in _SECONDS_IN for _, unit in parts):
        return None
    return sum(float(number.replace(",", ".")) * _SECONDS_IN[unit] for number, unit in parts)
