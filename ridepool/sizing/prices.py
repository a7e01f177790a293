"""Prices for each vehicle size, as users give them. Light to import."""

from collections.abc import Iterable, Mapping
from typing import Any

from ridepool.base.errors import InputError, counted, named
from ridepool.base.money import PRICE, PRICE_OPTIONS
from ridepool.base.values import CAPACITY, Kind, refusal

Price = tuple[tuple[int | None, float], ...]  # capacities, each with its price


class Prices(Kind):
    """One for all capacities, a list in their order, or pairs such as `4=30,8=36`."""

    placeholder, annotation = "P[,P...]", "float | str | Sequence[float] | Mapping[Any, float]"

    def parse(self, name: str, value: object) -> tuple[Any, ...]:
        items: Any = value.split(",") if isinstance(value, str) else value
        items = items.items() if isinstance(items, Mapping) else items
        parsed: list[Any] = []
        for item in items if isinstance(items, Iterable) else [items]:
            pair = item.split("=") if isinstance(item, str) and "=" in item else item
            if isinstance(pair, list | tuple) and len(pair) == 2:
                parsed.append((CAPACITY.parse(name, pair[0]), PRICE.parse(name, pair[1])))
            else:
                parsed.append(PRICE.parse(name, item))
        is_decimal_comma = isinstance(value, str) and parsed[0] == 0 and any(parsed)
        if len(set(map(type, parsed))) != 1 or is_decimal_comma:
            raise refusal(name, "a price such as 0.35, or one for each capacity", value)
        return tuple(parsed)


def prices_by_capacity(given: Mapping[str, Any], capacities: Iterable[object]) -> dict[str, Price]:
    """The prices that are given, for capacities in the order in which they were given."""
    seats = [CAPACITY.parse("capacities", each) for each in capacities]
    return {
        name: _paired(name, Prices().parse(name, given[name]), seats)
        for name in PRICE_OPTIONS
        if given.get(name) is not None
    }


def _paired(name: str, prices: tuple[Any, ...], seats: list[int | None]) -> Price:
    if isinstance(prices[0], tuple):
        by_seats = dict(prices)
    elif len(prices) in (1, len(seats)):
        by_seats = dict(zip(seats, prices * len(seats), strict=False))
    else:
        raise InputError(
            f"{named(name)} has {len(prices)} prices for {counted(len(seats), 'vehicle size')}. "
            "Give one for each, or one for all, with a point for decimals."
        )
    for missing in (each for each in seats if each not in by_seats):
        raise InputError(f"{named(name)} has no price for {missing or 'unlimited'} seats.")
    return tuple((each, by_seats[each]) for each in sorted(set(seats), key=lambda n: n or 1e9))
