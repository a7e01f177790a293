# %% [markdown]
# # ridepool in a notebook
# Run this as a script, or cell by cell in Jupyter (with Jupytext), VS Code or Spyder.

# %% A small town from DataFrames: a ring road of eight streets, and one across it.
import pandas as pd

import ridepool

edges = pd.DataFrame({"from": [*range(8), 0], "to": [*range(1, 8), 0, 4], "length_m": 900})
edges["oneway"] = False
demand = pd.DataFrame({"origin": [0, 2, 4, 6], "destination": [4, 6, 2, 0], "trips": [5, 3, 2, 2]})
stops = pd.DataFrame({"id": [0, 2, 4, 6]})
town = {"demand": demand, "stops": stops, "requests": 2_000}

# %% One fleet. In Jupyter, the outcome shows as a table.
outcome = ridepool.simulate(
    edges, fleet_size=4, rate=60, capacity=6, dispatcher="balanced", trips=True, **town
)
outcome

# %% Its single trips.
trips = outcome.trips
print((trips.pickup_time - trips.request_time).groupby(trips.origin).mean())

# %% A sweep. Any option can be a list, and the database keeps the runs for next time.
results = ridepool.sweep(
    networks=edges,
    fleet_sizes=[3, 4, 6, 8],
    rates=60,
    capacities=[4, "unlimited"],
    dispatcher=["no-delay", "balanced"],
    max_wait=["5min", "10min"],
    database="notebook.sqlite",
    **town,
)
print(results.groupby(["dispatcher", "capacity"])[["served_share", "mean_wait"]].mean())

# %% Its figure. For a study's figures, give only the name, such as "fig3c_collapse".
figure = ridepool.figure("waits", results)
figure.savefig("waits.png")
figure

# %% The smallest fleet. This too shows as a table.
ridepool.size(edges, rate=60, capacities=[2, 6], dispatcher="balanced", served_share="95%", **town)
