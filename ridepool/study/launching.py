"""Running Snakemake in this process, with plain messages in place of its account of each job."""

import io
import json
import logging
import os
import signal
from contextlib import redirect_stderr, suppress

import psutil

from ridepool.base.errors import InputError
from ridepool.study.console import say
from ridepool.study.folder import LOGS, PROBLEM, check_writable
from ridepool.study.slurm import cancel_jobs
from ridepool.study.status import closing_words


class _Screen(logging.Filter):
    """Keeps Snakemake's records off the screen by their kind. Its log file still has them."""

    def __init__(self, verbose: bool) -> None:
        super().__init__()
        self.verbose, self.interrupted = verbose, False
        self.events: set[str] = set()
        self.errors: list[str] = []  # held back, since a plain message may explain them

    def notice(self, record: logging.LogRecord) -> bool:
        self.events.add(event := getattr(record, "event", ""))
        if event == "run_info":  # Snakemake has just set a handler that would wait for the batches
            signal.signal(signal.SIGTERM, self.interrupt)
        for handler in () if self.verbose else logging.getLogger(record.name).handlers:
            if not isinstance(handler, logging.FileHandler):
                handler.addFilter(self)
        return True

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR:
            self.errors.append(record.getMessage())
        elif message := getattr(record, "rule_msg", None):
            say(message)
        return record.levelno == logging.WARNING

    def interrupt(self, *_: object) -> None:
        self.interrupted = True
        say("ridepool: Interrupted. Finished runs are kept, and the same command resumes.")
        for job in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                job.terminate()
        # Time for Snakemake to cancel a cluster's jobs. It would also wait for a step in a thread.
        signal.signal(signal.SIGALRM, _give_up)
        signal.alarm(5)
        raise KeyboardInterrupt


def _give_up(*_: object) -> None:
    cancel_jobs()
    os._exit(130)


def launch(words: list[str], default_targets: list[str]) -> int:
    from snakemake.cli import args_to_api, parse_args

    try:
        with redirect_stderr(io.StringIO()) as said:
            parser, options = parse_args(words)
    except SystemExit as stop:
        if not stop.code:
            return 0
        problem = said.getvalue().rpartition("error: ")[2].strip()
        hint = " Install the `slurm` extra." * ("slurm" in problem)
        raise InputError(f"Snakemake refused its options: {problem}.{hint}") from None
    options.targets = options.targets or default_targets
    screen = _Screen(options.verbose or options.dryrun or options.printshellcmds or options.lint)
    logging.getLogger("snakemake.logging").addFilter(screen.notice)
    logging.raiseExceptions = False  # on a full disk, each log line would print a traceback
    signal.signal(signal.SIGINT, screen.interrupt)
    try:
        succeeded = args_to_api(options, parser)
    except (SystemExit, KeyboardInterrupt) as stop:
        return getattr(stop, "code", 130)
    if not succeeded:
        return 130 if screen.interrupted else _explain_failure(screen)
    if "job_info" in screen.events and not (options.dryrun or options.touch):
        say(closing_words())
    elif "workflow_started" in screen.events and "job_info" not in screen.events:
        say("Everything is up to date: nothing to simulate, analyse or draw.")
    return 0


def _explain_failure(screen: _Screen) -> int:
    check_writable()
    if "job_error" in screen.events and PROBLEM.exists():
        message, status = json.loads(PROBLEM.read_bytes())
        say(f"ridepool: {message}")
        return status
    say("\n".join(screen.errors))
    say(f"ridepool: The workflow failed; see {LOGS} and .snakemake/log. Finished runs are kept.")
    return 1
