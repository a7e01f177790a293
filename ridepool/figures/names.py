"""The figures that a study can have, and what each shows. Light to import."""

import re

ANY_TEST_OF_THE_LAW, LAW_WITH_LIMITS = "*", "**"  # which no name of a sweep can start with

# For the figures of a whole study: the sweeps that call for each, and the analyses that it shows.
# All but the last three are the paper's.
STUDY_FIGURES: dict[str, tuple[str, tuple[str, ...]]] = {
    "fig1_pooling": ("fig3", ()),
    "fig2a_time_series": ("fig2a", ()),
    "fig2b_scheduled_riders": ("fig2b", ()),
    "fig2c_efficiency_by_load": ("fig2c", ()),
    "fig2d_efficiency_by_fleet": ("fig2d", ("collapse", "universal_function")),
    "fig3a_feasible_vehicles": ("fig3", ()),
    "fig3b_effective_fleet": ("fig3", ("collapse",)),
    "fig3c_collapse": ("fig3", ("collapse", "universal_function")),
    "fig4a_queue_efficiency": ("fig4a", ("two_node_theory",)),
    "fig4b_queue_delay": ("fig4b", ("two_node_theory", "delay_estimates")),
    "fig4c_required_fleets": ("", ("required_fleets",)),
    "figS1_mean_field": ("figS1", ("delay_estimates",)),
    "scaling_law_by_case": (ANY_TEST_OF_THE_LAW, ("law_tests", "law_summary")),
    "scaling_law_by_limit": (LAW_WITH_LIMITS, ("law_tests", "law_summary")),
    "scaling_law_for_delays": (ANY_TEST_OF_THE_LAW, ("law_tests", "law_summary")),
}
SCENES = ("fig1_pooling", "fig3a_feasible_vehicles")  # which show no stored run
ASSEMBLED = {
    whole: [name for name in STUDY_FIGURES if name.startswith(whole)]
    for whole in ("fig2", "fig3", "fig4")
}
FIGURE_FILES = ("pdf", "png", "csv")
SWEEP_PLOTS = ("efficiency", "p_delay", "waits", "collapse", "series", "distance_ratio")
SWEEP_FIGURE = rf"sweep_(.+)_({'|'.join(SWEEP_PLOTS)})"
FIGURE = "|".join([*STUDY_FIGURES, *ASSEMBLED, SWEEP_FIGURE])
NOTHING_TO_SHOW = "The study has no results for this figure."


def paper_part(sweep: str) -> str | None:
    """The part of the paper that a sweep's name assigns it to, such as fig3 for `fig3_large`."""
    stem = sweep.partition("_")[0]
    return stem if stem and any(stem == part for part, _ in STUDY_FIGURES.values()) else None


def modules_of(figure: str) -> list[str]:
    """Those that draw a study's figure, or its panels."""
    names = ASSEMBLED.get(figure, [figure])
    return [f"ridepool.figures.{'paper.' * name.startswith('fig')}{name}" for name in names]


def sweep_and_plot(figure: str) -> tuple[str, ...]:
    found = re.fullmatch(SWEEP_FIGURE, figure)
    assert found
    return found.groups()
