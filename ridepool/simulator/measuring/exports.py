"""Where a run's table goes, part by part: into a CSV file or into a DataFrame."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

from ridepool.base.errors import InputError, named
from ridepool.base.spreadsheets import csv_text
from ridepool.base.whole_files import written_whole

if TYPE_CHECKING:
    from pandas import DataFrame

Columns = Mapping[str, np.ndarray]  # with None where a cell is empty
_ROWS_AT_ONCE = 50_000


def check_replaceable(option: str, path: Path, opening: str) -> None:
    """Only an earlier export may be replaced: `--trips bookings.csv` is easily meant as input.

    One is known by its `opening`, after which later columns may follow.
    """
    if not os.path.isfile(path):  # noqa: PTH113, which would raise for a name that is too long
        return
    with suppress(OSError), path.open("rb") as file:  # writing will say what is wrong
        if file.read(len(opening)) not in (b"", opening.encode()):
            raise InputError(
                f"{path} exists and is no export of {option}, so it stays as it is. "
                f"{named(option)} names a file to write, and {named('demand')} one to read."
            )


class Export:
    """Rows for a file, or kept for a DataFrame if there is none. `names` serve an empty one."""

    def __init__(self, names: Sequence[str], file: BinaryIO | None) -> None:
        self._names, self._file = names, file
        self._parts: list[Columns] = []

    def add(self, columns: Columns) -> None:
        if self._file is None:
            self._parts.append(columns)
            return
        for first in range(0, len(columns[self._names[0]]), _ROWS_AT_ONCE):
            cells = (column[first : first + _ROWS_AT_ONCE].tolist() for column in columns.values())
            text = csv_text(list(columns), zip(*cells, strict=True))
            self._file.write((text.partition("\n")[2] if self._file.tell() else text).encode())

    def frame(self, types: Mapping[str, Any]) -> "DataFrame":
        import pandas as pd

        parts = [
            pd.DataFrame(part).astype({name: types[name] for name in part.keys() & types})
            for part in self._parts
        ]
        return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=self._names)


@contextmanager
def export_to(path: Path | None, names: Sequence[str]) -> Iterator[Export]:
    if path is None:
        yield Export(names, None)
        return
    with written_whole(path) as file:
        yield Export(names, file)
        if not file.tell():
            file.write(csv_text(names, []).encode())


def only_where(known: np.ndarray, column: np.ndarray) -> np.ndarray:
    return np.where(known, column, np.array(None))
