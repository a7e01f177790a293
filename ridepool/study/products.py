"""What the rules make: networks, tables, analyses, sizings and figures.

The libraries behind them are slow to import, and an idle rerun needs none.
"""

import json
import re
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path

from ridepool.base.spreadsheets import csv_text
from ridepool.base.whole_files import write_whole
from ridepool.figures.names import FIGURE_FILES, PAPER_FIGURES, SWEEP_FIGURE
from ridepool.model.scenario_file import load_scenario, save_scenario
from ridepool.simulator.dispatchers import build_dispatcher
from ridepool.sizing.question import checked_question
from ridepool.store.database import Database
from ridepool.store.queries import run_query
from ridepool.store.schema import DERIVED_TABLES
from ridepool.store.sweeps import analysis_input, replace_derived
from ridepool.study.changes import note_content
from ridepool.study.config import Config
from ridepool.study.console import say
from ridepool.study.folder import (
    CSV_TABLES,
    DATABASE,
    FIGURES,
    REPORT,
    SEARCHES,
    network_file,
    sizing_report,
)
from ridepool.study.study import Study, open_source


def generate_network(config: Config, key: str) -> None:
    scenario = open_source(config, key)
    save_scenario(scenario, network_file(key))
    for note in scenario.notes:
        say(f"{scenario.network.name}: {note}")


def table_file(view: str) -> Path:
    return CSV_TABLES / f"{view}.csv"


def export_view(view: str) -> None:
    write_whole(table_file(view), csv_text(*run_query(Database(DATABASE), f"SELECT * FROM {view}")))


def export_sweep(sweep: str) -> None:
    sql = (
        "SELECT * FROM sweep_results WHERE sweep = ? ORDER BY network, fleet_size, load, setting_id"
    )
    write_whole(
        table_file(f"sweeps/{sweep}"), csv_text(*run_query(Database(DATABASE), sql, [sweep]))
    )


def analyse(study: Study, stage: str) -> None:
    """Store and export the tables of a module of `ridepool.analysis`."""
    from ridepool.analysis.fleet_search import FleetQuestion, SearchResult
    from ridepool.analysis.results import AnalysisInput, as_table, steady_settings

    database = Database(DATABASE, write=True)
    answers = json.loads(SEARCHES.read_bytes())
    given = AnalysisInput(
        steady_settings(analysis_input(database)),
        {study.records[key].network: scenario for key, scenario in study.scenarios.items()},
        {FleetQuestion(*asked): SearchResult(*found) for asked, found in answers},
        {view: as_table(view, database.frame(f"SELECT * FROM {view}")) for view in DERIVED_TABLES},
    )
    tables = import_module(f"ridepool.analysis.{stage}").analyse(given)
    replace_derived(database, tables)
    for view in tables:
        export_view(view)
    note_content()


def write_question(study: Study, name: str, path: str) -> None:
    """A sizing's job reads this and not the config, which the user may be editing by then."""
    entry = study.config.sizings[name]
    key = entry.sources[entry.network].key
    question = entry.question_on(study.scenarios[key])
    asked = entry.given(*question.options()) | {"capacities": question.capacities}
    rules = question.dispatcher
    write_whole(Path(path), json.dumps([key, rules.name, vars(rules), asked]))


def size_fleet(path: str, cores: str) -> None:
    from ridepool.api.sizing import answer_question

    key, dispatcher, options, asked = json.loads(Path(path).read_bytes())
    scenario, name = load_scenario(network_file(key)), Path(path).stem
    asked["dispatcher"] = build_dispatcher(scenario, dispatcher, options)
    question = checked_question(scenario, **asked)
    answer_question(question, DATABASE, sizing_report(name), int(cores), name=name)
    note_content()


def draw_figure(name: str) -> None:
    from ridepool.figures.data import StudyData
    from ridepool.figures.study import save_drawing

    save_drawing(StudyData.read(Database(DATABASE)), name, FIGURES)


def write_report(figures: Iterable[str]) -> None:
    """Also removes the figures of an earlier config. Any other file stays."""
    from ridepool.figures.data import StudyData
    from ridepool.figures.report import report_page

    pngs = [FIGURES / f"{name}.png" for name in figures]
    for path in FIGURES.glob("*"):
        is_ours = path.stem in PAPER_FIGURES or re.fullmatch(SWEEP_FIGURE, path.stem)
        if is_ours and path.suffix[1:] in FIGURE_FILES and path.with_suffix(".png") not in pngs:
            path.unlink()
    write_whole(REPORT, report_page(StudyData.read(Database(DATABASE)), pngs))
