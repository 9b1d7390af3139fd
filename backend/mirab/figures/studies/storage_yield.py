"""Storage, yield and reliability."""

from itertools import cycle

from mirab.figures.chart import Chart, Section, axis_title, figure, rounded
from mirab.figures.colours import COLOURS, INK
from mirab.figures.studies.report import StudyReport, TitledTable, node_names
from mirab.model.case import Case
from mirab.studies.orders import YieldOrder
from mirab.studies.results import YieldResult
from mirab.words import number, percent


def report(case: Case, _: YieldOrder, result: YieldResult) -> StudyReport:
    name, often, served = (
        node_names(case)[result.reservoir],
        f"{percent(result.reliability)} of months",
        result.performance,
    )
    capacity, target = f"{number(result.capacity, 6)} MCM", f"{number(result.target, 6)} MCM a month"
    lines = [
        {
            "type": "scatter",
            "mode": "lines",
            "x": rounded(curve.storages),
            "y": rounded(curve.targets),
            "line": {"color": colour},
        }
        | {
            "name": "Never fails (sequent peak)"
            if curve.reliability == 1
            else f"{percent(curve.reliability)} of months"
        }
        for curve, colour in zip(result.curves, cycle(COLOURS))
    ]
    here = {
        "type": "scatter",
        "mode": "markers",
        "name": "This capacity",
        "x": [result.capacity],
        "y": [result.reliable_yield],
        "marker": {"color": INK, "size": 9},
    }
    drawn = figure(
        [*lines, here], {"title": axis_title("Active storage (MCM)"), "rangemode": "tozero"}, "Yield (MCM / month)"
    )
    drawn["layout"] |= {"hovermode": "closest", "height": 380}
    firm = f"{number(result.reliable_yield, 6)} MCM a month"
    shares = {
        "Reliability by month": served.reliability,
        "Reliability by year": served.annual_reliability,
        "Reliability by volume": served.volumetric_reliability,
        "Resilience": served.resilience,
        "Vulnerability": served.vulnerability,
    }
    return StudyReport(
        headline=f"With {capacity} of active storage, {name} yields {firm} in {often}.",
        sentences=[
            f"A target of {target} needs {number(result.storage_needed, 6)} MCM to be met in {often}, and "
            f"{number(result.sequent_peak, 6)} MCM never to fail.",
            f"This is for the natural flow at the site, {number(result.mean_inflow)} MCM a month on average: "
            "nothing is stored or drawn upstream, the lake starts full, and it does not evaporate.",
        ],
        tables=[
            TitledTable(
                title=f"{capacity} for a target of {target}",
                columns=["Measure", "Value"],
                rows=[[key, percent(share)] for key, share in shares.items()],
            )
        ],
        sections=[
            Section(
                id="curves",
                title="Storage, yield and reliability",
                caption="",
                labels=[],
                charts=[Chart(title=name, figure=drawn)],
            )
        ],
    )
