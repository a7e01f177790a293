import json

import pytest

from ridepool.cli.main import main
from tests.towns import real_data

HEADER = "network,fleet_size,load,capacity,efficiency,caveat\n"


def validate(capsys, path, *flags):
    status = main(["validate", str(path), "--json", *flags])
    return status, json.loads(capsys.readouterr().out)["groups"]


def test_a_sample_of_the_published_efficiencies(capsys):
    status, groups = validate(capsys, real_data("reference/efficiency.csv"), "--every", "5")
    assert groups[0]["rows"] > 40
    assert status == 0, groups


@pytest.mark.parametrize(("efficiency", "status"), [(0.5, 0), (0.51, 1)])
def test_only_rows_without_a_caveat_decide(capsys, tmp_path, efficiency, status):
    """A lone vehicle that never rests between two nodes makes riders wait as long as they ride."""
    path = tmp_path / "expected.csv"
    path.write_text(f"{HEADER}two_nodes,1,20,,{efficiency},\nring_25,1,5,4,0.3,too much\n")
    found, (plain, flagged) = validate(capsys, path)
    assert (found, plain["rows"]) == (status, 1)
    assert (flagged["overloaded"], flagged["largest_difference"]) == (1, 0.3)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("", "no rows"),
        ("ring_25,1,1,inf,0.5,too short", "has a caveat, so none can decide"),
        ("ring_25,0,1,,0.5,", "line 2: `fleet_size`"),
        ("rign_25,1,1,,0.5,", "line 2: Unknown network"),
        ("ring_25,1,1,,50,", "line 2: efficiency '50' is above 1"),
    ],
)
def test_a_wrong_table_names_the_line(capsys, tmp_path, row, cause):
    path = tmp_path / "expected.csv"
    path.write_text(f"{HEADER}{row}\n")
    assert main(["validate", str(path)]) == 2
    assert cause in capsys.readouterr().err


def test_a_missing_column_is_asked_for_by_its_documented_name(capsys, tmp_path):
    path = tmp_path / "expected.csv"
    path.write_text("network,load,capacity,efficiency\nring_25,1,,0.5\n")
    assert main(["validate", str(path)]) == 2
    assert "fleet_size" in capsys.readouterr().err
