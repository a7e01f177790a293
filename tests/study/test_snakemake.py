"""The Snakefile as Snakemake's users meet it: targets, reports, and workflows of their own."""

import re
import shutil
import sqlite3
import zipfile
from contextlib import closing

import pandas as pd
import pytest
import yaml

import ridepool
from ridepool.base.locations import bundled
from ridepool.cli.main import main
from ridepool.store.versions import view_definitions
from ridepool.study.folder import DATABASE, FIGURES, REPORT
from ridepool.study.targets import table_file
from tests.study.harness import RIDEPOOL, SNAKEMAKE, run, sweep, write_config

OURS = ("--snakefile", ridepool.snakefile())
PAGE = bundled("docs/workflow.md")
TAXIS = sweep(dispatcher="detour", fleet_sizes=4, capacities=4)
QUESTION = {"network": "ring_25", "rate": 2, "capacities": 4, "efficiency": 0.5, "requests": 500}
STUDY = {"sweeps": {"demo": sweep(), "taxis": TAXIS}}
PLANNING = {"plan_batches", "check_runs", "note_finished"}
ANALYSES = {"fit_half_fleet_sizes", "compute_collapse", "compare_topologies", "solve_mean_field"}
ANALYSES |= {"find_required_fleets", "summarise_findings"}
COUNTING = """
rule count:
    input: "results/ridepool.sqlite", "results/tables/results.csv"
    output: "count.txt"
    params: label=config["label"]
    run:
        [count] = ridepool.query("SELECT count(*) FROM results", database=input[0]).iloc[0]
        Path(output[0]).write_text(f"{params.label}: {count}")
"""


def snakemake(folder, *words):
    status, output = run(folder, *words, command=SNAKEMAKE)
    assert status == 0, output
    return output


def rules_run(folder, *words):
    return set(re.findall(r"Finished jobid: \d+ \(Rule: (\w+)\)", snakemake(folder, *words)))


def to_do(folder, *words):
    """The rules in a dry run's table of jobs."""
    output = snakemake(folder, "--dry-run", *words)
    return set(re.findall(r"^(\w+) +\d+$", output, re.MULTILINE)) - {"total"}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    assert main(["init", str(folder)]) == 0
    write_config(folder, STUDY)
    snakemake(folder)
    return folder


@pytest.fixture
def study(original, tmp_path):
    """A finished study, as `init` makes it."""
    return shutil.copytree(original, tmp_path / "study")


def test_every_view_is_a_file(original):
    for view in view_definitions():
        stored = ridepool.query(f"SELECT * FROM {view}", database=original / DATABASE)
        written = pd.read_csv(original / table_file(view))
        assert (list(written), len(written)) == (list(stored), len(stored))


def test_the_graph_of_a_new_study_shows_the_whole_method_as_documented(tmp_path):
    shutil.copy(bundled("config.yaml"), tmp_path)
    graph = snakemake(tmp_path, *OURS, "--rulegraph")
    shown = set(re.findall(r'label = "(\w+)"', graph))
    assert {"generate_network", "simulate_batch", "insert_batch", "draw_fig3c_collapse"} < shown
    page = PAGE.read_text(encoding="utf-8")
    assert [rule for rule in shown if rule not in page and not rule.startswith("draw_fig")] == []


def test_one_figure_as_the_target_without_any_profile(tmp_path):
    write_config(tmp_path, fleet_sizes=4)
    figure = FIGURES / "sweep_demo_efficiency.pdf"
    snakemake(tmp_path, str(figure), *OURS, "--workflow-profile", "none", "--cores", "2")
    assert (tmp_path / figure).read_bytes().startswith(b"%PDF")
    assert not (tmp_path / table_file("collapse")).exists()


@pytest.mark.parametrize(
    ("change", "rules"),
    [
        ({"title": "New"}, {"draw_sweep", "draw_figures"}),
        (
            {"sizings": {"ask": QUESTION}},
            {"write_question", "size_fleet", "export_view", "draw_figures"},
        ),
        (
            {"sweeps": STUDY["sweeps"] | {"taxis": TAXIS | {"max_wait": 3}}},
            {
                "simulate_batch",
                "insert_batch",
                "export_sweep",
                "export_view",
                "draw_sweep",
                "draw_figures",
            },
        ),
    ],
    ids=["title", "sizing", "detour sweep"],
)
def test_a_change_reruns_only_what_depends_on_it(study, change, rules):
    write_config(study, STUDY | change)
    assert rules_run(study) == {"all", *PLANNING, *rules}
    assert to_do(study) == set()


def test_an_edit_to_the_theory_reruns_only_what_uses_it(study, tmp_path):
    code = tmp_path / "code"
    for name in ("ridepool", "db", "workflow", "profiles"):
        shutil.copytree(bundled(name), code / name)
    theirs = ("--snakefile", shutil.copy(bundled("Snakefile"), code))
    with (code / "ridepool/theory/published.py").open("a") as theory:
        theory.write("# edited\n")
    assert to_do(study, *theirs) == {
        "solve_mean_field",
        "summarise_findings",
        "draw_figures",
        "note_finished",
        "all",
    }


