from importlib import import_module

from ridepool.analysis.results import AnalysisInput, steady_settings

STAGES = [
    "half_efficiency",
    "collapse",
    "topologies",
    "queueing",
    "required_fleets",
    "law",
    "findings",
]


def analyse(results, scenarios, searched=None, last="findings"):
    """The tables of the stages, in the workflow's order."""
    tables = {}
    given = AnalysisInput(steady_settings(results), scenarios, searched or {}, tables)
    for stage in STAGES[: STAGES.index(last) + 1]:
        tables |= import_module(f"ridepool.analysis.{stage}").analyse(given)
    return tables
