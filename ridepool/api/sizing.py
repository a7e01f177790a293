"""`ridepool.size`: from a question to its answer, its stored rows and its report."""

import logging
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tqdm import tqdm

from ridepool.api.keywords import open_and_log_notes, with_keywords
from ridepool.base.errors import InputError, quoted
from ridepool.base.values import file_path, usable_cores
from ridepool.inputs.options import TownOptions
from ridepool.simulator.dispatchers import build_dispatcher, dispatcher_options
from ridepool.simulator.run import compile_kernels
from ridepool.sizing import wording
from ridepool.sizing.answer import Sizing, SizingOption
from ridepool.sizing.notes import notes_on
from ridepool.sizing.question import Question, SizingOptions, checked_question
from ridepool.sizing.search import size_for
from ridepool.sizing.survey import survey_options
from ridepool.sizing.targets import LABELS
from ridepool.sizing.trials import Checks, Trials
from ridepool.store.connection import finish_writing
from ridepool.store.database import Database
from ridepool.store.records import ScenarioRecord
from ridepool.store.sizings import save_sizing

if TYPE_CHECKING:
    from pandas import DataFrame


@with_keywords(SizingOptions.options, dispatcher_options, TownOptions.options)
def size(
    network: object,
    *,
    capacities: int | str | Iterable[int | str | None] | None,
    demand: "str | Path | DataFrame | None" = None,
    dispatcher: str = "no-delay",
    database: str | Path | None = None,
    report: str | Path | None = None,
    cores: int | None = None,
    progress: bool = False,
    **options: Any,
) -> Sizing:
    """For each capacity, find the smallest fleet that meets every target given.

    `network` and `demand` are as for `simulate`, and a trip list brings its own `rate`. A capacity
    of None is unlimited. Shares are written as 0.95 or "95%", and waits as numbers or as "5min".
    `database` keeps the answer, and the runs for later questions. `report` is an HTML file to
    write. Neither what is stored nor the number of `cores` changes the answer. The targets, and
    the options of the search, the `dispatcher` and a town's files, are:
    """
    scenario = open_and_log_notes(network, demand, options)
    asked = {name: options.pop(name, None) for name in SizingOptions.options()}
    rules = build_dispatcher(scenario, dispatcher, options)
    question = checked_question(scenario, capacities, rules, **asked)
    return answer_question(question, database, report, cores, progress)


def answer_question(
    question: Question,
    database: str | Path | None = None,
    report: str | Path | None = None,
    cores: int | None = None,
    progress: bool = False,
    name: str | None = None,
) -> Sizing:
    """Search, store and report. `name` is what a config calls the question."""
    cores = usable_cores(cores)
    report = None if report is None else file_path("report", report)
    if report is not None and report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"A report's name must end in .html, unlike {quoted(str(report))}.")
    if hint := question.dispatcher.hint(question.scenario):
        logging.getLogger("ridepool").warning("note: %s", hint)
    store = None if database is None else Database(file_path("database", database), write=True)
    compile_kernels([question.dispatcher.name])

    with tqdm(unit=" runs", leave=False, disable=None if progress else True) as bar:
        trials, checks = Trials(question, store, cores, bar), Checks(question, store, cores, bar)
        options = tuple(size_for(trials, checks, capacity) for capacity in question.capacities)
        notes = notes_on(checks, options)
        if store is not None:
            rows = [_row(question, option) for option in options]
            scenario = ScenarioRecord.of(question.scenario)
            save_sizing(store, question.digest, scenario, question.dispatcher, rows, name)
        surveys = [] if report is None else survey_options(trials, options)
    if store is not None:
        finish_writing(store.path)

    sizing = Sizing(
        summary=wording.summary(question, options),
        rate=question.rate,
        targets={target.measure: target.limit for target in question.targets},
        confidence=question.confidence,
        options=options,
        notes=notes,
        runs_simulated=trials.simulated,
        runs_reused=trials.reused,
        checks_simulated=checks.simulated,
    )
    if report is not None:
        from ridepool.figures.sizing.page import write_report  # matplotlib is slow to import

        write_report(report, question, sizing, surveys)
    return sizing


def _row(question: Question, option: SizingOption) -> dict[str, object]:
    return {
        "rate": question.rate,
        "confidence": question.confidence,
        "seed": question.seed,
        **{f"target_{measure}": question.limit_on(measure) for measure in LABELS},
        **{column: value for column, value in vars(option).items() if column != "nearby"},
        **{measure: getattr(option.outcome, measure, None) for measure in LABELS},
        "served_length_share": option.outcome and option.outcome.served_length_share,
    }
