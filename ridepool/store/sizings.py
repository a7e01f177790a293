"""Storing the answers to sizing questions, and the runs that check them."""

import json
from collections.abc import Sequence

from sqlalchemy import delete, func, select

from ridepool.simulator.interface import Dispatcher
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.store.database import Database
from ridepool.store.models import SizingRow
from ridepool.store.records import RunRecord, ScenarioRecord
from ridepool.store.runs import Row, dispatcher_columns, insert_new
from ridepool.store.schema import TABLES


def save_sizing(
    database: Database,
    question_id: str,
    scenario: ScenarioRecord,
    dispatcher: Dispatcher,
    options: Sequence[Row],
    name: str | None = None,
) -> None:
    """Replace a question's answer. Each option holds the other columns of `SizingRow`.

    A name stands for one question at a time, and stays when that is asked again without it.
    """
    same_question = SizingRow.question_id == question_id
    with database.transaction() as transaction:
        names = select(func.max(SizingRow.name), func.max(SizingRow.earlier_name))
        known, earlier = transaction.execute(names.where(same_question)).one()
        name = name or known
        transaction.execute(delete(SizingRow).where(same_question))
        if name is not None:
            renamed = TABLES["sizing_answers"].update().where(SizingRow.name == name)
            transaction.execute(renamed.values(name=None, earlier_name=name))
        shared = {"question_id": question_id, "name": name, "scenario_id": scenario.scenario_id}
        shared |= {**dispatcher_columns(dispatcher), "earlier_name": None if name else earlier}
        rows = [{**option, **shared, "option": number} for number, option in enumerate(options)]
        insert_new(transaction, TABLES["scenarios"], [vars(scenario)])
        insert_new(transaction, TABLES["sizing_answers"], rows)


def add_check(database: Database, run: RunRecord) -> None:
    row = {"setting_id": run.setting_id, "replication": run.replication}
    row["scenario_id"] = run.scenario.scenario_id
    row["setting"] = json.dumps(run.setting.to_dict())
    row["outcome"] = json.dumps(run.outcome.to_dict())
    with database.transaction() as transaction:
        insert_new(transaction, TABLES["sizing_checks"], [row])


def stored_checks(database: Database, setting_id: str) -> dict[int, Outcome]:
    """The stored outcomes of one setting, by replication."""
    rows = database.rows(
        "SELECT replication, outcome FROM sizing_checks WHERE setting_id = ?", [setting_id]
    )
    return {replication: Outcome.from_dict(json.loads(outcome)) for replication, outcome in rows}
