from ridepool.analysis.results import AnalysisInput, steady_settings
from ridepool.analysis.stages import STAGES


def analyse(results, scenarios, searched=None, last="findings"):
    """The tables of the stages, in the workflow's order."""
    tables = {}
    given = AnalysisInput(steady_settings(results), scenarios, searched or {}, tables)
    for stage in STAGES:
        tables |= stage.analyse(given)
        if stage.__name__.endswith(last):
            break
    return tables
