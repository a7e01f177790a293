"""Numbers, ids and yes-or-no values as spreadsheets in any country write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import Decimal
from uuid import UUID

import numpy as np

MISSING = frozenset(("", "-", "na", "n/a", "#n/a", "nan", "<na>", "nat", "null", "none"))
YES = frozenset(("1", "true", "t", "yes", "y", "wahr", "ja", "vrai", "oui", "waar", "verdadero"))
NO = frozenset(("0", "false", "f", "no", "n", "falsch", "nein", "faux", "non", "onwaar", "falso"))

OTHER_MARK = {".": ",", ",": "."}
EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234: a thousand, or about one
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(\d*|\d{{1,3}}([{other} '’]\d{{2,3}})*[{other} '’]\d{{3}})"
        rf"([{mark}]\d*)?(e[-+]?\d+)?"
    )
    for mark, other in OTHER_MARK.items()
}
_WHOLE_WITH_POINT = re.compile(r"(-?\d+)[.,]00?")
_DURATION = re.compile(r"(?:0 days )?(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)")
_EXPONENT = re.compile(r"\d(?:[.,](\d+))?[eE]\+(\d{1,2})")


def text_of(value: object) -> str:
    """A typed cell, as a text that is read back to the same value."""
    if isinstance(value, float | np.floating):
        if math.isnan(value):
            return ""
        if value.is_integer():
            # Past this size a float has lost the last digits of an id, which `parse_id` refuses.
            return str(int(value)) if abs(np.spacing(value)) <= 1 else f"{value:.6E}"
    if isinstance(value, Decimal) and value.is_finite() and value == int(value):
        return str(int(value))  # databases export ids with a scale, as 1.000000000
    if isinstance(value, bytes):
        return _text_of_bytes(value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, np.ndarray):
        return str(value.tolist())
    return "" if value is None else str(value).strip()


def _text_of_bytes(value: bytes) -> str:
    """Some writers of Parquet do not mark text as such, and store a UUID as its 16 bytes."""
    text = value.rstrip(b"\0").decode(errors="surrogateescape").strip()
    if text.isprintable():
        return text
    return str(UUID(bytes=value)) if len(value) == 16 else value.hex()


def in_seconds(cell: str) -> str:
    """A duration such as `0:01:30` as `90.0000 s`. Any other cell stays as it is."""
    if parts := _DURATION.fullmatch(cell):
        seconds = int(parts[1]) * 3600 + int(parts[2]) * 60 + float(parts[3].replace(",", "."))
        return f"{seconds:.4f} s"
    return cell


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that the first unambiguous number shows, if there is one."""
    for cell in cells:
        last = max(cell.rfind("."), cell.rfind(","))
        if last >= 0 and not EITHER_WAY.fullmatch(cell):
            mark = cell[last]
            return OTHER_MARK[mark] if cell.count(mark) > 1 else mark
    return None


def parse_number(cell: str, mark: str) -> float:
    """A finite number, or NaN for a missing one. Anything else is a ValueError."""
    text = unicodedata.normalize("NFKC", cell).lower().replace("−", "-")
    if text in MISSING:
        return math.nan
    if not _NUMBER[mark].fullmatch(text):
        raise ValueError(cell)
    number = float(re.sub(rf"[{OTHER_MARK[mark]} '’]", "", text).replace(",", "."))
    if math.isinf(number):
        raise ValueError(cell)
    return number


def parse_id(cell: str) -> str:
    """An id as text. `12.0` is `12`, which a detour through floating point turns it into.

    A ValueError means that a spreadsheet has cut off digits, as in `4.42E+09`.
    """
    cell = unicodedata.normalize("NFKC", cell)
    if cell.isdigit():
        return cell
    if whole := _WHOLE_WITH_POINT.fullmatch(cell):
        return whole[1]
    if rounded := _EXPONENT.fullmatch(cell):
        if len(rounded[1] or "") < int(rounded[2]):
            raise ValueError(cell)
        return f"{Decimal(cell.replace(',', '.')).normalize():f}"
    return cell


def id_or_text(cell: str) -> str:
    """For cells that may be no ids at all."""
    try:
        return parse_id(cell)
    except ValueError:
        return cell


def parse_flag(cell: str) -> float:
    """1 for yes, 0 for no and NaN for a missing value. Anything else is a ValueError."""
    word = parse_id(cell).lower()
    if word not in YES and word not in NO and word not in MISSING:
        raise ValueError(cell)
    return math.nan if word in MISSING else float(word in YES)
