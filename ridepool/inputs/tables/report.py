"""Telling the user which column served as what, and where another reading is possible."""

from collections.abc import Mapping, Sequence

from ridepool.base.errors import named, quoted
from ridepool.inputs.tables.columns import role_names, words_of
from ridepool.inputs.tables.contents import Content, Fit
from ridepool.inputs.tables.table import INDEX, ROW_NUMBER, Table

_MOST_NAMES = 40
_SIGNS = {
    "date": {"date", "day", "weekday", "weekend", "week", "month", "year", "datum", "wochentag"},
    "time": {"time", "times", "timestamp", "datetime", "hour", "tt", "zeit"},
    "speed": {"speed", "freespeed", "velocity", "kph", "kmh", "mph"},
    "mode": {"mode", "modes", "uses"},
    "status": {"status", "outcome", "disposition", "cancelled", "canceled", "show", "storniert"},
}


def report_columns(table: Table, roles_for: Mapping[str, str]) -> None:
    """`roles_for` says which role an unused time, date, speed or mode could be given, if any."""
    used = {role: match for role, match in table.matches.items() if role in table.used}
    taken = {match.position for match in used.values()}
    unused = {
        position: name
        for position, name in enumerate(table.names)
        if position not in taken and name not in ("", INDEX, ROW_NUMBER)
    }
    first_roles = {match.position: role for role, match in reversed(used.items())}
    used = {role: used[role] for _, role in sorted(first_roles.items())}
    served = [f"{_called(table, role)} = {quoted(table.header(role))}" for role in used]
    rest = [*map(quoted, unused.values())]
    rest[_MOST_NAMES:] = [f"and {len(rest) - _MOST_NAMES:,} more"] * (len(rest) > _MOST_NAMES)
    if served or rest:
        table.context.note(
            f"Columns of {table.name}: {', '.join(served) or 'none is used'}."
            + (f" Not used: {', '.join(rest)}." if rest else "")
        )

    unused = {at: name for at, name in unused.items() if name not in table.explained}
    for role, match in used.items():
        if match.is_guess:
            called = _called(table, role)
            table.context.note(
                f"Only its values suggest that {quoted(table.header(role))} is the {called}. "
                f"{_choice(called, 'NAME')} or {_choice(called, 'none')} settles it."
            )
        for rival in [unused.pop(at) for at in match.rivals if at in unused][:3]:
            called = _called(table, role)
            table.context.note(
                f"In {table.name}, {quoted(table.header(role))} is read as {called}, but "
                f"{quoted(rival)} could be too. {_choice(called, rival)} chooses that one."
            )
    understood = {match.position for role, match in table.matches.items() if role not in roles_for}
    for position, name in unused.items():
        kind = looks_like(name, table.sample(position))
        role = roles_for.get(kind or "", "")
        if kind in roles_for and position not in understood and not _is_settled(table, role):
            remedy = f"{_choice(role, name)} uses it." if role else _without_role(table, name)
            table.context.note(
                f"The column {quoted(name)} of {table.name} looks like a {kind}, and is not used. "
                + remedy
            )


def _without_role(table: Table, name: str) -> str:
    selecting = f" {named('where', f'{name}=VALUE')} selects rows." * (
        "booking_id" in table.columns
    )
    return f"Every row counts, whatever it says.{selecting}"


def _called(table: Table, role: str) -> str:
    return role_names(role, table.columns[role])[0] if role in table.columns else role


def _choice(role: str, name: str) -> str:
    return named("column", f"{role}={name}")


def _is_settled(table: Table, called: str) -> bool:
    names = (role_names(role, column) for role, column in table.columns.items())
    return any(called in each and table.context.choices.keys() & each for each in names)


def looks_like(name: str, sample: Sequence[str]) -> str | None:
    for kind, content in (("time", Content.MOMENT), ("date", Content.DATE)):
        if content.fit(sample) is Fit.TELLING:
            return kind
    words = words_of(name)
    return next((kind for kind, signs in _SIGNS.items() if signs.intersection(words)), None)
