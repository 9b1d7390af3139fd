"""An operating rule: curves by calendar month that say what to do with the storage at hand."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from mirab.errors import InputError, suggest
from mirab.model.case import Case
from mirab.model.fields import Amount, Fraction, Id, Part, Positive
from mirab.model.months import MONTH_NAMES
from mirab.model.timeline import extremes


def _each_month(given: Any) -> Any:
    return [given] * 12 if isinstance(given, int | float) else given


_YEAR = (Field(min_length=12, max_length=12), BeforeValidator(_each_month))
Volumes = Annotated[list[Amount], *_YEAR]


class Rationing(Part):
    """A curve has 12 values from the calendar's first month, or one for all."""

    demands: Annotated[list[Id], Field(min_length=1)]
    reservoirs: Annotated[list[Id], Field(min_length=1)]
    """Their storages at the start of the step are added up."""
    trigger: Volumes
    """The storage below which the demands are rationed."""
    cut: Annotated[list[Fraction], *_YEAR]
    """The share that is withheld."""
    gradual: bool = True
    """If so, the cut grows from nothing at the trigger to its whole at the minimum storage."""


class Guide(Part):
    """One reservoir's curves. Its storages hold at the end of the step."""

    reserve: Volumes | None = None
    """Below this storage it releases only for minimum flows and releases, and others carry the load."""
    top: Volumes | None = None
    """It lets out whatever is above this storage."""
    release: Volumes | None = None
    """It releases at least this while it is above its reserve."""
    share: Annotated[list[Positive], *_YEAR] | None = None
    """Its weight where several could answer one call for water. By default, its active storage."""


class Rule(Part):
    """Its storages and releases are in the units of its system. With nothing in it, it is the standard policy."""

    format: Literal[1] = 1
    rationing: list[Rationing] = Field(default=[])
    reservoirs: dict[Id, Guide] = Field(default={})

    def check(self, case: Case, field: str) -> None:
        capacity = {each.id: extremes(each.max_storage)[1] for each in case.reservoirs}
        demands, rationed = [demand.id for demand in case.demands], set[str]()
        unit = case.units.volume_label

        def refuse(fault: str) -> None:
            raise InputError(f"The rule {fault}", (field,))

        def check_storage(values: list[float], what: str, reservoirs: list[str]) -> None:
            if unknown := [reservoir for reservoir in reservoirs if reservoir not in capacity]:
                refuse(f"names '{unknown[0]}', an unknown reservoir. {suggest(unknown[0], capacity)}")
            if max(values) > (most := sum(capacity[reservoir] for reservoir in set(reservoirs))) * (1 + 1e-11):
                month = MONTH_NAMES[case.calendar][values.index(max(values))]
                refuse(
                    f"has a {what} of {max(values):.10g} {unit} in {month}, "
                    f"above the capacity of {' + '.join(reservoirs)}, {most:.10g} {unit}. Lower it."
                )

        for group in self.rationing:
            check_storage(group.trigger, "trigger", group.reservoirs)
            for demand in group.demands:
                if demand not in demands:
                    refuse(f"names '{demand}', an unknown demand. {suggest(demand, demands)}")
                if demand in rationed:
                    refuse(f"rations '{demand}' twice. Keep one of the two.")
                rationed.add(demand)
        for reservoir, guide in self.reservoirs.items():
            check_storage(guide.reserve or [0.0], "reserve", [reservoir])
            check_storage(guide.top or [0.0], "top", [reservoir])


def blank_rule(case: Case) -> Rule:
    """It rations nothing yet. Demands of one priority and weight that the same reservoirs can reach form a group."""
    nodes, reservoirs = {node.id: node for node in case.nodes}, [reservoir.id for reservoir in case.reservoirs]

    def way_down(start: str | None) -> list[str]:
        way = []
        while start is not None:
            way.append(start)
            start = nodes[start].to
        return way

    def reached_from(start: str) -> set[str]:
        found, waiting = set[str](), [start]
        while waiting:
            found |= (new := set(way_down(waiting.pop())) - found)
            waiting += [link.to for link in case.links if link.source in new and link.to]
        return found

    groups: dict[tuple[tuple[str, ...], float, int | None], list[str]] = {}
    for demand in case.demands:
        # With none above it, what a demand leaves goes to the first one below.
        above = [reservoir for reservoir in reservoirs if demand.source in reached_from(reservoir)]
        if watched := above or [node for node in way_down(demand.source) if node in reservoirs][:1]:
            groups.setdefault((tuple(watched), demand.weight, demand.priority), []).append(demand.id)
    nothing = [0.0] * 12
    rationing = [
        Rationing(demands=its, reservoirs=list(watched), trigger=nothing, cut=nothing)
        for (watched, *_), its in groups.items()
    ]
    return Rule(rationing=rationing)
