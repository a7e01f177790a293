"""The tables of simulated runs. Each column carries its description and unit.

Keys are digests of content, so a row means the same in every database: merging needs no
renumbering, and runs find their setting again after its row was deleted and restored.
"""

from typing import Any

from sqlalchemy import Float, ForeignKey, ForeignKeyConstraint, Index, MetaData
from sqlalchemy.orm import DeclarativeBase, Mapped, MappedColumn, mapped_column

from ridepool.base.units import DIGEST, FLAG, RATE_UNIT, RATIO, SHARE, TEXT, TIME_UNIT
from ridepool.model.revenue import AGENCY_FIGURES
from ridepool.simulator.measuring.outcome import MEASUREMENTS, Period

CLUSTERED = {"sqlite_with_rowid": False}  # rows are stored by key, which saves a look-up per join


def column(unit: str, description: str, *constraints: Any, key: bool = False) -> MappedColumn[Any]:
    return mapped_column(*constraints, primary_key=key, doc=description, info={"unit": unit})


def setting_key(*constraints: Any) -> MappedColumn[Any]:
    meaning = "Identifies a setting: scenario, fleet, dispatcher, protocol, seed and model version"
    return column(DIGEST, meaning, *constraints, key=True)


def replication_key() -> MappedColumn[Any]:
    return column("number from 0", "Which independent repetition of the setting", key=True)


class Base(DeclarativeBase):
    # Later migrations can only alter constraints that have names.
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(referred_table_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
        }
    )


class ScenarioRow(Base):
    """A network together with its demand."""

    __tablename__ = "scenarios"
    __table_args__ = (Index(None, "network"), CLUSTERED)

    scenario_id: Mapped[str] = column(DIGEST, "Identifies a network and its demand", key=True)
    network: Mapped[str] = column(TEXT, "Name of the network, as in the latest config to use it")
    demand: Mapped[str] = column(TEXT, "Name of the demand: `uniform`, or that of its file")
    nodes: Mapped[int] = column("nodes", "Size of the network")
    streets: Mapped[int] = column("streets", "Directed streets; a two-way street counts twice")
    stops: Mapped[int] = column("nodes", "Nodes where trips may start and end")
    mean_trip: Mapped[float] = column(TIME_UNIT, "⟨l⟩/v, the mean direct travel time of a request")
    real_units: Mapped[bool] = column(FLAG, "1: seconds, and rates per hour. 0: the model's unit")
    replayed: Mapped[bool] = column(FLAG, "Whether a trip list is served at its own times")
    period: Mapped[int | None] = column("s", "Length of a period if demand follows the time of day")


class SettingRow(Base):
    """Everything but the replication that decides the outcome of a run."""

    __tablename__ = "settings"
    __table_args__ = (Index(None, "scenario_id", "fleet_size", "load", "capacity"), CLUSTERED)

    setting_id: Mapped[str] = setting_key()
    scenario_id: Mapped[str] = column(
        DIGEST, "Identifies a network and its demand", ForeignKey(ScenarioRow.scenario_id)
    )
    fleet_size: Mapped[int] = column("vehicles", "B, the size of the fleet")
    load: Mapped[float] = column(RATIO, "x = λ⟨l⟩/(vB): requested over available driving time")
    capacity: Mapped[int | None] = column("seats", "θ, the seats per vehicle; NULL for unlimited")
    dispatcher: Mapped[str] = column(TEXT, "Name of the dispatcher; the paper's is `no-delay`")
    dispatcher_options: Mapped[str] = column(
        "JSON", f"The dispatcher's options; times in {TIME_UNIT}"
    )
    start: Mapped[str] = column(
        TEXT, "How the load begins: `ramp`, `sudden`, `steps` or `overload`"
    )
    block_requests: Mapped[int | None] = column(
        "requests", "Length of the warm-up and of each measuring block; NULL for the default"
    )
    time_series: Mapped[bool] = column(FLAG, "Whether the runs recorded a time series")
    seed: Mapped[int] = column("number", "Seed of the random streams")
    model_version: Mapped[int] = column(
        "number", "The dispatcher's version: it rises if outcomes change"
    )
    fleet_schedule: Mapped[str | None] = column(
        "JSON", "Pairs of seconds after midnight and vehicles on duty; NULL for a constant fleet"
    )
    roster: Mapped[str | None] = column("JSON", "The rows of a table of vehicles that differ")


