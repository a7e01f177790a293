"""The tables that the analysis fills and the store keeps, with each column's meaning and unit."""

from typing import NamedTuple

from ridepool.base.units import FLAG, RATE_UNIT, RATIO, SHARE, TEXT, TIME_UNIT

MIN_CURVE_FLEETS = 4  # fewer don't show the shape of an efficiency curve


class DerivedColumn(NamedTuple):
    type: type
    unit: str
    description: str


class DerivedTable(NamedTuple):
    description: str
    key: tuple[str, ...]
    columns: dict[str, DerivedColumn]


def _text(description: str) -> DerivedColumn:
    return DerivedColumn(str, TEXT, description)


def _flag(description: str) -> DerivedColumn:
    return DerivedColumn(bool, FLAG, description)


def _ratio(description: str) -> DerivedColumn:
    return DerivedColumn(float, RATIO, description)


def _share(description: str) -> DerivedColumn:
    return DerivedColumn(float, SHARE, description)


def _time(description: str) -> DerivedColumn:
    return DerivedColumn(float, TIME_UNIT, description)


def _vehicles(description: str, kind: type = float) -> DerivedColumn:
    return DerivedColumn(kind, "vehicles", description)


_NETWORK = _text("Name of the network with its demand")
_FLEET_SIZE = _vehicles("Fleet size B", int)
_LOAD = _ratio("Load x = λ⟨l⟩/(vB)")
_CAPACITY = DerivedColumn(int, "seats", "Capacity θ")
_ANY_CAPACITY = DerivedColumn(int, "seats", "Capacity θ; NULL for unlimited")
_NOTE = _text("Why a value is missing or uncertain, and what to do about it")
_SCALED = _ratio("Fleet size over B½(T, x)")
_CASE = {
    "network": _NETWORK,
    "dispatcher": _text("Name of the dispatcher"),
    "variant": _text("The options that differ among its settings on this network; may be empty"),
}

