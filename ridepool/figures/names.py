"""The figures that a study can have, and what each shows. Light to import."""

import re

ANY_TEST_OF_THE_LAW = "*"  # which no name of a sweep can start with

# For the figures of a whole study: the sweeps that call for each, and the analyses that it shows.
# All but the last are the paper's.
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
}
FIGURE_FILES = ("pdf", "png", "csv")
SWEEP_PLOTS = ("efficiency", "p_delay", "waits", "collapse", "series")
SWEEP_FIGURE = rf"sweep_(.+)_({'|'.join(SWEEP_PLOTS)})"
NOTHING_TO_SHOW = "The study has no results for this figure."


def paper_part(sweep: str) -> str | None:
    """The part of the paper that a sweep's name assigns it to, such as fig3 for `fig3_large`."""
    stem = sweep.partition("_")[0]
    return stem if stem and any(stem == part for part, _ in STUDY_FIGURES.values()) else None


def module_of(study_figure: str) -> str:
    return f"ridepool.figures.{'paper.' * study_figure.startswith('fig')}{study_figure}"


def sweep_and_plot(figure: str) -> tuple[str, ...]:
    found = re.fullmatch(SWEEP_FIGURE, figure)
    assert found
    return found.groups()
