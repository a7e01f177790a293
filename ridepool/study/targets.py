"""The files that a config calls for, and those from which each is made."""

import os
import re
from collections import defaultdict
from collections.abc import Collection
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ridepool.base.values import Choice
from ridepool.figures.names import (
    ANY_TEST_OF_THE_LAW,
    ASSEMBLED,
    FIGURE,
    LAW_WITH_LIMITS,
    SCENES,
    STUDY_FIGURES,
    SWEEP_PLOTS,
    paper_part,
    sweep_and_plot,
)
from ridepool.model.derived_tables import MIN_CURVE_FLEETS
from ridepool.simulator.dispatchers.registry import dispatcher_named
from ridepool.study.config import Config
from ridepool.study.folder import CSV_TABLES, FIGURES, WORK
from ridepool.study.sections import Sweep


def table_file(view: str) -> Path:
    return CSV_TABLES / f"{view}.csv"


def stored(part: str) -> Path:
    """A digest of a part of the stored results, which later rules follow."""
    return WORK / "stored" / part


def wanted_figures(config: Config) -> list[str]:
    """The paper's figures, then general plots of every sweep that none of those shows."""
    parts = {name: _paper_part(name, sweep) for name, sweep in sorted(config.sweeps.items())}
    called_for = {*parts.values(), "" if config.required_fleets else None}
    own_sweeps = (config.sweeps[name] for name, part in parts.items() if part is None)
    if testing := _testing_the_law([*chain(*own_sweeps)]):
        called_for |= {ANY_TEST_OF_THE_LAW}
        called_for |= {LAW_WITH_LIMITS for sweep in testing if sweep.has_limits}
    figures = [name for name, (part, _) in STUDY_FIGURES.items() if part in called_for]
    figures += [name for name, panels in ASSEMBLED.items() if {*panels} <= {*figures}]
    for name in (name for name, part in parts.items() if part is None):
        plots = {plot for sweep in config.sweeps[name] for plot in _plots(config, sweep)}
        figures += [f"sweep_{name}_{plot}" for plot in SWEEP_PLOTS if plot in plots]
    return figures


def _paper_part(name: str, variants: list[Sweep]) -> str | None:
    """The paper's figures cannot compare options."""
    sweep, *others = variants
    part = paper_part(name) if sweep.is_papers_model and not others else None
    lacks_series = part == "fig2a" and not sweep.time_series
    lacks_two_nodes = part in ("fig4a", "fig4b") and "two_nodes" not in sweep.networks
    return None if lacks_series or lacks_two_nodes else part


def _testing_the_law(sweeps: list[Sweep]) -> list[Sweep]:
    """Those with a limit and a p_delay, whose dispatcher has enough unlimited fleets."""
    limited, steady = [], [each for each in sweeps if each.is_steady]
    unlimited: defaultdict[object, set[object]] = defaultdict(set)
    for sweep, name in ((each, name) for each in steady for name in each.networks):
        case, has_unlimited = (name, sweep.dispatcher), None in sweep.capacities.on(name)
        limited += [(sweep, case)] * (sweep.is_limited_on(name) and sweep.measures_p_delay)
        if has_unlimited and not sweep.given("capacity_shares"):
            unlimited[case].update(sweep.fleets_on(name))
    return [sweep for sweep, case in limited if len(unlimited[case]) >= MIN_CURVE_FLEETS]


def _plots(config: Config, sweep: Sweep) -> set[str]:
    has_half_fleet = sweep.is_analysed and any(
        other.is_analysed and None in other.capacities.on(name) and other.fleets_on(name)[1:]
        for other in chain(*config.sweeps.values())
        for name in other.sources.keys() & sweep.sources.keys()
    )
    loads = map(sweep.loads.on, sweep.networks) if sweep.loads else ()
    has_data = {
        "efficiency": True,
        "waits": dispatcher_named(sweep.dispatcher).can_reject,
        "p_delay": sweep.measures_p_delay and any(map(sweep.is_limited_on, sweep.networks)),
        "collapse": has_half_fleet,
        "series": sweep.time_series,
        "distance_ratio": any(
            len(each) >= MIN_CURVE_FLEETS and min(each) < 1 < max(each) for each in loads
        ),
    }
    return {plot for plot, wanted in has_data.items() if wanted}


def analysed_sweeps(config: Config) -> list[Path]:
    names = (
        name for name, sweep in config.sweeps.items() if any(each.is_analysed for each in sweep)
    )
    return [table_file(f"sweeps/{name}") for name in sorted(names)]


def law_sweeps(config: Config) -> list[Path]:
    """Those that can have a part in a test of the law."""

    def can(sweep: Sweep) -> bool:
        unlimited = any(None in sweep.capacities.on(name) for name in sweep.networks)
        return sweep.is_steady and (sweep.measures_p_delay or unlimited)

    names = (name for name, variants in config.sweeps.items() if any(map(can, variants)))
    return [table_file(f"sweeps/{name}") for name in sorted(names)]


def _shown_in(config: Config, figure: str) -> tuple[set[str], set[str]]:
    """Its sweeps, and its views of the analysis."""
    if figure in ASSEMBLED:
        sweeps, views = zip(*(_shown_in(config, each) for each in ASSEMBLED[figure]), strict=True)
        return set().union(*sweeps), set().union(*views)
    if figure in STUDY_FIGURES:
        part, own_views = STUDY_FIGURES[figure]
        own = {name for name in config.sweeps if paper_part(name) == part and figure not in SCENES}
        return own, {*own_views}
    sweep, plot = sweep_and_plot(figure)
    return {sweep}, {*("collapse", "universal_function") * (plot == "collapse")}


def figure_inputs(config: Config, figure: str) -> list[Path]:
    sweeps, views = _shown_in(config, figure)
    sweeps = {Choice(tuple(config.sweeps)).parse("sweep", name) for name in sweeps}
    tables = [*(f"sweeps/{name}" for name in sorted(sweeps)), *sorted(views)]
    return [stored("look"), *map(table_file, tables)]


class Scope(NamedTuple):
    """The part of a study that some files need."""

    sweeps: set[str]
    unlimited: set[str]  # sweeps of which only the runs with unlimited seats are needed
    searches: bool

    def holds(self, sweep: str, capacity: int | None) -> bool:
        return sweep in self.sweeps or (capacity is None and sweep in self.unlimited)


def scope_of(config: Config, targets: Collection[str]) -> Scope | None:
    """None is the whole study, which any target needs that is no figure and no sweep's table."""
    sweeps, views = set[str](), set[str]()
    for path in (Path(os.path.relpath(each)) for each in targets):
        if path.parent == FIGURES and re.fullmatch(FIGURE, path.stem):
            own_sweeps, own_views = _shown_in(config, path.stem)
            sweeps, views = sweeps | own_sweeps, views | own_views
        elif path == table_file(f"sweeps/{path.stem}"):
            sweeps.add(path.stem)
        else:
            return None
    analysed = {path.stem for path in analysed_sweeps(config)}
    sweeps |= analysed if "delay_estimates" in views else set()
    sweeps |= {path.stem for path in law_sweeps(config) if "law_tests" in views}
    needs_half = views & {"collapse", "required_fleets"}
    scope = Scope(sweeps, analysed if needs_half else set(), "required_fleets" in views)
    return scope if targets else None
