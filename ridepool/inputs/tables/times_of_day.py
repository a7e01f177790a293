"""A column of times of day, as people write them in a timetable."""

import re

import numpy as np

from ridepool.base.clock import DAY, HOUR
from ridepool.inputs.tables.cells import Cells
from ridepool.inputs.tables.moments import DATED, moment_or_midnight, parse_date
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.values import MISSING

_NO_TIME = "is not a time of day such as 07:30."
_WITHOUT_COLON = re.compile(r"(\d\d?)(?:[.h](\d\d))? ?(?:h|uhr)? ?([ap]\.?m\.?)?")
_DOTTED = re.compile(r"(\d\d?)\.([0-5]\d)")
_RANGE = re.compile(r"(\d[^-–]*?)\s*(?:[-–]|to)\s*(\d[^-–]*)")
_MORNING_OR_AFTERNOON = re.compile(r"[ap]\.?m", re.IGNORECASE)
_FIRST_DATE = parse_date("1900-01-01", "dmy")  # which is how a workbook holds 24:00


def split_ranges(table: Table, role: str = "time", start: str = "time", end: str = "end") -> bool:
    """`07:00-09:00` in one cell is a start and an end. True if the column has such cells."""
    cells = list(table.cells[role])
    ranges = [_RANGE.fullmatch(cell) for cell in cells]
    is_other = (
        not found and cell.lower() not in MISSING for found, cell in zip(ranges, cells, strict=True)
    )
    if end in table or any(is_other) or not any(ranges):
        return False
    starts, ends = ([found[part] if found else "" for found in ranges] for part in (1, 2))
    has_half = np.vectorize(lambda text: bool(_MORNING_OR_AFTERNOON.search(text)))
    table.refuse(has_half(starts) != has_half(ends), role, "needs am or pm at both ends.")
    table.cells |= {start: Cells.of(starts), end: Cells.of(ends)}
    table.headers[start] = table.headers[end] = table.header(role)
    table.used.add(role)
    return True


def seconds_after_midnight(table: Table, role: str) -> np.ndarray:
    """From times of day, or from numbers: hours, a spreadsheet's parts of a day, or seconds."""
    texts = table[role].texts
    if any(re.search(r"[^\d.,]", text) for text in texts) or _are_dotted_times(texts):
        seconds = table.parsed(role, _time_of_day, _NO_TIME)
    else:
        numbers = table.amounts(role, required=True)
        unit = DAY if numbers.max() < 1 else HOUR if numbers.max() <= 48 else 1
        seconds = numbers * unit
        # 730 could be 07:30, or minutes, and 6.3 could be 06:30 or 06:18.
        table.refuse((numbers > 48) & (numbers.max() <= 2_400), role, _NO_TIME)
        table.refuse((unit == HOUR) & ((seconds + 30) % 300 > 60), role, _NO_TIME)
    table.refuse(~(seconds <= 2 * DAY), role, _NO_TIME)
    return np.rint(seconds).astype(np.int64)


def _are_dotted_times(texts: list[str]) -> bool:
    """As in 06.30, and unlike the hours 6.25 and 6.50 or the part of a day 0.25."""
    found = [match for text in texts if (match := _DOTTED.fullmatch(text))]
    if len(found) < len(texts) or all(match[1] == "0" for match in found):
        return False
    return any(re.match(r"0\d", match[1]) or int(match[2]) % 25 for match in found)


def _time_of_day(text: str) -> float:
    if short := _WITHOUT_COLON.fullmatch(text.lower()):
        text = f"{short[1]}:{short[2] or '00'}{short[3] or ''}"
    seconds = moment_or_midnight(text, "dmy")
    if _FIRST_DATE <= seconds < _FIRST_DATE + DAY:
        return DAY + seconds % DAY
    return seconds % DAY if abs(seconds) > DATED else seconds
