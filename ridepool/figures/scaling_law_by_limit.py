"""How far the paper's law misses for mixed sizes, groups and private rides."""

from ridepool.figures.data import Drawing, StudyData
from ridepool.figures.law_panels import has_limits
from ridepool.figures.scaling_law_by_case import draw_cases


def draw(data: StudyData) -> Drawing | None:
    cases = data.derived["law_summary"].query("settings > 0")
    title = "The scaling law for mixed sizes, groups and private rides"
    return draw_cases(data, cases[has_limits(cases)], title)
