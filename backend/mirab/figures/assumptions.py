"""What the water model takes for granted in a case, for a reader of its report."""

from mirab.figures.measures import step_words
from mirab.model.case import Case
from mirab.model.timeline import extremes

_UNITS = {
    "MCM": "MCM is a million cubic metres",
    "ML": "ML is a million litres",
    "taf": "TAF is a thousand acre-feet",
    "MG": "MG is a million US gallons",
    "cfs": "cfs is cubic feet a second",
    "mgd": "mgd is million US gallons a day",
}


def assumptions(case: Case) -> list[str]:
    channels, step, units = [*case.nodes, *case.links], case.timeline.noun, case.units
    reservoirs = {each.id for each in case.reservoirs}
    order = ["minimum flows", *(["flood limits"] if any(node.max_flow is not None for node in case.nodes) else [])]
    order.append("demands by priority" if any(demand.priority for demand in case.demands) else "demands")
    used = dict.fromkeys((units.volume, units.flow_unit.removesuffix("/d")))
    glossary = [f"{_UNITS[unit]}." for unit in used if unit in _UNITS]
    said = [
        " ".join([f"The time step is {step_words(case.timeline)}.", *glossary]),
        f"Minimum storages come first, then {', then '.join(order)}.",
    ]
    if any(each.lag_days for each in channels):
        said.append("Travel times are fixed. Water that is still under way at the end is lost to the plan.")
    else:
        said.append("Water takes no time to travel.")
    if any(extremes(each.loss)[1] for each in channels):
        said.append("A channel's limits hold where the water enters, before its loss.")
    if any(link.source in reservoirs for link in case.links):
        said.append("A link draws on a reservoir beside its outlet, and never below its minimum storage.")
    if case.tables.evaporation:
        said.append(f"Evaporation is the {step}'s net depth on the reservoir's area at its mean storage.")
    if any(each.outlet for each in case.reservoirs):
        said.append(f"An outlet curve limits the release at the {step}'s mean storage.")
    if any(each.spill is True for each in case.reservoirs):
        said.append("Spill bypasses the outlet without a limit, unless a reservoir is set otherwise.")
    if any(each.spill == "when_full" for each in case.reservoirs):
        said.append(f"A reservoir that spills only when full does so only in a {step} that ends at its maximum.")
    return said
