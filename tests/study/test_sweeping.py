"""Sweeps over any option, in a config and from Python."""

import math
import runpy

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import ridepool
from ridepool.base.locations import bundled
from ridepool.inputs.options import TownOptions
from ridepool.study.config import load_config
from ridepool.study.folder import DATABASE, DEFAULT_CONFIG
from ridepool.study.products import analyse
from ridepool.study.study import open_study
from ridepool.study.variants import variants
from tests.study.harness import NUMBERS, rows, step_through, sweep, write_config

SMALL = sweep(fleet_sizes=4, loads=1, capacities=4, requests=200)
COMPARED = SMALL | {"dispatcher": ["no-delay", "detour"], "max_wait": [3, 6], "seed": [0, 1]}


def legend(figure):
    return [text.get_text() for text in figure.legends[0].texts]


def test_an_option_is_left_out_for_the_dispatcher_that_lacks_it(folder):
    write_config(folder, {"sweeps": {"demo": COMPARED}})
    assert step_through() == 6
    for view in ("results", "sweep_results"):
        found = rows(f"SELECT DISTINCT dispatcher, max_wait, rebalance FROM {view} ORDER BY 2")
        assert found == [("no-delay", None, None), ("detour", 3, 0), ("detour", 6, 0)]
    labels = legend(ridepool.figure("sweep_demo_efficiency"))
    assert {"no-delay, seed = 1", "detour,\nmax_wait = 6,\nseed = 0"} < set(labels)


@pytest.mark.parametrize(
    ("axis", "column", "expected"),
    [
        ({"stop_time": {"from": 0, "to": 0.2, "step": 0.1}}, "stop_time", [0, 0.1, 0.2]),
        ({"rebalance": [True, False, "no"]}, "rebalance", [0, 1]),
        ({"group_shares": [3, 1]}, "group_shares", ["[0.75,0.25]"]),
        ({"group_shares": [[1], "3,1"]}, "group_shares", ["[0.75,0.25]", "[1.0]"]),
        ({"seed": {"from": 0, "to": 2}}, "seed", [0, 1, 2]),
        ({"stops": [5, 10]}, "network", ["ring_25 (stops=10)", "ring_25 (stops=5)"]),
        ({"demand": ["uniform", "od.csv"]}, "network", ["ring_25", "ring_25+od"]),
    ],
)
def test_any_option_is_an_axis(folder, axis, column, expected):
    (folder / "od.csv").write_text("origin,destination,trips\n0,3,5\n4,1,2\n")
    write_config(folder, {"sweeps": {"demo": SMALL | {"dispatcher": "detour"} | axis}})
    assert step_through() == len(expected)
    assert [value for (value,) in rows(f"SELECT {column} FROM results ORDER BY 1")] == expected


@pytest.mark.parametrize(
    ("key", "written", "count"),
    [
        ("area", [24.9, 60.1, 25.0, 60.2], 1),
        ("area", ["north.geojson", [24.9, 60.1, 25.0, 60.2]], 2),
        ("column", {"from": "Von", "to": "Nach"}, 1),
        ("column", ["from=Von", "to=Nach"], 1),
        ("column", [{"time": "Booked"}, {"time": "Wanted"}], 2),
        ("days", ["mon-fri", "sat,sun"], 2),
        ("speed_factor", {"from": 0.5, "to": 1, "count": 3}, 3),
    ],
)
def test_a_value_that_is_itself_a_list_is_no_axis(key, written, count):
    found = [TownOptions(**each) for each in variants({key: written})]
    assert len(set(found)) == count


def test_one_option_with_many_values_goes_on_the_axis():
    results = ridepool.sweep(**SMALL, dispatcher="detour", max_wait=np.arange(2, 6))
    served = ridepool.figure("waits", results).axes[0]
    assert (
        served.lines[0].get_xydata().tolist()
        == results[["max_wait", "served_share"]].values.tolist()
    )


