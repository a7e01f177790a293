"""One column of a table, kept small enough for millions of rows."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from ridepool.inputs.tables.contents import Content
from ridepool.inputs.tables.values import decimal_mark

_ZERO = "0"
_LONGEST_MOMENT = 64  # characters


@dataclass(frozen=True, eq=False)
class Cells:
    """Each distinct text once, and which of them each row has.

    Points and times hardly repeat, so a row may add a number to what its text means: 40.75 is
    `0` plus 40.75, and 07:15 is `07:00` plus 900 seconds.
    """

    texts: list[str]
    codes: np.ndarray
    addends: np.ndarray | None = None

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Cells":
        builder = CellsBuilder(Content.TEXT)
        builder.add(list(texts))
        return builder.finish()

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> str:
        text = self.texts[self.codes[row]]
        if self.addends is not None and text == _ZERO:
            return str(float(self.addends[row])).removesuffix(".0")
        return text

    def __iter__(self) -> Iterator[str]:
        return map(self.__getitem__, range(len(self)))

    def first_row(self, text: str) -> int:
        return int(np.argmax(self.codes == self.texts.index(text)))

    def spread(self, meanings: Sequence[float] | np.ndarray) -> np.ndarray:
        """Each row's number, given that of each text."""
        if self.addends is not None and self.texts == [_ZERO]:
            return self.addends
        numbers = np.asarray(meanings, dtype=float)[self.codes]
        if self.addends is not None:
            numbers += self.addends
        return numbers

    def only(self, rows: np.ndarray | slice) -> "Cells":
        addends = None if self.addends is None else self.addends[rows]
        return _compact(self.texts, self.codes[rows], addends)

    def blanked(self, rows: np.ndarray) -> "Cells":
        codes = np.where(rows, len(self.texts), self.codes.astype(np.int32))
        return _compact([*self.texts, ""], codes, self.addends)


def _compact(texts: list[str], codes: np.ndarray, addends: np.ndarray | None) -> Cells:
    """Without blanks around the texts, and without those that repeat or that no row has."""
    used = np.zeros(len(texts), dtype=bool)
    used[codes] = True
    numbers: dict[str, int] = defaultdict(count().__next__)
    new = [numbers[text.strip()] if kept else 0 for text, kept in zip(texts, used, strict=True)]
    return Cells(list(numbers), np.array(new, np.min_scalar_type(len(numbers)))[codes], addends)


class CellsBuilder:
    """Collects a column block by block. The first block stays text, and shows how to pack more."""

    def __init__(self, content: Content) -> None:
        self.content = content
        self.mark: str | None = None  # the decimal mark, once the column is known to hold numbers
        self._numbers: dict[str | bytes, int] = defaultdict(count().__next__)
        self._codes: list[np.ndarray] = []
        self._addends = array("d")  # grows in place
        self._rows = 0

    def add(self, texts: Sequence[str]) -> None:
        if self._rows and self.mark and (numbers := _as_numbers(texts, self.mark)) is not None:
            self.add_numbers(numbers)
        elif self._rows and self.content is Content.MOMENT and (split := _by_hour(texts)):
            self.add_coded(split[0], None, split[1])
        else:
            if not self._rows and self.content.may_be_numbers:
                self.mark = _proven_mark(texts)
            self.add_coded(texts, None)

    def add_numbers(self, numbers: np.ndarray) -> None:
        finite = np.isfinite(numbers)
        kinds = np.where(finite, 0, 1 + np.isinf(numbers))
        self.add_coded([_ZERO, "", "inf"], kinds, np.where(finite, numbers, 0))

    def add_coded(
        self,
        texts: Sequence[str] | Sequence[bytes],
        codes: np.ndarray | None,
        addends: np.ndarray | None = None,
    ) -> None:
        """Without `codes`, there is a text for each row."""
        own = np.fromiter(map(self._numbers.__getitem__, texts), np.int32, len(texts))
        own = own.astype(np.min_scalar_type(len(self._numbers)))
        self._codes.append(own if codes is None else own[codes])
        if addends is not None:
            self._fill_addends()
            self._addends.frombytes(addends.astype(float).tobytes())
        self._rows += len(self._codes[-1])

    def finish(self) -> Cells:
        addends = None
        if self._addends:
            self._fill_addends()
            addends = np.frombuffer(self._addends)
        texts = [text if isinstance(text, str) else text.decode() for text in self._numbers]
        codes, self._codes = np.concatenate([np.empty(0, np.uint8), *self._codes]), []
        return _compact(texts, codes, addends)

    def _fill_addends(self) -> None:
        self._addends.frombytes(bytes(8 * (self._rows - len(self._addends))))


def _proven_mark(texts: Sequence[str]) -> str | None:
    """The decimal mark, if the texts are plain numbers that leave no doubt about it."""
    has_marks = any("." in text or "," in text for text in texts)
    mark = decimal_mark(map(str.strip, texts)) if has_marks else "."
    return mark if mark and _as_numbers(texts, mark) is not None else None


def _as_numbers(texts: Sequence[str], mark: str) -> np.ndarray | None:
    if mark == ",":
        joined = "\0".join(texts)
        if "." in joined:
            return None
        texts = joined.replace(",", ".").split("\0")
    try:
        return np.array([text or "nan" for text in texts], dtype=float)
    except ValueError:
        return None


def _by_hour(texts: Sequence[str]) -> tuple[list[bytes], np.ndarray] | None:
    """The texts with zeros for their minutes and seconds, and the seconds that those stood for."""
    width = max(map(len, texts), default=0) + 8  # room to look past the last colon
    if width > _LONGEST_MOMENT:
        return None
    try:
        packed = np.array(texts, dtype=f"S{width}")
    except UnicodeEncodeError:
        return None
    letters = packed.view(np.uint8)
    at = (letters.reshape(-1, width) == ord(":")).argmax(axis=1) + np.arange(len(texts)) * width
    seconds = np.zeros(len(texts))
    rows = np.arange(len(texts))
    for size in (60, 1):
        tens, ones = letters[at + 1] - ord("0"), letters[at + 2] - ord("0")
        fits = (letters[at] == ord(":")) & (tens < 6) & (ones < 10)
        rows, at = rows[fits], at[fits] + 3
        seconds[rows] += (tens * 10.0 + ones)[fits] * size
        letters[at - 2] = letters[at - 1] = ord("0")
    going, size_of_digit = letters[at] == ord("."), 0.1
    while going.any():
        rows, at = rows[going], at[going] + 1
        going = letters[at] - ord("0") < 10
        seconds[rows[going]] += (letters[at[going]] - ord("0")) * size_of_digit
        letters[at[going]] = ord("0")
        size_of_digit /= 10
    return packed.tolist(), seconds
