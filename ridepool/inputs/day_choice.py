"""Days as people name them: `mon-fri`, `sat,sun`, `2024-03-04..2024-03-08`. Light to import."""

import re
from datetime import date
from typing import NamedTuple

from ridepool.base.values import Kind, refusal

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_GROUPS = {"weekdays": "mon-fri", "weekday": "mon-fri", "weekends": "sat-sun", "weekend": "sat-sun"}
_DATE = r"\d{4}-\d\d-\d\d"


class DayChoice(NamedTuple):
    """With both parts, a day must be in both: the Mondays of March."""

    weekdays: tuple[int, ...]  # from 0 for Monday
    periods: tuple[tuple[date, date], ...]  # with their last days

    def includes(self, day: date) -> bool:
        is_within = any(first <= day <= last for first, last in self.periods)
        return day.weekday() in (self.weekdays or range(7)) and (is_within or not self.periods)


class ChosenDays(Kind):
    placeholder, annotation = "DAYS", "str | Sequence[str]"

    def parse(self, name: str, value: object) -> DayChoice:
        if isinstance(value, DayChoice):
            return value
        text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        text = re.sub(r" *(\.\.|–| to |-) *", lambda dash: "-", text.lower())
        weekdays, periods = set(), set()
        try:
            for part in re.split(r"[,; ]+", text.strip(",; ")):
                if dates := re.fullmatch(f"({_DATE})(?:-({_DATE}))?", part):
                    period = date.fromisoformat(dates[1]), date.fromisoformat(dates[2] or dates[1])
                    periods.add((min(period), max(period)))
                else:
                    start, _, end = _GROUPS.get(part, part).partition("-")
                    first, last = weekday(start), weekday(end or start)
                    weekdays |= {(first + step) % 7 for step in range((last - first) % 7 + 1)}
        except ValueError:
            examples = "days such as mon-fri, sat,sun, 2024-03-05 or 2024-03-04..2024-03-08"
            raise refusal(name, examples, value) from None
        return DayChoice(tuple(sorted(weekdays)), tuple(sorted(periods)))


def weekday(word: str) -> int:
    [number] = [at for at, name in enumerate(WEEKDAYS) if f"{name}s".startswith(word) and word[1:]]
    return number
