"""The test of the law, on made-up results for which E_∞ is straight in log B."""

import json
import re
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

from ridepool.analysis import law
from ridepool.analysis.results import AnalysisInput, as_table
from ridepool.figures.data import StudyData
from ridepool.figures.study import draw
from ridepool.figures.summary import summary
from ridepool.figures.theme import theme
from ridepool.model.derived_tables import TABLES
from ridepool.study.config import load_config
from ridepool.study.targets import wanted_figures
from tests.study.harness import sweep, write_config

FLEETS = [4, 8, 16, 32, 64]


def results(miss=0, p_delay=0.5, dispatcher="balanced", **options):
    rows = []
    for fleet_size, capacity in product(FLEETS, [4, None]):
        effective = fleet_size * (1 - p_delay if capacity else 1)
        rows.append(
            {
                "fleet_size": fleet_size,
                "capacity": capacity,
                "p_delay": p_delay if capacity else None,
                "effective_fleet_size": effective,
                "efficiency": 0.1 + np.log2(effective) / 10 + (miss if capacity else 0),
                "efficiency_stderr": 0.003 if capacity else 0.004,
                "dispatcher_options": json.dumps(options | {"measure_p_delay": bool(capacity)}),
            }
        )
    common = {"network": "town", "load": 2, "start": "ramp", "status": "steady", "requests": 9}
    return pd.DataFrame(rows).assign(dispatcher=dispatcher, served_share=1.0, **common)


def analysed(*frames):
    given = AnalysisInput(None, {}, {}, {}, pd.concat(frames, ignore_index=True))
    return law.analyse(given)


def test_each_case_is_compared_with_its_own_unlimited_fleets():
    slower = results(-0.03, max_wait=2, ride_factor=2)
    slower["efficiency"] -= 0.05
    tables = analysed(results(max_wait=1), slower, results(0.01, dispatcher="detour", max_wait=7))
    summary = tables["law_summary"].set_index(["dispatcher", "variant"])
    assert summary["bias"].to_dict() == pytest.approx(
        {
            ("balanced", "max_wait = 1"): 0,
            ("balanced", "max_wait = 2"): -0.03,
            ("detour", ""): 0.01,
        }
    )
    assert list(summary["mean_miss"]) == pytest.approx([0, 0.03, 0.01])
    assert list(summary["uncorrected_miss"]) == pytest.approx([0.1, 0.13, 0.09])
    assert list(summary["mean_stderr"]) == pytest.approx([0.005] * 3)
    assert summary[["settings", "left_out"]].to_numpy().tolist() == [[4, 1]] * 3

    drawing = draw(StudyData("", pd.DataFrame(), pd.DataFrame(), tables), "scaling_law_by_case")
    titles = [axes.get_title("left") for axes in drawing.figure.axes]
    assert [title.split()[0] for title in titles] == ["detour", "balanced", "balanced"]


def test_a_title_has_a_line_for_each_option():
    frames = (results(max_wait=a, group_shares=[b, 1]) for a, b in product([1, 2], repeat=2))
    data = StudyData("", pd.DataFrame(), pd.DataFrame(), analysed(*frames))
    title = draw(data, "scaling_law_by_case").figure.axes[0].get_title("left")
    assert title.splitlines()[:3] == ["balanced", "town", "max_wait = 1"]
    assert " ".join(title.splitlines()[3:]) == "groups of 1 to 2 (50, 50%)"


def test_fleets_that_reject_riders_are_on_neither_side_of_the_comparison():
    rows = results()
    rows.loc[rows["capacity"].isna() & (rows["fleet_size"] == 4), "served_share"] = 0.98
    rows.loc[rows["capacity"].notna() & (rows["fleet_size"] == 64), "served_share"] = 0.98
    tests = analysed(rows)["law_tests"].set_index("fleet_size")
    assert list(tests.dropna(subset="miss").index) == [16, 32]
    assert "serves under 99%" in tests["note"][64] and "as small as B_eff" in tests["note"][8]


@pytest.mark.parametrize(
    ("unlimited", "said"),
    [
        (FLEETS, "misses by 0.01 on average, and ignoring the seat limit by 0.09"),
        ([4, 8, 64], "no setting tests .* It needs 4 fleets with unlimited seats"),
        ([4, 8, 16, 32], "no setting tests .* It needs larger fleets"),
    ],
)
def test_the_report_says_what_came_of_it(unlimited, said):
    rows = results(0.01)
    rows = rows[
        rows["fleet_size"].isin(unlimited).where(rows["capacity"].isna(), rows["fleet_size"] == 64)
    ]
    tables = {name: as_table(name, []) for name in TABLES} | analysed(rows)
    _, sentence = summary(StudyData("", pd.DataFrame(), pd.DataFrame(), tables))
    assert re.match(f"With balanced, .*{said}", sentence)


@pytest.mark.parametrize("cases", [1, 4, 6])
def test_long_titles_stay_within_their_panels(cases):
    name = "my_dispatch_rules.py:least_riders_time"
    frames = (results(dispatcher=name, max_wait=n // 2, arrival_slack=n % 2) for n in range(cases))
    data = StudyData("", pd.DataFrame(), pd.DataFrame(), analysed(*frames))
    with theme():
        figure = draw(data, "scaling_law_by_case").figure
        figure.draw_without_rendering()
        texts = [
            *figure.findobj(lambda each: isinstance(each, Text) and "rules" in each.get_text())
        ]
        boxes = [text.get_window_extent() for text in (*texts, *figure.texts)]
    assert len(texts) == cases and not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


@pytest.mark.parametrize(("p_delay", "compared", "left_out"), [(0.01, 4, 1), (0.85, 0, 5)])
def test_a_summary_counts_only_where_the_law_says_something(p_delay, compared, left_out):
    tables = analysed(results(p_delay=p_delay))
    assert tables["law_tests"]["miss"].count() == compared
    assert tables["law_summary"][["settings", "left_out"]].to_numpy().tolist() == [[0, left_out]]


def test_without_a_p_delay_there_is_nothing_to_test():
    rows = results().assign(p_delay=None, effective_fleet_size=None)
    assert all(table.empty for table in analysed(rows).values())


@pytest.mark.parametrize(
    ("changes", "wanted"),
    [
        ({}, True),
        ({"dispatcher": "balanced", "measure_p_delay": "yes"}, True),
        ({"dispatcher": "balanced"}, False),
        ({"fleet_sizes": [4, 8, 16]}, False),
        ({"capacities": 4}, False),
        ({"capacities": "unlimited"}, False),
    ],
)
def test_any_sweep_that_can_test_the_law_gets_the_figure(tmp_path, changes, wanted):
    config = write_config(tmp_path, {"sweeps": {"a": sweep(**{"fleet_sizes": FLEETS} | changes)}})
    assert ("scaling_law_by_case" in wanted_figures(load_config(config))) == wanted
