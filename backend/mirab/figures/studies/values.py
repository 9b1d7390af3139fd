"""What one more MCM is worth, where and when."""

import numpy as np

from mirab.arrays import Floats
from mirab.figures.chart import Chart, Section
from mirab.figures.colours import dash_of, node_colours
from mirab.figures.measures import Measures
from mirab.figures.studies.report import StudyReport, TitledTable, node_names
from mirab.figures.time_axis import TimeAxis
from mirab.model.case import Case
from mirab.studies.orders import ValuesOrder
from mirab.studies.results import ValuesResult
from mirab.words import number


def report(case: Case, _: ValuesOrder, result: ValuesResult) -> StudyReport:
    time, names, objective = TimeAxis(case.timeline), node_names(case), Measures(case).objective
    kinds = {
        "One more MCM of inflow": result.inflow,
        "One more MCM of capacity": result.capacity,
        "One less MCM of minimum flow": result.min_flow,
    }
    gains = {
        title: {name: np.array(values, float) for name, values in series.items()} for title, series in kinds.items()
    }

    def row(name: str, values: Floats) -> list[str]:
        known = np.nan_to_num(values)
        when = result.months[int(known.argmax())] if known.max() > 0 else ""
        return [names[name], number(known.sum()), number(known.mean()), number(known.max()), when]

    def chart(title: str, series: dict[str, Floats]) -> Chart:
        lines = [
            time.steps(names[name], values, node_colours(case)[name], 1.3, dash_of(index))
            for index, (name, values) in enumerate(series.items())
        ]
        return Chart(title=title, figure=time.figure(lines, f"{objective.unit} / MCM"))

    inflow = {name: np.nan_to_num(values) for name, values in gains["One more MCM of inflow"].items()}
    best = max(inflow, key=lambda name: inflow[name].max())
    where = f"at {names[best]} in {result.months[int(inflow[best].argmax())]}"
    dearest = f"Water is worth most {where}: {number(inflow[best].max())} for one more MCM."
    now = f"{number(round(result.objective, 9), 7)} ({objective.unit})"
    return StudyReport(
        headline=dearest if inflow[best].max() > 0 else "More inflow would improve the objective nowhere.",
        sentences=[
            f"A value is how much the best plan's {objective.name.lower()}, now {now}, would improve.",
            "It holds for small changes. Where a limit only just binds, one less may cost more than one more gains.",
        ],
        tables=[
            TitledTable(
                title=title,
                columns=["Where", "In all months", "Mean month", "Best month", "When"],
                rows=[row(*each) for each in series.items()],
            )
            for title, series in gains.items()
        ],
        sections=[
            Section(
                id="values",
                title="Month by month",
                caption="",
                labels=[],
                charts=[chart(*each) for each in gains.items() if each[1]],
            )
        ],
    )
