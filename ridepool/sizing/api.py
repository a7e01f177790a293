"""`ridepool.size`: from a question to its answer, its stored rows and its report."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

from ridepool.errors import InputError
from ridepool.scenario import open_and_tell
from ridepool.simulator.detour.options import build_dispatcher
from ridepool.simulator.run import compile_kernels
from ridepool.simulator.setting import whole_number
from ridepool.sizing import wording
from ridepool.sizing.answer import Sizing, SizingOption
from ridepool.sizing.question import DEFAULT_CONFIDENCE, DEFAULT_MAX_FLEET, Question, pose
from ridepool.sizing.report.survey import survey_options
from ridepool.sizing.search import size_for
from ridepool.sizing.targets import LABELS
from ridepool.sizing.trials import open_trials
from ridepool.store.database import Database
from ridepool.store.records import ScenarioRecord
from ridepool.store.sizings import save_sizing
from ridepool.user_values import file_path

MAX_CORES = 1_024


def size(
    network: object,
    *,
    rate: float | None = None,
    capacities: int | str | Iterable[int | str | None] | None,
    demand: str | Path | None = None,
    efficiency: float | str | None = None,
    mean_wait: float | str | None = None,
    p95_wait: float | str | None = None,
    served_share: float | str | None = None,
    dispatcher: str = "no-delay",
    max_wait: float | str | None = None,
    arrival_factor: float | None = None,
    arrival_slack: float | str | None = None,
    stop_time: float | str | None = None,
    rebalance: bool | None = None,
    group_shares: Sequence[float] | None = None,
    confidence: float | str = DEFAULT_CONFIDENCE,
    seed: int = 0,
    requests: int | None = None,
    max_fleet: int = DEFAULT_MAX_FLEET,
    database: str | Path | None = None,
    report: str | Path | None = None,
    cores: int | None = None,
    progress: bool = False,
) -> Sizing:
    """For each capacity, find the smallest fleet that meets every target given.

    `network` and `demand` are as for `simulate`. `rate` is per hour on real
    streets and per time unit on model networks; a trip list brings its own. A capacity of None
    is unlimited. Shares are written as 0.95 or "95%", and waits as numbers or as "5min". With
    the detour dispatcher, `served_share` is 95% unless given. The options from `max_wait`
    to `group_shares` belong to that dispatcher, as in `simulate`.

    `database` keeps the answer, and the runs for later questions. `report` is an
    HTML file to write. Neither what is stored nor the number of `cores` changes the answer.
    """
    scenario = open_and_tell(network, demand)
    rules = build_dispatcher(
        scenario,
        dispatcher,
        max_wait=max_wait,
        arrival_factor=arrival_factor,
        arrival_slack=arrival_slack,
        stop_time=stop_time,
        rebalance=rebalance,
        group_shares=group_shares,
    )
    question = pose(
        scenario,
        rate=rate,
        capacities=capacities,
        efficiency=efficiency,
        mean_wait=mean_wait,
        p95_wait=p95_wait,
        served_share=served_share,
        dispatcher=rules,
        confidence=confidence,
        seed=seed,
        requests=requests,
        max_fleet=max_fleet,
    )
    return answer(question, database=database, report=report, cores=cores, progress=progress)


def answer(
    question: Question,
    *,
    database: str | Path | None = None,
    report: str | Path | None = None,
    name: str | None = None,
    cores: int | None = None,
    progress: bool = False,
) -> Sizing:
    """Search, store and report. `name` is what a config calls the question."""
    if cores is not None:
        cores = whole_number("number of cores", cores, 1, MAX_CORES)
    report = None if report is None else file_path("report", report)
    if report is not None and report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"The report's name must end in .html, and {str(report)!r} does not.")
    store = None if database is None else Database(file_path("database", database), write=True)
    compile_kernels([question.dispatcher])

    with open_trials(question, store, cores, progress) as trials:
        options = tuple(size_for(trials, capacity) for capacity in question.capacities)
        if store is not None:
            rows = [_row(question, option) for option in options]
            scenario = ScenarioRecord.of(question.scenario)
            save_sizing(store, question.digest, scenario, question.dispatcher, rows, name)
        surveys = [] if report is None else survey_options(trials, options)

    sizing = Sizing(
        summary=wording.summary(question, options),
        rate=question.rate,
        targets={target.measure: target.limit for target in question.targets},
        confidence=question.confidence,
        options=options,
        notes=wording.notes(question, options),
        runs_simulated=trials.simulated,
        runs_reused=trials.reused,
    )
    if report is not None:
        from ridepool.sizing.report.page import write_report  # matplotlib is slow to import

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
    }
