"""Finding the nodes that a file's ids and coordinates refer to."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.listed_names import MOST, places_of, some_of, spellings
from ridepool.inputs.streets.town import NodeSet, Town
from ridepool.inputs.tables.columns import bare, words_of
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.values import MISSING
from ridepool.inputs.trips.located import Located
from ridepool.inputs.trips.nearest import NearestFinder
from ridepool.inputs.trips.place_columns import COMMUTE_ENDS, ENDS, ID_KINDS
from ridepool.inputs.trips.points import Doors, Points

_POINT = "point"
_IF_UNKNOWN = {"node": "outside", "zone": "unknown", "stop": "unlisted"}
_GMNS_ZONES = ("ozoneid", "dzoneid")
_COMMUTE_WORDS = frozenset(" ".join(COMMUTE_ENDS).split())


def locate(table: Table, town: Town, ends: Collection[str] = ("",)) -> list[Located]:
    """Each end's places, from the most exact columns that the table and the town allow."""
    kinds = {end: _kind(table, town, end) for end in ends}
    roles = [end + kind for end, kind in kinds.items() if kind in ("id", "stop")]
    if roles and len(town.stop_names.columns) > 1:
        town = _with_one_stop_column(table, town, roles)
    sets = {
        kind: _set_for(table, town, kind, [end + kind for end in ends if kinds[end] == kind])
        for kind in set(kinds.values()) - {_POINT}
    }
    return [
        _by_point(table, end, town)
        if kind == _POINT
        else _by_id(table, end, kind, town, sets[kind])
        for end, kind in kinds.items()
    ]


def named_ids(table: Table, roles: Collection[str]) -> set[str]:
    return {
        name for role in roles for name in table.distinct_ids(role) if name.lower() not in MISSING
    }


def culprits(ends: list[Located], faults: list[np.ndarray], kept: np.ndarray) -> str:
    """The ids for which the rows that are still kept have these faults, for a message."""
    names = {
        end.names[at]
        for end, rows in zip(ends, faults, strict=True)
        for at in (np.unique(end.index[rows & kept]) if end.names and rows.any() else ())
    }
    return f" ({some_of(sorted(names - {''}))})" if names - {""} else ""


def _with_one_stop_column(table: Table, town: Town, roles: list[str]) -> Town:
    """One stop's code may be another's id, so a demand goes by one column of their list."""
    ids, columns = named_ids(table, roles), town.stop_names.columns
    found = {header: places_of(ids, names) for header, names in columns.items()}
    says_code = "code" in words_of(table.header(roles[0]))
    best, *others = sorted(
        found, key=lambda name: (-len(found[name]), says_code and "code" not in bare(name))
    )
    for other in others:
        if len(found[other]) == len(found[best]) and found[other] != found[best]:
            table.context.note(
                f"Stops go by {quoted(best)}. {quoted(other)} could do too: "
                f"{named('column', f'stop={other}')}."
            )
    return replace(town, stop_names=replace(town.stop_names, columns={best: columns[best]}))


def _sets(town: Town) -> dict[str, dict[str, NodeSet]]:
    return {"node": town.nodes, "zone": town.zones, "stop": town.stop_names.merged}


