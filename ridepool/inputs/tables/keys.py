"""A column such as bookings' ids, in which nearly every row has a text of its own."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from ridepool.inputs.tables.cells import Cells, CellsBuilder
from ridepool.inputs.tables.contents import Content
from ridepool.inputs.tables.values import MISSING, id_or_text, text_of

_LONGEST = 100  # characters. Every row takes the room of the longest key
_BLANKS = [form(word).encode() for word in MISSING for form in (str, str.upper, str.title)]


class Keys(Cells):
    """The rows' texts as one array of bytes, in a tenth of the memory that strings would take.

    `texts` and `codes` make those strings, so the readers avoid them.
    """

    packed: np.ndarray

    def __init__(self, packed: np.ndarray) -> None:
        vars(self)["packed"] = packed

    @cached_property
    def texts(self) -> list[str]:
        return [text.decode() for text in np.unique(self.packed).tolist()]

    @cached_property
    def codes(self) -> np.ndarray:
        return np.unique(self.packed, return_inverse=True)[1]

    def __len__(self) -> int:
        return len(self.packed)

    def __getitem__(self, row: int) -> str:
        return self.packed[row].decode()

    def __iter__(self) -> Iterator[str]:
        return map(bytes.decode, self.packed)

    def count(self, text: str) -> int:
        return int(np.sum(self.packed == text.encode()))

    def hashes(self) -> np.ndarray:
        hashes = np.zeros(len(self), np.uint64)
        for letters in self.packed.view(np.uint8).reshape(len(self), self.packed.itemsize).T:
            hashes *= np.uint64(0x9E3779B97F4A7C15)
            hashes += letters
        return hashes

    def only(self, rows: np.ndarray | slice) -> "Keys":
        return Keys(self.packed[rows])

    def blanked(self, rows: np.ndarray) -> "Keys":
        return Keys(np.where(rows, b"", self.packed))

    @classmethod
    def joined(cls, parts: Sequence[Cells]) -> "Keys":
        arrays = [at.packed if isinstance(at, Keys) else np.zeros(len(at), "S1") for at in parts]
        return Keys(np.concatenate(arrays))

    def are_distinct(self) -> bool:
        hashes = self.hashes()
        hashes.sort()
        return not np.any(hashes[1:] == hashes[:-1])

    def numbered(self) -> np.ndarray:
        """Equal numbers for equal keys. One that is blank, or has lost digits, equals no other."""
        numbers = np.unique(self.packed, return_inverse=True)[1]
        unknown = np.isin(self.packed, _BLANKS) | self.rounded
        numbers[unknown] = len(self) + np.flatnonzero(unknown)
        return numbers

    @property
    def rounded(self) -> np.ndarray:
        """Whether each key is like `4.42E+09`, which a spreadsheet makes of a long one."""
        return (np.char.find(self.packed, b"E+") > 0) | (np.char.find(self.packed, b"e+") > 0)


class KeysBuilder(CellsBuilder):
    def __init__(self) -> None:
        super().__init__(Content.TEXT)
        self._bytes, self._width = bytearray(), 1  # grows in place

    def add_values(self, values: Iterable[object]) -> None:
        self.add([str(each) if type(each) in (str, int) else text_of(each) for each in values])

    def add(self, texts: Sequence[str]) -> None:
        short = (text if len(text) <= _LONGEST else _shortened(text) for text in texts)
        self.add_packed(np.array([text.encode() for text in short], "S"))

    def add_packed(self, packed: np.ndarray) -> None:
        letters = packed.tobytes()
        if any(sign in letters for sign in (b" ", b".", b",")):
            texts = (text.decode().strip() for text in packed.tolist())
            packed = np.array([id_or_text(text).encode() for text in texts], "S")
        if (width := int(np.char.str_len(packed).max())) > self._width:
            self._bytes = bytearray(self.finish().packed.astype(f"S{width}").data)
            self._width = width
        self._bytes += packed.astype(f"S{self._width}").data

    def finish(self) -> Keys:
        return Keys(np.frombuffer(self._bytes, f"S{self._width}"))


def _shortened(text: str) -> str:
    return f"{text[: _LONGEST // 2]}~{hashlib.blake2b(text.encode(), digest_size=8).hexdigest()}"
