"""One moment as text: a time of day, a date, and an offset from UTC."""

import re
import unicodedata
from datetime import date, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np
from dateutil import parser as date_parser

from ridepool.base.clock import DAY
from ridepool.inputs.tables.values import MISSING

DATED = 1000 * DAY  # later than any time of day, and earlier than any date
_EPOCH = date(1970, 1, 1)
_CLOCK = re.compile(
    r"(?<![\d:])(\d{1,3}):([0-5]\d)(?::([0-6]\d(?:[.,]\d+)?))?(?: ?([ap])\.?m\.?)?"
    r" ?(z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.]? ?(\d\d?)[-/.]? ?(\d\d?)\.?")
_STAMP = re.compile(
    r"(?i)(199\d|20\d\d)-?(0[1-9]|1[0-2])-?([0-3]\d)[t_ -]?([0-2]\d)([0-5]\d)([0-5]\d(?:\.\d+)?)?"
    r"( ?(?:z|utc|[-+]\d\d(?::?\d\d)?))?"
)
_DAY_ZERO = re.compile(r"0?1/0?0/(19)?00|0?0[./]0?1[./](19)?00|1900-01-00")  # as Excel shows it
YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d:])")


def parse_moment(text: str, order: str = "dmy") -> float:
    """Seconds for a time of day, with or without a date before it. Its time zone is ignored."""
    text = _plain(text)
    if text in MISSING:
        return np.nan
    clock = _CLOCK.search(text)
    if clock is None:
        raise ValueError(text)
    hours = int(clock[1])
    if clock[4]:
        hours = hours % 12 + (12 if clock[4] == "p" else 0)
    day = text[: clock.start()].removesuffix("t").strip(" ,")
    seconds = hours * 3600 + int(clock[2]) * 60 + float((clock[3] or "0").replace(",", "."))
    return seconds + (parse_date(day, order) if day else 0)


def _plain(text: str) -> str:
    return with_colons(unicodedata.normalize("NFKC", text)).lower()


def with_colons(text: str) -> str:
    """A stamp such as 20240305T0730 in its long form. Any other text stays as it is."""
    if (parts := _STAMP.fullmatch(text)) is None:
        return text
    return "{}-{}-{} {}:{}:{}{}".format(*parts.groups()[:5], parts[6] or "00", parts[7] or "")


def moment_or_midnight(text: str, order: str) -> float:
    """Among times, spreadsheets and R write midnight as the bare date."""
    is_date = YEAR_LAST.fullmatch(text) or re.fullmatch(r"\d{4}-\d\d-\d\d", text)
    return parse_date(text, order) if is_date else parse_moment(text, order)


@lru_cache(maxsize=4096)
def parse_date(text: str, order: str) -> float:
    text = _CLOCK.sub("", _plain(text)).removesuffix("t").strip()  # as in `5.3.2024 00:00`
    if text in MISSING:
        return np.nan
    if _DAY_ZERO.fullmatch(text):
        found = date(1899, 12, 31)
    elif re.fullmatch(r"[45]\d{4}", text):  # a spreadsheet's date that has lost its format
        found = date(1899, 12, 30) + timedelta(int(text))
    elif parts := re.fullmatch(r"(\d+) days?", text):  # as pandas writes a time since midnight
        found = _EPOCH + timedelta(int(parts[1]))
    elif parts := YEAR_LAST.fullmatch(text):
        first, second, year = int(parts[1]), int(parts[3]), int(parts[4])
        day, month = (first, second) if order == "dmy" else (second, first)
        found = date(year if year > 99 else 2000 + year, month, day)
    elif parts := _YEAR_FIRST.fullmatch(text):
        found = date(*map(int, parts.groups()))
    else:  # a month by name; two defaults show whether the text left anything open
        found, other = (
            date_parser.parse(text, default=datetime(2000 + 4 * n, n, n), dayfirst=True).date()
            for n in (1, 3)
        )
        if found != other:
            raise ValueError(text)
    return (found - _EPOCH).days * DAY


def is_time_of_day(text: str) -> bool:
    return _CLOCK.fullmatch(_plain(text)) is not None


def utc_offset(moment: str) -> float:
    """The seconds that a moment says it is ahead of UTC, or NaN."""
    clock = _CLOCK.search(_plain(moment))
    if clock is None or not (text := clock[5]):
        return np.nan
    digits = text[1:].replace(":", "").ljust(4, "0")
    if not digits.isdecimal() or text == "z":
        return 0.0
    return (int(digits[:2]) * 3600 + int(digits[2:]) * 60) * (-1 if text[0] == "-" else 1)


def local_times(utc: np.ndarray, zone: str) -> np.ndarray:
    quarters = np.nan_to_num(utc) // 900  # clocks change at a quarter of an hour
    distinct = np.unique(quarters)
    moments = (datetime.fromtimestamp(900 * quarter, ZoneInfo(zone)) for quarter in distinct)
    offsets = np.array([(moment.utcoffset() or timedelta()).total_seconds() for moment in moments])
    return utc + offsets[np.searchsorted(distinct, quarters)]
