"""What the rules make: networks, tables, analyses, sizings and figures.

The libraries behind them are slow to import, and an idle rerun needs none.
"""

import json
import re
from collections.abc import Collection, Iterable
from importlib import import_module
from pathlib import Path

from ridepool.base.digests import digest_of
from ridepool.base.spreadsheets import csv_text
from ridepool.base.whole_files import write_whole
from ridepool.figures.names import ASSEMBLED, FIGURE, FIGURE_FILES
from ridepool.model.scenario_file import load_scenario, save_scenario
from ridepool.model.vehicle_table import VehicleTable
from ridepool.simulator.dispatchers.own_rule.dispatcher import OwnRule
from ridepool.simulator.dispatchers.registry import build_dispatcher
from ridepool.sizing.asking import checked_question
from ridepool.store.database import Database
from ridepool.store.queries import run_query
from ridepool.store.schema import DERIVED_TABLES
from ridepool.store.sweeps import replace_derived, steady_demand_results
from ridepool.study.changes import contents, note_content
from ridepool.study.config import Config
from ridepool.study.console import say
from ridepool.study.folder import (
    CSV_TABLES,
    DATABASE,
    FIGURES,
    FINISHED,
    NETWORKS,
    QUESTIONS,
    REPORT,
    SEARCHES,
    design_file,
    network_file,
    sizing_report,
)
from ridepool.study.study import Study, open_source
from ridepool.study.targets import analysed_sweeps, law_sweeps, stored, table_file, wanted_figures


def generate_network(config: Config, key: str) -> None:
    scenario = open_source(config, key)
    save_scenario(scenario, network_file(key))
    for note in scenario.notes:
        say(f"{scenario.network.name}: {note}")


def export_view(view: str) -> None:
    write_whole(table_file(view), csv_text(*run_query(Database(DATABASE), f"SELECT * FROM {view}")))


def _sweep_tables(names: Iterable[str]) -> dict[str, str]:
    names = list(names)
    sql = "SELECT * FROM sweep_results WHERE sweep IN (SELECT value FROM json_each(?)) ORDER BY "
    order = "network, fleet_size, load, capacity, setting_id"
    columns, rows = run_query(Database(DATABASE), sql + order, [json.dumps(names)])
    by_sweep: dict[str, list[tuple[object, ...]]] = {name: [] for name in names}
    for row in rows:
        by_sweep[row[0]].append(row)
    return {name: csv_text(columns, by_sweep[name]) for name in names}


def export_sweep(sweep: str) -> None:
    write_whole(table_file(f"sweeps/{sweep}"), _sweep_tables([sweep])[sweep])


def write_digests(study: Study) -> None:
    parts = {f"sweeps.{name}": text for name, text in _sweep_tables(study.config.sweeps).items()}
    networks = sorted({record.network for record in study.records.values()})
    parts["look"] = str([study.config.title, networks])  # a network's colour depends on the others
    parts["names"] = str(sorted(study.config.entries))
    searched = sorted({study.records[search.source].scenario_id for search in study.searches})
    parts["analysed"] = str([analysed_sweeps(study.config), searched])
    parts["law"] = str(law_sweeps(study.config))
    for part, text in parts.items():
        write_whole(stored(part), digest_of(text))


def finished_state(config: Config) -> str:
    return digest_of(config.digests["config"], contents()["database"])


def note_finished(config: Config) -> None:
    write_whole(FINISHED, finished_state(config))


def analyse(study: Study, stage: str) -> None:
    """Store and export the tables of a module of `ridepool.analysis`."""
    from ridepool.analysis.fleet_search import FleetQuestion, SearchResult
    from ridepool.analysis.results import AnalysisInput, as_table, of_papers_model, steady_settings

    database = Database(DATABASE, write=True)
    answers, results = json.loads(SEARCHES.read_bytes()), steady_demand_results(database)
    given = AnalysisInput(
        steady_settings(of_papers_model(results)),
        {study.records[key].network: scenario for key, scenario in study.scenarios.items()},
        {FleetQuestion(*asked): SearchResult(*found) for asked, found in answers},
        {view: as_table(view, database.frame(f"SELECT * FROM {view}")) for view in DERIVED_TABLES},
        results,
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
    asked |= {"vehicles": entry.vehicles, "fleet": entry.fleet}
    rules = question.dispatcher
    chosen = rules.code.location if isinstance(rules, OwnRule) else rules.name
    parts = [key, chosen, rules.option_values(), asked]
    write_whole(Path(path), json.dumps(parts, default=VehicleTable.to_dict))


def size_fleet(path: str, cores: str) -> None:
    from ridepool.api.sizing import answer_question
    from ridepool.sizing.designs import designs_of

    key, dispatcher, options, asked = json.loads(Path(path).read_bytes())
    scenario, name = load_scenario(network_file(key)), Path(path).stem
    asked["dispatcher"] = build_dispatcher(scenario, dispatcher, options)
    tables = (name for name in ("vehicles", "fleet") if isinstance(asked.get(name), dict))
    asked |= {table: VehicleTable.from_dict(asked[table]) for table in tables}
    question = checked_question(scenario, **asked)
    for earlier in _schedules_beside(sizing_report(name)):
        earlier.unlink()
    sizing = answer_question(question, DATABASE, sizing_report(name), int(cores), name=name)
    write_whole(design_file(name), json.dumps(designs_of(name, question, sizing)))
    note_content()


def draw_figure(name: str, kinds: Collection[str] = FIGURE_FILES) -> None:
    from ridepool.figures.data import StudyData
    from ridepool.figures.study import save_drawing

    save_drawing(StudyData.read(Database(DATABASE)), name, FIGURES, kinds)


def write_report(figures: Iterable[str], sizings: Iterable[str]) -> None:
    from ridepool.figures.data import StudyData
    from ridepool.figures.report import report_page
    from ridepool.sizing.designs import Design

    pngs = [FIGURES / f"{name}.png" for name in figures if name not in ASSEMBLED]
    designs = [
        Design(*row) for name in sizings for row in json.loads(design_file(name).read_bytes())
    ]
    write_whole(REPORT, report_page(StudyData.read(Database(DATABASE)), pngs, designs))


def remove_outdated(config: Config) -> None:
    """Whatever only an earlier config called for. A user's own files stay."""
    figures = set(wanted_figures(config))
    drawn = (path for kind in (*FIGURE_FILES, "svg") for path in FIGURES.glob(f"*.{kind}"))
    outdated = [at for at in drawn if re.fullmatch(FIGURE, at.stem) and at.stem not in figures]
    outdated += (path for path in NETWORKS.glob("*") if path.stem not in config.sources)
    outdated += (path for path in CSV_TABLES.glob("sweeps/*.csv") if path.stem not in config.sweeps)
    for path in QUESTIONS.glob("*.json"):
        if path.stem not in config.sizings:
            report = sizing_report(path.stem)
            outdated += [report, *_schedules_beside(report), design_file(path.stem), path]
    for path in outdated:
        path.unlink(missing_ok=True)


def _schedules_beside(report: Path) -> list[Path]:
    own = re.compile(rf"{re.escape(report.stem)}-(\d+|unlimited)-seats")
    return [path for path in report.parent.glob("*.csv") if own.fullmatch(path.stem)]
