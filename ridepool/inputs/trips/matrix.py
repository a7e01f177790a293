"""A row for each origin and a column for each destination, both headed by their ids."""

from collections.abc import Set

import numpy as np

from ridepool.base.errors import InputError, listed, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.listed_names import essence
from ridepool.inputs.streets.town import Town
from ridepool.inputs.tables.cells import Cells
from ridepool.inputs.tables.columns import bare
from ridepool.inputs.tables.contents import Content, Fit
from ridepool.inputs.tables.sheet import MARGINS, Heading, Sheet
from ridepool.inputs.tables.table import ROW_NUMBER, Table
from ridepool.inputs.tables.values import id_or_text
from ridepool.inputs.trips.place_columns import ENDS


def known_ids(town: Town) -> Set[str]:
    return town.nodes.keys() | town.zones.keys() | town.stop_names.merged.keys()


def read_matrix(sheets: list[Sheet], town: Town, context: ReadContext) -> Table | None:
    known = {*map(essence, known_ids(town))}
    for sheet in sheets:
        for heading in sheet.headings():
            ids = [at for at, name in enumerate(heading.names) if at and _is_id(name, known)]
            labels = [at for at in range(ids[0] if ids else 0) if _has_ids(heading, at, known)]
            labels = labels[1:] if heading.names[0] == ROW_NUMBER and labels[1:] else labels
            is_data = heading.names[0].isdigit() or len({heading.names[at] for at in ids}) < 2
            if labels and not is_data:
                return _flows(sheet, heading, labels[0], ids, known, context)
    return None


def _is_id(cell: str, known: Set[str]) -> bool:
    return essence(id_or_text(cell)) in known


def _has_ids(heading: Heading, position: int, known: Set[str]) -> bool:
    cells = heading.sample(position)
    return 2 * sum(_is_id(cell, known) for cell in cells) >= max(len(cells), 1)


def _flows(
    sheet: Sheet,
    heading: Heading,
    label: int,
    ids: list[int],
    known: Set[str],
    context: ReadContext,
) -> Table:
    def is_margin(name: str) -> bool:
        return bare(name) in MARGINS and not _is_id(name, known)

    others = sorted(set(range(label + 1, len(heading.names))) - set(ids))
    for at in others:
        values = [cell for cell in heading.sample(at) if cell]
        if values and not is_margin(heading.names[at]) and Content.NUMBER.fit(values) > Fit.NO:
            ids = [*ids, at]  # a place that is not known, which is then refused by its name
    lines, origins, flows = [], [], []
    for line, row in sheet.rows(heading):
        if not is_margin(row[label]) and any(row[at] for at in ids):
            lines.append(line)
            origins.append(row[label])
            flows += [row[at] or "0" for at in ids]
            sheet.check_rows(len(flows))
    if not lines:
        raise InputError(f"{sheet.source} holds no trips.")
    unused = [quoted(heading.names[at]) for at in others if at not in ids and heading.names[at]]
    context.note(
        f"{sheet.name} is read as a matrix with a row for each origin."
        + (f" Not used: {listed(unused)}." if unused else "")
    )
    rows, columns = Cells.of(origins), Cells.of(heading.names[at] for at in ids)
    cells = {
        ENDS[0] + "id": Cells(rows.texts, np.repeat(rows.codes, len(ids))),
        ENDS[1] + "id": Cells(columns.texts, np.tile(columns.codes, len(lines))),
        "amount": Cells.of(flows),
    }
    headers = dict(zip(cells, ("origin", "destination", "flow"), strict=True))
    place = (sheet.name, sheet.row_word, heading.separator)
    return Table(sheet.source, cells, np.repeat(lines, len(ids)), context, *place, headers)
