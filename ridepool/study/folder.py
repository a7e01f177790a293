"""Where a study keeps its files."""

import errno
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

from ridepool.base.errors import InputError
from ridepool.store import DEFAULT_PATH
from ridepool.study.code_digests import drawing_code

DEFAULT_CONFIG = Path("config.yaml")
CONFIG_VARIABLE = "RIDEPOOL_CONFIG"  # how `ridepool run --config` tells the Snakefile

DATABASE = DEFAULT_PATH
RESULTS = DATABASE.parent
FIGURES = RESULTS / "figures"
REPORT = FIGURES / "report.html"
LOGS = RESULTS / "logs"
BATCH_LOGS = LOGS / "batches"
WORK = RESULTS / "work"
NETWORKS = WORK / "networks"
ATTEMPTS = WORK / "attempts"
LOCK = WORK / "lock"

MIN_FREE_BYTES = 2_000_000


def has_database() -> bool:
    """A kill at the very start can leave an empty file."""
    return DATABASE.exists() and DATABASE.stat().st_size > 0


def sizing_report(name: str) -> Path:
    return RESULTS / "sizings" / f"{name}.html"


def network_file(key: str) -> Path:
    return NETWORKS / f"{key}.npz"


@dataclass(frozen=True)
class Attempt:
    """One pass through the workflow.

    Each pass has a folder of its own, so what a killed one left behind is never taken for
    finished work, and its surviving jobs can overwrite nothing.
    """

    name: str

    @classmethod
    def existing(cls) -> list["Attempt"]:
        return [cls(folder.name) for folder in sorted(ATTEMPTS.glob("*"))]

    @property
    def folder(self) -> Path:
        return ATTEMPTS / self.name

    def file(self, name: str) -> Path:
        return self.folder / name

    def batch_file(self, batch: int | str, suffix: str) -> Path:
        return self.folder / "batches" / f"{batch}.{suffix}"

    def batch_files(self, suffix: str) -> list[Path]:
        return sorted((self.folder / "batches").glob(f"*.{suffix}"))

    @property
    def running(self) -> Path:
        """Jobs stop when this file goes."""
        return self.file("running")

    @property
    def drawn(self) -> Path:
        return self.file(f"drawn-{drawing_code()}")


def check_writable() -> None:
    """Refuse a read-only folder or a full disk before anything is started."""
    for folder in (Path.cwd(), RESULTS, WORK, LOGS, FIGURES):
        if os.path.lexists(folder) and not folder.is_dir():
            raise InputError(f"{folder} must be a folder. Move that file out of the way.")
        if folder.is_dir() and not os.access(folder, os.W_OK):
            raise file_problem(OSError(errno.EACCES, "", str(folder)))
    if disk_is_full():
        raise file_problem(OSError(errno.ENOSPC, ""))


def disk_is_full() -> bool:
    folders = [folder for folder in (Path.cwd(), RESULTS) if folder.is_dir()]
    return any(shutil.disk_usage(folder).free < MIN_FREE_BYTES for folder in folders)


def file_problem(error: OSError) -> InputError:
    place = error.filename or RESULTS
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return InputError("The disk is full. Free some space and run again; stored runs are kept.")
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return InputError(f"Cannot write to {place}: it is read-only for this user.")
    return InputError(f"Cannot use {place}: {error.strerror}.")
