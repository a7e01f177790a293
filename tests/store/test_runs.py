import numpy as np
import pytest

from ridepool.analysis.results import of_papers_model
from ridepool.inputs.opening import open_scenario
from ridepool.simulator.course import Protocol
from ridepool.simulator.measuring.outcome import MEASUREMENTS, combine
from ridepool.simulator.setting import Setting
from ridepool.store.records import RunRecord, ScenarioRecord
from ridepool.store.runs import add_runs, stored_outcomes, stored_runs
from ridepool.store.sizings import save_sizing
from ridepool.store.sweeps import (
    SweepSetting,
    content_digest,
    replace_derived,
    set_sweeps,
    steady_demand_results,
)
from tests.store.samples import (
    DETOUR,
    SERIES,
    SERIES_SETTING,
    SIZING,
    TORUS,
    TOWN,
    dump,
    edit,
    outcome,
    record,
)

SETTING = Setting(10, 2, 4)


def study(database, *records, sweep="demo"):
    add_runs(database, records)
    set_sweeps(database, [SweepSetting(sweep, run.scenario, run.setting) for run in records])


def test_a_record_survives_json_and_no_cut_off_line_is_taken_for_one():
    scenario = ScenarioRecord.of(open_scenario("ring_25"))
    run = RunRecord.of(scenario, Setting(5, 1, 4, DETOUR), np.int64(2), outcome(series=SERIES))
    line = run.to_json()
    assert RunRecord.from_json(line) == run
    assert (scenario.nodes, scenario.streets, scenario.mean_trip) == (25, 50, 6.5)
    wrong_status = line.replace("steady", "stea")
    for damaged in [*(line[:end] for end in range(len(line))), "{}", "[1]", "3", wrong_status]:
        with pytest.raises(ValueError):
            RunRecord.from_json(damaged)


def test_ingest_is_idempotent_and_returns_outcomes_exactly(empty):
    runs = [record(SERIES_SETTING, n, series=SERIES, efficiency=1 / (n + 3)) for n in range(2)]
    assert add_runs(empty, runs + runs) == 2
    before = dump(empty.path)
    assert add_runs(empty, iter(runs)) == 0
    assert dump(empty.path) == before
    assert stored_runs(empty) == {run.key for run in runs}
    assert stored_outcomes(empty, runs[0].setting_id) == {0: runs[0].outcome, 1: runs[1].outcome}


def test_numpy_numbers_are_stored_as_numbers(empty):
    add_runs(empty, [record(SETTING, np.int64(1), requests=np.int64(7))])
    assert empty.rows("SELECT replication, requests FROM runs") == [(1, 7)]


def test_a_failed_ingest_stores_nothing(empty, monkeypatch):
    def interrupted():
        yield record(SETTING)
        raise KeyboardInterrupt

    monkeypatch.setattr("ridepool.store.runs._CHUNK", 1)
    with pytest.raises(KeyboardInterrupt):
        add_runs(empty, interrupted())
    assert empty.rows("SELECT count(*) FROM settings") == [(0,)]


@pytest.mark.parametrize("rows", ["runs", "settings", "scenarios", "time_series WHERE sample = 1"])
def test_deleted_rows_are_noticed_and_repaired(empty, rows):
    run = record(SERIES_SETTING, series=SERIES)
    add_runs(empty, [run])
    edit(empty, f"DELETE FROM {rows}")
    assert stored_runs(empty) == set()
    assert stored_outcomes(empty, run.setting_id) == {}
    add_runs(empty, [run])
    assert stored_outcomes(empty, run.setting_id) == {0: run.outcome}


def test_deleted_settings_come_back_without_simulating(empty):
    study(empty, record(SETTING))
    edit(empty, "DELETE FROM settings; DELETE FROM scenarios")
    set_sweeps(empty, [SweepSetting("demo", TORUS, SETTING)])
    assert stored_runs(empty) == {record(SETTING).key}


@pytest.mark.parametrize(
    "statuses",
    [["steady"], ["overloaded"], ["steady"] * 3, ["unsettled", "steady"], ["steady", "overloaded"]],
)
def test_the_results_view_combines_replications_as_the_simulator_does(empty, statuses):
    runs = [
        record(SETTING, n, status=s, efficiency=0.3 + n * n / 50) for n, s in enumerate(statuses)
    ]
    add_runs(empty, runs)
    expected = combine([run.outcome for run in runs])
    names = ["status", "requests", "seconds", *MEASUREMENTS]
    [row] = empty.rows(f"SELECT {', '.join(names)} FROM results")
    assert row == pytest.approx(tuple(getattr(expected, name) for name in names))


