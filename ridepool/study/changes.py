"""Files whose dates tell Snakemake what has changed in the config or in the database.

The database is no rule's output, because Snakemake deletes the outputs of a job that fails. So
each step notes the content that it leaves, and any other content counts as a change.
"""

import secrets
from pathlib import Path

from filelock import FileLock

from ridepool.base.whole_files import write_whole
from ridepool.store.database import Database
from ridepool.store.schema import DERIVED_TABLES, TABLES
from ridepool.store.sweeps import content_digest
from ridepool.study.config import Config
from ridepool.study.folder import DATABASE, GAPS, WORK, has_database

_WATCHED = {"analyses": list(DERIVED_TABLES), "database": sorted(TABLES)}


def changed(part: str) -> Path:
    """A file that is rewritten whenever this part changes."""
    return WORK / "changes" / part


def noted(part: str) -> str | None:
    return changed(part).read_text("utf-8", "replace") if changed(part).exists() else None


def note_changes(config: Config) -> None:
    found = {part: text for part, text in config.digests.items() if text != noted(part)}
    for part, content in contents().items():
        has_gaps = part == "database" and GAPS.exists()  # so the next target needs its own plan
        if content != noted(f"{part}.seen") or not changed(part).exists() or has_gaps:
            found |= {part: secrets.token_hex(8), f"{part}.seen": content}
    for part, text in found.items():
        write_whole(changed(part), text)


def note_content() -> None:
    with FileLock(changed("lock")):  # a sizing's job may finish at the same moment
        for part, content in contents().items():
            write_whole(changed(f"{part}.seen"), content)


def contents() -> dict[str, str]:
    if not has_database():
        return dict.fromkeys(_WATCHED, "none")
    return {part: content_digest(Database(DATABASE), *names) for part, names in _WATCHED.items()}
