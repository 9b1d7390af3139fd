"""The schema of a case file. Its numbers stay as they were typed, in the case's `units`."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from mirab.errors import Field as Path
from mirab.model.fields import (
    Amount,
    Count,
    Date,
    Fraction,
    Id,
    InTime,
    Name,
    Number,
    Part,
    Positive,
    Text,
    number_or_list,
    unless,
    word_or_number,
)
from mirab.model.months import Calendar, Horizon
from mirab.model.timeline import Step, Timeline, Varying, parse_day
from mirab.model.units import Units

_UNNAMED = "Unnamed system"

Limit = InTime[Amount]
InitialStorage = Annotated[
    Annotated[Amount, Tag("<number>")] | Annotated[Literal["cyclic"], Tag("<word>")], Discriminator(word_or_number)
]
Spill = Annotated[
    Annotated[bool, Field(strict=True), Tag("<number>")] | Annotated[Literal["when_full"], Tag("<word>")],
    Discriminator(word_or_number),
]
StepField = Annotated[
    Annotated[Count, Field(le=366), Tag("<number>")]
    | Annotated[Literal["month", "dekad", "week", "day"], Tag("<word>")],
    Discriminator(word_or_number),
]
Tailwater = Annotated[
    Annotated[Number, Tag("<number>")] | Annotated[list[tuple[Amount, Number]], Tag("<list>")],
    Discriminator(number_or_list),
]
Objective = Literal[
    "squared_deficit", "squared_deviation", "benefit", "power_deficit", "proportional_deficit", "net_benefit"
]
TableName = Literal["inflow", "evaporation", "demand", "benefit", "price"]
Group = Literal["reservoirs", "junctions", "links", "inflows", "demands"]
Origin = Literal["measured", "published", "assumed", "synthetic"]
Topic = Literal[TableName, "layout", "storage_limits", "release_limits", "min_flow", "area", "dates"]
Quantity = Literal["storage", "flow", "depth", "value", "price", "share"]
"""A value is money for one volume unit, and a price is money for one MWh."""

NOUNS: dict[Group, str] = {
    "reservoirs": "Reservoir",
    "junctions": "Junction",
    "links": "Link",
    "inflows": "Inflow",
    "demands": "Demand",
}
TABLE_OWNERS: dict[TableName, Group] = {
    "inflow": "inflows",
    "evaporation": "reservoirs",
    "demand": "demands",
    "benefit": "reservoirs",
    "price": "reservoirs",
}
# Every table and field that may vary in time.
QUANTITIES: dict[str, Quantity] = {
    **dict.fromkeys(("min_storage", "max_storage"), "storage"),
    **dict.fromkeys(("inflow", "demand", "min_release", "max_release", "min_flow", "max_flow", "capacity"), "flow"),
    **dict.fromkeys(("benefit", "value", "cost"), "value"),
    **dict.fromkeys(("loss", "return_fraction"), "share"),
    "max_turbine_flow": "flow",
    "evaporation": "depth",
    "price": "price",
}


class Element(Part):
    id: Id
    name: Name | None = None

    @property
    def label(self) -> str:
        return self.name if self.name and self.name.strip() else self.id


class Channel(Element):
    """What the river reach below a node has in common with a link."""

    to: Id | None = None
    """The node where the water arrives. Without it, the water leaves the system."""
    min_flow: Limit = 0.0
    """Measured where the water enters, before the loss."""
    loss: InTime[Fraction] = Field(default=0.0, exclude_if=unless(0))
    """The share that never arrives."""
    lag_days: Annotated[Amount, Field(le=3660)] = Field(default=0.0, exclude_if=unless(0))
    """The travel time."""
    initial_flow: Amount = Field(default=0.0, exclude_if=unless(0))
    """What has been entering steadily before the first step."""


class Node(Channel):
    max_flow: Limit | None = Field(default=None, exclude_if=unless(None))
    """The safe capacity of the reach below. It is exceeded only when nothing else is possible."""


class Junction(Node):
    """A point on the river with no storage."""


class Plant(Part):
    capacity_mw: Positive
    efficiency: Annotated[Fraction, Field(gt=0)]
    tailwater: Tailwater
    """A level, on the datum of the level curve; or [outflow, level] points, where the outflow is release plus spill."""
    plant_factor: Annotated[Fraction, Field(gt=0)] = 1.0
    max_turbine_flow: Limit | None = Field(default=None, exclude_if=unless(None))
    """Release above it makes no power."""

    @property
    def tailwater_points(self) -> list[tuple[float, float]]:
        return self.tailwater if isinstance(self.tailwater, list) else [(0.0, self.tailwater)]


class Pump(Part):
    lift: Positive
    """The height by which it raises the water, in the level unit."""
    efficiency: Annotated[Fraction, Field(gt=0)]


class Reservoir(Node):
    min_storage: Limit
    max_storage: Limit
    initial_storage: InitialStorage
    """A storage, or "cyclic": free, and equal to the last storage."""
    final_storage: Amount | None = None
    """A floor on the last storage."""
    min_release: Limit = 0.0
    max_release: Limit | None = None
    spill: Spill = True
    """True is a free bypass of the outlet. With "when_full", water spills only in a step that ends full."""
    area: list[tuple[Amount, Amount]] | None = None
    """[storage, area] points, linear between them and flat outside."""
    level: list[tuple[Amount, Number]] | None = None
    """[storage, level] points."""
    outlet: list[tuple[Amount, Amount]] | None = Field(default=None, exclude_if=unless(None))
    """[storage, flow] points: the most that the outlet can pass, at the step's mean storage."""
    plant: Plant | None = None