def test_the_results_view_derives_the_rate_and_the_effective_fleet(empty):
    add_runs(empty, [record(SETTING, scenario=place, p_delay=0.25) for place in (TORUS, TOWN)])
    rows = empty.rows("SELECT network, rate, effective_fleet_size FROM results ORDER BY rate")
    assert rows == [("torus_25", 8, 7.5), ("town", pytest.approx(300), 7.5)]


def test_a_study_uses_only_the_replications_it_asks_for(empty):
    add_runs(empty, [record(SETTING, 0, efficiency=0.2), record(SETTING, 1, efficiency=0.4)])
    for asked, mean in [(1, 0.2), (2, 0.3)]:
        set_sweeps(empty, [SweepSetting("demo", TORUS, SETTING, asked)])
        rows = empty.rows("SELECT replications, efficiency FROM sweep_results")
        assert rows == [(asked, pytest.approx(mean))]


def analysis_input(database):
    return of_papers_model(steady_demand_results(database))


def test_removed_settings_keep_their_rows_and_leave_the_analysis(empty):
    study(empty, record(SETTING), record(Setting(20, 2, 4)))
    study(empty, record(SETTING))
    assert empty.rows("SELECT fleet_size, in_study FROM results") == [(10, 1), (20, 0)]
    assert list(analysis_input(empty)["fleet_size"]) == [10]


def test_other_dispatchers_protocols_and_model_versions_stay_out_of_the_analysis(empty):
    study(
        empty,
        record(SETTING, efficiency=0.3),
        record(Setting(10, 2, 4, protocol=Protocol(requests=100)), requests=200),
        record(Setting(11, 2, 4, protocol=Protocol(start="sudden"))),
        record(Setting(12, 2, 4, DETOUR)),
        record(Setting(13, 2, 4)),
        record(SERIES_SETTING, series=SERIES),
    )
    edit(empty, "UPDATE settings SET model_version = 0 WHERE fleet_size = 13")
    assert analysis_input(empty)[["fleet_size", "efficiency"]].values.tolist() == [[10, 0.3]]


def test_an_unchanged_study_writes_nothing_and_a_renamed_network_keeps_its_runs(empty):
    members = [SweepSetting("demo", TORUS, Setting(size, 2)) for size in (1, 2)]
    add_runs(empty, [record(member.setting) for member in members])
    set_sweeps(empty, members, "Title")
    before = empty.path.read_bytes()
    set_sweeps(empty, reversed(members), "Title")
    assert empty.path.read_bytes() == before
    renamed = ScenarioRecord(**{**vars(TORUS), "network": "doughnut"})
    set_sweeps(empty, [member._replace(scenario=renamed) for member in members])
    assert empty.rows("SELECT network FROM results") == [("doughnut",)] * 2
    assert empty.rows("SELECT * FROM study") == []


def test_the_content_digest_follows_results_and_not_timings(filled):
    before = content_digest(filled, "sweep_results")
    edit(filled, "UPDATE runs SET seconds = 99, host = 'other'")
    assert content_digest(filled, "sweep_results") == before
    edit(filled, "UPDATE runs SET p_delay = p_delay + 1e-12 WHERE replication = 1")
    assert content_digest(filled, "sweep_results") != before


def test_derived_tables_are_replaced_with_missing_values_as_null(filled):
    frame = filled.frame("SELECT * FROM required_fleets").assign(capacity=np.nan, note=None)
    frame["simulated_fleet_size"] = frame["simulated_fleet_size"].astype("Int64")
    replace_derived(
        filled, {"required_fleets": frame, "findings": filled.frame("SELECT * FROM findings")[:0]}
    )
    assert filled.rows("SELECT capacity, note, simulated_fleet_size FROM required_fleets") == [
        (None, None, 4)
    ]
    assert filled.rows("SELECT * FROM findings") == []


def test_a_sizing_is_replaced_and_its_name_stands_for_one_question(empty):
    save_sizing(empty, "first", TOWN, DETOUR, [SIZING, SIZING | {"capacity": None}], "peak")
    save_sizing(empty, "first", TOWN, DETOUR, [SIZING])
    assert empty.rows("SELECT name, network, capacity FROM sizings") == [("peak", "town", 4)]
    save_sizing(empty, "second", TOWN, DETOUR, [SIZING], "peak")
    assert empty.rows("SELECT question_id, name FROM sizings") == [
        ("first", None),
        ("second", "peak"),
    ]
