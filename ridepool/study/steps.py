"""What the Snakefile needs: the config, the folder's lock, and a frame for its short steps.

Under the default profile those are threads, and else processes that read the Snakefile again.
"""

import atexit
import json
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from ridepool.base.errors import InputError
from ridepool.store.connection import finish_writing
from ridepool.study import folder, slurm
from ridepool.study.batches import read_plan
from ridepool.study.changes import changed, note_changes, noted
from ridepool.study.config_files import workflows_config
from ridepool.study.console import say, show_progress
from ridepool.study.jobs import SUPERVISOR, leaving_problem
from ridepool.study.missing import is_stored
from ridepool.study.painter import Painter
from ridepool.study.planning import plan
from ridepool.study.products import draw_figure
from ridepool.study.study import Study, open_study
from ridepool.study.targets import Scope, scope_of, table_file, wanted_figures

MANY_FIGURES, PAINTERS_START_SECONDS = 10, 5
_TARGETS = "RIDEPOOL_TARGETS"
_ONE_STEP = threading.Lock()  # Matplotlib's settings are global
_FOLDER = FileLock(folder.WORK / "lock", thread_local=False)  # freed even by a kill


class Steps:
    def __init__(self, workflow: Any, config: dict[str, Any], is_included: bool) -> None:
        self._workflow = workflow
        self._painter: Painter | None = None
        with _exiting():
            self.config = workflows_config(workflow, config, is_included)
            folder.check_writable()
            if workflow.is_main_process:
                os.environ[SUPERVISOR] = str(os.getpid())
                with suppress(Timeout), _FOLDER.acquire(timeout=2):  # unless a study is running
                    note_changes(self.config)
                atexit.register(self._warn)  # only then are a user's rules all known

    @cached_property
    def study(self) -> Study:
        return open_study(self.config)

    @property
    def scope(self) -> Scope | None:
        """Snakemake knows its targets only after reading the Snakefile, and a job only its own."""
        if self._workflow.is_main_process:
            os.environ[_TARGETS] = json.dumps([*map(str, self._workflow.dag_settings.targets)])
        return scope_of(self.config, json.loads(os.environ.get(_TARGETS, "[]")))

    @cached_property
    def made_files(self) -> list[str]:
        """The networks and the demand that a user's rules make. Ask once all rules are known."""
        paths = {path for source in self.config.sources.values() for path in source.named_paths}
        names = {name for path in paths for name in (str(path), os.path.relpath(path))}
        return sorted(at for at in names if any(r.is_producer(at) for r in self._workflow.rules))

    def reread_files(self) -> None:
        before = self.config.digests
        self.config.forget_files()
        if self.config.digests != before and _FOLDER.is_locked:
            note_changes(self.config)

    @property
    def cores(self) -> int:
        """Snakemake applies neither `--jobs` nor `--local-cores` to a job's threads."""
        given = self._workflow.resource_settings
        return min(filter(None, (given.cores, given.nodes, given.local_cores)), default=1)

    def begin(self) -> None:
        if self._workflow.is_main_process and not _FOLDER.is_locked:
            with suppress(Timeout):
                _FOLDER.acquire(timeout=2)
            with _exiting():
                if not _FOLDER.is_locked or noted("config") != self.config.digests["config"]:
                    raise InputError("Another study is running here. See `ridepool status`.")
                for leftover in (folder.PROBLEM, *folder.BATCHES.glob("*.progress")):
                    leftover.unlink(missing_ok=True)
            slurm.WORKFLOWS.append(self._workflow)
            atexit.register(slurm.cancel_jobs)
            _ = self.scope  # for the jobs that are processes
            threading.Thread(target=show_progress, daemon=True).start()
        atexit.register(finish_writing, folder.DATABASE.absolute())

    def _warn(self) -> None:
        if not (
            self._workflow.default_target or getattr(self._workflow.dag_settings, "targets", 1)
        ):
            say("The Snakefile has no rule of its own, so name a target, such as `all`.")
        if self._workflow.touch and not is_stored(self.study):
            changed("database.seen").unlink(missing_ok=True)
            say("--touch cannot stand in for missing runs. The next run will simulate them.")
        database, table = folder.DATABASE, table_file("results")
        for rule in self._workflow.rules:
            inputs = {Path(os.path.relpath(each)) for each in rule.input if not callable(each)}
            if database in inputs and table.parent not in {each.parent for each in inputs}:
                say(f"Rule {rule.name} may read stale data. Add {table} to its inputs.")

    def run(self, step: Callable[..., object], *arguments: object) -> None:
        with _ONE_STEP, leaving_problem():
            self.begin()  # a module has no `onstart`, and a user's replaces ours
            step(*arguments)

    def plan(self) -> None:
        cluster = not self._workflow.local_exec
        plan(self.study, self._workflow.nodes if cluster else self.cores, cluster, self.scope)
        is_large = len(wanted_figures(self.config)) >= MANY_FIGURES and self.scope is None
        is_long = sum(read_plan()["seconds"]) >= PAINTERS_START_SECONDS
        if is_large and is_long and self.cores > 1 and self._workflow.is_main_process:
            self._painter = Painter()
            atexit.register(self._painter.stop)

    def draw(self, figure: str) -> None:
        if not (self._painter and self._painter.draws(figure)):
            self.run(draw_figure, figure)


@contextmanager
def _exiting() -> Iterator[None]:
    """Snakemake would dress any other exception in a traceback."""
    try:
        with folder.plain_errors():
            yield
    except InputError as error:
        print(f"ridepool: {error}", file=sys.stderr)
        raise SystemExit(2) from None
