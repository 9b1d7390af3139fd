"""A result as a CSV file and as a workbook."""

from mirab.figures.labels import cautions, sources
from mirab.figures.summary import OBJECTIVES, bound_name, summarise
from mirab.files.sheets import Cell, Rows, as_csv, as_workbook
from mirab.model.case import Case, Element
from mirab.planning.result import Result

Columns = list[tuple[Element, list[float]]]

_UNITS = {"Power": "MW", "Energy": "GWh"}


def result_csv(case: Case, result: Result) -> bytes:
    """Columns are named by id, for programs. The last one labels synthetic and assumed inputs."""
    columns: dict[str, list[str] | list[float]] = {"month": result.months}
    for kind, series in _series(case, result).items():
        columns |= {f"{kind.lower()} {element.id} ({_UNITS.get(kind, 'MCM')})": values for element, values in series}
    if labels := cautions(case):
        columns["inputs"] = [". ".join(label.text for label in labels)] * case.months
    return as_csv([list(columns), *zip(*columns.values(), strict=True)])


def result_workbook(case: Case, result: Result) -> bytes:
    sheets = {"Summary": _summary(case, result)}
    if case.demands:
        sheets["Reliability"] = _reliability(case, result)
    caution = ". ".join(label.text for label in cautions(case))
    for kind, series in _series(case, result).items():
        header: list[Cell] = ["Month", *(f"{element.label} ({_UNITS.get(kind, 'MCM')})" for element, _ in series)]
        rows = zip(result.months, *(values for _, values in series), strict=True)
        sheets[kind] = [[*header, None, caution or None], *rows]
    return as_workbook(sheets)


def _series(case: Case, result: Result) -> dict[str, Columns]:
    lakes, expand = case.reservoirs, case.horizon.expand
    demand = {each.id: expand(case.tables.demand[each.id]) for each in case.demands}
    short = {name: [max(a - b, 0.0) for a, b in zip(demand[name], result.supply[name], strict=True)] for name in demand}
    kinds: dict[str, Columns] = {
        "Inflow": [(each, expand(case.tables.inflow[each.id])) for each in case.inflows],
        "Start storage": [(lake, result.storage[lake.id][:-1]) for lake in lakes],
        "End storage": [(lake, result.storage[lake.id][1:]) for lake in lakes],
        "Release": [(lake, result.release[lake.id]) for lake in lakes],
        "Spill": [(lake, result.spill[lake.id]) for lake in lakes],
        "Evaporation": [(lake, result.evaporation[lake.id]) for lake in lakes],
        "Demand": [(each, demand[each.id]) for each in case.demands],
        "Supply": [(each, result.supply[each.id]) for each in case.demands],
        "Shortage": [(each, short[each.id]) for each in case.demands],
        "Flow": [(node, result.flow[node.id]) for node in case.nodes],
        "Power": [(lake, result.power[lake.id]) for lake in lakes if lake.id in result.power],
        "Energy": [(lake, result.energy[lake.id]) for lake in lakes if lake.id in result.energy],
        "Unmet loss": [(node, result.unmet_loss[node.id]) for node in case.nodes if node.id in result.unmet_loss],
    }
    return {kind: series for kind, series in kinds.items() if series}


def _summary(case: Case, result: Result) -> Rows:
    summary, (objective, unit) = summarise(case, result), OBJECTIVES[case.objective]
    return [
        ["System", case.name],
        ["Period", str(case.horizon)],
        ["Calendar", case.calendar],
        ["Method", result.algorithm],
        ["Seed", result.seed],
        ["Mirab", result.version],
        [objective, result.objective, unit],
        [bound_name(result), result.bound, unit]
        if result.reference is None
        else ["Reference, not proven", result.reference, unit],
        ["Gap", result.gap, "share"],
        [],
        *([None, sentence] for sentence in (summary.headline, *summary.sentences)),
        *(["Warning", warning] for warning in result.warnings),
        [],
        *([label.text, label.note] for label in sources(case.provenance)),
    ]


def _reliability(case: Case, result: Result) -> Rows:
    headings = {
        "volumetric_reliability": "Share supplied",
        "reliability": "Reliability by month",
        "annual_reliability": "Reliability by year",
        "resilience": "Resilience",
        "vulnerability": "Vulnerability",
        "failed_months": "Short months",
        "deficit": "Shortage (MCM)",
    }
    rows = [[each.label, *(getattr(result.reliability[each.id], name) for name in headings)] for each in case.demands]
    return [["Demand", *headings.values()], *rows]
