"""Storing the answers to sizing questions."""

from collections.abc import Sequence

from sqlalchemy import delete, func, select

from ridepool.simulator.interface import Dispatcher
from ridepool.store.database import Database
from ridepool.store.models import SizingRow
from ridepool.store.records import ScenarioRecord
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
        name = name or transaction.scalar(select(func.max(SizingRow.name)).where(same_question))
        transaction.execute(delete(SizingRow).where(same_question))
        if name is not None:
            renamed = TABLES["sizing_answers"].update().where(SizingRow.name == name)
            transaction.execute(renamed.values(name=None))
        shared = {"question_id": question_id, "name": name, "scenario_id": scenario.scenario_id}
        shared |= dispatcher_columns(dispatcher)
        rows = [{**option, **shared, "option": number} for number, option in enumerate(options)]
        insert_new(transaction, TABLES["scenarios"], [vars(scenario)])
        insert_new(transaction, TABLES["sizing_answers"], rows)
