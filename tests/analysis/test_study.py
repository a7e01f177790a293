"""The analysis of made-up results that obey the scaling law E = u / (1 + u), u = B_eff / B½."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from ridepool.analysis.fleet_search import FleetQuestion, SearchResult
from ridepool.analysis.half_efficiency import half_fleet_size
from ridepool.api.predicting import predict
from ridepool.inputs.opening import open_scenario
from ridepool.model.derived_tables import TABLES
from ridepool.theory.unlimited_run import RidersMet
from tests.analysis.stages import analyse

HALF = {"two_nodes": 2, "ring_25": 8, "torus_25": 32}  # at load 3, and half as much at load 1
SCENARIOS = {name: open_scenario(name) for name in HALF}
FLEETS = [1, 2, 4, 8, 16, 32, 64, 128, 256]
QUESTION = FleetQuestion("torus_25", rate=60, capacity=4)
SEARCHED = {QUESTION: SearchResult(80, 0.751, 4, None)}


def lawful(networks=HALF, fleets=FLEETS, loads=(1, 3), capacities=(None, 4)):
    rows = []
    for network, size, load, capacity in product(networks, fleets, loads, capacities):
        p_delay = 0.1 * load if capacity else 0
        scaled = (1 - p_delay) * size / (HALF[network] * (1 + load) / 4)
        setting = {"network": network, "fleet_size": size, "load": load, "capacity": capacity}
        measured = {"efficiency": scaled / (1 + scaled), "p_delay": p_delay, "status": "steady"}
        rows.append(setting | measured | {"p_dropoff_first": 0.2, "p_dropoff_later": 0.4})
    return pd.DataFrame(rows)


def findings_of(tables):
    return tables["findings"].set_index("name")["value"]


@pytest.fixture(scope="module")
def tables():
    return analyse(lawful(), SCENARIOS, SEARCHED)


@pytest.mark.parametrize(
    ("fleets", "efficiencies", "value", "extrapolated", "advice"),
    [
        ([1, 4, 16], [0.2, 0.4, 0.6], 8, False, None),
        ([1, 4], [0.5, 0.5], 1, False, None),
        ([1, 4], [0.6, 0.8], 0.5, True, None),
        ([10, 40], [0.6, 0.8], 5, True, "smaller"),
        ([10, 40], [0.9, 0.91], None, False, "smaller"),
        ([10, 40], [0.7, 0.6], None, False, "smaller"),
        ([1, 4], [0.2, 0.4], None, False, "larger"),
    ],
)
def test_half_fleet_size(fleets, efficiencies, value, extrapolated, advice):
    found = half_fleet_size(np.array(fleets), np.array(efficiencies))
    assert found[:2] == (pytest.approx(value), extrapolated)
    assert advice in found.note if advice else found.note is None


def test_a_thin_curve_at_a_higher_load_does_not_set_the_limit():
    results = pd.concat([lawful(), lawful(fleets=[1, 256], loads=[3.5])])
    topologies = analyse(results, SCENARIOS, last="topologies")["topologies"].set_index("network")
    assert topologies["limit_half_fleet_size"].to_dict() == pytest.approx(HALF)


def test_the_effective_fleet_collapses_what_the_plain_fleet_does_not(tables):
    findings = findings_of(tables)
    assert findings["collapse_settings"] == 54
    assert findings["collapse_error"] < 0.001
    assert findings["uncorrected_error"] > 0.02
    collapse = tables["collapse"]
    assert list(collapse["extrapolated"]) == list(collapse["effective_fleet_size"] < 1)


def test_the_universal_function_is_recovered_and_never_extrapolated(tables):
    curve = tables["universal_function"]
    scaled = curve["scaled_fleet_size"]
    assert (scaled.min(), scaled.max()) == pytest.approx((1 / 32, 256))
    for column in ("efficiency", "monotone_efficiency"):
        assert (curve[column] - scaled / (1 + scaled)).abs().max() < 0.005
    collapse = tables["collapse"]
    outside = collapse["scaled_effective_fleet_size"] < scaled.min()
    assert outside.any()
    assert list(collapse["universal_efficiency"].isna()) == list(outside)


def test_a_network_that_breaks_the_law_shows_when_left_out(tables):
    results = lawful()
    odd = results["network"] == "ring_25"
    results.loc[odd, "efficiency"] = 0.25 + results.loc[odd, "efficiency"] / 2
    errors = analyse(results, SCENARIOS)["topologies"].set_index("network")["left_out_error"]
    deviation = (lawful()["efficiency"] - results["efficiency"])[odd & results["capacity"].isna()]
    assert errors["ring_25"] == pytest.approx(deviation.abs().mean(), abs=0.005)
    assert findings_of(tables)["universal_left_out_error"] < 0.005


def test_the_unlimited_runs_predict_the_fleet_without_the_universal_function(tables):
    results = lawful(loads=(1, 2, 3))
    loads = results["load"].where(results["capacity"].isna())
    met = RidersMet(loads, loads**0.5, loads / 5, loads)
    found = analyse(results.assign(**met._asdict()), SCENARIOS, SEARCHED)

    def p_delay(load):
        return RidersMet(load, load**0.5, load / 5, load).p_delay(4)

    smallest = next(b for b in range(51, 200) if (1 - p_delay(150 / b)) * b >= 24 * (1 + 150 / b))
    row = found["required_fleets"].iloc[0]
    assert row["unlimited_run_fleet_size"] == smallest
    assert row["unlimited_run_error"] == pytest.approx(smallest / 80 - 1)
    delays = found["delay_estimates"]
    assert list(delays["p_delay_unlimited_run"]) == pytest.approx(
        list(map(p_delay, delays["load"]))
    )
    # Runs of the first release did not count the riders met.
    assert tables["required_fleets"]["unlimited_run_fleet_size"].isna().all()


def test_the_two_estimates_are_compared_on_the_same_settings():
    results = lawful(loads=(1, 2, 3))
    loads = results["load"].where(results["capacity"].isna() & (results["network"] == "torus_25"))
    met = RidersMet(loads, loads**0.5, loads / 5, loads)
    searched = SEARCHED | {FleetQuestion("ring_25", 6, 4): SearchResult(90, 0.751, 4, None)}
    found = analyse(results.assign(**met._asdict()), SCENARIOS, searched)
    delays = found["delay_estimates"].query("network == 'torus_25'")
    fleets = found["required_fleets"].set_index("network")["prediction_error"].abs()
    findings = findings_of(found)
    on_torus = (delays["p_delay"] - delays["p_delay_regular"]).abs().mean()
    assert findings["delay_error_regular_alongside"] == on_torus != findings["delay_error_regular"]
    assert findings["required_fleet_error_alongside"] == fleets["torus_25"] != fleets.mean()


def test_the_predicted_fleet_solves_the_scaling_law(tables):
    def smallest(half_at):
        for size in range(40, 200):
            load = 150 / size
            delay = predict("torus_25", load=load, capacity=4, arrivals="exponential").p_delay
            if (1 - delay) * size >= 3 * half_at(load):
                return size
        return None

    row = tables["required_fleets"].iloc[0]
    assert row["predicted_fleet_size"] == pytest.approx(smallest(lambda x: 8 * (1 + x)), abs=1)
    assert row["limit_predicted_fleet_size"] == pytest.approx(smallest(lambda x: 32), abs=1)
    assert row["prediction_error"] == pytest.approx(row["predicted_fleet_size"] / 80 - 1)
    assert not row["extrapolated"]


def test_delay_estimates_stand_beside_the_largest_fleet(tables):
    row = tables["delay_estimates"].query("network == 'torus_25' and load == 3").iloc[0]
    assert (row["fleet_size"], row["large_fleet"]) == (256, True)
    options = {"load": 3, "capacity": 4}
    assert row["p_delay_regular"] == predict("torus_25", **options).p_delay
    measured = predict("torus_25", **options, arrivals="exponential", drop_offs=(0.2, 0.4))
    assert row["p_delay_exponential_measured"] == measured.p_delay


def test_row_order_and_runs_that_are_not_steady_change_nothing(tables):
    unsettled = lawful(fleets=[3]).assign(status="unsettled", efficiency=0.01)
    overloaded = lawful(fleets=[5]).assign(status="overloaded", efficiency=None, p_delay=None)
    results = pd.concat([unsettled, lawful()[::-1], overloaded])
    for name, table in analyse(results, SCENARIOS, SEARCHED).items():
        pd.testing.assert_frame_equal(table, tables[name], check_exact=True)


def torus(**sweep):
    return lawful(["torus_25"], **sweep)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("results", "advice"),
    [
        (pd.DataFrame(), "needs B½"),
        (torus().assign(status="overloaded", efficiency=None), "needs B½"),
        (torus(capacities=[4]), "4 or more fleets"),
        (torus(capacities=[None], fleets=[8]), "needs B½"),
        (torus(fleets=[10, 20, 40]), "4 or more fleets"),
        (torus(fleets=[1, 2, 4, 8]), "add larger fleets"),
        (torus(fleets=[64, 128, 256, 512]), "add smaller fleets"),
        (torus(fleets=[4, 8, 16, 32]), "doesn't reach the target"),
        (torus(fleets=[31, 32, 33, 34], loads=[3]), "doesn't reach the target"),
        (torus(loads=[0.5]), "doesn't reach the target"),
        (torus(loads=[3]), "add lower ones"),
        (torus().assign(efficiency=0.5), "doesn't reach the target"),
        (torus().assign(efficiency=1.0, p_delay=1.0), "far above"),
    ],
)
def test_a_thin_sweep_gets_whole_tables_and_advice(results, advice):
    tables = analyse(results, SCENARIOS, SEARCHED)
    assert {name: list(table) for name, table in tables.items()} == {
        name: list(table.columns) for name, table in TABLES.items()
    }
    assert any(advice in text for text in tables["findings"]["description"])


@pytest.mark.parametrize(("load", "capacity"), [(3.9999999, 4), (3, 500)])
def test_where_the_mean_field_has_no_answer_the_table_says_why(load, capacity):
    results = lawful(["two_nodes"], [8], [load], [capacity])
    row = analyse(results, SCENARIOS)["delay_estimates"].iloc[0]
    assert np.isnan(row["p_delay_regular"])
    assert "capacity" in row["note"]