def _kind(table: Table, town: Town, end: str) -> str:
    """What the user chose, else a well-known name before others, else the most exact."""
    # Beside coordinates, a bare id is more likely the user's own numbering than the network's.
    order = ["node", _POINT, *ID_KINDS[1:]]
    if town.joins_stops:
        order.sort(key=lambda kind: kind != "stop")
    if town.zone_source:
        order.insert(0, order.pop())
    roles = {kind: [end + kind] for kind in ID_KINDS if end + kind in table}
    for axes in ([end + "x", end + "y"], [end + "lon", end + "lat"]):
        roles |= {_POINT: axes} if all(axis in table for axis in axes) else {}

    def is_usable(kind: str) -> bool:
        if kind == _POINT:
            return town.positions is not None
        texts = table.cells[end + kind].texts[:100]
        sets = _sets(town).values() if kind != "zone" else [town.zones]
        return any(text.removesuffix(".0") in known for text in texts for known in sets)

    def doubt(kind: str) -> tuple[bool, bool, bool, bool, int]:
        matches = [table.matches[role] for role in roles[kind] if role in table.matches]
        is_loose = any(match.is_loose for match in matches) and not town.zone_source
        is_chosen = any(match.is_chosen for match in matches)
        # Where riders live says where trips start only if nothing else does.
        is_commute = not _COMMUTE_WORDS.isdisjoint(words_of(table.header(roles[kind][0])))
        return not is_chosen, not is_usable(kind), is_commute, is_loose, order.index(kind)

    best, *others = sorted(roles, key=doubt)
    is_open = end == ENDS[0] and doubt(best)[0]  # one note serves for both ends
    if is_open and others and _POINT in (best, others[0]) and is_usable(others[0]):
        role = roles[others[0]][0]
        choice = f"{role.removesuffix('_id')}={table.header(role)}"
        table.context.note(
            f"Places come from {quoted(table.header(roles[best][0]))}, but could come from "
            f"{quoted(table.header(role))} too: {named('column', choice)}, and so on."
        )
    return best


def _set_for(table: Table, town: Town, kind: str, roles: list[str]) -> str:
    """Whether the ids of these columns are those of nodes, zones or stops."""
    ids, sets = named_ids(table, roles), _sets(town)
    if kind == "zone" and not town.zones:
        _require_zones(table, town, roles[0], ids)
    if kind in ("node", "zone") or (kind == "stop" and spellings(ids, sets["stop"])):
        return kind
    # Of sets that fit equally, one that the user has given a file for goes first.
    order = ["zone"] * bool(town.zone_source) + ["stop", "node", "zone"]
    best = min(order, key=lambda name: (len(ids - sets[name].keys()), not sets[name]))
    listed = len(spellings(ids, sets["stop"]))
    is_unsettled = best == "node" and (town.joins_stops or listed >= MOST * len(ids))
    if listed and (is_unsettled or listed > len(ids & sets[best].keys())):
        best = "stop"
    if town.zone_source and 2 * len(spellings(ids, town.zones)) > len(ids):
        best = "zone"
    for other, known in sets.items():
        shared = ids & known.keys()
        if 2 * len(shared) > len(ids) and any(known[at] != sets[best].get(at) for at in shared):
            role = roles[0].removesuffix(kind) + other
            choice = named("column", f"{role}={table.header(roles[0])}")
            table.context.note(
                f"The ids in {table.name} are read as {best}s, but could be {other}s too: "
                f"{choice}, and so on."
            )
    if kind == "stop" and not town.joins_stops:
        table.context.note(
            f"The stops in {table.name} are read as the {best}s with the same ids. If they have "
            f"ids of their own, list them with their coordinates in {named('stops')}."
        )
    return best


def _require_zones(table: Table, town: Town, role: str, ids: set[str]) -> None:
    """Only transport models number a zone like its node. They give flows, and not trip lists."""
    name = bare(table.header(role))
    from_model = "time" not in table.used and any(word in name for word in ("zone", "taz"))
    if (from_model or name in _GMNS_ZONES) and ids & town.nodes.keys():
        return
    choice = named("column", f"{role.removesuffix('zone')}node={table.header(role)}")
    raise InputError(
        f"{table.source}: {quoted(table.header(role))} names zones, and {town.name} has none. "
        f"Give their polygons or centroids with {named('zones')}. If the ids are those of street "
        f"nodes, say so with {choice}, and so on."
    )


