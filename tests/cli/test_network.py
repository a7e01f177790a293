import json

import numpy as np
import pytest

from ridepool import open_scenario
from ridepool.cli.main import main
from ridepool.figures.theme import new_figure
from ridepool.figures.town_map import draw_town
from tests.towns import ROW, open_files, write

TRIPS = "time,from,to\n7:00,a,d\n7:30,b,a\n7:40,e,a\n"


@pytest.fixture
def town(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "row", ROW)
    write(tmp_path, {"trips.csv": TRIPS})


def test_json(town, capsys):
    words = "network row --demand trips.csv --window 07:00-08:00 --json"
    assert main(words.split()) == 0
    report = json.loads(capsys.readouterr().out)
    expected = {"nodes": 4, "edges": 6, "mean_trip": 200, "rate": 2, "dropped_nodes": 1}
    assert expected.items() <= report.items()
    assert "part: 1 (33.3%), first on line 4." in " ".join(report["notes"])


def test_a_box_west_of_greenwich_and_several_columns(town, tmp_path, capsys):
    write(tmp_path, {"od.csv": "von,nach\nb,c"})
    words = "network row --demand od.csv --area -10,-10,2500,10 --json"
    assert main([*words.split(), "--column", "origin=von", "--column", "destination=nach"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["nodes"], report["mean_trip"]) == (3, 100)


def test_other_commands_keep_their_notes_out_of_the_json(town, capsys):
    words = "simulate --network row --demand trips.csv --replay --fleet 2 --json"
    assert main(words.split()) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["requests"] == 2
    assert "note: Nodes outside" in printed.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--length-unit furlong", "--length-unit cannot be"),
        ("--default-speed nan", "--default-speed must"),
        ("--stops 1", "--stops must"),
        ("--stops many", "no file many"),
        ("--encoding rot13", "--encoding must"),
        ("--date-order ymd", "Choose from dmy, mdy"),
        ("--demand row", "Cannot read row"),
        ("--map map.doc", "must end in"),
    ],
)
def test_mistakes(town, capsys, flags, message):
    assert main(["network", "row", *flags.split()]) == 2
    assert message in capsys.readouterr().err


def test_a_map_without_coordinates_shows_a_name_as_typed(tmp_path):
    name = r"$\broken{$ & <b>"
    write(tmp_path, {f"{name}.csv": ROW["edges.csv"]})
    assert main(["network", str(tmp_path / f"{name}.csv"), "--map", str(tmp_path / "m.svg")]) == 0
    assert "&lt;b&gt;" in (tmp_path / "m.svg").read_text()


def test_dots_show_sizes_and_values(tmp_path):
    _, axes = new_figure()
    values, sizes = np.array([1, np.nan, 3, 4]), np.array([1, 1, 0, 2])
    draw_town(axes, open_files(tmp_path, ROW).network, values=values, sizes=sizes)
    streets, dots = axes.collections
    assert len(streets.get_segments()) == 3
    assert dots.get_offsets().tolist() == [[3000, 0], [0, 0]]
    assert dots.get_array().tolist() == [4, 1]
    assert dots.get_sizes()[0] == 2 * dots.get_sizes()[1]
    assert axes.texts[0].get_text().strip() == "500 m"


def test_a_model_network_has_no_scale():
    _, axes = new_figure()
    draw_town(axes, open_scenario("ring_5").network)
    assert not axes.texts
