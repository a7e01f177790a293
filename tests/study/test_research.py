"""The tutorial for researchers through the real Snakefile, and the same from a notebook."""

import re
import shlex

import networkx as nx
import pandas as pd
import pytest

import ridepool
from ridepool.base.locations import bundled
from ridepool.cli.main import main
from ridepool.study.config import load_config
from ridepool.study.folder import DATABASE, FIGURES
from ridepool.study.missing import find_needs
from ridepool.study.study import open_study
from ridepool.study.targets import scope_of, wanted_figures
from tests.study.harness import SNAKEMAKE, rows, run, sweep, write_config

PAGE = bundled("docs/research.md").read_text(encoding="utf-8")
FLEETS = {"fleet_sizes": [3, 5, 12, 30, 70], "loads": 2, "requests": 2_000}
STAR = nx.star_graph(9)
STAR.name = "star"


def block(kind):
    return re.search(rf"```{kind}\n(.*?)```", PAGE, re.DOTALL)[1]


def snakemake(folder, *words):
    status, output = run(folder, *words, command=SNAKEMAKE)
    assert status == 0, output
    return output


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    """Its folder, and the runs that are stored after each command."""
    folder, counts = tmp_path_factory.mktemp("tutorial"), []
    assert main(["init", str(folder)]) == 0
    (folder / "Snakefile").write_text(block("python"))
    (folder / "config.yaml").write_text(block("yaml"))
    for words in re.findall(r"(?m)^snakemake(.*?) *#", PAGE):
        snakemake(folder, *words.split())
        counts += rows("SELECT count(*) FROM runs", folder)[0]
    return folder, counts


def test_one_figure_simulates_only_its_sweep_on_the_graphs_that_a_rule_makes(tutorial):
    folder, counts = tutorial
    assert counts == [12, 36]
    assert "<svg" in (folder / FIGURES / "sweep_limited_efficiency.svg").read_text()
    assert "Nothing to be done" in snakemake(folder, str(FIGURES / "sweep_limited_collapse.pdf"))


def test_its_query_prints_what_it_says(tutorial, monkeypatch, capsys):
    monkeypatch.chdir(tutorial[0])
    assert main(shlex.split(re.search(r'ridepool (sql ".*?")', PAGE, re.DOTALL)[1])) == 0
    assert capsys.readouterr().out.split() == block("text").split()


def test_unlimited_fleets_have_their_networks_colours_and_no_plot_of_p_delay(tutorial):
    folder, _ = tutorial
    assert [each.name for each in (folder / FIGURES).glob("*p_delay.png")] == [
        "sweep_limited_p_delay.png"
    ]
    [axes] = ridepool.figure("sweep_unlimited_collapse", database=folder / DATABASE).axes
    assert len({tuple(dots.get_edgecolor()[0]) for dots in axes.collections}) == 2


def test_a_notebook_gets_the_analysis_of_the_workflow(tutorial):
    database = tutorial[0] / DATABASE
    stored = ridepool.analyse(database=database)
    fresh = ridepool.analyse(ridepool.query("SELECT * FROM results", database=database))
    for view in ("half_efficiency", "collapse", "universal_function", "law_tests", "law_summary"):
        assert len(stored[view]) > 0
        pd.testing.assert_frame_equal(fresh[view].fillna(-1), stored[view].fillna(-1))


def test_a_changed_rule_makes_other_graphs_before_the_plan(tutorial):
    folder, _ = tutorial
    (folder / "Snakefile").write_text(block("python").replace("nodes=20", "nodes=12"))
    snakemake(folder, "results/tables/sweeps/limited.csv")
    tables = "runs JOIN settings USING (setting_id) JOIN scenarios USING (scenario_id)"
    assert rows(f"SELECT nodes, count(*) FROM {tables} GROUP BY 1", folder) == [(12, 12), (20, 36)]


@pytest.mark.parametrize(
    ("figure", "sweeps", "searches"),
    [
        ("fig3a_feasible_vehicles", set(), 0),
        ("fig2b_scheduled_riders", {"fig2b"}, 0),
        ("fig4a_queue_efficiency", {"fig4a"}, 0),
        ("fig3c_collapse", {"fig3", "fig3_unlimited"}, 0),
        ("fig4c_required_fleets", set(), 44),
    ],
)
def test_one_of_the_papers_figures_needs_only_a_part_of_the_study(folder, figure, sweeps, searches):
    config = load_config(bundled("workflow/quick.yaml"))
    scope = scope_of(config, [f"{FIGURES}/{figure}.pdf"])
    needs = find_needs(open_study(config), None, scope=scope)
    assert (scope.sweeps, needs.searches, needs.has_gaps) == (sweeps, searches, True)
    assert ("fig3_unlimited" in scope.unlimited) == figure.startswith(("fig3c", "fig4c"))
    assert scope_of(config, [f"{FIGURES}/{figure}.pdf", "all"]) is None