def test_a_deleted_row_is_noticed_even_without_snakemakes_records(study):
    shutil.rmtree(study / ".snakemake")
    assert to_do(study) == set()
    with closing(sqlite3.connect(study / DATABASE)) as connection, connection:
        connection.execute("DELETE FROM derived_half_efficiency")
    assert to_do(study) >= ANALYSES


def test_touch_accepts_the_results_as_they_are(study):
    write_config(study, STUDY | {"title": "New"})
    page = (study / REPORT).read_bytes()
    snakemake(study, "--touch")
    assert to_do(study) == set()
    assert (study / REPORT).read_bytes() == page


def test_touch_hides_no_missing_run(study):
    write_config(study, {"sweeps": STUDY["sweeps"] | {"demo": sweep(loads=3)}})
    table = str(table_file("sweeps/demo"))
    assert "cannot stand in for missing runs" in snakemake(study, "--touch", table)
    snakemake(study, table)
    assert set(pd.read_csv(study / table)["load"]) == {3}


def test_config_on_the_command_line_is_merged_into_the_file(study):
    changed = "sweeps={demo: {loads: [1, 2, 3]}}"
    snakemake(study, str(table_file("sweeps/demo")), *OURS, "--config", changed)
    assert set(pd.read_csv(study / table_file("sweeps/demo"))["load"]) == {1, 2, 3}


def test_snakemakes_report_holds_the_figures(study):
    snakemake(study, "--report", "report.zip")
    held = {name.rpartition("/")[2] for name in zipfile.ZipFile(study / "report.zip").namelist()}
    assert {path.name for path in (study / FIGURES).glob("*.p[nd][gf]")} < held


@pytest.mark.parametrize(
    "start",
    [
        'configfile: "own/config.yaml"\ninclude: ridepool.snakefile()',
        'include: ridepool.snakefile()\nconfigfile: "own/config.yaml"',
        'configfile: "own/config.yaml"\nmodule pooling:\n    snakefile: ridepool.snakefile()\n'
        "    config: config\nuse rule * from pooling as pooling_*",
    ],
    ids=["configfile first", "include first", "module"],
)
def test_a_rule_of_ones_own_reads_current_results(study, start):
    (study / "Snakefile").write_text(f"import ridepool\n{start}\n{COUNTING}")
    more = {"sweeps": STUDY["sweeps"] | {"more": sweep(loads=3)}, "label": "settings"}
    (study / "own").mkdir()
    write_config(study / "own", more)
    status, output = run(study, "--", "count.txt")
    assert (status, "stale" in output) == (0, False), output
    assert (study / "count.txt").read_text() == "settings: 14"
    assert "more" in run(study, command=(*RIDEPOOL, "status"))[1]


def test_the_documented_example(study):
    [example] = re.findall(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    (study / "Snakefile").write_text(example)
    write_config(study, STUDY | {"least_efficiency": 0.45})
    assert rules_run(study) == {"list_good_fleets", "all"}
    assert 0 < len(pd.read_csv(study / "results/good_fleets.csv")) < 10
    assert "Everything is up to date" in run(study, command=(*RIDEPOOL, "status"))[1]


def test_a_rule_that_would_read_stale_data_is_told_so(study):
    reading = 'rule mine:\n    input: "results/ridepool.sqlite"\n'
    with (study / "Snakefile").open("a") as snakefile:
        snakefile.write(reading)
    assert "Rule mine may read stale data" in snakemake(study, "mine")


def test_ridepool_run_needs_no_rule_all(study):
    (study / "Snakefile").write_text("import ridepool\ninclude: ridepool.snakefile()\n")
    (study / REPORT).unlink()
    assert "draw_figures" in run(study, "--", "--dry-run")[1]


def test_a_misspelt_key_is_no_key_of_ones_own(study):
    write_config(study, STUDY | {"sizing": {"ask": QUESTION}})
    status, output = run(study, command=SNAKEMAKE)
    assert (status, "Did you mean 'sizings'?" in output) == (2, True)


@pytest.mark.parametrize("limit", ["jobs", "local-cores"])
def test_a_sizing_keeps_to_the_cores_given(study, limit):
    write_config(study, STUDY | {"sizings": {"ask": QUESTION}})
    profile = study / "profiles/default/config.yaml"
    profile.write_text(yaml.safe_dump(yaml.safe_load(profile.read_text()) | {"cores": 8, limit: 1}))
    command = re.search(r"size_fleet \S+ \S+ (\d+)", snakemake(study, "--dry-run", "-p"))
    assert command[1] == "1"


def test_the_docs_explain_every_lint(original):
    _, output = run(original, *OURS, "--lint", command=SNAKEMAKE)
    lints = set(re.findall(r"^ +\* (.+?)[.:]?:$", output, re.MULTILINE))
    page = PAGE.read_text(encoding="utf-8")
    assert lints and [lint for lint in lints if lint not in page] == []