class RunRow(Base):
    """One simulation and what it measured after its warm-up. Overloaded runs measure nothing."""

    __tablename__ = "runs"
    __table_args__ = CLUSTERED

    setting_id: Mapped[str] = setting_key(ForeignKey(SettingRow.setting_id))
    replication: Mapped[int] = replication_key()
    status: Mapped[str] = column(TEXT, "`steady`, `unsettled` or `overloaded`")
    requests: Mapped[int] = column("requests", "All that were simulated, warm-up included")
    samples: Mapped[int] = column("rows", "Length of the run's time series")
    seconds: Mapped[float] = column("s", "Computing time spent simulating, without start-up")
    finished_at: Mapped[str] = column("UTC date and time", "When the run ended")
    host: Mapped[str] = column(TEXT, "The machine that simulated it")
    ridepool_version: Mapped[str] = column(TEXT, "The release that simulated it")
    libraries: Mapped[str] = column(TEXT, "Versions of Python, NumPy and numba")
    period_count: Mapped[int] = column("rows", "How many periods the run has results for")


for _name, _about in MEASUREMENTS.items():
    setattr(RunRow, _name, column(_about["unit"], _about["meaning"], Float))


class SampleRow(Base):
    """The course of those runs that asked for a time series."""

    __tablename__ = "time_series"
    __table_args__ = (
        ForeignKeyConstraint(
            ["setting_id", "replication"], [RunRow.setting_id, RunRow.replication]
        ),
        CLUSTERED,
    )

    setting_id: Mapped[str] = setting_key()
    replication: Mapped[int] = replication_key()
    sample: Mapped[int] = column("number from 0", "Position in the series", key=True)
    time: Mapped[float] = column(TIME_UNIT, "Time since the run began")
    load: Mapped[float] = column(RATIO, "The load x at that time")
    scheduled: Mapped[float] = column("riders per vehicle", "On board or waiting")
    occupancy: Mapped[float] = column("seats per vehicle", "Seats taken")


class PeriodRow(Base):
    """The service in each period of those runs that simulate whole days."""

    __tablename__ = "periods"
    __table_args__ = (
        ForeignKeyConstraint(
            ["setting_id", "replication"], [RunRow.setting_id, RunRow.replication]
        ),
        CLUSTERED,
    )

    setting_id: Mapped[str] = setting_key()
    replication: Mapped[int] = replication_key()
    number: Mapped[int] = column("number from 0", "Position in the day of service", key=True)
    start: Mapped[int] = column("s after midnight", "When the period begins")
    requests: Mapped[float] = column("requests a day", "Those made in the period")
    vehicles: Mapped[int] = column("vehicles", "The most on duty at once")


for _name in MEASUREMENTS:
    if _name in Period._fields:
        _about = MEASUREMENTS[_name]
        setattr(PeriodRow, _name, column(_about["unit"], _about["meaning"], Float))


class WaitsRow(Base):
    """The waits in those runs that simulate whole days, for percentiles over many runs."""

    __tablename__ = "waits"
    __table_args__ = (
        ForeignKeyConstraint(
            ["setting_id", "replication"], [RunRow.setting_id, RunRow.replication]
        ),
        CLUSTERED,
    )

    setting_id: Mapped[str] = setting_key()
    number: Mapped[int] = column(
        "number from 0", "All riders, those in wheelchairs, and then each period", key=True
    )
    replication: Mapped[int] = replication_key()
    riders: Mapped[str] = column("JSON", "For some waits in seconds, how many waited about so long")


class SweepSettingRow(Base):
    """The settings that the current config's sweeps hold. Only these are analysed and drawn."""

    __tablename__ = "sweep_settings"
    __table_args__ = CLUSTERED

    setting_id: Mapped[str] = setting_key(ForeignKey(SettingRow.setting_id))
    sweep: Mapped[str] = column(TEXT, "Name of the sweep in the config", key=True)
    network: Mapped[str] = column(TEXT, "Name of the network in the config", key=True)
    replications: Mapped[int] = column("runs", "How many replications the sweep asks for")


class StudyRow(Base):
    """The label of the current study, if it has one."""

    __tablename__ = "study"

    title: Mapped[str] = column(TEXT, "Printed on every figure and on the report", key=True)


