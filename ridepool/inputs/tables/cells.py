"""One column of a table, kept small enough for millions of rows."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from ridepool.base.errors import listed, quoted
from ridepool.inputs.tables.contents import Content
from ridepool.inputs.tables.packed import as_numbers, distinct, packed_type, take_seconds
from ridepool.inputs.tables.values import decimal_mark

_ZERO = "0"
_MOST_SHOWN = 12
FEW_ROWS = 1_000
LONGEST_PACKED = 50  # characters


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

    @classmethod
    def joined(cls, parts: Sequence["Cells"]) -> "Cells":
        texts: list[str] = []
        codes = []
        for part in parts:
            codes.append(part.codes.astype(np.int32) + len(texts))
            texts += part.texts
        addends = None
        if any(part.addends is not None for part in parts):
            each = [np.zeros(len(at)) if at.addends is None else at.addends for at in parts]
            addends = np.concatenate(each)
        return _compact(texts, np.concatenate(codes), addends)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> str:
        text = self.texts[self.codes[row]]
        if self.addends is not None and text == _ZERO:
            return str(float(self.addends[row])).removesuffix(".0")
        return text

    def __iter__(self) -> Iterator[str]:
        if self.addends is None:
            return map(self.texts.__getitem__, self.codes.tolist())
        return map(self.__getitem__, range(len(self)))

    def first_row(self, text: str) -> int:
        return int(np.argmax(self.codes == self.texts.index(text)))

    def count(self, text: str) -> int:
        return int(np.sum(self.codes == self.texts.index(text))) if text in self.texts else 0

    def tally(self) -> str:
        """The most frequent texts, each with its number of rows, for a message."""
        counts = np.bincount(self.codes)
        order = np.argsort(-counts, kind="stable")
        shown = [f"{quoted(self.texts[at])} ({counts[at]:,})" for at in order[:_MOST_SHOWN]]
        rest = len(order) - len(shown)
        return listed(shown + [f"{rest:,} more"] * bool(rest))

    def hashes(self) -> np.ndarray:
        """A number for each row that is equal where the cells are, within one process."""
        hashes = np.array([*map(hash, self.texts)], np.int64).view(np.uint64)[self.codes]
        return hashes if self.addends is None else hashes + self.addends.view(np.uint64)

    def spread(self, meanings: Sequence[float] | np.ndarray) -> np.ndarray:
        """Each row's number, given that of each text."""
        if self.addends is not None and set(self.texts) <= {_ZERO, ""}:  # spares a copy
            if "" in self.texts:
                self.addends[self.codes == self.texts.index("")] = np.nan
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
    """Collects a column block by block. Short ones stay text, so that errors can quote them."""

    def __init__(self, content: Content, sample: Sequence[str] = ()) -> None:
        self.content = content
        self._has_clocks = content is Content.MOMENT and any(":" in text for text in sample)
        # Only its text shows that 0730 is a time of day.
        is_padded = content is Content.MOMENT and any(re.match(r"0\d", text) for text in sample)
        self._may_be_numbers = content.may_be_numbers and not (self._has_clocks or is_padded)
        self._mark = decimal_mark(sample) if self._may_be_numbers else None
        self._numbers: dict[str | bytes, int] = defaultdict(count().__next__)
        self._codes: list[np.ndarray] = []
        self._addends = array("d")  # grows in place
        self._rows = 0

    def add(self, texts: Sequence[str]) -> None:
        is_long = self._rows + len(texts) > FEW_ROWS and (self._may_be_numbers or self._has_clocks)
        encoded = [text.encode() for text in texts] if is_long else []
        if encoded and (longest := max(map(len, encoded))) < LONGEST_PACKED:
            self.add_packed(np.array(encoded, packed_type(longest)))
        else:
            self.add_coded(texts, None)

    def add_packed(self, packed: np.ndarray) -> None:
        if self._may_be_numbers:
            first = (text.decode().strip() for text in packed[:FEW_ROWS])
            self._mark = self._mark or decimal_mark(first)
            exact = self.content is not Content.COORDINATE
            if (numbers := as_numbers(packed, self._mark, exact)) is not None:
                return self.add_numbers(numbers)
        seconds = take_seconds(packed) if self._has_clocks else None
        return self.add_coded(*distinct(packed), seconds)

    def add_numbers(self, numbers: np.ndarray) -> None:
        finite = np.isfinite(numbers)
        kinds = (~finite).astype(np.uint8) + np.isinf(numbers)
        self.add_coded([_ZERO, "", "inf"], kinds, np.where(finite, numbers, 0.0))

    def add_coded(
        self,
        texts: Sequence[str] | Sequence[bytes],
        codes: np.ndarray | None,
        addends: np.ndarray | None = None,
    ) -> None:
        """Without `codes`, there is a text for each row."""
        own = np.fromiter(map(self._numbers.__getitem__, texts), np.int32, len(texts))
        own = own.astype(np.min_scalar_type(len(self._numbers)))
        self._codes.append(own if codes is None else own.take(codes))
        if addends is not None:
            self._fill_addends()
            self._addends.frombytes(addends.tobytes())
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
