"""What the Snakefile needs of Snakemake's process: options, signals, the log and exit statuses."""

import atexit
import logging
import os
import signal
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from ridepool.base.errors import InputError
from ridepool.base.locations import PACKAGE, bundled
from ridepool.study.config import load_config
from ridepool.study.console import SnakemakeFilter, say
from ridepool.study.folder import CONFIG_VARIABLE, DEFAULT_CONFIG, LOGS
from ridepool.study.planning import Workers
from ridepool.study.session import Session

_INTERRUPTED = "ridepool: Interrupted. Finished runs are kept, and the same command resumes."


class Hooks:
    def __init__(self, workflow: Any, options: Mapping[str, Any]) -> None:
        self._workflow = workflow
        self._filter = SnakemakeFilter()
        self._started = self._interrupted = False
        output = workflow.output_settings
        if not (output.verbose or output.dryrun or output.printshellcmds):
            for handler in workflow.logger_manager.logger.handlers:
                if not isinstance(handler, logging.FileHandler):
                    handler.addFilter(self._filter)
        logging.raiseExceptions = False  # on a full disk, each log line would print a traceback
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._interrupt)
        with _exiting():
            if workflow.subprocess_exec:
                raise InputError("The workflow needs the options in profiles/default.")
            self.session = Session(load_config(self._config_path(options)), output.dryrun)

    def _config_path(self, options: Mapping[str, Any]) -> Path:
        """The file is read afresh: Snakemake would merge it, and overlook repeated keys."""
        files = self._workflow.overwrite_configfiles
        if len(files) > 1:
            raise InputError("A study has one config. Give `--configfile` one file.")
        if files:
            return Path(os.path.relpath(files[0]))
        if options:
            raise InputError("`--config` is not supported. Put the keys in the config file.")
        return Path(os.environ.get(CONFIG_VARIABLE) or DEFAULT_CONFIG)

    @property
    def workers(self) -> Workers:
        workflow = self._workflow
        if workflow.local_exec:
            return Workers(workflow.cores, cluster=False)
        return Workers(workflow.nodes, cluster=True)

    def on_start(self) -> None:
        signal.signal(signal.SIGTERM, self._interrupt)  # Snakemake's would wait for the batches
        self._started = self._filter.hold_errors = True
        atexit.register(self._on_exit)
        if bundled("Snakefile").parent == PACKAGE.parent:
            # Jobs must run this checkout's code, even where another copy is installed.
            inherited = filter(None, [os.environ.get("PYTHONPATH")])
            os.environ["PYTHONPATH"] = os.pathsep.join([*inherited, str(PACKAGE.parent)])
        with _exiting():
            self.session.start()

    def _interrupt(self, *_: object) -> None:
        if not self._started:
            say(_INTERRUPTED)
            raise SystemExit(130)
        self._interrupted = True
        self.session.stop_jobs()
        raise KeyboardInterrupt  # on which Snakemake cancels a cluster's jobs

    def on_error(self) -> NoReturn:
        raise SystemExit(self._explain_failure())

    def _on_exit(self) -> None:
        """Snakemake's own troubles, such as a full disk, end it without calling `onerror`."""
        if self._filter.errors:
            os._exit(self._explain_failure())

    def _explain_failure(self) -> int:
        """Say why the study stopped, and return the exit status."""
        self.session.fail()
        errors, self._filter.errors = self._filter.errors, []
        if self._interrupted:
            say(_INTERRUPTED)
            return 130
        if problem := self.session.problem:
            say(f"ridepool: {problem}")
            return 2 if isinstance(problem, InputError) else 1
        say("\n".join(errors[:1]))
        say(
            f"ridepool: The workflow failed; see {LOGS} and .snakemake/log. Finished runs are kept."
        )
        return 1


@contextmanager
def _exiting() -> Iterator[None]:
    """Snakemake would dress any other exception in a traceback."""
    try:
        yield
    except InputError as error:
        print(f"ridepool: {error}", file=sys.stderr)
        raise SystemExit(2) from None
