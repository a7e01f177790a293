import csv
import json
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import ridepool
from ridepool.cli.main import COMMANDS, main

SMALL = "simulate --network torus_25 --fleet 20 --requests 2000"


def answer(capsys, command):
    assert main([*command.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_command_and_the_function_give_the_same_numbers(capsys):
    printed = answer(capsys, f"{SMALL} --load 2 --capacity 4 --seed 5 --replications 3")
    found = ridepool.simulate(
        "torus_25", fleet_size=20, load=2, capacity=4, seed=5, replications=3, requests=2000
    )
    for key in ("status", "efficiency", "efficiency_stderr", "p_delay", "mean_wait", "requests"):
        assert printed[key] == getattr(found, key)
    assert printed["requests"] >= 3 * 4000


def test_a_rate_is_a_load(capsys):
    by_rate, by_load = (answer(capsys, f"{SMALL} {flag}") for flag in ("--rate 16", "--load 2"))
    assert {**by_rate, "seconds": 0} == {**by_load, "seconds": 0}


def test_an_overload_is_an_answer(capsys):
    printed = answer(capsys, f"{SMALL} --load 5 --capacity 4")
    assert (printed["status"], printed["efficiency"]) == ("overloaded", None)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--load 2 --network tours_25", "Did you mean 'torus_25'?"),
        ("--load 2 --network torus_24", "square number"),
        ("--load 2 --network ring_99999999", "limit of 10,000 nodes"),
        ("--load 2 --fleet 0", "--fleet must be"),
        ("--rate 2 --fleet 0", "--fleet must be"),
        ("--load 2 --fleet 1000000", "100,000"),
        ("--load 2 --fleet 2.5", "--fleet"),
        ("--load -1", "load"),
        ("--load nan", "load"),
        ("--load 1e9", "limit"),
        ("--load 1e-15", "load is so low"),
        ("--rate inf", "rate"),
        ("", "the --rate of requests, or the --load"),
        ("--load 2 --rate 2", "not both"),
        ("--load 2 --capacity 0", "capacity"),
        ("--load 2 --capcity 3", "Did you mean --capacity?"),
        ("--load 2 --max_wait=3", "Did you mean --max-wait?"),
        ("--load 2 --capacity 4 8", "See `ridepool simulate --help`"),
        ("--load 2 --seed -1", "seed"),
        ("--load 2 --replications 0", "replications"),
        ("--load 2 --requests 5", "requests"),
        ("--load 2 --start rapm", "Did you mean 'ramp'?"),
        ("--load 2 --trips /dev/null/trips.csv", "Cannot write"),
    ],
)
def test_a_mistake_gets_one_message(capsys, flags, cause):
    assert main(f"{SMALL} {flags}".split()) == 2
    printed = capsys.readouterr()
    [message] = (line for line in printed.err.splitlines() if "is given 2 times" not in line)
    assert cause in message and printed.out == ""


@pytest.mark.parametrize("flags", ["", "--dispatcher detour --max-wait 1"])
def test_the_exported_trips_are_the_measured_ones(capsys, tmp_path, flags):
    path = tmp_path / "trips.csv"
    printed = answer(capsys, f"{SMALL} --load 2 --capacity 4 --trips {path} {flags}")
    rows = list(csv.DictReader(path.read_text().splitlines()))
    served = [row for row in rows if row["served"] == "1"]
    waits = [float(row["pickup_time"]) - float(row["request_time"]) for row in served]
    assert len(served) / len(rows) == pytest.approx(printed["served_share"])
    assert sum(waits) / len(waits) == pytest.approx(printed["mean_wait"])
    assert all(row["vehicle"] == row["pickup_time"] == "" for row in rows if row["served"] == "0")


def test_an_export_replaces_an_export_but_never_a_trip_list(capsys, tmp_path):
    path = tmp_path / "trips.csv"
    command = f"{SMALL} --load 1 --trips {path}".split()
    assert [main(command), main(command)] == [0, 0]
    bookings = "time,origin,destination\n0,1,2\n"
    path.write_text(bookings)
    assert main(command) == 2
    assert "--demand one to read" in capsys.readouterr().err
    assert path.read_text() == bookings


def test_exported_node_names_stay_text(tmp_path):
    path = tmp_path / "trips.csv"
    ridepool.simulate(nx.Graph([("=1+1", "a,b")]), fleet_size=1, load=1, requests=100, trips=path)
    origins = {row["origin"] for row in csv.DictReader(path.read_text().splitlines())}
    assert origins == {"'=1+1", "a,b"}


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_shows_an_example(capsys, command):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert f"ridepool {command}" in capsys.readouterr().out.partition("example")[2]


def test_an_unknown_command_suggests_the_near_one(capsys):
    assert main(["simulat"]) == 2
    assert "Did you mean 'simulate'?" in capsys.readouterr().err


def test_a_misspelt_flag_comes_before_the_missing_one(capsys):
    assert main(["simulate", "--network", "ring_5", "--load", "1", "--fleet-size", "3"]) == 2
    assert "Did you mean --fleet?" in capsys.readouterr().err


def test_the_overview_imports_no_library():
    command = [sys.executable, "-X", "importtime", "-m", "ridepool", "--help"]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "simulate" in finished.stdout
    assert "numpy" not in finished.stderr


def test_a_towns_limits_do_not_reach_the_warm_up_network():
    limits = {"dispatcher": "detour", "max_wait": 600, "stop_time": 30}
    options = ridepool.TownOptions(length_unit="m")
    town = ridepool.open_scenario(nx.Graph([(0, 1, {"length": 300})]), options=options)
    assert ridepool.simulate(town, fleet_size=2, load=0.5, requests=200, **limits).served_share > 0


def test_a_small_simulation_loads_no_plotting_or_table_library():
    code = "import sys; from ridepool.cli.main import main; main(); print(*sys.modules)"
    command = [sys.executable, "-c", code, *SMALL.split(), "--load", "2"]
    loaded = set(subprocess.check_output(command, text=True).splitlines()[-1].split())
    assert loaded & {"igraph", "matplotlib", "pandas", "networkx"} == {"igraph"}


@pytest.mark.parametrize(("fleet", "is_behind"), [(1, True), (20, False)])
def test_a_fleet_that_falls_ever_further_behind_in_a_day_gets_a_note(fleet, is_behind, capsys):
    town = Path(__file__).parents[2] / "examples/day/Gridville.csv"
    words = f"--rate 50 --fleet {fleet} --capacity 2 --period 1h --requests 1000".split()
    assert main(["simulate", "--network", str(town), *words]) == 0
    assert ("cannot keep up" in capsys.readouterr().err) == is_behind
