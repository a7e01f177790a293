"""The costs and the page of one simulated fleet, by the code that presents a sizing."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ridepool.api.run_tables import RunTables
from ridepool.api.sizing_report import write_sizing_report
from ridepool.base.errors import kept_if_unwritten
from ridepool.base.money import FleetPrices
from ridepool.model.scenario import WARNING, Scenario
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.simulator.setting import Setting
from ridepool.sizing.asking import question_about
from ridepool.sizing.costs import with_figures
from ridepool.sizing.given import given_answer
from ridepool.sizing.question import Question, SizingOptions
from ridepool.sizing.summing_up import summed_up


def question_for(scenario: Scenario, setting: Setting, costs: FleetPrices) -> Question:
    rate = scenario.rate_at(setting.load, setting.fleet_size)
    return question_about(scenario, setting, SizingOptions(rate, seed=setting.seed, **vars(costs)))


def presented(
    question: Question, runs: Sequence[Outcome], page: Path | None, tables: RunTables
) -> Outcome:
    answer = with_figures(question, given_answer(question, runs))
    costs = {name: getattr(answer, name) for name in ("cost_per_day", "cost_per_passenger")}
    outcome = tables.added_to(replace(answer.nearby[0].outcome, **costs))
    if page is not None:
        sizing, surveys = summed_up(question, [answer], (), for_a_report=True)
        for warning in sizing.warnings[len(question.scenario.warnings) :]:
            logging.getLogger("ridepool").warning("note: %s", WARNING + warning)
        with kept_if_unwritten(outcome):
            write_sizing_report(page, question, replace(sizing, runs_simulated=len(runs)), surveys)
    return outcome
