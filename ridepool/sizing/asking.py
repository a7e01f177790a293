"""Checking what a user asks of a sizing, before anything is simulated. Light to import."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ridepool.base.durations import format_duration
from ridepool.base.errors import InputError, named
from ridepool.base.money import PRICE_OPTIONS
from ridepool.base.values import CAPACITY, refusal
from ridepool.model.named_places import notes_on_depots
from ridepool.model.promises import BookedPromises
from ridepool.model.roster import ALWAYS, Duty
from ridepool.model.scenario import WARNING, Scenario
from ridepool.model.vehicle_table import VehicleTable
from ridepool.model.wheelchairs import notes_on_room
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.ignored_columns import warned
from ridepool.simulator.dispatchers.registry import PAPERS_DISPATCHER, check_support
from ridepool.simulator.interface import Dispatcher
from ridepool.simulator.rosters import given_fleet
from ridepool.simulator.setting import Setting
from ridepool.sizing.prices import prices_by_capacity
from ridepool.sizing.question import SHIFT_OPTIONS, Question, SizingOptions
from ridepool.sizing.targets import LABELS, WAITS, Target

DEFAULT_SERVED_SHARE = 0.95
MAX_CAPACITIES = 20


def checked_question(
    scenario: Scenario,
    capacities: object,
    dispatcher: Dispatcher = PAPERS_DISPATCHER,
    vehicles: VehicleTable | None = None,
    fleet: VehicleTable | int | None = None,
    **given: Any,
) -> Question:
    """Check a question without simulating anything. `given` holds `SizingOptions`.

    A `fleet` is tried as it is. Targets count only the trips that `max_walk` leaves.
    """
    scenario = (
        replace(scenario, locality=replace(scenario.locality, beyond_walk=0))
        if scenario.locality.beyond_walk
        else scenario
    )
    given |= {"rate": scenario.offered_rate(given.get("rate")), "vehicles": vehicles or fleet}
    options = SizingOptions.on(scenario, given)
    limits = {measure: getattr(options, measure) for measure in LABELS}
    # Waits and efficiency count served riders only, so rejecting nearly everybody would meet them.
    least_served = options.served_share or DEFAULT_SERVED_SHARE
    limits["served_share"] = least_served if dispatcher.can_reject else None
    targets = tuple(Target(measure, limit) for measure, limit in limits.items() if limit)
    if fleet is not None:
        return _about_a_fleet(scenario, capacities, dispatcher, fleet, options, targets)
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
    each_given = _as_list(capacities)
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
        roster = question.kinds_with(question.capacities[-1])
        notes += notes_on_room(scenario, dispatcher, roster)
        notes += notes_on_depots(scenario, (duty.depot for duty in roster.duties))
    return replace(question, scenario=warned(scenario, dispatcher, notes))


def question_about(
    scenario: Scenario, setting: Setting, options: SizingOptions, targets: tuple[Target, ...] = ()
) -> Question:
    _check_prices(scenario, options)
    parts: dict[str, Any] = vars(options) | prices_by_capacity(vars(options), [setting.capacity])
    parts |= {"capacities": (setting.capacity,), "dispatcher": setting.dispatcher, "given": setting}
    return Question(scenario=scenario, targets=targets, **parts)


def single_prices(options: SizingOptions, capacity: int | None) -> dict[str, float]:
    pairs = prices_by_capacity(vars(options), [capacity])
    return {name: price for name, [(_, price)] in pairs.items()}


def _about_a_fleet(
    scenario: Scenario,
    capacities: object,
    dispatcher: Dispatcher,
    fleet: VehicleTable | int,
    options: SizingOptions,
    targets: tuple[Target, ...],
) -> Question:
    capacity, *others = [CAPACITY.parse("capacities", at) for at in _as_list(capacities)] or [None]
    if others:
        raise InputError(f"A given fleet takes one value in {named('capacities')}.")
    for name in (name for name in SHIFT_OPTIONS if getattr(options, name)):
        raise InputError(f"A given fleet has its own hours, so leave out {named(name)}.")
    roster, notes = given_fleet(
        scenario, dispatcher, fleet, capacity, single_prices(options, capacity)
    )
    load, scenario = (
        scenario.load_of_run(options.rate, roster.fleet_size),
        warned(scenario, dispatcher, notes),
    )
    setting = Setting.of(
        roster, load, dispatcher, Protocol(requests=options.requests), options.seed
    )
    question = question_about(scenario, setting, options, targets)
    if scenario.day:
        setting = replace(setting, protocol=Protocol(requests=question.day_requests()))
    return replace(question, given=setting)


def _as_list(capacities: object) -> list[Any]:
    is_list = isinstance(capacities, Iterable) and not isinstance(capacities, str)
    return list(capacities) if is_list else [capacities]  # type: ignore[call-overload]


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
    _check_prices(scenario, options)


def _check_prices(scenario: Scenario, options: SizingOptions) -> None:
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
