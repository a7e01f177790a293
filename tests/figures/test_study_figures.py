import csv
import re
from itertools import product

import numpy as np
import pandas as pd
import pytest

from ridepool.analysis.fleet_search import FleetQuestion, SearchResult
from ridepool.analysis.results import of_papers_model
from ridepool.figures import study
from ridepool.figures.data import StudyData
from ridepool.figures.names import STUDY_FIGURES
from ridepool.figures.report import report_page
from ridepool.inputs.opening import open_scenario
from ridepool.simulator.course import Protocol
from ridepool.simulator.run import run
from ridepool.simulator.setting import Setting
from ridepool.store.database import Database
from ridepool.store.records import RunRecord, ScenarioRecord
from ridepool.store.runs import add_runs
from ridepool.store.sweeps import (
    SweepSetting,
    replace_derived,
    set_sweeps,
    steady_demand_results,
)
from tests.analysis.stages import analyse
from tests.browser import needs_chromium, page_html

TITLE = "Quick <b>study</b> for $5 or $\\bad{6"
BOTH = ["two_nodes", "torus_25"]
FLEETS = [1, 4, 13, 44, 157]
SWEEPS = {
    "fig2a": (["torus_25"], [50], [3, 9], [8]),
    "fig2b": (["torus_25"], [50, 100], [1, 3, 5], [8, None]),
    "fig2c": (["two_nodes"], [1], [1, 3, 6], [8, None]),
    "fig2d": (BOTH, FLEETS, [3], [8, None]),
    "fig3": (BOTH, FLEETS, [3], [4]),
    "fig4a": (["two_nodes"], [1, 10], [1, 3, 4.5], [5]),
    "fig4b": (["two_nodes"], [1], [1, 3, 7], [2, 8]),
    "figS1": (BOTH, [157], [3], [4, 8]),
}
PAPER = ["1", "2a", "2b", "2c", "2d", "3a", "3b", "3c", "4a", "4b", "4c", "S1"]
PAPER_FIGURES = [name for name in STUDY_FIGURES if name.startswith("fig")]


def small_study(path):
    scenarios = {name: open_scenario(name) for name in BOTH}
    members, records = [], {}
    for sweep, lists in SWEEPS.items():
        protocol = Protocol(requests=20_000, time_series=sweep == "fig2a")
        for network, *point in product(*lists):
            scenario, setting = (
                ScenarioRecord.of(scenarios[network]),
                Setting(*point, protocol=protocol),
            )
            members.append(SweepSetting(sweep, scenario, setting))
            outcome = run(scenarios[network], setting)
            records[network, setting] = RunRecord.of(scenario, setting, 0, outcome)
    database = Database(path, write=True)
    add_runs(database, records.values())
    set_sweeps(database, members, TITLE)
    searched = {
        FleetQuestion("torus_25", 48.8, seats): SearchResult(fleet_size, 0.75, 1, None)
        for seats, fleet_size in [(2, 90), (8, 71), (None, 70)]
    }
    results = of_papers_model(steady_demand_results(database))
    replace_derived(database, analyse(results, scenarios, searched))
    return database


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    """The database, the folder of figures, and the drawings by their number in the paper."""
    folder = tmp_path_factory.mktemp("study")
    database = small_study(folder / "ridepool.sqlite")
    data, drawings, original = StudyData.read(database), {}, study.draw

    def remembered(data, name):
        drawings[name] = original(data, name)
        return drawings[name]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(study, "draw", remembered)
        for name in PAPER_FIGURES:
            study.save_drawing(data, name, folder)
    page = report_page(data, [folder / f"{name}.png" for name in PAPER_FIGURES])
    (folder / "report.html").write_text(page, encoding="utf-8")
    return database, folder, dict(zip(PAPER, drawings.values(), strict=True))


def covered_data(axes, cover):
    """The lines and dots of `axes` that touch an inset or a legend."""
    box = cover.get_tightbbox()
    lines = [line for line in axes.lines if len(line.get_xydata())]
    paths = {line: line.get_transform().transform_path(line.get_path()) for line in lines}
    covered = [line for line, path in paths.items() if path.intersects_bbox(box, filled=False)]
    for dots in axes.collections:
        points = axes.transData.transform(dots.get_offsets())
        covered += [dots] * box.count_contains(points)
    return covered


def test_every_figure_of_the_paper_has_a_pdf_a_png_and_its_numbers(drawn):
    _, folder, drawings = drawn
    for name, drawing in zip(PAPER_FIGURES, drawings.values(), strict=True):
        assert (folder / f"{name}.pdf").read_bytes().startswith(b"%PDF")
        assert (folder / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        assert len(pd.read_csv(folder / f"{name}.csv")) == len(drawing.numbers) > 0


def test_figures_carry_the_title_and_label_their_axes(drawn):
    for drawing in drawn[2].values():
        assert drawing.figure.get_suptitle().replace(r"\$", "$") == TITLE
        for main in drawing.figure.axes:
            for axes in (main, *main.child_axes):
                assert not axes.axison or (axes.get_xlabel() and axes.get_ylabel())


def test_insets_and_legends_cover_no_data(drawn):
    with_inset = []
    for number, drawing in drawn[2].items():
        drawing.figure.draw_without_rendering()
        for axes in drawing.figure.axes:
            with_inset += [number] * len(axes.child_axes)
            for cover in filter(
                None, [*axes.child_axes, axes.get_legend(), *drawing.figure.legends]
            ):
                assert covered_data(axes, cover) == [], number
            assert not axes.axison or covered_data(axes, axes)  # the check can find something
    assert with_inset == ["2a", "2c", "2d"]


def test_the_collapse_shows_the_stored_numbers(drawn):
    database, folder, drawings = drawn
    stored = database.rows(
        "SELECT scaled_effective_fleet_size, efficiency FROM collapse WHERE capacity = 4 "
        "AND setting_id IN (SELECT setting_id FROM sweep_results WHERE sweep = 'fig3')"
    )
    dots = np.concatenate(
        [dots.get_offsets() for dots in drawings["3c"].figure.axes[0].collections]
    )
    assert len(stored) > 4
    assert np.allclose(sorted(map(tuple, dots)), sorted(stored))
    with (folder / "fig3c_collapse.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["source"] == "simulation"]
    written = [(float(r["scaled_effective_fleet_size"]), float(r["efficiency"])) for r in rows]
    assert sorted(written) == sorted(stored)
    assert {row["capacity"] for row in rows} == {"4"}


def test_a_network_looks_the_same_in_every_figure(drawn):
    looks = [
        (handle.get_color(), handle.get_marker())
        for drawing in drawn[2].values()
        for legend in drawing.figure.legends
        for handle in legend.legend_handles
        if handle.get_label().startswith("Torus, 25")
    ]
    assert len(looks) >= 4
    assert len(set(looks)) == 1


@needs_chromium
def test_the_report_is_self_contained_and_shows_figures_and_findings(drawn):
    database, folder, _ = drawn
    page = page_html(folder / "report.html")
    assert "<h1>Quick &lt;b&gt;study&lt;/b&gt;" in page
    assert page.count("<figcaption>") == page.count('src="data:image/png') == len(PAPER)
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    [(error,)] = database.rows("SELECT value FROM findings WHERE name = 'collapse_error'")
    assert f"<b>{error:.3g}</b>" in page
    opening = page.partition("</figure>")[0]
    assert 'id="fig3c_collapse"' in opening
    assert f"misses the efficiency by {error:.2g}" in opening
