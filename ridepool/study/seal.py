"""Knowing that results are up to date, which no file's date can tell.

A finished attempt is sealed with a digest of the config, the code and the database's content.
While that digest holds, the attempt is reused, and Snakemake finds its stamps in place. Any
change, even one deleted row, starts a new attempt, which simulates only what is missing.
"""

from contextlib import suppress

from ridepool.base.digests import digest_of
from ridepool.figures.manifest import is_complete
from ridepool.store.database import Database
from ridepool.store.schema import TABLES
from ridepool.store.sweeps import content_digest
from ridepool.study.code_digests import computing_code
from ridepool.study.config import Config
from ridepool.study.folder import DATABASE, FIGURES, Attempt, has_database, network_file


def _state(config: Config) -> str:
    content = content_digest(Database(DATABASE), *sorted(TABLES))
    return digest_of(config.digest, computing_code(), content)


def seal(attempt: Attempt, config: Config) -> None:
    attempt.file("sealed").write_text(f"{config.digest} {_state(config)}")


def is_drawn(attempt: Attempt) -> bool:
    return attempt.drawn.exists() and is_complete(FIGURES)


def sealed_attempt(config: Config) -> Attempt | None:
    if has_database() and all(network_file(key).exists() for key in config.sources):
        for attempt in Attempt.existing():
            with suppress(OSError, ValueError):
                asked, state = attempt.file("sealed").read_text().split()
                # Comparing the config first spares a pass over a large database.
                if asked == config.digest and state == _state(config):
                    return attempt
    return None
