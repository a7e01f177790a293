"""Words and round numbers for readers who will never see a command line."""

import re
from collections.abc import Sequence

from ridepool.analysis.places import PlaceService
from ridepool.base.errors import counted
from ridepool.base.money import ShownUnits
from ridepool.model.scenario import Scenario

MOST_PLACES = 10
_FLAG = re.compile(r"(?<![\w-])--([a-z][a-z-]*)|`([a-z_]+)(?:[=:][^`]*)?`")


def without_flags(text: str) -> str:
    """Sentences on what to type go. In the first one, a flag becomes words."""
    first, *others = re.split(r"(?<=[.?]) (?=[A-Z`-])", text)
    first = re.sub(rf" \((?:{_FLAG.pattern})\)", "", first)
    first = _FLAG.sub(lambda flag: "the " + re.sub("[-_]", " ", flag[1] or flag[2]), first)
    return " ".join([first, *(each for each in others if not _FLAG.search(each))])


def rounded(number: float) -> str:
    """To two digits, or to a whole number below 100."""
    return f"{float(f'{number:.2g}'):,.{int(number < 9.95 and number % 1 > 0)}f}"


def about_money(units: ShownUnits, cost: float) -> str:
    return units.with_currency(rounded(cost) if cost >= 9.95 else f"{cost:.2f}")


def minutes(seconds: float) -> str:
    return "under a minute" if seconds < 45 else counted(round(seconds / 60), "minute")


def percent(share: float) -> str:
    """Never 100% for less than all."""
    return "over 99%" if 0.995 <= share < 1 else f"{share:.0%}"


def short_time(time: float | None, real: bool) -> str:
    if time is None:
        return "–"
    return f"{time / 60:.1f} min" if real else f"{time:.3g}"


def place_rows(scenario: Scenario, places: Sequence[PlaceService]) -> list[tuple[bool, list[str]]]:
    """The worst served, each with whether it falls short."""
    count = max(MOST_PLACES, sum(place.falls_short for place in places))
    return [
        (
            place.falls_short,
            [
                place.name,
                f"{place.request_share:.1%}",
                percent(place.served_share),
                short_time(place.mean_wait, scenario.network.real),
            ],
        )
        for place in places[:count]
    ]


def observed_rows(scenario: Scenario, wait: float | None, ride: float | None) -> list[list[str]]:
    """What the list has recorded, beside what is simulated."""
    pairs = {"Mean wait": ("observed_mean_wait", wait), "Mean ride": ("observed_mean_trip", ride)}
    return [
        [label, short_time(scenario.counts[name], True), short_time(simulated, True)]
        for label, (name, simulated) in pairs.items()
        if name in scenario.counts
    ]
