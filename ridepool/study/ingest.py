"""Moving finished runs from batch files into the database."""

from pathlib import Path

from ridepool.base.errors import counted
from ridepool.store.database import Database
from ridepool.store.records import RunRecord
from ridepool.store.runs import add_runs
from ridepool.study.console import say
from ridepool.study.folder import BATCHES, DATABASE, WORK

FIRST_RELEASES_BATCHES = WORK / "attempts"


def waiting_files() -> list[Path]:
    """The batch files of finished and of killed jobs."""
    return sorted([*BATCHES.glob("*.jsonl*"), *FIRST_RELEASES_BATCHES.glob("*/batches/*.jsonl")])


def read_runs(path: Path) -> tuple[list[RunRecord], int]:
    """The whole runs in a batch file, and the number of damaged lines."""
    try:
        lines = path.read_bytes().splitlines()
    except FileNotFoundError:  # stored a moment ago, or all of its runs failed
        return [], 0
    records = []
    for line in lines:
        try:
            records.append(RunRecord.from_json(line))
        except ValueError:
            continue
    return records, len(lines) - len(records)


def insert(path: Path | str) -> int:
    """Store a batch file's runs, and only then delete it. Returns how many were new."""
    records, damaged = read_runs(Path(path))
    added = add_runs(Database(DATABASE, write=True), records) if records else 0
    if damaged:
        say(
            f"{path} is cut off or damaged. Kept {counted(len(records), 'whole run')}; "
            "the rest will be simulated again."
        )
    Path(path).unlink(missing_ok=True)
    return added