@pytest.fixture(scope="module")
def notebook(tmp_path_factory):
    database = tmp_path_factory.mktemp("notebook") / "runs.sqlite"
    asked = {"networks": [STAR, "line_6"], "database": database, **FLEETS}
    plain = ridepool.sweep(capacities=[6, "unlimited"], **asked)
    limits = {"capacity_shares": "3=1,8=1"}, {"private_share": 0.05}, {"group_shares": [3, 1]}
    return (
        database,
        plain,
        pd.concat([plain, *(ridepool.sweep(**each, **asked) for each in limits)]),
    )


def test_analyse_fills_the_views_of_a_database_without_a_study(notebook):
    database, _, results = notebook
    of_frame, of_database = ridepool.analyse(results), ridepool.analyse(database=database)
    for view in ("half_efficiency", "collapse", "topologies", "law_tests"):
        assert (
            len(ridepool.query(f"SELECT * FROM {view}", database=database))
            == len(of_frame[view])
            > 0
        )
        pd.testing.assert_frame_equal(of_frame[view], of_database[view])
    topologies = of_frame["topologies"].set_index("network")
    assert topologies.counted_half_fleet_size.notna().to_dict() == {"line_6": True, "star": False}
    assert topologies.note.str.contains("load of about 6").all()
    assert topologies.counted_error.isna().all()


def test_further_limits_enter_the_test_of_the_law_and_nothing_else(notebook):
    _, plain, results = notebook
    alone, together = ridepool.analyse(plain), ridepool.analyse(results)
    for view in alone.keys() - {"law_tests", "law_summary"}:
        pd.testing.assert_frame_equal(alone[view], together[view])
    tests = together["law_tests"].dropna(subset="effective_p95_extra_time")
    assert set(tests.variant) == {"", "capacity_shares = 3=50,8=50", "private_share = 0.05"}
    assert tests.capacity[tests.variant == "private_share = 0.05"].isna().all()


@pytest.mark.parametrize("limit", [{"private_share": 0.1}, {"capacity_shares": "2=1,4=1"}])
def test_they_feed_none_of_the_papers_figures(folder, limit):
    sweeps = {"fig3": sweep(capacities=None, **limit), "free": sweep(fleet_sizes=[2, 4, 8, 16])}
    figures = wanted_figures(load_config(write_config(folder, {"sweeps": sweeps})))
    assert not [name for name in figures if name.startswith("fig")]
    assert {"scaling_law_by_limit", "scaling_law_for_delays", "sweep_fig3_p_delay"} < {*figures}
    assert "sweep_fig3_collapse" not in figures


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("collapse", "Efficiency $E$"),
        ("p99_extra_time", "p99_extra_time\n(model units)"),
        ("scaling_law_by_limit", "Difference in efficiency"),
        ("scaling_law_for_delays", "Error in the 95th percentile of the extra time (%)"),
    ],
)
def test_figures_of_a_frame(notebook, name, label):
    figure = ridepool.figure(name, notebook[2])
    assert (figure.get_supylabel() or figure.axes[0].get_ylabel()) == label


def test_a_collapse_that_lacks_fleets_names_their_load(notebook):
    with pytest.raises(ridepool.InputError, match="star at load 2: The collapse needs 4 or more"):
        ridepool.figure("collapse", notebook[1].query("capacity == 6"))


def test_every_network_that_a_message_suggests_exists():
    with pytest.raises(ridepool.InputError, match="Choose from") as refusal:
        ridepool.open_scenario("xyz_10")
    suggested = re.findall(r"\w+_10\b", str(refusal.value).partition("Choose from")[2])
    assert [ridepool.open_scenario(name).network.node_count for name in suggested] == [10] * 6
    assert ridepool.open_scenario("star_10").mean_trip == pytest.approx(1.8)
    assert ridepool.open_scenario("line_10").mean_trip == pytest.approx(11 / 3)
    ring = nx.cycle_graph(6)
    nx.set_edge_attributes(ring, 0.3, "length")
    with pytest.raises(ridepool.InputError, match="model for an abstract graph"):
        ridepool.open_scenario(ring)


# Zech et al. found a B½ of 42, and 73 vehicles. Without a run, it is f⁻¹(¾) times the counted B½.
@pytest.mark.parametrize(("method", "fleet"), [("mean-field", 3.39 * 43.3), ("unlimited-run", 73)])
def test_predict_gives_the_half_fleet_and_the_required_fleet(method, fleet):
    high = ridepool.predict("torus_25", load=7.5, capacity=12, method=method)
    assert high.half_fleet_size == pytest.approx(42, rel=0.05)
    assert list(high.trust) == ["p_delay", "half_fleet_size"]
    found = ridepool.predict("torus_25", rate=48.8, capacity=4, efficiency="75%", method=method)
    assert found.required_fleet_size == pytest.approx(fleet, rel=0.1)
    assert found.load == pytest.approx(122 / found.required_fleet_size)
    with pytest.raises(ridepool.InputError, match="either `load`, or `rate` and `efficiency`"):
        ridepool.predict("torus_25", rate=48.8, capacity=4, method=method)
