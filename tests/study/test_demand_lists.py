"""Several demand files, and conditions on their rows, in configs and in `ridepool.sweep`."""

import pandas as pd
import pytest

import ridepool
from ridepool.study.config import load_config
from ridepool.study.study import open_study
from tests.towns import ROW, write

FILES = {
    "a.csv": "time,from,to,status\n2024-03-05 7:00,a,b,done\n2024-03-05 7:10,a,c,late\n",
    "b.csv": "time,from,to,status\n2024-03-05 7:20,b,d,done\n",
}
SWEEP = "sweeps: {one: {networks: row, fleet_sizes: 1, window: 07:00-08:00, %s}}"
SIZING = "sizings: {one: {network: row, capacities: 4, efficiency: 0.5, window: 07:00-08:00, %s}}"


def config_of(folder, text):
    write(folder / "row", ROW)
    return load_config(write(folder, FILES | {"config.yaml": text}) / "config.yaml")


@pytest.mark.parametrize(
    ("text", "rates"),
    [
        (SWEEP % "demand: [a.csv, b.csv]", [1, 2]),
        (SWEEP % "demand: [[a.csv, b.csv], b.csv]", [1, 3]),
        (SWEEP % "demand: [[a.csv, b.csv]], where: [status=done, status=late, null]", [1, 2, 3]),
        (SWEEP % "demand: [[a.csv, b.csv]], where: [[status=done, from=a]]", [1]),
        (SWEEP % "demand: [[a.csv, b.csv]], where: {to: [b, c]}", [2]),
        (SIZING % "demand: [a.csv, b.csv], where: [status=done, to!=c]", [2]),
    ],
)
def test_a_flat_list_is_compared_only_in_a_sweep(tmp_path, text, rates):
    study = open_study(config_of(tmp_path, text))
    assert sorted(scenario.demand.rate for scenario in study.scenarios.values()) == rates
    assert len({record.network for record in study.records.values()}) == len(rates)


def test_a_study_follows_each_file_and_not_their_order(tmp_path):
    before = config_of(tmp_path, SWEEP % "demand: [[a.csv, b.csv]]").digests
    assert config_of(tmp_path, SWEEP % "demand: [[b.csv, a.csv]]").digests == before
    write(tmp_path, {"b.csv": FILES["a.csv"]})
    assert load_config(tmp_path / "config.yaml").digests != before


def test_in_python(tmp_path):
    town = write(tmp_path / "row", ROW)
    frames = [pd.read_csv(write(tmp_path, FILES) / name) for name in FILES]
    keys = {"networks": town, "fleet_sizes": 2, "window": "07:00-08:00", "requests": 100}
    rows = ridepool.sweep(demand=(frames, frames[0]), where="status=done", cores=1, **keys)
    assert list(rows["rate"]) == [2, 1]
