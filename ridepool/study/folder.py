"""Where a study keeps its files."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ridepool.base.errors import InputError
from ridepool.store import DEFAULT_PATH

DEFAULT_CONFIG = Path("config.yaml")

DATABASE = DEFAULT_PATH
RESULTS = DATABASE.parent
FIGURES, CSV_TABLES, LOGS, WORK = (RESULTS / name for name in ("figures", "tables", "logs", "work"))
NETWORKS, BATCHES, QUESTIONS = WORK / "networks", WORK / "batches", WORK / "questions"
REPORT, FINISHED = FIGURES / "report.html", WORK / "finished"
MADE, GAPS = WORK / "made", WORK / "gaps"  # a user's rules are done; the plan has left out runs
PLAN, SEARCHES, PROBLEM = WORK / "plan.json", WORK / "searches.json", WORK / "problem.json"

MIN_FREE_BYTES = 2_000_000


def has_database() -> bool:
    """A kill while it is being created leaves a file without tables."""
    from ridepool.store.connection import has_tables  # slow to import, and few jobs ask

    return has_tables(DATABASE)


def sizing_report(name: str) -> Path:
    return RESULTS / "sizings" / f"{name}.html"


def design_file(name: str) -> Path:
    """What the study's page shows of a sizing."""
    return WORK / "designs" / f"{name}.json"


def network_file(key: str) -> Path:
    return NETWORKS / f"{key}.npz"


def check_writable() -> None:
    """Refuse a read-only folder or a full disk before anything is started."""
    for folder in (Path.cwd(), RESULTS, WORK, LOGS, FIGURES):
        if os.path.lexists(folder) and not folder.is_dir():
            raise InputError(f"{folder} must be a folder. Move that file out of the way.")
        if folder.is_dir() and not os.access(folder, os.W_OK):
            raise file_problem(OSError(errno.EACCES, "", str(folder)))
        if folder.is_dir() and shutil.disk_usage(folder).free < MIN_FREE_BYTES:
            raise file_problem(OSError(errno.ENOSPC, ""))


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise file_problem(error) from error


def file_problem(error: OSError) -> InputError:
    place = error.filename or RESULTS
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return InputError("The disk is full. Free some space and run again; stored runs are kept.")
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return InputError(f"Cannot write to {place}: it is read-only for this user.")
    return InputError(f"Cannot use {place}: {error.strerror}.")
