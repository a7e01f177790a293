"""The paper's networks, stars and lines, named like `torus_25` or `delaunay_100_seed3`."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ridepool.base.errors import InputError, did_you_mean, quoted
from ridepool.model.network import Network, build_network

if TYPE_CHECKING:
    import igraph

PAPER_NETWORKS = (
    "two_nodes",
    "ring_25",
    "ring_100",
    "complete_5",
    "city_16",
    "torus_25",
    "delaunay_25",
    "grid_100",
    "cayley_46",
    "torus_100",
    "delaunay_100",
)
MAX_NODES = 10_000
MAX_COMPLETE_NODES = 1_000
_NAME = re.compile(r"([a-z]+)_([0-9]{1,18})(?:_seed([0-9]{1,18}))?")


def is_model_name(name: str) -> bool:
    """Whether the name belongs to a family, whether or not the family allows its size."""
    match = _NAME.fullmatch(name)
    return name == "two_nodes" or (match is not None and match[1] in _FAMILIES)


def model_network(name: str) -> Network:
    """Generate a model network. Streets are two-way, and of length 1 except in `delaunay`."""
    graph = _generate(name)
    tails, heads = np.array(graph.get_edgelist()).T
    times = graph.es["length"] if "length" in graph.es.attributes() else [1.0] * graph.ecount()
    return build_network(
        name,
        range(graph.vcount()),
        np.concatenate([tails, heads]),
        np.concatenate([heads, tails]),
        times + times,
        positions=graph["positions"],
    )


def _generate(name: str) -> igraph.Graph:
    if name == "two_nodes":
        return _complete(2)
    match = _NAME.fullmatch(name)
    if match is None or match[1] not in _FAMILIES:
        same_size = (f"{family}_{match[2]}" for family in _FAMILIES) if match else ()
        hint = did_you_mean(name, dict.fromkeys([*PAPER_NETWORKS, *filter(_exists, same_size)]))
        raise InputError(f"Unknown network {quoted(name)}. {hint}")
    family, size = match[1], int(match[2])
    _require(size <= MAX_NODES, f"{name} is past the limit of {MAX_NODES:,} nodes")
    if match[3] is None:
        return _FAMILIES[family](size)
    _require(family == "delaunay", f"{name} has a seed, but only delaunay networks are random")
    return _delaunay(size, seed=int(match[3]))


def _exists(name: str) -> bool:
    try:
        return bool(_generate(name))
    except InputError:
        return False


def _require(condition: bool, problem: str) -> None:
    if not condition:
        raise InputError(f"No such network: {problem}.")


def _graph_class() -> type[igraph.Graph]:
    import igraph  # slow to import, and not needed for a user's own network

    return igraph.Graph


def _placed(graph: igraph.Graph, positions: object) -> igraph.Graph:
    graph["positions"] = np.array(positions, dtype=float)
    return graph


def _on_circle(turns: np.ndarray, radii: np.ndarray | float = 1.0) -> np.ndarray:
    angles = 2 * np.pi * turns
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])


def _ring(size: int) -> igraph.Graph:
    _require(size >= 3, f"a ring needs at least 3 nodes, not {size}")
    return _placed(_graph_class().Ring(size), _on_circle(np.arange(size) / size))


def _line(size: int) -> igraph.Graph:
    _require(size >= 2, f"a line needs at least 2 nodes, not {size}")
    return _placed(_graph_class().Ring(size, circular=False), [(at, 0) for at in range(size)])


def _star(size: int) -> igraph.Graph:
    """Node 0 is the hub."""
    _require(size >= 3, f"a star needs at least 3 nodes, not {size}")
    nodes = np.arange(size)
    return _placed(_graph_class().Star(size), _on_circle(nodes / (size - 1), nodes > 0))


def _complete(size: int) -> igraph.Graph:
    allowed = 2 <= size <= MAX_COMPLETE_NODES
    _require(allowed, f"a complete graph has 2 to {MAX_COMPLETE_NODES:,} nodes, not {size}")
    return _placed(_graph_class().Full(size), _on_circle(np.arange(size) / size))


def _lattice(size: int, periodic: bool) -> igraph.Graph:
    side = max(math.isqrt(size), 3 if periodic else 2)
    _require(
        side * side == size,
        f"a grid or torus has a square number of nodes, such as {side**2} or {(side + 1) ** 2}, "
        f"not {size}",
    )
    graph = _graph_class().Lattice([side, side], circular=periodic)
    return _placed(graph, [(node % side, node // side) for node in range(size)])


def _city(size: int) -> igraph.Graph:
    """Four rays, joined by a ring road at the first, third, … node of each."""
    _require(size >= 4 and size % 4 == 0, f"a city has a multiple of four nodes, not {size}")
    rays = [(node, node + 4) for node in range(size - 4)]
    rings = [(at + ray, at + (ray + 1) % 4) for at in range(0, size, 8) for ray in range(4)]
    nodes = np.arange(size)
    return _placed(_graph_class()(size, rays + rings), _on_circle(nodes % 4 / 4, 1 + nodes // 4))


def _cayley(size: int) -> igraph.Graph:
    """A tree in which every inner node has three neighbours."""
    sizes = [3 * 2**levels - 2 for levels in range(1, 12)]
    listed = ", ".join(map(str, sizes))
    _require(size in sizes, f"a Cayley tree has whole levels ({listed} nodes), not {size} nodes")
    graph = _graph_class()(size, [(max(node // 2 - 1, 0), node) for node in range(1, size)])
    return _placed(graph, graph.layout_reingold_tilford_circular(root=[0]).coords)


def _delaunay(size: int, seed: int = 0) -> igraph.Graph:
    """Random points in the unit square, triangulated across its periodic boundaries."""
    from scipy.spatial import Delaunay

    _require(size >= 4, f"a Delaunay network needs at least 4 nodes, not {size}")
    points = np.random.default_rng(seed).random((size, 2))
    shifts = [(across, up) for across in (0, -1, 1) for up in (0, -1, 1)]
    tiled = np.concatenate([points + shift for shift in shifts])
    first, neighbours = Delaunay(tiled).vertex_neighbor_vertices
    tails = np.repeat(np.arange(size), np.diff(first[: size + 1]))
    heads = neighbours[: first[size]]
    graph = _graph_class()(size, np.column_stack([tails, heads % size]).tolist())
    graph.es["length"] = np.linalg.norm(tiled[tails] - tiled[heads], axis=1).tolist()
    return _placed(graph.simplify(combine_edges="min"), points)


_FAMILIES: dict[str, Callable[[int], igraph.Graph]] = {
    "ring": _ring,
    "complete": _complete,
    "city": _city,
    "grid": lambda size: _lattice(size, periodic=False),
    "torus": lambda size: _lattice(size, periodic=True),
    "cayley": _cayley,
    "delaunay": _delaunay,
    "star": _star,
    "line": _line,
}
_WORDS = {"complete": "Complete graph", "cayley": "Cayley tree", "delaunay": "Delaunay torus"}


def in_words(name: str) -> str:
    """Such as "Ring, 25 nodes". What follows a model network's name stays, as does any other."""
    model = re.split("[+# ]", name)[0]
    if not is_model_name(model):
        return name
    words = "Two nodes"
    if match := _NAME.fullmatch(model):
        words = f"{_WORDS.get(match[1], match[1].capitalize())}, {int(match[2]):,} nodes"
        words += f", seed {match[3]}" * bool(match[3])
    return words + name.removeprefix(model).replace("+", ", ", 1)
