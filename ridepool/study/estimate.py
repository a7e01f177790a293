"""How long `ridepool run` will take on this machine, from its start to the last figure."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from ridepool.base.errors import counted
from ridepool.study import costs
from ridepool.study.batches import Batch, seconds_of
from ridepool.study.console import roughly, runs_and_searches, say
from ridepool.study.folder import FIGURES
from ridepool.study.missing import Needs
from ridepool.study.study import Study
from ridepool.study.targets import analysed_sweeps, figure_inputs, table_file, wanted_figures


class Estimate(NamedTuple):
    """The four stages follow one another, and are in seconds by the clock."""

    starting: float
    compiling: float
    simulating: float
    finishing: float
    cpu_seconds: float  # of the missing runs alone
    cores: int  # those with a batch

    @property
    def seconds(self) -> float:
        return self.starting + self.compiling + self.simulating + self.finishing


def in_words(seconds: float, cores: int, sizings: int) -> str:
    time = f"about {roughly(seconds)} on {counted(cores, 'core')}"
    return f"{time} with analysis and figures{plus_sizings(sizings)}"


def plus_sizings(count: int) -> str:
    """How many runs a sizing needs is not known beforehand."""
    return f", plus {counted(count, 'sizing')}" * bool(count)


def estimate(study: Study, needs: Needs, batches: Sequence[Batch], workers: int) -> Estimate:
    runs, cores = needs.wanted.total(), min(workers, len(batches))
    slowness = costs.slowness()
    return Estimate(
        starting=slowness * (costs.START + costs.START_PER_RUN * runs),
        compiling=slowness * _compiling(needs),
        simulating=slowness * _simulating(batches, cores),
        finishing=slowness * (costs.FINISH + costs.FINISH_PER_RUN * runs + _products(study, needs)),
        cpu_seconds=slowness * needs.seconds,
        cores=cores,
    )


def announce(
    study: Study, needs: Needs, batches: Sequence[Batch], workers: int
) -> dict[str, float]:
    """Say what will be simulated, if anything. Returns the estimate for the plan's file."""
    if not batches:
        return {}
    expected = estimate(study, needs, batches, workers)
    time = in_words(expected.seconds, expected.cores, len(study.config.sizings))
    say(f"Simulating {runs_and_searches(needs.runs, needs.searches)}: {time}.")
    if expected.compiling:
        from ridepool.base.compiling import COMPILING  # slow to import

        say(COMPILING)
    return expected._asdict()


def _compiling(needs: Needs) -> float:
    """One job compiles, and the others wait for it."""
    if not needs.tasks:
        return 0
    from ridepool.simulator.dispatchers.compiled import is_compiled  # slow to import

    names = {task.dispatcher_name for _, task in needs.tasks}
    return sum(costs.dispatcher_cost(name).compiling for name in names if not is_compiled(name))


def _simulating(batches: Sequence[Batch], cores: int) -> float:
    jobs = [costs.BATCH + seconds_of(batch) for batch in batches]
    return max(sum(jobs) / cores, *jobs) if jobs else 0


def _products(study: Study, needs: Needs) -> float:
    """The analyses and figures that are missing, or that the missing runs will change.

    If no run is missing, something else has changed, which may reach all of them.
    """
    config = study.config
    everything = not (needs.tasks and table_file("findings").exists())
    sweeps = {table_file(f"sweeps/{name}"): needs.missing[name] > 0 for name in config.sweeps}
    analyses = everything or needs.searches > 0 or any(map(sweeps.get, analysed_sweeps(config)))
    analysed = (sweep for sweep in chain(*config.sweeps.values()) if sweep.is_analysed)
    networks = {source.key for sweep in analysed for source in sweep.sources.values()}
    seconds = analyses * costs.ANALYSIS_PER_NETWORK * len(networks)
    for name in wanted_figures(config):
        _, *tables = figure_inputs(config, name)
        changes = everything or any(sweeps.get(table, analyses) for table in tables)
        seconds += costs.FIGURE * (changes or not (FIGURES / f"{name}.png").exists())
    return seconds
