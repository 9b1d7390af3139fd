"""What if: changes to a case, for one run."""

from collections.abc import Callable, Sequence
from typing import Annotated, Literal, TypeVar

from pydantic import Field

from mirab.errors import InputError, suggest
from mirab.model.case import Case, Channel, Element, Junction, Link, Provenance, Topic
from mirab.model.fields import Amount, Id, Part, unless
from mirab.model.parse import parse_case
from mirab.model.timeline import extremes
from mirab.words import number

Found = TypeVar("Found", bound=Element)
Values = float | list[float] | dict[str, float]


class Scale(Part):
    kind: Literal["inflow", "demand"]
    factor: Annotated[Amount, Field(le=1000)]
    """0.8 lowers it by 20%."""
    element: Id | None = None
    """By default, all of them."""

    def apply(self, case: Case) -> tuple[Topic, str]:
        owners: Sequence[Element] = case.inflows if self.kind == "inflow" else case.demands
        if not owners:
            raise InputError(f"This system has no {self.kind} to scale.")
        chosen = owners if self.element is None else [_find(self.element, owners, self.kind)]
        table = getattr(case.tables, self.kind)
        table |= {each.id: _each(table[each.id], lambda value: value * self.factor) for each in chosen}
        what = f"All {self.kind}" if self.element is None else f"The {self.kind} {chosen[0].label}"
        way = "lower" if self.factor < 1 else "higher"
        return self.kind, f"{what} is {number(100 * abs(self.factor - 1))}% {way}."


class Capacity(Part):
    """A maximum storage that varies in time keeps its distance below the capacity."""

    kind: Literal["capacity"]
    element: Id
    value: Amount
    """In the system's volume unit."""

    def apply(self, case: Case) -> tuple[Topic, str]:
        lake = _find(self.element, case.reservoirs, "reservoir")
        before = extremes(lake.max_storage)[1]
        lake.max_storage = _each(lake.max_storage, lambda limit: max(self.value - (before - limit), 0.0))
        words = f"{lake.label} holds {number(self.value, 7)} {case.units.volume_label} in place of {number(before, 7)}."
        if isinstance(lake.initial_storage, float) and lake.initial_storage > self.value:
            lake.initial_storage = self.value
            words += " It starts full."
        if (lake.final_storage or 0) > (last := float(case.timeline.at_end(lake.max_storage)[-1])):
            lake.final_storage = last
            words += " It has to end full."
        if any(curve and self.value > max(curve[-1][0], before) for curve in (lake.area, lake.level)):
            words += " Above the end of its curves, its area and level stay the same."
        if lake.outlet and self.value > max(lake.outlet[-1][0], before):
            words += " Above the end of its outlet curve, the outlet passes no more."
        return "storage_limits", words


class MinFlow(Part):
    kind: Literal["min_flow"]
    element: Id
    value: Amount
    """In the system's flow unit, in every step."""
    link: bool = Field(default=False, exclude_if=unless(False))
    """Needed only for a link that has the same id as a node."""

    def apply(self, case: Case) -> tuple[Topic, str]:
        channels: Sequence[Channel] = case.links if self.link else [*case.nodes, *case.links]
        noun = "link" if self.link else "reservoir, junction or link" if case.links else "reservoir or junction"
        channel = _find(self.element, channels, noun)
        channel.min_flow = self.value
        where = f"{'in' if isinstance(channel, Link) else 'below'} {channel.label}"
        return "min_flow", f"The minimum flow {where} is {number(self.value, 7)} {case.units.flow_label}."


class RemoveDam(Part):
    """The reservoir becomes a junction, which keeps its inflows, demands and links, and the reach below it."""

    kind: Literal["remove_dam"]
    element: Id

    def apply(self, case: Case) -> tuple[Topic, str]:
        lake = _find(self.element, case.reservoirs, "reservoir")
        case.reservoirs.remove(lake)
        case.junctions.append(Junction(**{key: getattr(lake, key) for key in Junction.model_fields}))
        for table in ("evaporation", "benefit", "price"):
            if all(each.id != lake.id for each in case.owners(table)):
                getattr(case.tables, table).pop(lake.id, None)
        return "layout", f"The dam of {lake.label} is taken out."


Change = Annotated[Scale | Capacity | MinFlow | RemoveDam, Field(discriminator="kind")]


def changed(case: Case, changes: Sequence[Change]) -> Case:
    """In their order. Each is recorded as an assumption, so that it is labelled wherever it is shown."""
    case = case.model_copy(deep=True)
    for index, change in enumerate(changes):
        try:
            topic, words = change.apply(case)
        except InputError as error:
            raise InputError(str(error), ("changes", index)) from None
        case.provenance.append(Provenance(status="assumed", covers=[topic], note=f"What if: {words}"))
    try:
        return parse_case(case.document())
    except InputError as error:
        if error.field == ("objective",):
            raise InputError(
                "With that dam out, the objective has nothing to measure. Leave it in.", ("changes",)
            ) from None
        raise InputError(f"With these changes, the system cannot be run. {error}", ("changes",)) from None


def _each(values: Values, change: Callable[[float], float]) -> Values:
    if isinstance(values, dict):
        return {day: change(value) for day, value in values.items()}
    return [change(value) for value in values] if isinstance(values, list) else change(values)


def _find(wanted: str, elements: Sequence[Found], noun: str) -> Found:
    for element in elements:
        if element.id == wanted:
            return element
    raise InputError(f"There is no {noun} '{wanted}'. {suggest(wanted, [each.id for each in elements])}")
