"""OpenStreetMap's turn restrictions, as the sequences of streets that they forbid."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

from ridepool.inputs.streets.osm_elements import Elements, Restriction
from ridepool.inputs.streets.osm_tags import RoadRules, values_of
from ridepool.inputs.streets.street_map import Ban, StreetMap


def turn_bans(elements: Elements, streets: StreetMap, rules: RoadRules) -> list[Ban]:
    """A restriction that is incomplete, or that names a closed way, counts for nothing."""
    turns = [
        (kind.startswith("only_"), path)
        for each in elements.restrictions
        if (kind := _kind(each, rules))
        for path in _paths(each, elements)
    ]
    assert streets.courses is not None and streets.spans is not None
    nodes, spans = streets.courses.node_ids, streets.spans
    entering: dict[tuple[int, int], int] = {}  # streets by their last two nodes
    leaving: dict[int, dict[int, int]] = defaultdict(dict)  # by their first, then their second
    involved = [node for _, path in turns for node in path[1:-1]]
    for street in np.flatnonzero(np.isin(nodes[spans], involved).any(axis=1)).tolist():
        start, end = spans[street]
        step = 1 if start < end else -1
        entering[nodes[end - step], nodes[end]] = leaving[nodes[start]][nodes[start + step]] = (
            street
        )

    bans = set()
    for is_only, path in turns:
        taken, others, at = [entering.get((path[0], path[1]), -1)], [], 1
        while at < len(path) - 1 and taken[-1] >= 0:
            street = leaving[path[at]].get(path[at + 1], -1)
            others += [(*taken, each) for each in leaving[path[at]].values() if each != street]
            taken.append(street)
            at += int(np.ptp(spans[street]))
        if taken[-1] >= 0:
            bans.update(others if is_only else [tuple(taken)])
    return sorted(bans)


def _kind(restriction: Restriction, rules: RoadRules) -> str:
    """Such as `no_left_turn`. Empty if it does not hold for the vehicle."""
    tags = restriction.tags
    relation, _, only_for = tags.get("type", "restriction").partition(":")
    is_exempt = not set(values_of(tags.get("except", ""))).isdisjoint(rules.classes)
    if is_exempt or relation != "restriction" or only_for not in ("", *rules.classes):
        return ""
    keys = (*(f"restriction:{each}" for each in rules.classes), "restriction")
    kind = next(filter(None, map(tags.get, keys)), "")
    return kind if kind.startswith(("no_", "only_")) and not kind.endswith("_on_red") else ""


def _paths(restriction: Restriction, elements: Elements) -> Iterator[list[int]]:
    """The nodes that a vehicle passes, from the last before the turn to the first after it."""
    ways, via_nodes = defaultdict(list), []
    for role, kind, number in restriction.members:
        if kind == "w":
            ways[role].append(elements.nodes[elements.ways.get(number, slice(0))].tolist())
        elif kind == "n" and role == "via":
            via_nodes.append(number)
    for before, after in product(filter(None, ways["from"]), filter(None, ways["to"])):
        for coming, going in product((before, before[::-1]), (after, after[::-1])):
            between = _joined(coming[-1], ways["via"])
            is_given = between == via_nodes if via_nodes else len(between) > 1
            if is_given and between[-1] == going[0]:
                yield [coming[-2], *between, going[1]]


def _joined(start: int, ways: list[list[int]]) -> list[int]:
    """The nodes of all these ways, in whatever order they are listed. Empty if there is a gap."""
    nodes, left = [start], list(ways)
    while left:
        way = next((each for each in left if each and nodes[-1] in (each[0], each[-1])), None)
        if way is None:
            return []
        left.remove(way)
        nodes += way[1:] if way[0] == nodes[-1] else way[-2::-1]
    return nodes
