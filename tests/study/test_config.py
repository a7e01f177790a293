from itertools import product

import pytest

from ridepool.base.errors import InputError
from ridepool.base.locations import bundled
from ridepool.base.values import CAPACITY, FLEET_SIZE, LOAD
from ridepool.cli.main import main
from ridepool.model.model_networks import PAPER_NETWORKS
from ridepool.simulator.course import Protocol
from ridepool.study.config import Config, load_config
from ridepool.study.sections import RequiredFleets, SizingEntry, Sweep
from ridepool.study.study import open_study
from ridepool.study.values import read_axis
from tests.study.harness import sweep, write_config

TEXT = """\
# Größe der Flotte
sweeps:
  demo:
    networks: [torus_25, ring_25]
    fleet_sizes: [10, 20]
    loads: [2, 3]
    capacities: [4, unlimited]
"""


def settings_of(path, name):
    found = open_study(load_config(path)).settings.values()
    return [member for members in found for member in members if member.sweep == name]


@pytest.mark.parametrize(
    ("kind", "written", "expected"),
    [
        (LOAD, 2, (2,)),
        (LOAD, [3, 2, 2.0], (2, 3)),
        (LOAD, {"from": 0.1, "to": 0.3, "step": 0.1}, (0.1, 0.2, 0.3)),
        (LOAD, {"from": 1, "to": 2.4, "step": 0.5}, (1, 1.5, 2)),
        (LOAD, {"from": 1, "to": 2, "count": 3}, (1, 1.5, 2)),
        (FLEET_SIZE, {"from": 1, "to": 1000, "factor": 10}, (1, 10, 100, 1000)),
        (FLEET_SIZE, {"from": 1, "to": 6, "factor": 1.5}, (1, 2, 3, 5)),
        (CAPACITY, ["Unlimited", {"from": 2, "to": 4}], (2, 3, 4, None)),
        (FLEET_SIZE, {"ring_25": [2, 1], "torus_25": 7}, (1, 2)),
    ],
)
def test_lists_and_ranges(kind, written, expected):
    assert read_axis("key", kind, written).on("ring_25") == expected


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fleet_size": 3, "fleet_sizes": None}, "Did you mean 'fleet_sizes'?"),
        (
            {"fleet_sizes": None},
            "sweeps.demo: Give either `fleet_sizes`, `fleet_schedule` or `vehicles`",
        ),
        ({"networks": ["torsu_25"]}, "Did you mean 'torus_25'?"),
        ({"networks": ["torus_24"]}, "square number"),
        ({"networks": ["ring_20000"]}, "past the limit"),
        ({"networks": ["town.graphml"]}, "no file town.graphml"),
        ({"networks": []}, "sweeps.demo.networks"),
        ({"fleet_sizes": [0]}, "`fleet_sizes` must be a whole number from 1"),
        ({"fleet_sizes": [2.5]}, "not 2.5"),
        ({"fleet_sizes": [True]}, "not True"),
        ({"fleet_sizes": {"ring_52": 1}}, "Did you mean 'ring_25'?"),
        ({"fleet_sizes": {"form": 1, "to": 3}}, "Did you mean 'from'?"),
        ({"fleet_sizes": {"from": 1, "to": 10**9}}, "past the limit"),
        ({"fleet_sizes": {"from": 1, "to": 10**5}, "replications": 10}, "4,000,000 runs"),
        ({"loads": [-1]}, "`loads` must be a finite number above 0"),
        ({"loads": [float("nan")]}, "not nan"),
        ({"loads": [10**400]}, "sweeps.demo.loads"),
        ({"loads": {"from": 3, "to": 1}}, "must ascend"),
        ({"loads": []}, "empty"),
        ({"loads": None}, "Give `loads` or `rates`"),
        ({"rates": [5]}, "not both"),
        ({"capacities": ["infinite"]}, "'unlimited'"),
        ({"replications": 0}, "sweeps.demo.replications"),
        ({"replications": True}, "sweeps.demo.replications"),
        ({"dispatcher": "detuor"}, "Did you mean 'detour'?"),
        ({"max_wait": 3}, "`max_wait` needs `dispatcher: 'detour'`"),
        ({"dispatcher": "detour", "max_wait": "5min"}, "sweeps.demo"),
    ],
)
def test_a_mistake_gets_one_message(folder, capsys, changes, message):
    write_config(folder, **changes)
    assert main(["status"]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
    assert not (folder / "results").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("# later", "nothing to do"),
        ("- 1", "Expected keys"),
        ("sweep: {}", "Did you mean 'sweeps'?"),
        ("sweeps: [a]", "a name for each entry"),
        (TEXT.replace("demo", "../demo"), "file names"),
        (TEXT.replace("[2, 3]", "[2, 3"), "line 7: broken YAML"),
        (TEXT.replace("  demo", "\tdemo"), "not tabs"),
        (TEXT + "    loads: [4]", "line 8: broken YAML: the key 'loads' stands twice"),
        (TEXT.replace("[2, 3]", "2,5"), "not '2,5'"),
        ("title: !!python/name:os.system", "broken YAML"),
    ],
)
def test_broken_files(folder, text, message):
    (folder / "config.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as raised:
        load_config(folder / "config.yaml")
    assert message in str(raised.value)


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "cp1252")),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace(" ", "\N{NO-BREAK SPACE}").encode(),
        TEXT.replace("[2, 3]", "[3.0, 2e0]").replace("[10, 20]", "[020, 10.0]").encode(),
        TEXT.replace("[2, 3]", "{from: 2, to: 3}").encode(),
        TEXT.replace("torus_25, ring_25", "ring_25, torus_25").encode(),
        (TEXT + "    replications: 1\nsizings:\n").encode(),
    ],
)
def test_spelling_and_order_change_nothing(folder, content):
    (folder / "plain.yaml").write_text(TEXT, encoding="utf-8")
    (folder / "other.yaml").write_bytes(content)
    assert load_config(folder / "other.yaml").digests == load_config(folder / "plain.yaml").digests


