"""Recognising columns by the words of their names, and checking them against their values."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from ridepool.inputs.option_kinds import NO_COLUMN
from ridepool.inputs.tables.contents import Content, Fit
from ridepool.inputs.units import Quantity

_CUT_AT = (8, 10, 13)  # letters that SPSS, shapefiles and dBASE 5 leave of a name
_CHOSEN, _BY_NAME, _CUT_SHORT, _BY_WORDS, _BY_VALUES = range(5)


class Column(NamedTuple):
    """How to recognise the column that plays a role. Words are separated by spaces."""

    names: str  # the most telling first
    quantity: Quantity | None = None  # if a unit may follow the name, as in `Length (km)`
    content: Content = Content.TEXT
    # For other names: `start pickup + lat` asks for a word from each side. Words that are neither
    # there nor in `filler` are allowed only if the values are telling, which `!` always asks for.
    phrases: tuple[str, ...] = ()
    filler: str = ""
    never: str = ""
    called: str = ""  # by users, if not by the role's key
    shared: bool = False  # whether its column may play another role too
    is_key: bool = False  # whether nearly every row has a text of its own


class Match(NamedTuple):
    position: int
    unit: str | None
    way: int = _BY_NAME
    rivals: tuple[int, ...] = ()  # other columns that would do as well

    @property
    def is_chosen(self) -> bool:
        return self.way == _CHOSEN

    @property
    def is_loose(self) -> bool:
        return self.way >= _BY_WORDS

    @property
    def is_guess(self) -> bool:
        return self.way == _BY_VALUES


class _Claim(NamedTuple):
    doubt: tuple[int, ...]  # the lowest wins
    position: int
    unit: str | None
    way: int


Columns = Mapping[str, Column]  # by the role that each plays; earlier roles choose first
Sample = Callable[[int], Sequence[str]]  # the first values of the column at a position


def bare(name: str) -> str:
    """A name without case and punctuation: `From Node` and `from_node` are both `fromnode`."""
    return "".join(words_of(name))


@lru_cache(maxsize=4096)
def words_of(name: str) -> tuple[str, ...]:
    humps = r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})"
    spaced = re.sub(humps, " ", unicodedata.normalize("NFKC", name[:100]))
    return tuple(re.findall(r"[^\W_]+", spaced.lower()))


def role_names(role: str, column: Column) -> list[str]:
    """What a role may be called in `--column`. Messages use the first."""
    return column.called.split() or [role]


def match_columns(
    header: Sequence[str],
    columns: Columns,
    sample: Sample = lambda _: (),
    choices: Mapping[str, str] | None = None,
) -> dict[str, Match]:
    """For each role that the header fills, where its column is and the unit that it names."""
    found, barred = _chosen(header, columns, choices or {})
    named = [(at, name) for at, name in enumerate(header) if _could_be_name(name[:100])]
    vocabulary = _vocabulary(tuple(columns.values()))
    fit = cache(lambda content, position: content.fit(sample(position)))
    claims = {
        role: sorted(_claims(column, named, vocabulary, fit, sample))
        for role, column in columns.items()
        if role not in found and role not in barred
    }
    # A well-known name holds its column against other roles, unless the values suit those better.
    held = {
        each[0].position: each[0].doubt[0]
        for role, each in claims.items()
        if each and each[0].way == _BY_NAME and not columns[role].shared
    }
    taken = {match.position for match in found.values()}
    for role, each in claims.items():
        if not columns[role].shared:
            each = [claim for claim in each if claim.position not in taken]
            each = [c for c in each if c.way == _BY_NAME or c.doubt[0] < held.get(c.position, 0)]
        if each:
            best = each[0]
            rivals = {
                c.position for c in each if c.doubt[0] == best.doubt[0] and header[c.position][1:]
            }
            rivals.discard(best.position)
            found[role] = Match(best.position, best.unit, best.way, tuple(sorted(rivals)))
            taken |= set() if columns[role].shared else {best.position}
    return found


def _could_be_name(text: str) -> bool:
    """Any early row is tried as the header, and this rules out most of their cells quickly."""
    return any(map(str.isalpha, text)) and not re.search(r"\d:\d\d", text)


def position_of(name: str, header: Sequence[str]) -> int | None:
    """Where the column is that a user names, as it is written or else by its words."""
    for key in (str.strip, bare):
        keys = [*map(key, header)]
        if key(name) and key(name) in keys:
            return keys.index(key(name))
    return None


def _chosen(
    header: Sequence[str], columns: Columns, choices: Mapping[str, str]
) -> tuple[dict[str, Match], set[str]]:
    found, barred = {}, set()
    for role, column in columns.items():
        for name in (choices[key] for key in role_names(role, column) if key in choices):
            if (position := position_of(name, header)) is not None:
                unit = _readings(words_of(header[position]), column.quantity)[-1][1]
                found[role] = Match(position, unit, _CHOSEN)
            elif name.lower() in NO_COLUMN:
                barred.add(role)
    return found, barred


def _claims(
    column: Column,
    header: list[tuple[int, str]],
    vocabulary: frozenset[str],
    fit_of: Callable[[Content, int], Fit],
    sample: Sample,
) -> Iterator[_Claim]:
    for position, name in header:
        for way, rank, strange, unit in _resemblances(column, name, vocabulary):
            fit = fit_of(column.content, position)
            if way == _BY_VALUES and fit and not all(sample(position)):
                continue  # a guess must not cost the rows that have no value
            # A well-known name keeps its role over bad values, so that the error names the cell.
            is_known = way == _BY_NAME and column.content is not Content.ID
            if is_known or fit >= (Fit.TELLING if strange else Fit.POSSIBLE):
                yield _Claim((-fit, way, rank, strange), position, unit, way)


@lru_cache(maxsize=4096)
def _resemblances(
    column: Column, name: str, vocabulary: frozenset[str]
) -> list[tuple[int, int, int, str | None]]:
    """Each way in which a name suits a role, with its rank, its strange words and its unit."""
    names = _ranked(column.names)
    readings = _readings(words_of(name), column.quantity)
    spelled = [("".join(words), unit) for words, unit in readings]
    if exact := [(_BY_NAME, names[key], 0, unit) for key, unit in spelled if key in names]:
        return exact
    found: list[tuple[int, int, int, str | None]] = []
    is_cut = len(name) in _CUT_AT and bare(name) not in vocabulary
    if is_cut and len(bare(name)) > 5:
        begun = [rank for key, rank in names.items() if key.startswith(bare(name))]
        found += [(_CUT_SHORT, rank, 0, None) for rank in begun[:1]]
    whole, unit = readings[-1]
    words = [part for word in whole for part in _unglued(word, vocabulary)]
    if not _set(column.never).isdisjoint(words):
        return found
    for rank, phrase in enumerate(column.phrases):
        groups = [_set(group) for group in phrase.rstrip("!").split("+") if group]
        if all(not group.isdisjoint(words) for group in groups):
            strange = set(words).difference(_set(column.filler), *groups)
            found.append(
                (
                    _BY_WORDS if groups else _BY_VALUES,
                    rank,
                    len(strange) + phrase.endswith("!"),
                    unit,
                )
            )
    return found


@cache
def _ranked(names: str) -> dict[str, int]:
    keys = dict.fromkeys(name.replace("_", "") for name in names.split())
    return {key: rank for rank, key in enumerate(keys)}


@cache
def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


@cache
def _vocabulary(columns: tuple[Column, ...]) -> frozenset[str]:
    texts = (text for each in columns for text in (*each.phrases, each.filler, each.never))
    return _set(" ".join(texts)) - {"+", "!"}


@lru_cache(maxsize=4096)
def _unglued(word: str, vocabulary: frozenset[str]) -> tuple[str, ...]:
    """`startstationid` as three words. A word that is not made of known ones stays whole."""
    splits: dict[int, tuple[str, ...]] = {0: ()}
    for end in range(2, len(word) + 1):
        for start in list(splits):
            if end - start > 1 and word[start:end] in vocabulary:
                splits[end] = (*splits[start], word[start:end])
                break
    return splits.get(len(word), (word,))


def _readings(
    words: tuple[str, ...], quantity: Quantity | None
) -> list[tuple[tuple[str, ...], str | None]]:
    """The ways to split a header into a name and a unit, with the longest unit last."""
    if quantity is None:
        return [(words, None)]
    readings = [(words, quantity.find("".join(words)))]  # `km` names its own unit
    for split in range(len(words) - 1, 0, -1):
        if unit := quantity.find("".join(words[split:]).removeprefix("in")):
            readings.append((words[:split], unit))
    return readings
