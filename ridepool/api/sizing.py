"""`ridepool.size`: from a question to its answer, its stored rows and its report."""

import json
import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tqdm import tqdm

from ridepool.api.keywords import log_notes, open_with_keywords, with_keywords
from ridepool.api.sizing_report import write_sizing_report
from ridepool.base.clock import clock_text
from ridepool.base.errors import kept_if_unwritten
from ridepool.base.spreadsheets import csv_text
from ridepool.base.values import file_path, page_path, usable_cores
from ridepool.base.whole_files import write_whole
from ridepool.inputs.options import TownOptions
from ridepool.inputs.vehicles import read_vehicles
from ridepool.simulator.dispatchers.registry import build_dispatcher, dispatcher_options
from ridepool.simulator.run import compile_kernels
from ridepool.sizing.answer import WHEELCHAIR_SERVICE, Answer, RosterRow, Sizing
from ridepool.sizing.asking import checked_question
from ridepool.sizing.costs import with_figures
from ridepool.sizing.notes import notes_on
from ridepool.sizing.question import Question, SizingOptions
from ridepool.sizing.search import size_for
from ridepool.sizing.summing_up import summed_up
from ridepool.sizing.survey import with_curve
from ridepool.sizing.targets import LABELS
from ridepool.sizing.trials import Checks, Trials
from ridepool.store.connection import finish_writing
from ridepool.store.database import Database
from ridepool.store.records import ScenarioRecord
from ridepool.store.runs import on_earlier_readings
from ridepool.store.sizings import save_sizing

if TYPE_CHECKING:
    from pandas import DataFrame


@with_keywords(SizingOptions.options, dispatcher_options, TownOptions.options)
def size(
    network: object,
    *,
    capacities: int | str | Iterable[int | str | None] | None = (),
    vehicles: "str | Path | DataFrame | Sequence[Any] | None" = None,
    demand: "str | Path | DataFrame | Sequence[Any] | None" = None,
    dispatcher: str | Callable[..., Any] = "no-delay",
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
    write. With a `period`, each option has a `schedule`, which is also written beside the report.
    With lookahead and shifts, it has a `roster` too, and that is written instead. Its fleet has the
    mix of any table of `vehicles`, whose seats then replace the `capacities`. Neither what is
    stored nor the number of `cores` changes the answer. The targets, and the options of the search,
    the `dispatcher` and a town's files, are:
    """
    table = None if vehicles is None else read_vehicles(vehicles, "vehicles", options)
    scenario = open_with_keywords(network, demand, options)
    asked = {name: options.pop(name, None) for name in SizingOptions.options()}
    rules = build_dispatcher(scenario, dispatcher, options)
    question = checked_question(scenario, capacities, rules, table, **asked)
    log_notes([question.scenario], network)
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
    report = None if report is None else page_path("report", report)
    store = None if database is None else Database(file_path("database", database), write=True)
    scenario = ScenarioRecord.of(question.scenario)
    earlier = on_earlier_readings(store, [scenario]) if store else []
    for note in filter(None, [question.dispatcher.hint(question.scenario), *earlier]):
        logging.getLogger("ridepool").warning("note: %s", note)
    compile_kernels([question.dispatcher.name])

    with tqdm(unit=" runs", leave=False, disable=None if progress else True) as bar:
        trials, checks = Trials(question, store, cores, bar), Checks(question, store, cores, bar)
        answers = [
            with_figures(question, size_for(trials, checks, each), checks)
            for each in question.capacities
        ]
        sizing, surveys = summed_up(question, answers, notes_on(checks, answers), bool(report))
        if store is not None:
            rows = [_row(question, option) for option in sizing.options]
            save_sizing(store, question.digest, scenario, question.dispatcher, rows, name)
        if report and not (question.scenario.day or question.given):
            surveys = [with_curve(trials, each) for each in surveys]
    if store is not None:
        finish_writing(store.path)

    sizing = replace(sizing, runs_simulated=trials.simulated, runs_reused=trials.reused)
    sizing = replace(sizing, checks_simulated=checks.simulated)
    if report is not None:
        with kept_if_unwritten(sizing):
            write_sizing_report(report, question, sizing, surveys, name)
            write_schedules(report, sizing)
    return sizing


def write_schedules(report: Path, sizing: Sizing) -> dict[int | None, Path]:
    """Each option's roster or schedule as a CSV file beside the report, by capacity."""
    files = {}
    for option in sizing.options:
        if option.schedule and option.status != "given":
            name = f"{report.stem}-{option.capacity or 'unlimited'}-seats.csv"
            files[option.capacity] = report.with_name(name)
            write_whole(files[option.capacity], _as_table(option))
    return files


def _as_table(option: Answer) -> str:
    if not option.roster:
        rows = [(clock_text(start), vehicles) for start, vehicles in option.schedule or ()]
        return csv_text(["time", "vehicles"], rows)
    columns = zip(RosterRow._fields, zip(*option.roster, strict=True), strict=True)
    filled = {name: cells for name, cells in columns if set(cells) != {None}}
    return csv_text(list(filled), zip(*filled.values(), strict=True))


def _row(question: Question, option: Answer) -> dict[str, object]:
    return {
        "rate": question.rate,
        "confidence": question.confidence,
        "seed": question.seed,
        **{f"target_{measure}": question.limit_on(measure) for measure in LABELS},
        **{
            column: json.dumps(value) if isinstance(value, list) else value
            for column, value in option.to_dict().items()
            if column not in ("nearby", "places")
        },
        **{
            measure: getattr(option.outcome, measure, None)
            for measure in (*LABELS, *WHEELCHAIR_SERVICE)
        },
        "served_length_share": option.outcome and option.outcome.served_length_share,
    }
