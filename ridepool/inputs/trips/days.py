"""Which days a trip list covers. Days are numbered from 1970, or from the list's own zero."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ridepool.base.clock import DAY

_HOUR = 3_600
_DAY_BEGINS = 4 * _HOUR  # earlier trips end the night before, and show no service on their date
_THIN = 0.1  # of a typical day's trips
_BUSY = 10  # trips on a typical day, at which a day without any must have had no service
_MISSED = 5  # trips expected in a stretch, at which a list without any must have been cut there
_MOST_RANGES = 8


class Dates(NamedTuple):
    days: np.ndarray  # those with trips
    counts: np.ndarray
    typical: float  # the number of trips on the median trip's day

    @classmethod
    def of(cls, times: np.ndarray) -> "Dates":
        days, counts = np.unique(day_of(times), return_counts=True)
        ordered = np.sort(counts)
        return cls(days, counts, ordered[np.searchsorted(ordered.cumsum(), len(times) / 2)])

    @property
    def solid(self) -> np.ndarray:
        return self.days[self.counts > _THIN * self.typical]


def day_of(times: np.ndarray) -> np.ndarray:
    return np.floor(times / DAY).astype(np.int32)


def stray_days(times: np.ndarray) -> np.ndarray:
    """Dates with few trips that lie apart from the others, as a wrong clock or a typo leaves."""
    dates = Dates.of(times)
    days, counts, solid = dates.days, dates.counts, dates.solid
    thin = ~np.isin(days, solid)
    isolated = thin & ~np.isin(days - 1, solid) & ~np.isin(days + 1, solid)

    def is_spill(day: int, beside: int) -> bool:
        """Whether trips run on across midnight into this date."""
        midnight = max(day, beside) * DAY
        before, after = times[times < midnight], times[times >= midnight]
        return bool(after.min() - before.max() < 6 * _HOUR)

    for day, beside in ((solid[0] - 1, solid[0]), (solid[-1] + 1, solid[-1])):
        if day in days and not is_spill(int(day), int(beside)):
            isolated |= days == day
    early, late = days[np.searchsorted(counts.cumsum(), np.array([0.25, 0.75]) * len(times))]
    far = np.maximum(early - days, days - late) > max(31, 3 * (late - early))
    stray = isolated | (far & (counts <= max(2, dates.typical / 4)))
    return days[stray] if counts[stray].sum() <= len(times) / 5 else days[:0]


def served_days(times: np.ndarray) -> np.ndarray:
    """The days from the first trip to the last, but for those on which nothing can have run."""
    dates = Dates.of(times)
    if dates.typical < _BUSY:
        return np.arange(dates.days[0], dates.days[-1] + 1)
    awake = np.unique(day_of(times[times % DAY >= _DAY_BEGINS]))
    return np.union1d(np.union1d(awake, dates.solid), dates.days[[0, -1]])


def opening(times: np.ndarray, period: float) -> float:
    """When a day of service begins: at midnight, unless that would cut the list into more days.

    Then it begins after the longest break, or else with the period of the list's first trip.
    """
    busy = np.unique(times % DAY // period) * period
    after_break = busy[np.diff(busy, prepend=busy[-1] - DAY).argmax()]
    openings = (0, after_break, times.min() % DAY // period * period)
    return float(min(openings, key=lambda opens: len(np.unique(day_of(times - opens)))))


def end_of_the_night(times: np.ndarray) -> float:
    """Midnight, unless trips run on across one. Then it is the end of the night's longest pause."""
    ordered = np.unique(times)
    if ordered[-1] < DAY:  # without dates, the first trips may be those after the last
        ordered = np.append(ordered, ordered[0] + DAY)
    if not np.any((np.diff(ordered // DAY) > 0) & (np.diff(ordered) < 3 * _HOUR)):
        return 0
    night = np.unique(np.minimum(np.append(ordered % DAY, DAY), 6 * _HOUR))
    return float(night[np.diff(night).argmax() + 1] // 1)


def covered_windows(times: np.ndarray, start: float, length: float) -> np.ndarray:
    """The days whose window has trips, or has none although the list goes on around it."""
    opened = day_of(times - start)
    with_trips = np.unique(opened[(times - start) % DAY < length])
    days = day_of(times)
    near = np.abs(times % DAY - (start + length / 2)) <= DAY / 2
    quiet = np.intersect1d(days[near & (times % DAY >= _DAY_BEGINS)], Dates.of(times).solid)
    opens = quiet * float(DAY) + start
    return np.union1d(with_trips, quiet[(times.min() <= opens) & (opens + length <= times.max())])


def cut_off_times(
    times: np.ndarray, span: tuple[float, float], days: np.ndarray, start: float, length: float
) -> tuple[float, float]:
    """How much of the first and of the last window lies beyond a list that was cut within them.

    `times` are the trips in the windows, and `span` is that of the whole list.
    """
    elapsed, opened = (times - start) % DAY, day_of(times - start)
    late, early = span[0] - (int(days[0]) * DAY + start), span[1] - (int(days[-1]) * DAY + start)

    def is_missed(day: int, stretch: np.ndarray) -> bool:
        alike = _most_alike(day, days)
        return np.isin(opened[stretch], alike).sum() >= _MISSED * max(len(alike), 1)

    return (
        late if late > 0 and is_missed(days[0], elapsed < late) else 0,
        length - early if early < length and is_missed(days[-1], elapsed > early) else 0,
    )


def _most_alike(day: int, days: np.ndarray) -> np.ndarray:
    """The other days to compare with, since a weekend may keep shorter hours."""
    others = days[days != day]
    is_weekend = (np.append(others, day) + 3) % 7 >= 5
    for alike in (others % 7 == day % 7, is_weekend[:-1] == is_weekend[-1]):
        if alike.any():
            return others[alike]
    return others


def date_of(day: int) -> date:
    return date(1970, 1, 1) + timedelta(days=int(day))


def listed_days(days: np.ndarray) -> str:
    """Such as `Mon 2024-03-04 to Fri 2024-03-08, Mon 2024-03-11`."""
    runs = np.split(days, np.flatnonzero(np.diff(days) > 1) + 1)
    ends = (dict.fromkeys(date_of(run[at]) for at in (0, -1)) for run in runs)
    texts = [" to ".join(f"{day:%a} {day}" for day in run) for run in ends]
    if len(texts) > _MOST_RANGES:
        texts[_MOST_RANGES - 2 : -1] = ["..."]
    return ", ".join(texts)
