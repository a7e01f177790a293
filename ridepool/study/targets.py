"""The files that a config calls for, and those from which each is made."""

from collections import defaultdict
from itertools import chain
from pathlib import Path

from ridepool.base.values import Choice
from ridepool.figures.names import (
    ANY_TEST_OF_THE_LAW,
    STUDY_FIGURES,
    SWEEP_PLOTS,
    paper_part,
    sweep_and_plot,
)
from ridepool.model.derived_tables import MIN_CURVE_FLEETS
from ridepool.simulator.dispatchers.registry import PAPERS_DISPATCHER, dispatcher_named
from ridepool.study.config import Config
from ridepool.study.folder import CSV_TABLES, WORK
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
    called_for.add(ANY_TEST_OF_THE_LAW if _tests_the_law([*chain(*own_sweeps)]) else None)
    figures = [name for name, (part, _) in STUDY_FIGURES.items() if part in called_for]
    for name in (name for name, part in parts.items() if part is None):
        plots = {plot for sweep in config.sweeps[name] for plot in _plots(config, sweep)}
        figures += [f"sweep_{name}_{plot}" for plot in SWEEP_PLOTS if plot in plots]
    return figures


def _paper_part(name: str, variants: list[Sweep]) -> str | None:
    """The paper's figures cannot compare options."""
    sweep, *others = variants
    part = paper_part(name) if sweep.dispatcher == PAPERS_DISPATCHER.name and not others else None
    lacks_series = part == "fig2a" and not sweep.time_series
    lacks_two_nodes = part in ("fig4a", "fig4b") and "two_nodes" not in sweep.networks
    return None if lacks_series or lacks_two_nodes else part


def _tests_the_law(sweeps: list[Sweep]) -> bool:
    """Whether a dispatcher has limited seats with a p_delay, and enough unlimited fleets."""
    limited = set()
    unlimited: defaultdict[object, set[object]] = defaultdict(set)
    for sweep in (each for each in sweeps if each.is_steady):
        for name in sweep.networks:
            capacities, case = sweep.capacities.on(name), (name, sweep.dispatcher)
            limited |= {case} if any(capacities) and sweep.measures_p_delay else set()
            unlimited[case].update(sweep.fleets_on(name) if None in capacities else ())
    return any(len(unlimited[case]) >= MIN_CURVE_FLEETS for case in limited)


def _plots(config: Config, sweep: Sweep) -> set[str]:
    has_half_fleet = sweep.is_analysed and any(
        other.is_analysed and None in other.capacities.on(name) and other.fleets_on(name)[1:]
        for other in chain(*config.sweeps.values())
        for name in other.sources.keys() & sweep.sources.keys()
    )
    has_data = {
        "efficiency": True,
        "waits": dispatcher_named(sweep.dispatcher).can_reject,
        "p_delay": sweep.measures_p_delay,
        "collapse": has_half_fleet,
        "series": sweep.time_series,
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


def figure_inputs(config: Config, figure: str) -> list[Path]:
    if figure in STUDY_FIGURES:
        part, views = STUDY_FIGURES[figure]
        sweeps = [name for name in config.sweeps if paper_part(name) == part]
    else:
        sweep, plot = sweep_and_plot(figure)
        Choice(tuple(config.sweeps)).parse("sweep", sweep)
        sweeps, views = [sweep], ("collapse", "universal_function") * (plot == "collapse")
    tables = [*(f"sweeps/{name}" for name in sorted(sweeps)), *views]
    return [stored("look"), *map(table_file, tables)]
