"""What a column holds, judged by its first values."""

import re
from collections.abc import Sequence
from enum import Enum, IntEnum, auto

from ridepool.inputs.tables.day_names import day_numbers
from ridepool.inputs.tables.moments import with_colons
from ridepool.inputs.tables.values import MISSING, in_seconds

_NUMBER = re.compile(r"[-+−]?[\d.,'’\s]*\d[.,]?([eE][-+]?\d+)?( ?[a-zA-Z/]{1,10})?")
_CLOCK = re.compile(r"(?<![\d:])\d{1,3}:[0-5]\d(?!\d)")
_MIDNIGHT = re.compile(r"(?i)[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? ?am)(z|[-+][\d:]+)?$")
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    r"(?i)([a-z]+,? )?("
    r"\d{4}([-/.]) ?\d\d?\3 ?\d\d?|\d\d?([-/.]) ?\d\d?\4 ?(\d{4}|\d\d)"
    rf"|\d\d?[-. ]+{_MONTH}[-, ]+\d{{2,4}}|{_MONTH} \d\d?[a-z]*,? \d{{4}})(?!\d)"
)
_PACKED_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d")


class Fit(IntEnum):
    NO = 0
    POSSIBLE = 1  # so the name has to tell
    TELLING = 2


class Content(Enum):
    TEXT = auto()
    ID = auto()
    NUMBER = auto()
    COORDINATE = auto()
    MOMENT = auto()
    DATE = auto()
    DURATION = auto()

    @property
    def may_be_numbers(self) -> bool:
        return self not in (Content.TEXT, Content.ID, Content.DATE)

    def fit(self, sample: Sequence[str]) -> Fit:
        cells = [cell[:80] for cell in sample if cell.lower() not in MISSING]
        if not cells or self is Content.TEXT:
            return Fit.POSSIBLE
        if self is Content.NUMBER:
            cells = [in_seconds(cell) if re.match("0+[: ]", cell) else cell for cell in cells]
        elif self in (Content.MOMENT, Content.DATE) and all(with_colons(c) != c for c in cells):
            cells = [*map(with_colons, cells)]  # only if all are stamps, since ids can look alike

        def mostly(found: Sequence[object]) -> bool:
            return 2 * sum(map(bool, found)) >= len(found)

        numbers = mostly([_NUMBER.fullmatch(cell) for cell in cells])
        dates = mostly([_DATE.match(cell) or _PACKED_DATE.fullmatch(cell) for cell in cells])
        clocks = mostly([_CLOCK.search(cell) for cell in cells])
        only_dates = dates and (not clocks or all(map(_MIDNIGHT.search, cells)))
        named_days = self is Content.DATE and day_numbers(cells[:10]) is not None
        possible, telling = {
            Content.ID: (not (clocks and (dates or mostly([*map(_CLOCK.match, cells)]))), False),
            Content.NUMBER: (numbers, False),
            Content.COORDINATE: (numbers, numbers),
            Content.MOMENT: (clocks or (numbers and not dates), clocks and not only_dates),
            Content.DATE: (dates or numbers or named_days, only_dates),
            Content.DURATION: ((numbers or clocks) and not dates, False),
        }[self]
        return Fit.TELLING if telling else Fit(possible)
