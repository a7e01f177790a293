"""The option `where`: conditions on a demand's columns. Light to import."""

import csv
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ridepool.base.values import Kind, refusal

_CONDITION = re.compile(r"\s*([^=]*[^=!<>~\s])\s*(!?)==?(.*)")
_EXPECTED = "a column and its values, as in 'status=completed,no-show' or 'status!=cancelled'"


class Condition(NamedTuple):
    column: str
    values: tuple[str, ...]
    excludes: bool = False

    def __str__(self) -> str:
        values = (f'"{value}"' if "," in value else value for value in self.values)
        return f"{self.column}{'!' * self.excludes}={','.join(values)}"


class RowChoices(Kind):
    placeholder, annotation = "COLUMN=A,B", "str | Sequence[str] | Mapping[str, Any]"
    repeats = True

    def parse(self, name: str, value: object) -> tuple[Condition, ...] | None:
        return tuple(sorted(set(self._conditions(name, value)))) or None

    def _conditions(self, name: str, value: object) -> list[Condition]:
        if isinstance(value, Condition):
            return [value]
        if isinstance(value, list | tuple):
            return [each for item in value for each in self._conditions(name, item)]
        if isinstance(value, Mapping):
            return [_condition(name, f"{key}=", _texts(values)) for key, values in value.items()]
        return [_condition(name, value)]


def _condition(name: str, text: object, values: list[str] | None = None) -> Condition:
    found = _CONDITION.fullmatch(text) if isinstance(text, str) else None
    if found is None or "\r" in found[3]:
        raise refusal(name, _EXPECTED, text)
    if values is None:
        values = next(csv.reader([found[3]], skipinitialspace=True)) or [""]
    return Condition(found[1], tuple(value.strip() for value in values), bool(found[2]))


def _texts(values: object) -> list[str]:
    is_list = isinstance(values, Iterable) and not isinstance(values, str)
    items = values if is_list else [values]
    return ["" if item is None else str(item) for item in items]  # type: ignore[attr-defined]