TABLES = {
    "half_efficiency": DerivedTable(
        "B½(T, x), the fleet at which vehicles with unlimited seats reach an efficiency of ½",
        ("network", "load"),
        {
            "network": _NETWORK,
            "load": _LOAD,
            "half_fleet_size": _vehicles("B½(T, x); NULL if not reached"),
            "extrapolated": _flag("1 if the smallest fleet already exceeds ½"),
            "note": _NOTE,
            "half_fleet_size_stderr": _vehicles(
                "Its standard error, from the two fleets around it"
            ),
        },
    ),
    "topologies": DerivedTable(
        "What the scaling laws need to know of each network with its demand",
        ("network",),
        {
            "network": _NETWORK,
            "mean_hops": DerivedColumn(float, "streets", "Mean length of a direct trip"),
            "p_dropoff_first": _share("p₁, the share of direct trips that take one hop"),
            "p_dropoff_later": _share("p∞, the probability of leaving at each later node"),
            "limit_load": _ratio("The largest load with a B½"),
            "limit_half_fleet_size": _vehicles("B½^(∞): B½ at limit_load"),
            "counted_half_fleet_size": _vehicles("B½ from counting shortest paths"),
            "counted_error": _ratio("Counted over simulated B½^(∞), minus 1; NULL with a note"),
            "left_out_error": _ratio("Mean error in efficiency of f fitted without this network"),
            "note": _text("Set if limit_load is too low for B½^(∞)"),
        },
    ),
    "collapse": DerivedTable(
        "Each steady setting beside what vehicles with unlimited seats achieve",
        ("network", "fleet_size", "load", "capacity"),
        {
            "network": _NETWORK,
            "fleet_size": _FLEET_SIZE,
            "load": _LOAD,
            "capacity": _ANY_CAPACITY,
            "setting_id": _text("The setting's digest, as in the results view"),
            "efficiency": _share("Simulated efficiency"),
            "p_delay": _share("Simulated p_delay"),
            "effective_fleet_size": _vehicles("B_eff = (1 − p_delay) B"),
            "half_fleet_size": _vehicles("B½(T, x)"),
            "scaled_fleet_size": _SCALED,
            "scaled_effective_fleet_size": _ratio("B_eff over B½(T, x)"),
            "unlimited_efficiency": _share("E_∞(B) by regression; NULL for unlimited capacity"),
            "effective_efficiency": _share("E_∞(B_eff) by regression; NULL for unlimited capacity"),
            "extrapolated": _flag("1 if B_eff lies outside the fleets behind E_∞"),
            "universal_efficiency": _share("f(B_eff/B½); NULL below load 1 and outside f's range"),
        },
    ),
    "universal_function": DerivedTable(
        "The universal function f, over the range of the simulations behind it",
        ("scaled_fleet_size",),
        {
            "scaled_fleet_size": _SCALED,
            "efficiency": _share("f by regression"),
            "monotone_efficiency": _share("f by monotone interpolation"),
            "closed_form_efficiency": _share("The closed form of f that sizing uses"),
        },
    ),
    "two_node_theory": DerivedTable(
        "Queueing theory for evenly spaced vehicles between two nodes",
        ("fleet_size", "capacity", "load"),
        {
            "fleet_size": _FLEET_SIZE,
            "capacity": _CAPACITY,
            "load": _LOAD,
            "mean_queue": DerivedColumn(float, "riders", "Time-averaged queue ⟨q⟩ at one node"),
            "efficiency": _share("Efficiency by queueing theory"),
            "p_delay": _share("p_delay by queueing theory"),
        },
    ),
    "delay_estimates": DerivedTable(
        "Estimates of p_delay beside that of the largest steady fleet",
        ("network", "load", "capacity"),
        {
            "network": _NETWORK,
            "load": _LOAD,
            "capacity": _CAPACITY,
            "fleet_size": _FLEET_SIZE,
            "large_fleet": _flag("1 if B ≥ 2 B½^(∞); the mean field is meant for large fleets"),
            "p_delay": _share("Simulated p_delay"),
            "p_delay_regular": _share("Mean-field p_delay with regular arrivals"),
            "p_delay_exponential": _share("Mean-field p_delay with exponential arrivals"),
            "p_delay_regular_measured": _share("p_delay_regular with measured p₁ and p∞"),
            "p_delay_exponential_measured": _share("p_delay_exponential with measured p₁ and p∞"),
            "p_delay_regular_published": _ratio("p_delay_regular as the paper computed it"),
            "p_delay_exponential_published": _ratio("p_delay_exponential as the paper computed it"),
            "note": _NOTE,
            "p_delay_unlimited_run": _share("p_delay estimated from runs with unlimited seats"),
        },
    ),
    "required_fleets": DerivedTable(
        "The smallest fleet that reaches a target efficiency, simulated and predicted",
        ("network", "rate", "capacity", "target_efficiency", "arrivals"),
        {
            "network": _NETWORK,
            "rate": DerivedColumn(float, RATE_UNIT, "Request rate λ"),
            "capacity": _ANY_CAPACITY,
            "target_efficiency": _share("The efficiency to reach"),
            "arrivals": _text("Vehicle arrivals in the mean field: regular or exponential"),
            "simulated_fleet_size": _vehicles("B_req by direct search", int),
            "simulated_efficiency": _share("Efficiency of that fleet"),
            "predicted_fleet_size": _vehicles("B_req from f and B½(T, x)", int),
            "predicted_p_delay": _share("Mean-field p_delay of that fleet"),
            "limit_predicted_fleet_size": _vehicles("B_req from f and B½^(∞)", int),
            "prediction_error": _ratio("Predicted over simulated fleet, minus 1"),
            "extrapolated": _flag("1 if B½ was needed outside the simulated loads"),
            "note": _NOTE,
            "unlimited_run_fleet_size": _vehicles("B_req from this network's unlimited runs", int),
            "unlimited_run_p_delay": _share("Their estimate of p_delay for that fleet"),
            "unlimited_run_error": _ratio("That fleet over the simulated one, minus 1"),
        },
    ),
    "law_tests": DerivedTable(
        "The law E_θ(B) ≈ E_∞(B_eff) for each steady setting with a limit and a p_delay",
        (*_CASE, "load", "capacity", "fleet_size"),
        {
            **_CASE,
            "fleet_size": _FLEET_SIZE,
            "load": _LOAD,
            "capacity": _ANY_CAPACITY,
            "setting_id": _text("The setting's digest, as in the results view"),
            "served_share": _share("Share of requests that were accepted"),
            "p_delay": _share("Simulated p_delay"),
            "efficiency": _share("E_θ(B), as simulated"),
            "effective_fleet_size": _vehicles("B_eff = (1 − p_delay) B"),
            "unlimited_efficiency": _share("E_∞(B), between the simulated unlimited fleets"),
            "effective_efficiency": _share("E_∞(B_eff), likewise"),
            "miss": _ratio("E_θ(B) − E_∞(B_eff); NULL where the two are not compared"),
            "miss_stderr": _ratio("Standard error of the miss"),
            "note": _text("Why the setting is not compared"),
            "p95_extra_time": _time("The 95th percentile of wait plus detour, as simulated"),
            "unlimited_p95_extra_time": _time("That of B vehicles without a limit"),
            "effective_p95_extra_time": _time("That of B_eff vehicles without a limit"),
        },
    ),
    "law_summary": DerivedTable(
        "How far that law misses in each case, over the compared settings with p_delay ≥ 0.05",
        tuple(_CASE),
        {
            **_CASE,
            "settings": DerivedColumn(int, "settings", "How many are behind these numbers"),
            "mean_miss": _ratio("Mean distance between E_θ(B) and E_∞(B_eff)"),
            "largest_miss": _ratio("The largest such distance"),
            "bias": _ratio("Mean of E_θ(B) − E_∞(B_eff): above 0 if the law is too pessimistic"),
            "mean_stderr": _ratio("Mean standard error of one setting's miss"),
            "uncorrected_miss": _ratio("Mean distance between E_θ(B) and E_∞(B)"),
            "left_out": DerivedColumn(int, "settings", "Those that have a note in law_tests"),
            "tail_error": _ratio("Mean relative error of p95_extra_time, as B_eff predicts it"),
            "uncorrected_tail_error": _ratio("The same if the limit is ignored"),
        },
    ),
    "findings": DerivedTable(
        "The study's headline numbers, and advice on what to extend",
        ("name",),
        {
            "name": _text("A fixed name for the number, or advice_1, advice_2 and so on"),
            "value": _ratio("A count, a difference of shares or a relative error; NULL for advice"),
            "description": _text("What the number is, or the advice"),
        },
    ),
}
