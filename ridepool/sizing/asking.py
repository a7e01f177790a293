"""Checking what a user asks of a sizing, before anything is simulated. Light to import."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ridepool.base.durations import format_duration
from ridepool.base.errors import InputError, named
from ridepool.base.values import CAPACITY, refusal
from ridepool.model.promises import BookedPromises
from ridepool.model.roster import ALWAYS, Duty
from ridepool.model.scenario import WARNING, Scenario
from ridepool.model.vehicle_table import VehicleTable
from ridepool.model.wheelchairs import notes_on_room
from ridepool.simulator.dispatchers.ignored_columns import warned
from ridepool.simulator.dispatchers.registry import PAPERS_DISPATCHER, check_support
from ridepool.simulator.interface import Dispatcher
from ridepool.sizing.prices import PRICE_OPTIONS, prices_by_capacity
from ridepool.sizing.question import SHIFT_OPTIONS, Question, SizingOptions
from ridepool.sizing.targets import LABELS, WAITS, Target

DEFAULT_SERVED_SHARE = 0.95
MAX_CAPACITIES = 20


def checked_question(
    scenario: Scenario,
    capacities: object,
    dispatcher: Dispatcher = PAPERS_DISPATCHER,
    vehicles: VehicleTable | None = None,
    **given: Any,
) -> Question:
    """Check a question without simulating anything. `given` holds `SizingOptions`."""
    options = SizingOptions.on(scenario, given | {"rate": scenario.offered_rate(given.get("rate"))})
    limits = {measure: getattr(options, measure) for measure in LABELS}
    # Waits and efficiency count served riders only, so rejecting nearly everybody would meet them.
    least_served = options.served_share or DEFAULT_SERVED_SHARE
    limits["served_share"] = least_served if dispatcher.can_reject else None
    targets = tuple(Target(measure, limit) for measure, limit in limits.items() if limit)
    if not targets and not options.served_share:
        raise InputError(f"Give at least one target: {', '.join(LABELS.values())}.")
    if not targets:
        raise InputError(
            f"The {dispatcher.name} dispatcher serves every request, however late. Choose one "
            "that can reject, such as balanced, or give a target for the efficiency or the wait."
        )
    for measure in (
        each.measure for each in targets if each.measure not in WAITS and each.limit == 1
    ):
        routing = (
            " `ridepool route` finds the fleet that serves all of a list that is booked ahead."
        )
        raise InputError(
            f"No fleet can be shown to reach 100% {LABELS[measure]}: runs differ by chance, and "
            "now and then a request finds no vehicle near. Give a lower target, such as 99%."
            + routing
            * (measure == "served_share")
        )
    if not 0.5 <= options.confidence <= 0.999:
        raise refusal("confidence", "from 50% to 99.9%", given["confidence"])
    _check_day_and_prices(scenario, dispatcher, options)
    is_list = isinstance(capacities, Iterable) and not isinstance(capacities, str)
    each_given = list(capacities) if is_list else [capacities]  # type: ignore[call-overload]
    kinds, notes = None, list[str]()
    if vehicles is not None:
        kinds, notes = _kinds_in(vehicles, scenario, dispatcher)
        each_given = each_given or [None]
        if all(duty.seats is not None for duty in kinds.duties):
            notes += kinds.notes_beside(capacity=each_given[0])
            each_given = [kinds.as_given.capacity]
        prices = {name: getattr(options, name) for name in PRICE_OPTIONS}
        notes += kinds.notes_beside(depot=getattr(dispatcher, "depot", None), **prices)
    if getattr(dispatcher, "capacity_shares", None):
        each_given = each_given or [None]
    each_given = [dispatcher.largest_size(CAPACITY.parse("capacities", at)) for at in each_given]
    parts: dict[str, Any] = {"capacities": _capacities(each_given), **vars(options)}
    parts |= prices_by_capacity(vars(options), each_given)
    question = Question(
        scenario=scenario, targets=targets, dispatcher=dispatcher, kinds=kinds, **parts
    )
    notes += _checked_shift_rules(question)
    if isinstance(dispatcher, BookedPromises):
        notes += notes_on_room(scenario, dispatcher, question.kinds_with(question.capacities[-1]))
    return replace(question, scenario=warned(scenario, dispatcher, notes))


def _kinds_in(
    table: VehicleTable, scenario: Scenario, dispatcher: Dispatcher
) -> tuple[VehicleTable, list[str]]:
    """Rows that differ only in their hours and their names are of one kind."""
    if not (dispatcher.plans_days and scenario.day):
        needs = f"{named('dispatcher', 'lookahead')} and {named('period', '1h')}"
        raise InputError(f"A sizing with {named('vehicles')} needs {needs}.")
    counts, firsts = Counter[Duty](), dict[Duty, tuple[str, str]]()
    lines = dict(zip(table.duties, table.lines, strict=True))
    for duty in {each.vehicle: each.duty for each in table.as_given.assignments}.values():
        kind = duty._replace(vehicles=1, hours=ALWAYS, shift=None, pause=None, name="")
        counts[kind] += 1
        firsts.setdefault(kind, (re.sub(r"[\s#_-]*\d+$", "", duty.name) or "Vehicle", lines[duty]))
    kinds = tuple(at._replace(vehicles=n, name=firsts[at][0]) for at, n in counts.items())
    is_timed = any(duty.shift or duty.pause or duty.hours[1:] for duty in table.duties)
    unused = (
        f"{WARNING}A sizing plans its own shifts and breaks, so those of the table are not used."
    )
    lines_of_kinds = tuple(line for _, line in firsts.values())
    return replace(table, duties=kinds, lines=lines_of_kinds), [unused] * is_timed


def _checked_shift_rules(question: Question) -> list[str]:
    """Returns notes."""
    if (rules := question.shift_rules) is None or rules.longest is None:
        return []
    longest = format_duration(rules.longest, real=True)
    if rules.longest == question.longest_shift and rules.shortest > rules.longest:
        raise InputError(f"{named('shortest_shift')} is longer than {named('longest_shift')}.")
    limit = f"A shift has one break, so with {named('break_after')} it lasts at most {longest}."
    if rules.shortest > rules.longest:
        raise InputError(f"{limit} That is less than {named('shortest_shift')}.")
    return [limit] * (rules.longest < (question.longest_shift or 0))


def _check_day_and_prices(
    scenario: Scenario, dispatcher: Dispatcher, options: SizingOptions
) -> None:
    for name in (name for name in SHIFT_OPTIONS if getattr(options, name)):
        if not scenario.day:
            raise InputError(f"{named(name)} needs a period, as in {named('period', '1h')}.")
        if name.startswith("break") and not dispatcher.plans_days:
            raise InputError(f"{named(name)} needs {named('dispatcher', 'lookahead')}.")
    if scenario.day:
        check_support(type(dispatcher), "fleet_schedule")
        scenario.day.day_count(options.rate, None)  # refuses a day with too many requests
    network = scenario.network
    if (options.cost_per_hour or options.cost_per_km) and not network.real:
        raise InputError("Costs need real streets: a model network has no hours or kilometres.")
    if options.cost_per_km:
        network.require_lengths("cost_per_km")


def _capacities(each_given: list[object]) -> tuple[int | None, ...]:
    """Distinct and in rising order, with None for unlimited at the end."""
    distinct = {CAPACITY.parse("capacities", each) for each in each_given}
    if not distinct:
        raise InputError(f"Give {named('capacities')}, or {named('vehicles')} with their seats.")
    if len(distinct) > MAX_CAPACITIES:
        raise InputError(f"Give 1 to {MAX_CAPACITIES} capacities, not {len(distinct)}.")
    return tuple(sorted(distinct, key=lambda capacity: (capacity is None, capacity)))
