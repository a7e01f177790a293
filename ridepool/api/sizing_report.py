"""Writing a sizing's report, unless the file is that report already."""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ridepool.base.digests import code_digest, digest_of, file_digest
from ridepool.base.errors import named
from ridepool.base.locations import PACKAGE
from ridepool.base.whole_files import write_whole
from ridepool.sizing.answer import Sizing
from ridepool.sizing.question import Question
from ridepool.sizing.survey import Survey


def write_sizing_report(
    path: Path,
    question: Question,
    sizing: Sizing,
    surveys: Sequence[Survey],
    name: str | None = None,
) -> None:
    """Its last line says what it was made from, since drawing is most of a repeated question."""
    scenario, answer = question.scenario, sizing.to_dict()
    runs = answer.pop("runs_simulated") + answer.pop("runs_reused")
    answer.pop("checks_simulated", None)
    sources = digest_of(
        code_digest(__name__),
        *map(
            file_digest, sorted([*PACKAGE.glob("figures/**/*.html"), *PACKAGE.glob("figures/*.js")])
        ),
        *(question.digest, repr(question), json.dumps(answer, default=str), runs, named("period")),
        *(repr((scenario.notes, scenario.counts)), scenario.network.positions),
        *(name, scenario.locality.outline),
    )

    def last_line(page: str) -> str:
        return f"<!-- {digest_of(sources, page.encode(errors='replace'))} -->\n"

    with suppress(OSError, UnicodeError):
        page, start, rest = path.read_text(encoding="utf-8").rpartition("<!-- ")
        if start + rest == last_line(page):
            return
    from ridepool.figures.sizing.page import report_page  # matplotlib is slow to import

    page = report_page(question, sizing, surveys, name) + "\n"
    write_whole(path, page + last_line(page))
