"""A small town with a day of demand, for the tests of periods and schedules."""

import networkx as nx
import numpy as np
import pandas as pd

import ridepool

# Five by five junctions, 500 m and one minute apart.
STREETS = nx.to_pandas_edgelist(nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 5)))
STREETS = STREETS.assign(length_m=500, travel_time_s=60, oneway=False)
RULES = {"dispatcher": "balanced", "stop_time": 30, "rebalance": True}
TWO_PEAKS = pd.DataFrame(
    {"hour": range(6, 20), "share": [1, 4, 5, 2, 1, 1, 1, 1, 1, 2, 4, 4, 2, 1]}
)


def town(demand=None, **options):
    return ridepool.open_scenario(
        STREETS, demand, ridepool.TownOptions(**{"period": "1h"} | options)
    )


def trip_list(hours, seed=0):
    """Trips between random junctions, so many hours after a Monday's start."""
    generator = np.random.default_rng(seed)
    origins = generator.integers(25, size=len(hours))
    destinations = (origins + generator.integers(1, 25, len(hours))) % 25
    times = pd.Timestamp("2025-03-03") + pd.to_timedelta(np.rint(np.multiply(hours, 3600)), "s")
    return pd.DataFrame({"time": times, "origin": origins, "destination": destinations})


def by_hour(periods, name):
    return {period.start / 3600: getattr(period, name) for period in periods}
