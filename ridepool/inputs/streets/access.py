"""Which rows of an edge table cars may use."""

import re
import unicodedata
from collections.abc import Callable, Collection
from typing import TypeVar

import numpy as np

from ridepool.base.errors import InputError, did_you_mean, named
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.columns import OSM_KEYS
from ridepool.inputs.streets.osm_tags import BUS_KEYS, CAR_SIZE, PSV, Access, RoadRules, Tags
from ridepool.inputs.tables.columns import bare
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.values import MISSING

CAR_USES = frozenset(
    ("all", "auto", "car", "cars", "c", "sov", "hov", "hov2", "hov3", "taxi", "drive", "drt")
)
_PATHS = ("footway", "sidewalk", "crosswalk", "cycleway", "bikeway", "railway")

Meaning = TypeVar("Meaning")


def uses_for(context: ReadContext) -> frozenset[str]:
    """The names in a link's list of modes that admit the vehicle."""
    mode = (context.options.mode or "").lower()
    usual = {"": CAR_USES, "car": CAR_USES - {"taxi", "drt"}, PSV: CAR_USES | {*BUS_KEYS}}
    return usual.get(mode, frozenset((mode, "all")))


def access_of(edges: Table) -> np.ndarray:
    """By OpenStreetMap's tags."""
    rules = RoadRules.of(edges.context.options)
    keys = ("highway", *rules.classes, "access", *(() if rules.posted else CAR_SIZE))
    edges.context.has_used_mode |= rules.as_bus and any(key in edges for key in BUS_KEYS)
    return np.array(by_tags(edges, keys, rules.access))


def closed_to_cars(edges: Table, car_uses: Collection[str], is_connector: np.ndarray) -> np.ndarray:
    closed, names_cars = access_of(edges) < Access.LOCAL, np.zeros(len(edges), dtype=bool)
    if "allowed_uses" in edges:
        names_cars = edges.parsed("allowed_uses", lambda uses: admits(uses, car_uses))
        is_sure = bare(edges.header("allowed_uses")).startswith("allowed")
        if (mode := edges.context.options.mode) and not names_cars.any():
            known = sorted({*re.findall(r"\w+", " ".join(edges["allowed_uses"].texts))})
            raise InputError(
                f"{edges.source} has no link for {named('mode', mode)}. {did_you_mean(mode, known)}"
            )
        edges.context.has_used_mode = True
        if is_sure or names_cars.any() or edges.matches["allowed_uses"].is_chosen:
            is_blank = edges.parsed("allowed_uses", lambda at: at.lower() in MISSING - {"none"})
            closed |= ~(names_cars | is_blank)
        else:  # modes in a code of their own
            edges.used.remove("allowed_uses")
    if "facility" in edges:
        closed |= edges.parsed("facility", lambda kind: kind.lower() in _PATHS)
    if "lanes" in edges and bare(edges.header("from")).startswith("fromnode"):
        # GMNS counts only the lanes for motor vehicles. Some files have 0 throughout, for unknown.
        has_none = edges.parsed(
            "lanes", lambda lanes: re.fullmatch(r"0([.,]0*)?", lanes) is not None
        )
        if not has_none[~closed & ~is_connector].all():
            closed |= has_none & ~names_cars & ~is_connector
    return closed


def admits(uses: str, car_uses: Collection[str]) -> bool:
    """Whether a list such as `walk;auto` or `motor vehicles, bike` names one of `car_uses`."""
    uses = unicodedata.normalize("NFKC", uses).lower()
    items = [item.strip(" '\"[]") for item in re.split("[,;|]", uses)]
    return any(use in car_uses for use in (*items, *re.findall(r"\w+", uses)))


def by_tags(
    edges: Table, keys: Collection[str], meaning: Callable[[Tags], Meaning]
) -> list[Meaning]:
    """What the columns that are OpenStreetMap's tags mean for each row."""
    keys = [key for key in (*OSM_KEYS, "maxspeed") if key in keys and key in edges]
    rows = list(zip(*(edges[key] for key in keys), strict=True)) or [()] * len(edges)
    meanings = {row: meaning(dict(zip(keys, row, strict=True))) for row in set(rows)}
    return [meanings[row] for row in rows]