def test_rates_and_run_lengths_follow_the_fleet(folder):
    changes = {"loads": None, "rates": 4, "capacities": 4, "requests_per_vehicle": 400}
    settings = [member.setting for member in settings_of(write_config(folder, **changes), "demo")]
    assert [(each.load, each.protocol.requests) for each in settings] == [(6.5, 2000), (3.25, 3200)]


def test_a_sizing_is_checked_without_simulating(folder):
    sizings = {"ask": {"network": "ring_25", "rate": 2, "capacities": [4]}}
    with pytest.raises(InputError, match=r"sizings\.ask: .*target"):
        open_study(
            load_config(write_config(folder, {"sweeps": {"a": sweep()}, "sizings": sizings}))
        )


def test_the_papers_study_has_the_papers_grid(folder):
    study = open_study(load_config(bundled("config.yaml")))
    members = [member for members in study.settings.values() for member in members]
    fig3 = {
        (record.network, setting.fleet_size, setting.load, setting.capacity)
        for name, record, setting, _ in members
        if name == "fig3"
    }
    fleets = [1, 2, 4, 5, 8, 13, 19, 29, 44, 68, 103, 157, 239, 365]
    grid = product(PAPER_NETWORKS, fleets, [2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7.5], range(3, 9))
    assert fig3 == {point for point in grid if point[2] < point[3]}
    assert len(fig3) == 5544
    assert {each.setting.protocol for each in members if each.sweep != "fig2a"} == {Protocol()}
    assert len(study.searches) == 11 * 12


def test_the_quick_study_is_labelled_and_has_every_figure_and_network(folder):
    paper, quick = (load_config(bundled(name)) for name in ("config.yaml", "workflow/quick.yaml"))
    assert "Quick" in quick.title
    for where, entry in paper.entries.items():
        assert quick.entries[where][0].network_names == entry[0].network_names


def test_every_key_is_documented():
    page = bundled("docs/sweeps.md").read_text(encoding="utf-8")
    keys = {
        key for model in (Config, Sweep, RequiredFleets, SizingEntry) for key in model.model_fields
    }
    assert {key for key in keys if f"`{key}`" not in page} == set()
    manual = "".join(path.read_text(encoding="utf-8") for path in bundled("docs").glob("*.md"))
    assert {key for key in SizingEntry.declared_options() if f"`{key}`" not in manual} == set()


def test_init_writes_a_valid_config_and_overwrites_none(folder, capsys):
    assert main(["init", "my study"]) == 0
    config = folder / "my study" / "config.yaml"
    assert load_config(config).sweeps
    config.write_text("mine")
    assert main(["init", "my study"]) == 2
    assert config.read_text() == "mine"
