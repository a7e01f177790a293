"""Write the files of a made-up county: a market town, six villages, and two weeks of bookings."""

from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

# Metres east and north, and the streets along one side.
PLACES = {
    "Market Cross": (0, 0, 6),
    "Ashford": (-5200, 1800, 3),
    "Brookside": (4300, 3100, 3),
    "Coldwell": (3600, -3900, 3),
    "Deepdale": (-3000, -4200, 3),
    "Elmstead": (-600, 5200, 3),
    "Far End": (12500, 4800, 3),
}
ROADS = [(0, 1), (0, 2), (0, 3), (0, 4), (0, 5), (1, 5), (3, 4), (2, 5), (2, 6)]
HOMES = [0.3, 0.14, 0.14, 0.12, 0.12, 0.1, 0.08]
BLOCK, BOOKINGS = 300, 1_100

generator, folder, streets = np.random.default_rng(0), Path(__file__).parent, nx.Graph()
nodes_of = []
for east, north, side in PLACES.values():
    grid = nx.convert_node_labels_to_integers(
        nx.grid_2d_graph(side, side), len(streets) + 1, label_attribute="cell"
    )
    for node, cell in grid.nodes(data="cell"):
        offset = (np.array(cell) - (side - 1) / 2) * BLOCK + generator.normal(0, 35, 2)
        streets.add_node(node, at=offset + np.array([east, north]))
    streets.add_edges_from(grid.edges, kmh=28)
    nodes_of.append(list(grid))
at = streets.nodes(data="at")
for first, second in ROADS:
    pairs = ((a, b) for a in nodes_of[first] for b in nodes_of[second])
    start, end = min(pairs, key=lambda pair: np.linalg.norm(at[pair[0]] - at[pair[1]]))
    bends = np.linspace(at[start], at[end], round(np.linalg.norm(at[start] - at[end]) / 800))[1:-1]
    new = range(len(streets) + 1, len(streets) + 1 + len(bends))
    streets.add_nodes_from(
        (n, {"at": b + generator.normal(0, 130, 2)}) for n, b in zip(new, bends, strict=True)
    )
    streets.add_edges_from(pairwise([start, *new, end]), kmh=60)


def degrees(points: np.ndarray, prefix: str = "") -> dict[str, np.ndarray]:
    lon, lat = (np.array(points) / [71_500, 111_200] + [10, 50]).round(5).T
    return {f"{prefix}lon": lon, f"{prefix}lat": lat}


def save(name: str, columns: dict[str, object]) -> None:
    pd.DataFrame(columns).to_csv(folder / f"{name}.csv", index=False)


tails, heads, speeds = zip(*streets.edges(data="kmh"), strict=True)
lengths = [round(np.linalg.norm(at[a] - at[b])) for a, b in streets.edges]
save(
    "edges", {"from": tails, "to": heads, "length_m": lengths, "speed_kmh": speeds, "oneway": "no"}
)
save("nodes", {"node": list(streets), **degrees([at[node] for node in streets])})
middles = [(east, north) for east, north, _ in PLACES.values()]
save("villages", {"name": list(PLACES), **degrees(middles)})
in_town = {"Clinic": 8, "Station": 26, "Shops": 21, "School": 11, "Library": 29}
stops = in_town | {
    f"{name} Green": own[4] for name, own in [*zip(PLACES, nodes_of, strict=True)][1:]
}
save("stops", {"name": list(stops), **degrees([at[node] for node in stops.values()])})

homes = [
    at[generator.choice(nodes_of[n])] for n in generator.choice(len(PLACES), BOOKINGS, p=HOMES)
]
homes += generator.normal(0, 40, (BOOKINGS, 2))
goals = np.array([at[node] for node in generator.choice(list(in_town.values()), BOOKINGS)])
hours = generator.normal(generator.choice([9, 15.5], BOOKINGS), 1.6)
hours = (hours - 7) % 12 + 7
is_outward = (hours + generator.normal(0, 1.5, BOOKINGS) < 12.5)[:, np.newaxis]
days = pd.Series(generator.choice(pd.bdate_range("2026-03-02", periods=10), BOOKINGS))
table = pd.DataFrame(
    {
        "time": (days + pd.to_timedelta(hours, "h")).dt.strftime("%Y-%m-%d %H:%M"),
        **degrees(np.where(is_outward, homes, goals), "from_"),
        **degrees(np.where(is_outward, goals, homes), "to_"),
        "party": generator.choice([1, 2, 3], BOOKINGS, p=[0.78, 0.18, 0.04]),
    }
)
is_far = np.linalg.norm(homes - goals, axis=1) > 700  # others would walk
table[is_far].sort_values("time", kind="stable").to_csv(folder / "bookings.csv", index=False)
