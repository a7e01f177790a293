"""Whether the effective fleet size predicts the tail of the delays, too."""

from ridepool.analysis.law import TAIL
from ridepool.figures.data import Drawing, StudyData
from ridepool.figures.law_panels import Misses, draw_panels

CLOSE = 5  # percent


def draw(data: StudyData) -> Drawing | None:
    cases = data.derived["law_summary"].dropna(subset="tail_error")
    if cases.empty:
        return None
    errors = data.results.reindex(columns=["setting_id", f"{TAIL}_stderr"]).drop_duplicates()
    tests = data.derived["law_tests"].dropna(subset="miss").merge(errors, how="left")
    percent = 100 / tests[TAIL]
    rows = tests.assign(
        miss=percent * tests[f"effective_{TAIL}"] - 100,
        whole=percent * tests[f"unlimited_{TAIL}"] - 100,
        miss_stderr=percent * tests[f"{TAIL}_stderr"],
    )
    keys = r"From $B_\mathrm{eff}$ vehicles", "From $B$ vehicles", f"Within {CLOSE}%"
    label = "Error in the 95th percentile of the extra time (%)"
    misses = Misses(rows, ("tail_error", "uncorrected_tail_error"), ".0%", CLOSE, label, keys)
    figure, how_to_read = draw_panels(cases, misses)
    caption = (
        "The 95th percentile of wait plus detour in B_eff vehicles without a limit, as an estimate "
        f"of that in B vehicles with one. Blue dots below zero are too optimistic. {how_to_read}"
    )
    numbers = tests.drop(columns=tests.filter(regex="efficiency|miss|note").columns)
    return Drawing("The scaling law for the longest delays", caption, figure, numbers)
