"""Typed columns: pandas DataFrames, and the batches of a Parquet file."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ridepool.inputs.tables.cells import CellsBuilder
from ridepool.inputs.tables.contents import Content
from ridepool.inputs.tables.keys import KeysBuilder
from ridepool.inputs.tables.sheet import SAMPLE_ROWS, Heading, Row, Sheet
from ridepool.inputs.tables.table import INDEX, ROW_NUMBER
from ridepool.inputs.tables.values import text_of

Batches = Callable[[Sequence[int]], Iterable[list[pd.Series]]]  # the columns at these positions


@dataclass(eq=False)
class TypedSheet(Sheet):
    """Its rows are counted from 0, as by `iloc`."""

    source: str
    name: str
    names: list[str]
    batches: Batches

    @cached_property
    def _heading(self) -> Heading:
        first = next(iter(self.batches(range(len(self.names)))), [])
        below = list(enumerate(_as_text([column.iloc[:SAMPLE_ROWS] for column in first])))
        return Heading(-1, ",", self.names, below)

    def headings(self) -> Iterator[Heading]:
        yield self._heading

    def rows(self, heading: Heading) -> Iterator[Row]:
        batches = self.batches(range(len(self.names)))
        return enumerate(row for batch in batches for row in _as_text(batch))

    def fill(
        self, heading: Heading, builders: Mapping[int, CellsBuilder]
    ) -> tuple[np.ndarray, list[str]]:
        numbers, last, count = [np.empty(0, np.int32)], [], 0
        for batch in self.batches(sorted(builders)):
            rows = np.arange(count, count + len(batch[0]), dtype=np.int32)
            count += len(rows)
            self.check_rows(count)
            kept = (rows > heading.line) & np.any([column.notna() for column in batch], axis=0)
            if kept.any():
                batch = batch if kept.all() else [column[kept] for column in batch]
                numbers.append(rows[kept])
                [last] = _as_text([column.iloc[-1:] for column in batch])
                for position, column in zip(sorted(builders), batch, strict=True):
                    _add(builders[position], column)
        return np.concatenate(numbers), last


def frame_sheet(frame: Any, name: str, in_degrees: bool = True) -> TypedSheet:
    """The index counts as columns, and points as their coordinates: in degrees, or as they are."""
    if isinstance(frame, pd.Series):
        frame = frame.to_frame("count" if frame.name is None else frame.name)
    index, names, columns = frame.index, [*map(_label, frame.columns)], []
    is_numbered = index.equals(pd.RangeIndex(len(index)))
    for level, label in enumerate(index.names):
        label = (ROW_NUMBER if is_numbered else INDEX) if label is None else _label(label)
        if label not in names:
            columns.append((label, pd.Series(index.get_level_values(level))))
    for position, label in enumerate(names):
        column = frame.iloc[:, position]
        if column.dtype.name == "geometry":
            columns += [p for p in _coordinates(label, column, in_degrees) if p[0] not in names]
        else:
            columns.append((label, column))
    step = 250_000
    return TypedSheet(
        f"The {name} table",
        f"the {name} table",
        [label for label, _ in columns],
        lambda positions: (
            [columns[at][1].iloc[start : start + step] for at in positions]
            for start in range(0, len(frame), step)
        ),
    )


def _label(label: object) -> str:
    # `pivot_table` puts the name of the values above each id.
    return _tidy(text_of(label[-1] if isinstance(label, tuple) else label))


def _coordinates(label: str, shapes: Any, in_degrees: bool) -> list[tuple[str, pd.Series]]:
    if set(shapes.geom_type.dropna()) != {"Point"}:
        return []
    if shapes.crs and (in_degrees or shapes.crs.is_geographic):
        shapes, axes = shapes.to_crs("EPSG:4326"), ("lon", "lat")
    else:
        axes = ("x", "y")
    prefix = "" if label in ("geometry", "geom") else f"{label}_"
    return [(prefix + axes[0], shapes.x), (prefix + axes[1], shapes.y)]


def _add(builder: CellsBuilder, column: pd.Series) -> None:
    kind = column.dtype.kind
    if isinstance(builder, KeysBuilder):
        builder.add_values(column.tolist())
    elif kind == "M" and builder.content is Content.MOMENT:
        moments = pd.DatetimeIndex(column)
        clock = moments.tz_localize(None)
        within = clock - clock.floor("60min")
        codes, hours = pd.factorize(moments - within)
        texts = [hour.isoformat(" ") for hour in hours]
        builder.add_coded([*texts, ""], codes, np.nan_to_num(within.total_seconds().to_numpy()))
    elif kind in "iuf" and builder.content.may_be_numbers:
        numbers = column.to_numpy(float, na_value=np.nan)
        if kind == "f" and column.dtype.itemsize < 8:  # 0.1, and not 0.10000000149
            numbers = numbers.astype(np.float32).astype(str).astype(float)
        builder.add_numbers(numbers)
    elif kind == "M" or not builder.content.may_be_numbers:
        builder.add_coded(*_distinct(column))
    else:
        texts, codes = _distinct(column)
        builder.add(np.array(texts, dtype=object)[codes].tolist())


def _distinct(column: pd.Series) -> tuple[list[str], np.ndarray]:
    """Each distinct value as text, and each row's place among them. The last is the missing one."""
    try:
        codes, values = pd.factorize(column)
    except (TypeError, NotImplementedError):  # lists, as OSMnx has for merged streets
        codes, values = pd.factorize(column.astype(object).map(text_of, na_action="ignore"))
    return [*(_tidy(text_of(value)) for value in values.array), ""], codes


def _as_text(columns: list[pd.Series]) -> Iterator[list[str]]:
    texts = ([texts[code] for code in codes] for texts, codes in map(_distinct, columns))
    return map(list, zip(*texts, strict=True))


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFC", text).strip()
