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
from ridepool.study.folder import DATABASE, WORK, has_database

CHANGES = WORK / "changes"
# Whatever the analyses and the figures read, and everything.
_WATCHED = {"study": ["sweep_results", "time_series", *DERIVED_TABLES], "database": sorted(TABLES)}


def changed(part: str) -> Path:
    """A file that is rewritten whenever this part changes."""
    return CHANGES / part


def config_changes(config: Config) -> dict[str, str]:
    return {part: text for part, text in config.digests.items() if text != _text(part)}


def changes(config: Config) -> dict[str, str]:
    """The files to rewrite, with their content."""
    found = config_changes(config)
    for part, content in _contents().items():
        if content != _text(f"{part}.seen") or not changed(part).exists():
            found |= {part: secrets.token_hex(8), f"{part}.seen": content}
    return found


def note_changes(config: Config) -> None:
    for part, text in changes(config).items():
        write_whole(changed(part), text)


def note_content() -> None:
    with FileLock(CHANGES / "lock"):  # a sizing's job may finish at the same moment
        for part, content in _contents().items():
            write_whole(changed(f"{part}.seen"), content)


def _contents() -> dict[str, str]:
    if not has_database():
        return dict.fromkeys(_WATCHED, "none")
    database = Database(DATABASE)
    return {part: content_digest(database, *names) for part, names in _WATCHED.items()}


def _text(part: str) -> str | None:
    return changed(part).read_text("utf-8", "replace") if changed(part).exists() else None
