"""A user's program, written against the first release. It must keep working as it is.

Run in a copy of this folder, with the database unpacked in results/, it prints expected.json.
"""

import json
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import ridepool

VIEWS = (
    "results sweep_results sizings half_efficiency topologies collapse universal_function "
    "two_node_theory delay_estimates required_fleets findings"
)
TOWN = (
    "--demand trips.csv --length-unit m --time-unit s --speed-unit km/h --default-speed 25 "
    "--crs EPSG:32632 --stops 8 --max-snap 300 --window 07:00-08:30 --date-order dmy "
    "--decimal . --encoding utf-8"
)
DETOUR = (
    "--dispatcher detour --max-wait 5min --arrival-factor 1.4 --arrival-slack 360 "
    "--stop-time 20s --rebalance --group-shares 80,20"
)
COMMANDS = {
    "network": f"network town {TOWN}",
    "replay": f"simulate --network town {TOWN} --replay {DETOUR} --fleet 2 --capacity 4",
    "simulate": (
        "simulate --network ring_25 --fleet 6 --load 2 --capacity unlimited --seed 3 "
        "--replications 2 --requests 100 --start sudden --time-series --trips trips-out.csv"
    ),
    "size": (
        "size --network town --length-unit m --rate 90 --capacity 4 --dispatcher detour "
        "--served-share 90% --efficiency 0.3 --mean-wait 5min --p95-wait 10min --confidence 0.9 "
        "--max-fleet 200 --requests 1000 --seed 0 --cores 1 --no-report "
        "--database results/ridepool.sqlite"
    ),
    "predict": (
        "predict --network ring_25 --load 2 --capacity 4 --arrivals exponential "
        "--drop-offs 0.1 0.2 --published"
    ),
}


def functions():
    options = ridepool.TownOptions(length_unit="m", date_order="dmy", stops="demand")
    town = ridepool.open_scenario("town", "trips.csv", options)
    detour = ridepool.simulate(
        town,
        fleet_size=3,
        rate=80,
        capacity=4,
        requests=500,
        dispatcher="detour",
        max_wait="4min",
        arrival_factor=2,
        arrival_slack=120,
        stop_time="15s",
        rebalance=True,
        group_shares=[3, 1],
    )
    paper = ridepool.simulate("torus_25", fleet_size=10, load=2, capacity=3, requests=2000)
    assert isinstance(paper, ridepool.Outcome)
    try:
        ridepool.simulate("torus_25", fleet_size=0, load=1)
    except ridepool.InputError as error:
        refused = isinstance(error, ValueError)
    sizing = ridepool.size("ring_25", rate=1, capacities=[4, None], efficiency=0.5, requests=2000)
    graph = ridepool.to_networkx(town)
    return {
        "detour": detour.to_dict(),
        "paper": paper.to_dict(),
        "refused": refused,
        "size": sizing.to_dict(),
        "predict": asdict(ridepool.predict("ring_25", load=2, capacity=4)),
        "graph": sorted(graph.edges(data="travel_time")),
    }


def command(words):
    return json.loads(subprocess.check_output([sys.executable, "-m", "ridepool", *words, "--json"]))


def view(name):
    frame = ridepool.query(f"SELECT * FROM {name}", database="results/ridepool.sqlite")
    return frame.astype(object).where(frame.notna(), None).to_dict("list")


found = {
    "views": {name: view(name) for name in VIEWS.split()},
    "functions": functions(),
    "commands": {name: command(words.split()) for name, words in COMMANDS.items()},
    "trips": Path("trips-out.csv").read_text(encoding="utf-8").splitlines()[:5],
}
print(json.dumps(found))
