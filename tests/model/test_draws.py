"""Every kind of demand draws what its shares say, and survives being saved."""

import numpy as np
import pytest

from ridepool import InputError
from ridepool.model.scenario_file import load_scenario, save_scenario
from tests.towns import ROW, open_files

KINDS = {
    "uniform": (None, {}),
    "weights": ("node,weight\na,3\nb,0\nc,1\nd,2", {}),
    "one huge weight": ("node,weight\na,1e-9\nb,1e15\nc,2e-9", {}),
    "overlapping zones": ("o_zone,d_zone,trips\nwest,a,3\nwest,west,1\nb,east,2\nd,c,1", {}),
    "replay": ("time,from,to\n7:00,a,b\n7:30,d,b", {"replay": True}),
}


@pytest.fixture(params=KINDS)
def scenario(request, tmp_path):
    demand, options = KINDS[request.param]
    return open_files(tmp_path, ROW, demand, **options)


def test_draws_follow_the_shares(scenario):
    count = 100_000
    shares = np.column_stack([scenario.demand.shares_to(stop) for stop in range(4)])
    assert shares.sum() == pytest.approx(1) and not shares.diagonal().any()
    drawn = np.zeros((4, 4))
    np.add.at(drawn, scenario.demand.draw(np.random.default_rng(0), count), 1)
    assert np.all(np.abs(drawn - count * shares) <= 5 * np.sqrt(count * shares) + 1e-9)
    np.testing.assert_allclose(scenario.origin_shares, shares.sum(axis=1))


def test_draws_are_the_same_however_they_are_split(scenario):
    whole = scenario.demand.draw(np.random.default_rng(1), 100)
    generator = np.random.default_rng(1)
    parts = [scenario.demand.draw(generator, count) for count in (1, 0, 36, 63)]
    np.testing.assert_array_equal(np.concatenate(parts, axis=1), whole)
    assert all(column.dtype == np.int64 and column.flags.c_contiguous for column in whole)


def test_a_saved_scenario_loads_the_same(scenario, tmp_path):
    save_scenario(scenario, tmp_path / "saved.npz")
    loaded = load_scenario(tmp_path / "saved.npz")
    for name in ("digest", "mean_trip", "notes", "counts"):
        assert getattr(loaded, name) == getattr(scenario, name)
    assert loaded.network.node_ids == scenario.network.node_ids
    assert loaded.demand.rate == scenario.demand.rate


@pytest.mark.parametrize("kept", [0, 1, 500])
def test_a_saved_scenario_that_was_cut_off(tmp_path, kept):
    path = tmp_path / "saved.npz"
    save_scenario(open_files(tmp_path, ROW), path)
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(InputError, match="not a saved scenario"):
        load_scenario(path)