class SizingRow(Base):
    """Answers to sizing questions, one per capacity."""

    __tablename__ = "sizing_answers"

    question_id: Mapped[str] = column(DIGEST, "Identifies a sizing question", key=True)
    option: Mapped[int] = column("number from 0", "Position among its capacities", key=True)
    name: Mapped[str | None] = column(TEXT, "Name of the sizing in the config, if it has one")
    scenario_id: Mapped[str] = column(
        DIGEST, "Identifies a network and its demand", ForeignKey(ScenarioRow.scenario_id)
    )
    dispatcher: Mapped[str] = column(TEXT, "Name of the dispatcher; the paper's is `no-delay`")
    dispatcher_options: Mapped[str] = column(
        "JSON", f"The dispatcher's options; times in {TIME_UNIT}"
    )
    rate: Mapped[float] = column(RATE_UNIT, "Requests that the fleet is offered")
    capacity: Mapped[int | None] = column("seats", "θ, the seats per vehicle; NULL for unlimited")
    target_efficiency: Mapped[float | None] = column(RATIO, "Lowest efficiency allowed, if any")
    target_served_share: Mapped[float | None] = column(SHARE, "Lowest served share allowed, if any")
    target_mean_wait: Mapped[float | None] = column(TIME_UNIT, "Longest mean wait allowed, if any")
    target_p95_wait: Mapped[float | None] = column(
        TIME_UNIT, "Limit on the 95th percentile, if any"
    )
    confidence: Mapped[float] = column(SHARE, "Confidence that the fleet meets every target")
    seed: Mapped[int] = column("number", "Seed of the random streams")
    status: Mapped[str] = column(
        TEXT, "`sized`, `range` (too flat to tell), `unreachable` or `given`"
    )
    fleet_size: Mapped[int | None] = column("vehicles", "The recommended fleet, if there is one")
    fewest_possible: Mapped[int | None] = column("vehicles", "The smallest fleet not ruled out")
    predicted_fleet_size: Mapped[int | None] = column("vehicles", "The scaling law's estimate")
    efficiency: Mapped[float | None] = column(RATIO, "Efficiency of the recommended fleet")
    served_share: Mapped[float | None] = column(SHARE, "Its share of requests served")
    mean_wait: Mapped[float | None] = column(TIME_UNIT, "Its mean wait")
    p95_wait: Mapped[float | None] = column(TIME_UNIT, "Its 95th percentile of the wait")
    explanation: Mapped[str | None] = column(TEXT, "Why there is a range, or no fleet")
    served_length_share: Mapped[float | None] = column(SHARE, "Its served share by direct time")
    schedule: Mapped[str | None] = column("JSON", "For a day: each `start` and its `vehicles`")
    shifts: Mapped[str | None] = column("JSON", "Those that cover it: `start`, `end`, `vehicles`")
    vehicle_hours: Mapped[float | None] = column("hours a day", "Time on duty in the schedule")
    paid_hours: Mapped[float | None] = column("hours a day", "Time on duty in the shifts")
    cost_per_day: Mapped[float | None] = column("money", "At the prices in the question, if any")
    cost_per_trip: Mapped[float | None] = column("money", "For each request that is served")
    roster: Mapped[str | None] = column("JSON", "The shifts that were confirmed, as table rows")
    missed_periods: Mapped[str | None] = column("JSON", "The starts of those that it cannot serve")
    unproven: Mapped[str | None] = column(TEXT, "Where the confidence does not hold, and why")
    wheelchair_served_share: Mapped[float | None] = column(SHARE, "For riders in wheelchairs")
    wheelchair_mean_wait: Mapped[float | None] = column(TIME_UNIT, "Their mean wait")
    earlier_name: Mapped[str | None] = column(TEXT, "Its name until another question took that")
    list_served_share: Mapped[float | None] = column(SHARE, "Served among all the list's trips")


for _name in (*AGENCY_FIGURES, "mean_walk", "mean_journey"):
    _about = MEASUREMENTS[_name]
    setattr(SizingRow, _name, column(_about["unit"], _about["meaning"], Float))


class CheckRow(Base):
    """The runs that put a sizing's answer to the test. They are no part of `results`."""

    __tablename__ = "sizing_checks"

    setting_id: Mapped[str] = setting_key()
    replication: Mapped[int] = replication_key()
    scenario_id: Mapped[str] = column(DIGEST, "Identifies a network and its demand")
    setting: Mapped[str] = column("JSON", "The fleet, its dispatcher and the course of the run")
    outcome: Mapped[str] = column("JSON", "What the run measured")
