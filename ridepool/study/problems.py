"""A step's plain message on what went wrong, passed to the main process through a file."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ridepool.base.errors import InputError
from ridepool.study.folder import Attempt, file_problem


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise file_problem(error) from error


@contextmanager
def leaving_problem(attempt: Attempt) -> Iterator[None]:
    """For a job in another process, perhaps on another host."""
    try:
        with plain_errors():
            yield
    except InputError as error:
        with suppress(OSError):
            attempt.file("problem").write_text(str(error), encoding="utf-8")
        print(error, file=sys.stderr)
        raise SystemExit(2) from None


def left_problem(attempt: Attempt) -> str | None:
    with suppress(OSError):
        return attempt.file("problem").read_text(encoding="utf-8", errors="replace") or None
    return None