def test_python_and_the_workflow_share_their_runs(folder):
    results = ridepool.sweep(**COMPARED, replications=2, database=DATABASE, cores=2)
    stored = rows("SELECT * FROM runs")
    write_config(folder, {"sweeps": {"demo": COMPARED | {"replications": 2}}})
    assert step_through() == 0
    theirs = ridepool.query("SELECT * FROM sweep_results").set_index("setting_id")
    shared = ["efficiency", "efficiency_stderr", "max_wait", "seed", "effective_fleet_size"]
    pd.testing.assert_frame_equal(
        results.set_index("setting_id")[shared].sort_index(), theirs[shared].sort_index()
    )
    again = ridepool.sweep(**COMPARED, database=DATABASE)
    assert rows("SELECT * FROM runs") == stored
    assert len(rows(NUMBERS)) == 12
    # Only the replications that were asked for count, on any number of cores.
    assert again.efficiency.tolist() == ridepool.sweep(**COMPARED, cores=1).efficiency.tolist()


def test_listed_town_options_name_the_scenarios():
    names = ridepool.sweep(**SMALL, stops=[5, 10]).network
    assert names.tolist() == ["ring_25 (stops=5)", "ring_25 (stops=10)"]


def test_the_collapse_shows_every_seed(folder):
    write_config(folder, loads=2, fleet_sizes=[2, 8], requests=500, seed=[0, 1, 2])
    step_through()
    study = open_study(load_config(DEFAULT_CONFIG))
    for stage in ("half_efficiency", "collapse"):
        analyse(study, stage)
    [(steady,)] = rows("SELECT count(*) FROM results WHERE status = 'steady'")
    dots = ridepool.figure("sweep_demo_collapse").axes[0].collections
    assert sum(len(each.get_offsets()) for each in dots) == steady > 4


def test_grouping_by_capacity_keeps_the_unlimited_rows():
    results = ridepool.sweep(**SMALL | {"capacities": (4, None), "fleet_sizes": range(2, 5)})
    assert results.groupby("capacity").size().to_dict() == {4: 3, math.inf: 3}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"networks": []}, "Give `networks`"),
        ({"fleet_size": 3}, "Did you mean 'fleet_sizes'"),
        ({"loads": None}, "Give `loads` or `rates`"),
        ({"max_wait": [3, 6]}, "`max_wait` needs `dispatcher='detour'`"),
        ({"seed": []}, "`seed` is empty"),
        ({"seed": range(200), "requests": range(100, 300)}, "40,000 combinations"),
        ({"fleet_sizes": range(10**9)}, "past the limit"),
    ],
)
def test_a_mistake_names_its_cause(change, message):
    with pytest.raises(ridepool.InputError, match=message):
        ridepool.sweep(**SMALL | change)


def test_an_unknown_figure_suggests_the_nearest(folder):
    write_config(folder, {"sweeps": {"demo": SMALL}})
    step_through()
    with pytest.raises(ridepool.InputError, match="Did you mean 'sweep_demo_efficiency'"):
        ridepool.figure("sweep_demo_eficiency")
    with pytest.raises(ridepool.InputError, match="no results for this figure"):
        ridepool.figure("fig3c_collapse")


def test_the_example_notebook(folder):
    cells = runpy.run_path(bundled("examples/notebook.py"))
    outcome, trips, figure = cells["outcome"], cells["trips"], cells["figure"]
    assert trips.served.mean() == outcome.served_share
    assert (trips.pickup_time - trips.request_time).mean() == pytest.approx(outcome.mean_wait)
    assert set(trips.origin) == {"0", "2", "4", "6"}
    assert f"<td>served_share</td><td>{outcome.served_share:.4g}</td>" in outcome._repr_html_()
    assert len(cells["results"]) == 4 * 2 * 3
    assert isinstance(figure, Figure) and figure._repr_png_().startswith(b"\x89PNG")
    assert "balanced, max_wait = 5 min" in legend(figure)


def test_a_sizing_shows_as_a_table_in_which_names_stay_text():
    graph = ridepool.to_networkx("ring_25")
    graph.name = "<b>ring"
    sizing = ridepool.size(graph, rate=1, capacities=None, efficiency=0.5, requests=500)
    assert f"<td>unlimited</td><td>{sizing.options[0].fleet_size}</td>" in sizing._repr_html_()
    assert "&lt;b&gt;ring" in sizing._repr_html_()
