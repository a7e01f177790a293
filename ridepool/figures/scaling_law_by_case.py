"""How far the paper's law misses, with a panel for each network, demand and dispatcher."""

import pandas as pd

from ridepool.figures.data import Drawing, StudyData
from ridepool.figures.law_panels import Misses, draw_panels, has_limits

CLOSE = 0.02  # in efficiency


def draw(data: StudyData) -> Drawing | None:
    cases = data.derived["law_summary"].query("settings > 0")
    plain = cases[~has_limits(cases)]
    return draw_cases(data, plain if len(plain) else cases, "The scaling law, case by case")


def draw_cases(data: StudyData, cases: pd.DataFrame, title: str) -> Drawing | None:
    if cases.empty:
        return None
    tests = data.derived["law_tests"]
    rows = tests.assign(whole=tests["efficiency"] - tests["unlimited_efficiency"])
    keys = r"$E_θ(B) − E_∞(B_\mathrm{eff})$", "$E_θ(B) − E_∞(B)$", f"Within {CLOSE}"
    means = "mean_miss", "uncorrected_miss"
    misses = Misses(rows, means, ".3f", CLOSE, "Difference in efficiency", keys)
    figure, how_to_read = draw_panels(cases, misses)
    caption = (
        "The law says that B vehicles with a limit are as efficient as B_eff = (1 − p_delay) B "
        f"without one, which would put the blue dots on zero. {how_to_read}"
    )
    return Drawing(title, caption, figure, tests)
