"""What a study still needs, given the runs that are stored."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ridepool.base.errors import InputError
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.store.database import Database
from ridepool.store.records import RunKey
from ridepool.store.runs import stored_outcomes, stored_runs
from ridepool.study.batches import Costed
from ridepool.study.folder import DATABASE, has_database
from ridepool.study.study import Study
from ridepool.study.targets import Scope
from ridepool.study.tasks import FoundFleet, RunTask, SearchTask


@dataclass
class Needs:
    """`wanted` and `missing` count runs by sweep. A run of two sweeps is one task."""

    tasks: list[Costed] = field(default_factory=list)
    wanted: Counter[str] = field(default_factory=Counter)
    missing: Counter[str] = field(default_factory=Counter)
    answers: list[FoundFleet] = field(default_factory=list)  # of the searches that are complete
    has_gaps: bool = False  # whether more is missing, outside the scope

    @property
    def runs(self) -> int:
        return sum(isinstance(task, RunTask) for _, task in self.tasks)

    @property
    def searches(self) -> int:
        return len(self.tasks) - self.runs

    @property
    def seconds(self) -> float:
        return sum(seconds for seconds, _ in self.tasks)


def find_needs(
    study: Study,
    database: Database | None,
    finished: frozenset[RunKey] = frozenset(),
    scope: Scope | None = None,
) -> Needs:
    """`finished` are runs in batch files, which only wait to be stored."""
    stored = stored_runs(database) if database else set()
    needs = Needs()
    _add_runs(needs, study, stored | finished, scope)
    for search in study.searches:
        if database:
            search = replace(search, known=_known_outcomes(search, study, database, stored))
        _add_search(needs, study, search, scope is None or scope.searches)
    return needs


def is_stored(study: Study) -> bool:
    return has_database() and not find_needs(study, Database(DATABASE)).tasks


def _add_runs(needs: Needs, study: Study, stored: set[RunKey], scope: Scope | None) -> None:
    planned: set[RunKey] = set()
    for source, members in study.settings.items():
        for sweep, record, setting, replications in members:
            setting_id = setting.digest(record.scenario_id)
            needs.wanted[sweep] += replications
            for replication in range(replications):
                key = (setting_id, replication)
                needs.missing[sweep] += key not in stored
                if scope and not scope.holds(sweep, setting.capacity):
                    needs.has_gaps |= key not in stored
                elif key not in stored and key not in planned:
                    planned.add(key)
                    run = RunTask(source, record.network, setting, replication)
                    needs.tasks.append(Costed(run.expected_seconds(study.scenarios[source]), run))


def _known_outcomes(
    search: SearchTask, study: Study, database: Database, stored: set[RunKey]
) -> dict[int, Outcome]:
    """Every stored run that the search could ask for, since workers cannot open the database."""
    scenario = study.scenarios[search.source]
    candidates = database.rows(
        "SELECT DISTINCT fleet_size FROM settings "
        "WHERE scenario_id = ? AND capacity IS ? AND abs(load * fleet_size / ? - 1) < 1e-9",
        [scenario.digest, search.capacity, scenario.load_at(search.rate, 1)],
    )
    known = {}
    for (fleet_size,) in candidates:
        with suppress(InputError):  # past a limit under this search's protocol
            setting_id = search.run_with(fleet_size, scenario).setting.digest(scenario.digest)
            if (setting_id, 0) in stored:
                known[fleet_size] = stored_outcomes(database, setting_id)[0]
    return known


class _NotStored(Exception):
    pass


def _add_search(needs: Needs, study: Study, search: SearchTask, is_wanted: bool) -> None:
    def refuse(_: RunTask) -> Outcome:
        raise _NotStored

    scenario = study.scenarios[search.source]
    if search.known:
        with suppress(_NotStored):
            needs.answers.append(search.answer(scenario, refuse))
            return
    needs.tasks += [Costed(search.expected_seconds(scenario), search)] * is_wanted
    needs.has_gaps |= not is_wanted
