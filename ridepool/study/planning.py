"""Planning: store what earlier jobs left, find what is missing, and write the batches."""

import json
import shutil
from itertools import chain

from ridepool.base.errors import InputError, counted
from ridepool.base.whole_files import write_whole
from ridepool.store.database import Database
from ridepool.store.runs import on_earlier_readings
from ridepool.store.sweeps import set_sweeps
from ridepool.study.batches import balance, batch_sizes, read_plan, seconds_of, write_batch
from ridepool.study.changes import changed, note_content
from ridepool.study.console import say
from ridepool.study.estimate import announce
from ridepool.study.failures import refuse_failures
from ridepool.study.folder import BATCHES, DATABASE, GAPS, LOGS, PLAN, SEARCHES
from ridepool.study.ingest import FIRST_RELEASES_BATCHES, insert, waiting_files
from ridepool.study.missing import find_needs
from ridepool.study.products import remove_outdated, write_digests
from ridepool.study.study import Study
from ridepool.study.targets import Scope

BASE_MEGABYTES = 1_000  # a worker on the paper's networks needs under 400


def plan(study: Study, workers: int, cluster: bool, scope: Scope | None = None) -> None:
    database = Database(DATABASE, write=True)
    changed("database.seen").unlink(missing_ok=True)  # plan again, unless `check_runs` succeeds
    if recovered := sum(map(insert, waiting_files())):
        say(f"Stored {counted(recovered, 'run')} that an interrupted study had finished.")
    for folder in (BATCHES, LOGS / "batches", FIRST_RELEASES_BATCHES):
        shutil.rmtree(folder, ignore_errors=True)
    for warning in [*study.warnings, *on_earlier_readings(database, study.records.values())]:
        say(warning)
    remove_outdated(study.config)
    set_sweeps(database, chain(*study.settings.values()), study.config.title)

    needs = find_needs(study, database, scope=scope)
    GAPS.unlink(missing_ok=True)
    if needs.has_gaps:
        GAPS.touch()
        say("Only the runs for these targets are planned, and not the whole study.")
    batches = balance(needs.tasks, batch_sizes(needs.seconds, workers, cluster))
    for number, batch in enumerate(batches or [[]]):  # a new study's graph expects one
        write_batch(BATCHES / f"{number}.tasks", batch)
    # A worker can meet every network, each with its table of travel times.
    cells = sum(record.stops * record.nodes for record in study.records.values())
    [(stored,)] = database.rows("SELECT count(*) FROM runs")
    seconds, megabytes = list(map(seconds_of, batches)), BASE_MEGABYTES + cells // 250_000
    planned = {"seconds": seconds, "megabytes": megabytes, "stored": stored}
    write_whole(PLAN, json.dumps(planned | {"estimate": announce(study, needs, batches, workers)}))


def check_runs(study: Study, scope: Scope | None = None) -> None:
    """No analysis without all its runs. Also answers the searches from their stored runs."""
    for path in BATCHES.glob("*.progress"):
        path.unlink()
    refuse_failures()
    database = Database(DATABASE)
    needs = find_needs(study, database, scope=scope)
    if needs.tasks:
        raise InputError("Some runs were lost on their way to the database. Run again.")
    write_whole(SEARCHES, json.dumps(needs.answers))
    [(stored,)] = database.rows("SELECT count(*) FROM runs")
    say(f"Simulated {counted(stored - read_plan()['stored'], 'run')}.")
    write_digests(study)
    note_content()
