"""How far a study has come. Changes nothing, so it is safe while the study runs."""

from dataclasses import dataclass
from pathlib import Path

from ridepool.base.errors import counted
from ridepool.figures.names import FIGURE_FILES
from ridepool.store.database import Database
from ridepool.study.batches import balance, batch_sizes
from ridepool.study.config import Config
from ridepool.study.console import roughly, runs_and_searches
from ridepool.study.estimate import estimate, in_words, plus_sizings
from ridepool.study.folder import (
    DATABASE,
    FIGURES,
    FINISHED,
    QUESTIONS,
    REPORT,
    has_database,
    plain_errors,
    sizing_report,
)
from ridepool.study.ingest import read_runs, waiting_files
from ridepool.study.missing import find_needs
from ridepool.study.products import finished_state
from ridepool.study.study import open_study
from ridepool.study.targets import wanted_figures


@dataclass(frozen=True)
class StudyStatus:
    sweeps: dict[str, dict[str, int]]  # by name: `runs`, `finished` and `missing`
    stored_runs: int  # in the database, of any config
    waiting_runs: int  # finished, in batch files
    missing_runs: int
    searches: int
    missing_searches: int
    cpu_seconds: float  # expected, for what is missing
    cores: int
    seconds: float  # expected for `ridepool run` as a whole, but for its sizings
    up_to_date: bool  # the analyses and figures too
    sizings: int

    def __str__(self) -> str:
        rows = [["sweep", "runs", "finished", "missing"]] if self.sweeps else []
        rows += [[name, *map("{:,}".format, row.values())] for name, row in self.sweeps.items()]
        if self.searches:
            counts = (self.searches, self.searches - self.missing_searches, self.missing_searches)
            rows.append(["(fleet searches)", *map("{:,}".format, counts)])
        width = max((len(row[0]) for row in rows), default=0)
        table = [f"{name:<{width}}" + "".join(f"{n:>10}" for n in row) for name, *row in rows]
        waiting = f", and {self.waiting_runs:,} more wait in batch files" * bool(self.waiting_runs)
        stored = f"{DATABASE} holds {counted(self.stored_runs, 'run')}{waiting}."
        return "\n".join([*table, "", stored, self._outlook()]).lstrip("\n")

    def _outlook(self) -> str:
        if self.up_to_date:
            return "Everything is up to date."
        if not (self.missing_runs or self.missing_searches):
            time = f"about {roughly(self.seconds)} or less{plus_sizings(self.sizings)}"
            return f"No sweep lacks a run. `ridepool run` brings the rest up to date in {time}."
        missing = runs_and_searches(self.missing_runs, self.missing_searches)
        return f"Missing: {missing}, {in_words(self.seconds, self.cores, self.sizings)}."


def _is_finished(config: Config) -> bool:
    files = [FIGURES / f"{name}.{kind}" for name in wanted_figures(config) for kind in FIGURE_FILES]
    files += [FINISHED, REPORT, *map(sizing_report, config.sizings)]
    return all(map(Path.exists, files)) and FINISHED.read_text() == finished_state(config)


def study_status(config: Config, cores: int) -> StudyStatus:
    study = open_study(config)
    with plain_errors():
        # Batch files first: a run that moves to the database meanwhile is then seen either way.
        waiting = frozenset(run.key for path in waiting_files() for run in read_runs(path)[0])
        database = Database(DATABASE) if has_database() else None
        needs = find_needs(study, database, waiting)
    up_to_date = not needs.tasks and _is_finished(config)
    batches = balance(needs.tasks, batch_sizes(needs.seconds, cores))
    expected = estimate(study, needs, batches, cores)
    return StudyStatus(
        sweeps={
            name: {
                "runs": needs.wanted[name],
                "finished": needs.wanted[name] - needs.missing[name],
                "missing": needs.missing[name],
            }
            for name in config.sweeps
        },
        stored_runs=database.rows("SELECT count(*) FROM runs")[0][0] if database else 0,
        waiting_runs=len(waiting),
        missing_runs=needs.runs,
        searches=len(study.searches),
        missing_searches=needs.searches,
        cpu_seconds=expected.cpu_seconds,
        cores=cores,
        seconds=0.0 if up_to_date else expected.seconds,
        up_to_date=up_to_date,
        sizings=len(config.sizings),
    )


def closing_words() -> str:
    """What to extend, and where the results are."""
    advice = "SELECT description FROM findings WHERE name LIKE 'advice%' ORDER BY name"
    notes = Database(DATABASE).rows(advice) if has_database() else []
    sizings = sorted(sizing_report(path.stem) for path in QUESTIONS.glob("*.json"))
    pages = ", ".join(str(page) for page in (REPORT, *sizings) if page.exists())
    done = f"Done. The results are in {DATABASE}{f'; open {pages}' if pages else ''}."
    return "".join(f"Note: {sentence}\n" for (sentence,) in notes) + done