def _by_id(table: Table, end: str, kind: str, town: Town, set_name: str) -> Located:
    role, known = end + kind, _sets(town)[set_name]
    names, index, context = table.distinct_ids(role), table[role].codes, table.context
    ramps = town.ramps.get(set_name, {})
    if set_name == "zone" and not town.zone_source:
        # A zone that no node belongs to, such as a gate at the town's edge, goes by its node's id.
        if any(name in town.nodes and name not in known for name in names):
            context.note(
                "Zones that no node belongs to are read as the nodes with their ids. "
                f"If they are other places, give {named('zones')}."
            )
        gates = town.ramps.get("node", {})
        ramps = ramps | {name: gates[name] for name in gates.keys() - known.keys()}
        known = town.nodes | known
    spots = (
        _spots_of(town, [name for name in names if name not in known]) if set_name == "node" else {}
    )
    known = known | _nearest_nodes(town, spots) if spots else known
    spelled = spellings(names, known)
    if any(name != spelling for name, spelling in spelled.items()):
        context.note(
            f"Ids in {table.name} that differ from a {set_name}'s only in leading zeros, case or "
            f"the like are read as that {set_name}."
        )
    names = [spelled.get(name, name) for name in names]
    blank = np.array([name not in known and name.lower() in MISSING for name in names])
    unknown = np.array([name not in known for name in names]) & ~blank
    # Lists have codes for "elsewhere", and an extract's nodes outside the area are never read.
    home = {"zone": town.zone_source, "stop": town.stop_names.source}.get(set_name)
    is_cut = context.area or "margin_read" in context.counts
    has_gaps = bool(is_cut if set_name == "node" else home)
    if unknown.any() and not (has_gaps and not np.all(unknown | blank)):
        hint = f" Zones need {named('zones')}, and stops {named('stops')}." * (kind != set_name)
        table.refuse(unknown[index], role, f"is no {set_name} of {home or town.name}.{hint}")

    def place(name: str) -> NodeSet:
        onwards, hither = ramps.get(name, ((), ()))
        by_ramp = {ENDS[0]: onwards, ENDS[1]: hither}.get(end, tuple(sorted({*onwards, *hither})))
        if by_ramp:
            context.note("Trips of zones off the connected streets use the nodes that lead there.")
        return known.get(name) or by_ramp

    places = [*map(place, names)]
    faults = {"blank": blank, _IF_UNKNOWN[set_name]: unknown}
    for at, name in enumerate(names if set_name == "stop" else ()):
        if not places[at] and (fault := town.stop_names.faults.get(name)):
            faults.setdefault(fault, np.zeros_like(blank))[at] = True
    if (is_served := town.is_served) is not None and (set_name != "stop" or town.joins_stops):
        inside = [tuple(node for node in place if is_served[node]) for place in places]
        is_lost = np.array([*map(bool, places)]) & ~np.array([*map(bool, inside)])
        places, faults["outside"] = inside, faults.get("outside", False) | is_lost
    faults = {fault: is_wrong[index] for fault, is_wrong in faults.items()}
    spot_of = np.array([spots.get(name, -1) for name in names])
    rows = np.flatnonzero((spot_of >= 0)[index])
    return Located(places, index, faults, names=names, doors=Doors(rows, spot_of[index[rows]]))


def _spots_of(town: Town, names: list[str]) -> dict[str, int]:
    """Of OpenStreetMap's nodes between the junctions, and on side streets."""
    names = [name for name in names if re.fullmatch(r"-?[1-9][0-9]{0,17}", name)]
    if town.tape is None or not names:
        return {}
    spots = town.tape.spots_of(np.array([*map(int, names)]), town.all_spans).tolist()
    return {name: spot for name, spot in zip(names, spots, strict=True) if spot >= 0}


def _nearest_nodes(town: Town, spots: dict[str, int]) -> dict[str, NodeSet]:
    assert town.tape is not None and town.positions is not None
    positions = town.tape.positions_at(np.array([*spots.values()]))
    _, nodes = NearestFinder(town.positions, len(spots)).query(positions)
    return {name: (node,) for name, node in zip(spots, nodes.tolist(), strict=True)}


def _by_point(table: Table, end: str, town: Town) -> Located:
    points = Points.of(table, end)
    index, gaps, far, doors = points.snapped(town, table)
    faults = {"blank": points.blank, "far": far, "outside": points.outside(town, table)}
    places: list[NodeSet] = [(node,) for node in range(len(town.node_ids))]
    return Located(places, index, faults, points, doors=doors, gaps=gaps)
