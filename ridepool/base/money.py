"""Prices as users type them, and the currency and distances in which answers are given."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from ridepool.base.options import HasOptions, option
from ridepool.base.values import Number, Switch, Text

KM_PER_MILE = 1.609344
PRICE_OPTIONS = ("cost_per_hour", "cost_per_km")
CURRENCY = re.compile(
    r"[A-Z]{0,2}[$€£¥₹₩₪₺₴]|(?<![A-Za-z])(?:[A-Z]{3}|(?i:eur|usd|gbp|chf)|kr|zł|Kč|Ft)(?![A-Za-z])"
)
_PER_MILE = re.compile(r"/ ?mi(le)?\s*$")


class Price(Number):
    """Such as 35, $35 or 35 EUR. One for a distance may end in /mi."""

    annotation = "float | str"

    def parse(self, name: str, value: object) -> float:
        if not isinstance(value, str):
            return super().parse(name, value)
        is_per_mile = name == "cost_per_km" and _PER_MILE.search(value)
        bare = CURRENCY.sub(" ", _PER_MILE.sub("", value) if is_per_mile else value, 1).strip()
        price = super().parse(name, bare if re.fullmatch(r"[\d.]+", bare) else value)
        return super().parse(name, price / KM_PER_MILE) if is_per_mile else price


PRICE = Price(0, 1e12)


def currency_in(*typed: object) -> str | None:
    found = CURRENCY.search(" ".join(map(str, typed)))
    return found[0].upper() if found and len(found[0]) == 3 else found and found[0]


@dataclass(frozen=True, kw_only=True)
class ShownUnits(HasOptions):
    """They change no result."""

    currency: str | None = option(
        Text(), "to show with costs", default_text="the one typed with a price", placeholder="SIGN"
    )
    miles: bool = option(Switch(), "give a report's distances in miles", False)

    @classmethod
    def on(cls, scenario: Any, given: Mapping[str, object]) -> Self:
        return super().on(scenario, {**given, **units_typed(given)})

    def with_currency(self, amount: str) -> str:
        sign = self.currency or ""
        return f"{amount} {sign}" if sign[-1:].isalpha() else sign + amount

    def money(self, cost: float) -> str:
        return self.with_currency(f"{cost:,.0f}" if cost >= 1000 else f"{cost:.2f}")

    def prices_in_words(self, per_hour: float | None, per_km: float | None) -> str:
        by_length = {"a mile": per_km and per_km * KM_PER_MILE} if self.miles else {"a km": per_km}
        prices = {"an hour": per_hour, **by_length}.items()
        return " and ".join(
            f"{self.with_currency(f'{at:,.6g}')} {unit}" for unit, at in prices if at
        )

    @property
    def distance_unit(self) -> str:
        return "miles" if self.miles else "km"

    def distance(self, km: float) -> float:
        return km / KM_PER_MILE if self.miles else km


@dataclass(frozen=True, kw_only=True)
class FleetPrices(ShownUnits):
    cost_per_hour: float | None = option(
        PRICE, "of a vehicle's paid time, such as $35", placeholder="P"
    )
    cost_per_km: float | None = option(PRICE, "of its driving, or as 0.80/mi", placeholder="P")

    @property
    def prices(self) -> dict[str, float]:
        return {name: at for name in PRICE_OPTIONS if (at := getattr(self, name)) is not None}


def units_typed(given: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are given, or else those of the prices and of a table of vehicles."""
    of_table = getattr(given.get("vehicles"), "currency", None)
    typed = currency_in(*map(given.get, PRICE_OPTIONS)) or of_table
    is_per_mile = re.search(r"/ ?mi", str(given.get("cost_per_km"))) is not None
    return {"currency": given.get("currency") or typed, "miles": given.get("miles") or is_per_mile}
