"""The one exception that stands for a user's mistake, and the wording of messages."""

import reprlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from typing import Any, Literal

LONGEST_MESSAGE = 2_000  # a path, or a library's complaint, can be of any length

Spelling = Literal["flag", "keyword", "key"]  # on the command line, in Python, in a config
_SPELLING: ContextVar[Spelling] = ContextVar("spelling", default="keyword")
_SHORTER_FLAGS = {"fleet_size": "fleet", "capacities": "capacity"}
_BRIEF = reprlib.Repr()
_BRIEF.maxlevel, _BRIEF.maxstring, _BRIEF.maxother = 2, 80, 80


class InputError(ValueError):
    """Bad input. The message names the cause; commands print it and exit with status 2."""

    def __init__(self, message: str) -> None:
        half = LONGEST_MESSAGE // 2
        too_long = len(message) > LONGEST_MESSAGE
        super().__init__(f"{message[: half - 3]}...{message[-half:]}" if too_long else message)


class NotWritten(InputError):
    """A file that presents an answer. The answer itself is not lost."""

    answer: Any


@contextmanager
def kept_if_unwritten(answer: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        failure = NotWritten(str(error))
        failure.answer = answer
        raise failure from error.__cause__


def quoted(value: object) -> str:
    """A user's value for a message, without the middle of a long one."""
    return _BRIEF.repr(value)


def did_you_mean(word: object, known: Iterable[str]) -> str:
    """A sentence to append to an error: the nearest known word, or else all of them."""
    options = list(known)
    nearest = get_close_matches(str(word).lower(), options, n=1, cutoff=0.7)
    return f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from {', '.join(options)}."


def flag_of(keyword: str) -> str:
    return "--" + _SHORTER_FLAGS.get(keyword, keyword).replace("_", "-")


def named(keyword: str, value: object = None) -> str:
    """An option as its user types it: `--stops 9`, `stops=9` or `stops: 9`."""
    if _SPELLING.get() == "flag":
        word = repr(value) if " " in str(value) else value
        return flag_of(keyword) if value is None else f"{flag_of(keyword)} {word}"
    joint = "=" if _SPELLING.get() == "keyword" else ": "
    return f"`{keyword}`" if value is None else f"`{keyword}{joint}{quoted(value)}`"


@contextmanager
def options_named_by(spelling: Spelling) -> Iterator[None]:
    token = _SPELLING.set(spelling)
    try:
        yield
    finally:
        _SPELLING.reset(token)


@contextmanager
def plain_interrupts() -> Iterator[None]:
    """A Ctrl-C that arrives inside compiled code can surface wrapped in a SystemError."""
    try:
        yield
    except SystemError as error:
        cause: BaseException | None = error
        while cause is not None and not isinstance(cause, KeyboardInterrupt):
            cause = cause.__cause__ or cause.__context__
        raise cause or error from None


def counted(count: int, noun: str) -> str:
    ending = "" if count == 1 else "es" if noun.endswith("ch") else "s"
    return f"{count:,} {noun}{ending}"


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if words[1:] else words[0]