class Link(Channel):
    """A canal, tunnel, pump or pipe."""

    source: Id | None = Field(default=None, alias="from")
    """Without it, the link is an outside source, such as wells."""
    capacity: Limit | None = None
    cost: InTime[Number] = Field(default=0.0, exclude_if=unless(0))
    """For each volume unit that enters."""
    pump: Pump | None = Field(default=None, exclude_if=unless(None))
    """It buys its energy at the link's series in the price table."""


class Inflow(Element):
    to: Id


class Demand(Element):
    source: Id = Field(alias="from")
    weight: Positive = 1.0
    return_to: Id | None = None
    return_fraction: InTime[Fraction] | None = None
    priority: Annotated[Count, Field(le=10**6)] | None = Field(default=None, exclude_if=unless(None))
    """1 is served first. Demands without one come last."""
    value: InTime[Number] = Field(default=0.0, exclude_if=unless(0))
    """Of each volume unit that is supplied."""


class Tables(Part):
    """Series by id."""

    inflow: dict[Id, InTime[Number]] = {}
    evaporation: dict[Id, InTime[Number]] = {}
    """Net depth in a month; in a list with a value for each step, the depth in that step."""
    demand: dict[Id, InTime[Amount]] = {}
    benefit: dict[Id, InTime[Number]] = {}
    price: dict[Id, InTime[Number]] = Field(default={}, exclude_if=unless({}))
    """For each MWh that a reservoir's plant makes, or that a link's pump uses."""


class Provenance(Part):
    """Where some of the figures come from."""

    status: Origin
    covers: list[Topic]
    note: Text = ""
    warn: Annotated[bool, Field(strict=True)] = Field(default=False, exclude_if=unless(False))
    """Whether each result repeats the note among its warnings."""


class Series(NamedTuple):
    """One value of a case that may vary in time."""

    key: str
    """The name of its table or field."""
    element: str
    values: Varying
    path: Path
    """Its place in the document."""
    subject: str
    """What a message calls it."""


