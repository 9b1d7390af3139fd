"""What each kind of study asks for, and the checks that need no computing."""

from typing import Annotated, ClassVar, Literal, get_args

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from mirab.errors import InputError, suggest
from mirab.model.calendars import CALENDAR_NAMES
from mirab.model.case import Case, Reservoir
from mirab.model.checks import check_horizon
from mirab.model.features import PLANT_FEATURES, TIME_AND_UNITS, Feature, features_of, refuse_features
from mirab.model.fields import Amount, Date, Id, Month, Number, Positive
from mirab.model.months import Horizon, parse_month
from mirab.model.rule import Rule
from mirab.model.timeline import Timeline, extremes, parse_day
from mirab.optimizers.methods import METHODS
from mirab.planning.algorithms import LARGEST_WHOLE, Value, Whole
from mirab.words import count

Kind = Literal["rule", "outlook", "stress", "yield", "tradeoff", "values"]
Factors = Annotated[list[Annotated[float, Field(ge=0, le=10, allow_inf_nan=False)]], Field(min_length=1, max_length=15)]

_LEAST_TRAINING_YEARS, _YEAR = 3, 364
# The work is in elements times steps, over all evaluations.
_FITTING_WORK, _LEAST_EVALUATIONS, _MOST_EVALUATIONS = 400_000_000, 1000, 100_000
_LEAST_TRACES = 3
_LEAST_SYNTHESIS_YEARS = 10
_MOST_ELEMENT_MONTHS = 5_000_000


