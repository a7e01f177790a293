"""The tables that the analysis returns, with each column's meaning and unit. Light to import."""

from typing import NamedTuple


class Column(NamedTuple):
    type: type
    description: str


class Table(NamedTuple):
    description: str
    key: tuple[str, ...]
    columns: dict[str, Column]


_NETWORK = Column(str, "Name of the network with its demand")
_FLEET_SIZE = Column(int, "Fleet size B, in vehicles")
_LOAD = Column(float, "Load x = λ⟨l⟩/(vB), dimensionless")
_CAPACITY = Column(int, "Capacity θ, in seats; NULL for unlimited")
_NOTE = Column(str, "Why a value is missing or uncertain, and what to do about it")
_SCALED = Column(float, "Fleet size over B½(T, x), dimensionless")


def _estimate(variant: str) -> Column:
    return Column(float, f"Mean-field p_delay, a share of requests, with {variant}")


TABLES = {
    "half_efficiency": Table(
        "B½(T, x), the fleet at which unlimited vehicles reach an efficiency of ½",
        ("network", "load"),
        {
            "network": _NETWORK,
            "load": _LOAD,
            "half_fleet_size": Column(float, "B½(T, x), in vehicles; NULL if not reached"),
            "extrapolated": Column(bool, "True if the smallest fleet already exceeds ½"),
            "note": _NOTE,
        },
    ),
    "topologies": Table(
        "What the scaling laws need to know of each network with its demand",
        ("network",),
        {
            "network": _NETWORK,
            "mean_hops": Column(float, "Mean length of a direct trip, in streets"),
            "p_dropoff_first": Column(float, "p₁, the share of direct trips that take one hop"),
            "p_dropoff_later": Column(float, "p∞, the probability of leaving at each later node"),
            "limit_load": Column(float, "The largest load with a B½, dimensionless"),
            "limit_half_fleet_size": Column(float, "B½^(∞), B½ at limit_load, in vehicles"),
            "counted_half_fleet_size": Column(float, "B½ from counting paths, in vehicles"),
            "counted_error": Column(float, "Counted over simulated B½^(∞) minus 1, a share"),
            "left_out_error": Column(
                float, "Mean error in efficiency of f fitted without this network, dimensionless"
            ),
        },
    ),
    "collapse": Table(
        "Each steady setting beside what unlimited vehicles achieve",
        ("network", "fleet_size", "load", "capacity"),
        {
            "network": _NETWORK,
            "fleet_size": _FLEET_SIZE,
            "load": _LOAD,
            "capacity": _CAPACITY,
            "setting_id": Column(str, "The setting's digest, as in the results view"),
            "efficiency": Column(float, "Simulated efficiency, from 0 to 1"),
            "p_delay": Column(float, "Simulated p_delay, a share of requests"),
            "effective_fleet_size": Column(float, "B_eff = (1 − p_delay) B, in vehicles"),
            "half_fleet_size": Column(float, "B½(T, x), in vehicles"),
            "scaled_fleet_size": _SCALED,
            "scaled_effective_fleet_size": Column(float, "B_eff over B½(T, x), dimensionless"),
            "unlimited_efficiency": Column(
                float, "E_∞(B) by regression, from 0 to 1; NULL for unlimited capacity"
            ),
            "effective_efficiency": Column(
                float, "E_∞(B_eff) by regression, from 0 to 1; NULL for unlimited capacity"
            ),
            "extrapolated": Column(bool, "True if B_eff lies outside the fleets behind E_∞"),
            "universal_efficiency": Column(
                float, "f(B_eff/B½), from 0 to 1; NULL below load 1 and outside the range of f"
            ),
        },
    ),
    "universal_function": Table(
        "The universal function f, over the range of the simulations behind it",
        ("scaled_fleet_size",),
        {
            "scaled_fleet_size": _SCALED,
            "efficiency": Column(float, "f by regression, from 0 to 1"),
            "monotone_efficiency": Column(float, "f by monotone interpolation, from 0 to 1"),
            "closed_form_efficiency": Column(float, "The closed form of f, from 0 to 1"),
        },
    ),
    "two_node_theory": Table(
        "Queueing theory for evenly spaced vehicles between two nodes",
        ("fleet_size", "capacity", "load"),
        {
            "fleet_size": _FLEET_SIZE,
            "capacity": Column(int, "Capacity θ, in seats"),
            "load": _LOAD,
            "mean_queue": Column(float, "Time-averaged queue ⟨q⟩ at one node, in riders"),
            "efficiency": Column(float, "Efficiency by queueing theory, from 0 to 1"),
            "p_delay": Column(float, "p_delay by queueing theory, a share of requests"),
        },
    ),
    "delay_estimates": Table(
        "Mean-field p_delay beside that of the largest steady fleet",
        ("network", "load", "capacity"),
        {
            "network": _NETWORK,
            "load": _LOAD,
            "capacity": Column(int, "Capacity θ, in seats"),
            "fleet_size": _FLEET_SIZE,
            "large_fleet": Column(bool, "True if B ≥ 2 B½^(∞); the mean field is for large fleets"),
            "p_delay": Column(float, "Simulated p_delay, a share of requests"),
            "p_delay_regular": _estimate("regular arrivals"),
            "p_delay_exponential": _estimate("exponential arrivals"),
            "p_delay_regular_measured": _estimate("regular arrivals and measured p₁ and p∞"),
            "p_delay_exponential_measured": _estimate(
                "exponential arrivals and measured p₁ and p∞"
            ),
            "p_delay_regular_published": _estimate("regular arrivals, computed as published"),
            "p_delay_exponential_published": _estimate(
                "exponential arrivals, computed as published"
            ),
            "note": _NOTE,
        },
    ),
    "required_fleets": Table(
        "The smallest fleet that reaches a target efficiency, simulated and predicted",
        ("network", "rate", "capacity", "target_efficiency", "arrivals"),
        {
            "network": _NETWORK,
            "rate": Column(float, "Requests per hour, or per time unit on a model network"),
            "capacity": _CAPACITY,
            "target_efficiency": Column(float, "The efficiency to reach, from 0 to 1"),
            "arrivals": Column(str, "Vehicle arrivals in the mean field: regular or exponential"),
            "simulated_fleet_size": Column(int, "B_req by direct search, in vehicles"),
            "simulated_efficiency": Column(float, "Efficiency of that fleet, from 0 to 1"),
            "predicted_fleet_size": Column(int, "B_req from f and B½(T, x), in vehicles"),
            "predicted_p_delay": Column(float, "Its mean-field p_delay, a share of requests"),
            "limit_predicted_fleet_size": Column(int, "B_req from f and B½^(∞), in vehicles"),
            "prediction_error": Column(float, "Predicted over simulated fleet minus 1, a share"),
            "extrapolated": Column(bool, "True if B½ was needed outside the simulated loads"),
            "note": _NOTE,
        },
    ),
    "findings": Table(
        "The study's headline numbers, and advice on what to extend",
        ("name",),
        {
            "name": Column(str, "A fixed name for the number, or advice_1, advice_2 and so on"),
            "value": Column(float, "The number, in its description's unit; NULL for advice"),
            "description": Column(str, "What the number is, or the advice"),
        },
    ),
}
