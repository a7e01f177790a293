"""All stages of the analysis at once. The workflow has a rule for each."""

from ridepool.analysis import (
    collapse,
    findings,
    half_efficiency,
    law,
    queueing,
    required_fleets,
    topologies,
)
from ridepool.analysis.results import AnalysisInput, Tables

STAGES = (half_efficiency, collapse, topologies, queueing, required_fleets, law, findings)


def all_tables(given: AnalysisInput) -> Tables:
    tables: Tables = {}
    for stage in STAGES:
        tables |= stage.analyse(given._replace(earlier=tables))
    return tables