class Order(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    kind: ClassVar[Kind]
    takes: ClassVar[tuple[Feature, ...]] = ()
    """Beyond a monthly river tree in MCM."""

    @classmethod
    def check_takes(cls, case: Case) -> None:
        """Raise an InputError if this kind of study cannot be made of this kind of system."""
        refuse_features(case, cls.takes, f"The study '{cls.kind}'", "Plan it with the algorithm 'exact' or 'sop'.")

    def check(self, case: Case) -> None:
        self.check_takes(case)
        if not case.reservoirs:
            raise InputError("This needs a system with a reservoir.")


class RuleOrder(Order):
    kind = "rule"
    takes = get_args(Feature)

    train_until: Date | None = None
    """The last month, or day, on which a rule is fitted; it is tried on the rest. Without it, nothing is fitted."""
    rule: Rule | None = None
    """Today's rule, to be simulated and compared."""
    algorithm: str = "uacor"
    settings: dict[str, Value] = Field(default={})
    seed: Whole = Field(default=1, ge=0, le=LARGEST_WHOLE)
    evaluations: Whole | None = Field(default=None, ge=1, le=LARGEST_WHOLE)
    """By default 100,000; or fewer, down to 1,000, for a large system that is not a monthly river tree."""

    def periods(self, case: Case) -> tuple[Timeline | None, Timeline]:
        """For training, and for validation. A step is trained on if it ends by the end of `train_until`."""
        whole, until = case.timeline, self.train_until
        if until is None:
            return None, whole
        _check_calendar(until, case, "train_until")
        if (day := parse_day(until, case.calendar)) is None:
            raise InputError(f"'train_until' is {until}, but there is no such day. Correct it.", ("train_until",))
        length = whole.step_of(day + 1 if until[7:] else Timeline(day, 1, "month", case.calendar).edges[-1].item())
        first, split, end = whole.edges_at(np.array([0, length, whole.length])).tolist()
        if end - split < _YEAR:
            raise InputError(
                f"Training until {until} leaves no whole year to validate on, as the record is {whole}. "
                "End it at least 12 months before the record does.",
                ("train_until",),
            )
        if split - first < _YEAR * _LEAST_TRAINING_YEARS:
            earliest = whole.span(0, whole.step_of(first + _YEAR * _LEAST_TRAINING_YEARS - 1) + 1)[1]
            raise InputError(
                f"Training until {until} is too short, as the record is {whole}. A rule needs at least "
                f"{_LEAST_TRAINING_YEARS} years to learn from, so train until {earliest} or later.",
                ("train_until",),
            )
        return whole.part(0, length), whole.part(length, whole.length - length)

    def budget(self, case: Case) -> int:
        if self.evaluations or not (features := features_of(case)):
            return self.evaluations or _MOST_EVALUATIONS
        work = case.timeline.length * sum(1 for _ in case.elements()) * (8 if "travel times" in features else 1)
        return min(max(_FITTING_WORK // work, _LEAST_EVALUATIONS), _MOST_EVALUATIONS)

    def check(self, case: Case) -> None:
        super().check(case)
        if self.train_until is None and self.rule is None:
            raise InputError("Give the month to train until, or a rule to simulate, or both.", ("train_until",))
        if self.algorithm not in METHODS:
            raise InputError(
                f"'{self.algorithm}' cannot fit a rule. {suggest(self.algorithm, METHODS)}", ("algorithm",)
            )
        METHODS[self.algorithm].settings(self.settings)
        self.periods(case)
        if self.rule:
            self.rule.check(case, "rule")


class _UnderRule(Order):
    takes = tuple(feature for feature in get_args(Feature) if feature not in TIME_AND_UNITS)

    rule: Rule | None = None
    """By default, the standard operating policy."""

    def check(self, case: Case) -> None:
        super().check(case)
        if not case.inflows:
            raise InputError("This needs a system with an inflow.")
        if self.rule:
            self.rule.check(case, "rule")


class OutlookOrder(_UnderRule):
    kind = "outlook"

    month: Month
    """This month."""
    storages: dict[Id, Amount]
    """By reservoir, at its start."""
    horizon: Whole = Field(default=12, ge=1, le=60)
    """The months to look ahead, with this one."""
    traces: Annotated[list[dict[Id, list[Number]]], Field(max_length=2000)] = Field(default=[])
    """Forecasts, each with every inflow from this month on. By default, the years of the record."""

    def period(self, case: Case) -> Horizon:
        return Horizon(parse_month(self.month) or 0, self.horizon, case.calendar)

    def record_starts(self, case: Case) -> range:
        """Where in the record a stretch like the coming one begins."""
        return range((self.period(case).first - case.horizon.first) % 12, case.timeline.length - self.horizon + 1, 12)

    def check(self, case: Case) -> None:
        super().check(case)
        _check_calendar(self.month, case, "month")
        check_horizon(self.period(case))
        for name in self.storages:
            find_reservoir(case, name, ("storages", name))
        for lake in case.reservoirs:
            if lake.id not in self.storages:
                raise InputError(
                    f"Reservoir '{lake.id}' has no storage for {self.month}. Give one.", ("storages", lake.id)
                )
            if self.storages[lake.id] > (capacity := extremes(lake.max_storage)[1]):
                raise InputError(
                    f"Reservoir '{lake.id}': a storage of {self.storages[lake.id]:.10g} MCM is above its capacity "
                    f"of {capacity:.10g} MCM. Check the figure and its unit.",
                    ("storages", lake.id),
                )
        if not self.traces and len(starts := self.record_starts(case)) < _LEAST_TRACES:
            raise InputError(
                f"The record is too short: it has {count(len(starts), 'run')} of {self.horizon} months from this "
                f"time of year, and an outlook needs {_LEAST_TRACES}. Look less far ahead, or give forecast traces.",
                ("horizon",),
            )
        inflows = [inflow.id for inflow in case.inflows]
        for index, trace in enumerate(self.traces):
            for name in (*trace, *inflows):
                if name not in inflows:
                    raise InputError(
                        f"Trace {index + 1} has '{name}', an unknown inflow. {suggest(name, inflows)}",
                        ("traces", index),
                    )
                if len(trace.get(name, ())) < self.horizon:
                    given = count(len(trace.get(name, ())), "month")
                    raise InputError(
                        f"Trace {index + 1} has {given} of '{name}', but needs {self.horizon}.", ("traces", index)
                    )


class StressOrder(_UnderRule):
    kind = "stress"

    years: Whole = Field(default=1000, ge=_LEAST_SYNTHESIS_YEARS, le=10_000)
    """Of synthetic inflow."""
    seed: Whole = Field(default=1, ge=0, le=LARGEST_WHOLE)
    inflow_factors: Factors = Field(default=[0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2])
    demand_factors: Factors = Field(default=[0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4])

    def check(self, case: Case) -> None:
        super().check(case)
        if case.timeline.length < 12 * _LEAST_SYNTHESIS_YEARS:
            raise InputError(
                f"The record of {count(case.timeline.length, 'month')} is too short to make synthetic inflows from. "
                f"It takes at least {_LEAST_SYNTHESIS_YEARS} years."
            )
        if self.years > (
            most := _MOST_ELEMENT_MONTHS // (12 * (len(case.nodes) + len(case.inflows) + len(case.demands)))
        ):
            raise InputError(
                f"A system of this size can be run for at most {most:,} years at once. Ask for fewer.", ("years",)
            )


class YieldOrder(Order):
    kind = "yield"
    # It uses only the storage limits and the natural flow, which a loss or a travel time on the way would change.
    takes = tuple(f for f in get_args(Feature) if f not in (*TIME_AND_UNITS, "channel losses", "travel times"))

    reservoir: Id | None = None
    """By default, the largest."""
    capacity: Amount | None = None
    """By default, its active storage."""
    target: Positive | None = None
    """MCM a month. By default, nine tenths of its mean inflow."""
    reliability: Annotated[float, Field(gt=0, le=1)] = 0.95
    """The share of months in which the target is met."""

    def check(self, case: Case) -> None:
        super().check(case)
        if self.reservoir is not None:
            find_reservoir(case, self.reservoir, ("reservoir",))
        if case.timeline.length < 24:
            raise InputError(
                f"The record of {count(case.timeline.length, 'month')} is too short to tell a yield. "
                "It takes two years."
            )


class TradeoffOrder(Order):
    kind = "tradeoff"
    takes = PLANT_FEATURES

    points: Whole = Field(default=9, ge=2, le=25)
    """At most so many plans."""

    def check(self, case: Case) -> None:
        self.check_takes(case)
        if not any(lake.plant for lake in case.reservoirs):
            raise InputError("There is no energy to trade. Give a reservoir a 'plant' and a 'level' curve.")
        if not any(case.timeline.mean(values).any() for values in case.tables.demand.values()):
            raise InputError("There is no supply to trade. Give the system a demand.")


class ValuesOrder(Order):
    kind = "values"
    takes = PLANT_FEATURES

    def check(self, case: Case) -> None:
        self.check_takes(case)
        if case.objective == "power_deficit":
            raise InputError(
                "Water values come from a convex program, which 'power_deficit' is not. Use another objective."
            )


ORDERS: dict[str, type[Order]] = {
    order.kind: order for order in (RuleOrder, OutlookOrder, StressOrder, YieldOrder, TradeoffOrder, ValuesOrder)
}


def find_reservoir(case: Case, name: str, field: tuple[str, ...] = ()) -> Reservoir:
    lakes = {lake.id: lake for lake in case.reservoirs}
    if name not in lakes:
        raise InputError(f"There is no reservoir '{name}'. {suggest(name, lakes)}", field)
    return lakes[name]


def _check_calendar(month: str, case: Case, field: str) -> None:
    """Solar Hijri years are 621 behind, so a month that is about that far off is the other calendar's."""
    ahead = (int(month[:4]) - int(case.start[:4])) * (1 if case.calendar == "solar_hijri" else -1)
    if abs(ahead - 621) < 200 and month[:7] not in case.horizon.labels:
        calendar = CALENDAR_NAMES[case.calendar]
        raise InputError(
            f"{month} seems to be of another calendar. This system's months are {calendar}: {case.horizon}.", (field,)
        )
