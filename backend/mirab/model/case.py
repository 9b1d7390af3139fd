"""The schema of a case file. Volumes are in million m³ (MCM), and flows in MCM a month."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag

from mirab.model.months import Calendar, Horizon, parse_month

# Far above any real volume even in m³, and low enough that squares stay finite.
LARGEST_NUMBER = 1e15
_UNNAMED = "Unnamed system"


def _printable(text: str) -> str:
    if any((ord(letter) < 32 and letter not in "\t\r\n") or 0xD800 <= ord(letter) < 0xE000 for letter in text):
        raise ValueError("holds a control character. Remove it")
    return text


def _month(label: str) -> str:
    if parse_month(label) is None:
        raise ValueError("must be a month written as YYYY-MM, such as 2001-04")
    return label


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _shape(value: Any) -> str:
    return "list" if isinstance(value, list | tuple) else "number"


def _start_kind(value: Any) -> str:
    return "word" if isinstance(value, str) else "number"


Text = Annotated[str, Field(max_length=10_000), AfterValidator(_printable)]
Name = Annotated[str, Field(max_length=200), AfterValidator(_printable)]
Id = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_printable)]
Month = Annotated[str, AfterValidator(_month)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)]
Amount = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=LARGEST_NUMBER)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0, le=LARGEST_NUMBER)]
Fraction = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1)]
Limit = Annotated[Annotated[Amount, Tag("number")] | Annotated[list[Amount], Tag("list")], Discriminator(_shape)]
FirstStorage = Annotated[
    Annotated[Amount, Tag("number")] | Annotated[Literal["cyclic"], Tag("word")], Discriminator(_start_kind)
]
Objective = Literal["squared_deficit", "squared_deviation", "benefit", "power_deficit"]
TableName = Literal["inflow", "evaporation", "demand", "benefit"]
Origin = Literal["measured", "published", "assumed", "synthetic"]
Topic = Literal[TableName, "layout", "storage_limits", "release_limits", "min_flow", "area", "dates"]


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True, populate_by_name=False)


class Element(Part):
    id: Id
    name: Name | None = None

    @property
    def label(self) -> str:
        return self.name if self.name and self.name.strip() else self.id


class Node(Element):
    to: Id | None = None
    """The next node downstream. Without it, the node drains out of the system."""
    min_flow: Limit = 0.0
    """The flow to leave in the river below this node, MCM a month."""


class Junction(Node):
    """A point on the river with no storage."""


class Plant(Part):
    capacity_mw: Positive
    efficiency: Annotated[Fraction, Field(gt=0)]
    tailwater: Number
    """Metres, on the datum of the level curve."""
    plant_factor: Annotated[Fraction, Field(gt=0)] = 1.0


class Reservoir(Node):
    min_storage: Limit
    max_storage: Limit
    initial_storage: FirstStorage
    """MCM, or "cyclic": free, and equal to the last storage."""
    final_storage: Amount | None = None
    """A floor on the last storage."""
    min_release: Limit = 0.0
    max_release: Limit | None = None
    spill: Annotated[bool, Field(strict=True)] = True
    """Whether water can bypass the outlet."""
    area: list[tuple[Amount, Amount]] | None = None
    """[storage in MCM, area in km²] points, linear between them and flat outside."""
    level: list[tuple[Amount, Number]] | None = None
    """[storage in MCM, level in m] points."""
    plant: Plant | None = None


class Inflow(Element):
    to: Id


class Demand(Element):
    source: Id = Field(alias="from")
    weight: Positive = 1.0
    return_to: Id | None = None
    return_fraction: Fraction | None = None


class Tables(Part):
    """Series by id: 12 values that repeat from the calendar's first month, or one value a month."""

    inflow: dict[Id, list[Number]] = {}
    evaporation: dict[Id, list[Number]] = {}
    """Net depth, m."""
    demand: dict[Id, list[Amount]] = {}
    benefit: dict[Id, list[Number]] = {}


class Provenance(Part):
    """Where some of the figures come from."""

    status: Origin
    covers: list[Topic]
    note: Text = ""


class Case(Part):
    """A reservoir system, with its tables inline."""

    format: Literal[1] = 1
    name: Annotated[Name, AfterValidator(lambda name: name if name.strip() else _UNNAMED)] = _UNNAMED
    description: Text = ""
    start: Month
    """The first month, YYYY-MM."""
    months: Annotated[int, Field(strict=True, ge=1), BeforeValidator(_whole)]
    calendar: Calendar = "gregorian"
    objective: Objective = "squared_deficit"
    reservoirs: list[Reservoir] = []
    junctions: list[Junction] = []
    inflows: list[Inflow] = []
    demands: list[Demand] = []
    tables: Tables = Tables()
    provenance: list[Provenance] = []

    @property
    def horizon(self) -> Horizon:
        first = parse_month(self.start)
        assert first is not None
        return Horizon(first, self.months, self.calendar)

    @property
    def nodes(self) -> list[Node]:
        return [*self.reservoirs, *self.junctions]

    def document(self) -> dict[str, Any]:
        """The case as the JSON document that describes it."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True, warnings=False)
