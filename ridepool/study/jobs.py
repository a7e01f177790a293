"""The workflow's long steps, each a process: `python -m ridepool.study.jobs STEP ATTEMPT [NAME]`.

They read what the plan wrote into the attempt's folder, never the config, which the user may
be editing by now. Each imports only the libraries that it needs.
"""

import json
import os
import shlex
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

import psutil

from ridepool.study.folder import DATABASE, FIGURES, Attempt, network_file, sizing_report
from ridepool.study.problems import leaving_problem

SUPERVISOR = "RIDEPOOL_SUPERVISOR"  # the main process's id, for jobs on its host
WATCH_SECONDS = 0.2


def job_command(step: str, *arguments: str) -> str:
    """A rule's shell command. `-P` keeps a user's own modules in the folder from shadowing ours."""
    python = shlex.quote(sys.executable).replace("{", "{{").replace("}", "}}")
    return f"{python} -P -m ridepool.study.jobs {step} {' '.join(arguments)} > {{log:q}} 2>&1"


def read_plan(attempt: Attempt) -> dict[str, Any]:
    return json.loads(attempt.file("plan.json").read_bytes())


def compile_kernels(attempt: Attempt) -> None:
    from ridepool.simulator import run

    run.compile_kernels(read_plan(attempt)["kernels"])


def simulate_batch(attempt: Attempt, batch: str) -> None:
    from ridepool.study import worker

    worker.simulate_batch(attempt, batch)


def analyse_results(attempt: Attempt) -> None:
    from ridepool.analysis.fleet_search import FleetQuestion, SearchResult
    from ridepool.analysis.study import analyse
    from ridepool.model.scenario_file import load_scenario
    from ridepool.store.database import Database
    from ridepool.store.derived import replace_derived
    from ridepool.store.sweeps import analysis_input

    sources = read_plan(attempt)["sources"]
    scenarios = {label: load_scenario(network_file(key)) for label, key in sources.items()}
    answers = json.loads(attempt.file("answers.json").read_bytes())
    searched = {FleetQuestion(*asked): SearchResult(*found) for asked, found in answers}
    database = Database(DATABASE, write=True)
    replace_derived(database, analyse(analysis_input(database), scenarios, searched))


def size_fleet(attempt: Attempt, name: str, cores: str) -> None:
    from ridepool.api.sizing import answer_question
    from ridepool.model.scenario_file import load_scenario
    from ridepool.simulator.dispatchers import build_dispatcher
    from ridepool.sizing.question import checked_question

    source, question = read_plan(attempt)["sizings"][name]
    scenario = load_scenario(network_file(source))
    question["dispatcher"] = build_dispatcher(scenario, *question["dispatcher"])
    checked, report = checked_question(scenario, **question), sizing_report(name)
    answer_question(checked, name=name, database=DATABASE, report=report, cores=int(cores))


def draw_figures(_: Attempt) -> None:
    from ridepool.figures.study import draw_study

    draw_study(DATABASE, FIGURES)


_STEPS: list[Callable[..., None]] = [
    compile_kernels,
    simulate_batch,
    analyse_results,
    size_fleet,
    draw_figures,
]


def _exit_when_unwanted(attempt: Attempt) -> None:
    """Jobs outlive a killed Snakemake, and would write into its successor's results."""
    try:
        supervisor = psutil.Process(int(os.environ.get(SUPERVISOR) or os.getpid()))
        while attempt.running.exists() and supervisor.status() != psutil.STATUS_ZOMBIE:
            time.sleep(WATCH_SECONDS)
    finally:
        os._exit(1)


def main(step: str, attempt_name: str, *arguments: str) -> None:
    # Ctrl-C ends the process outright, so it can never be recorded as a run's failure.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    attempt = Attempt(attempt_name)
    threading.Thread(target=_exit_when_unwanted, args=[attempt], daemon=True).start()
    with leaving_problem(attempt):
        {function.__name__: function for function in _STEPS}[step](attempt, *arguments)


if __name__ == "__main__":
    main(*sys.argv[1:])