class Case(Part):
    """A reservoir system, with its tables inline."""

    format: Literal[1, 2] = 1
    """It is written as 1 unless the case uses something of format 2."""
    name: Annotated[Name, AfterValidator(lambda name: name if name.strip() else _UNNAMED)] = _UNNAMED
    description: Text = ""
    start: Date
    """The first month as YYYY-MM, or with shorter steps the first day as YYYY-MM-DD."""
    step: StepField = Field(default="month", exclude_if=unless("month"))
    """A name, or a number of days."""
    steps: Count | None = Field(default=None, exclude_if=unless(None))
    months: Count | None = Field(default=None, exclude_if=unless(None))
    """A monthly case may give this in place of `steps`."""
    calendar: Calendar = "gregorian"
    units: Units = Field(default=Units(), exclude_if=lambda units: units.standard)
    objective: Objective = "squared_deficit"
    reservoirs: list[Reservoir] = []
    junctions: list[Junction] = []
    links: list[Link] = Field(default=[], exclude_if=unless([]))
    inflows: list[Inflow] = []
    demands: list[Demand] = []
    tables: Tables = Tables()
    provenance: list[Provenance] = []
    twelve_values: dict[Id, dict[Id, Literal["dated", "repeating"]]] = Field(default={}, exclude_if=unless({}))
    """For a case of 12 steps, by table or field and by id: whether a list holds those steps only, or any year."""

    @model_validator(mode="after")
    def _in_lowest_format(self) -> Self:
        self.format = 2 if self._uses_format_2() else 1
        if self.format == 1 and self.steps is not None and self.months in (None, self.steps):
            self.months, self.steps = self.steps, None
        if self.step == "month":
            self.start = self.start[:7] if self.start[7:] == "-01" else self.start
        return self

    def _uses_format_2(self) -> bool:
        def is_new(series: Series) -> bool:
            if series.key in ("min_storage", "max_storage", "min_release", "max_release", "min_flow"):
                return isinstance(series.values, dict)
            if series.key in ("inflow", "evaporation", "demand", "benefit"):
                return not isinstance(series.values, list)
            if series.key == "return_fraction":
                return isinstance(series.values, list | dict)
            return series.key in ("max_flow", "max_turbine_flow", "price") or series.values != 0

        return (
            bool(self.step != "month" or self.links or not self.units.standard)
            or self.objective in ("proportional_deficit", "net_benefit")
            or any(node.lag_days or node.initial_flow for node in self.nodes)
            or any(each.spill == "when_full" or each.outlet for each in self.reservoirs)
            or any(each.plant and isinstance(each.plant.tailwater, list) for each in self.reservoirs)
            or any(demand.priority for demand in self.demands)
            or any(entry.warn for entry in self.provenance)
            or any(map(is_new, self.series()))
        )

    @property
    def timeline(self) -> Timeline:
        return _timeline(self.start, self.steps or self.months or 0, self.step, self.calendar)

    @property
    def horizon(self) -> Horizon:
        """The months that the case touches."""
        return self.timeline.horizon

    @property
    def nodes(self) -> list[Node]:
        return [*self.reservoirs, *self.junctions]

    def elements(self, *groups: Group) -> Iterator[tuple[Path, str, Any]]:
        """Each with its place in the document, and what a message calls it. By default, of every group."""
        for group in groups or NOUNS:
            for index, element in enumerate(getattr(self, group)):
                yield (group, index), f"{NOUNS[group]} '{element.id}'", element

    def owners(self, table: TableName) -> list[Element]:
        """The elements that may have a series in a table."""
        pumps = [link for link in self.links if link.pump and table == "price"]
        return [*getattr(self, TABLE_OWNERS[table]), *pumps]

    def series(self) -> Iterator[Series]:
        """Every value that may vary in time."""
        for path, subject, element in self.elements():
            for key, values in element:
                if key in QUANTITIES and values is not None:
                    yield Series(key, element.id, values, (*path, key), f"{subject}: '{key}'")
            if isinstance(element, Reservoir) and element.plant and element.plant.max_turbine_flow is not None:
                key, values = "max_turbine_flow", element.plant.max_turbine_flow
                yield Series(key, element.id, values, (*path, "plant", key), f"{subject}: '{key}'")
        for table in TABLE_OWNERS:
            for name, values in getattr(self.tables, table).items():
                yield Series(table, name, values, ("tables", table, name), f"The {table} series '{name}'")

    def document(self) -> dict[str, Any]:
        """The case as the JSON document that describes it."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True, warnings=False)


@lru_cache(maxsize=16)
def _timeline(start: str, length: int, step: Step, calendar: Calendar) -> Timeline:
    first = parse_day(start, calendar)
    assert first is not None
    return Timeline(first, length, step, calendar)
