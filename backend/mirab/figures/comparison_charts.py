"""Box plots and convergence bands of a comparison, on one subject."""

import numpy as np

from mirab.comparing.design import Design
from mirab.comparing.outcome import Outcome
from mirab.comparing.report import REACHED, TIED, Outcomes, by_cell
from mirab.figures.chart import Chart, Json, Section, axis_title, figure, plain, rounded
from mirab.figures.colours import COLOURS, dash_of, tint
from mirab.figures.comparison_tables import unit_of
from mirab.figures.labels import cautions

_LOG_AXIS = {"type": "log", "exponentformat": "power", "hoverformat": ".3~g"}


def comparison_sections(design: Design, subject: int, outcomes: Outcomes) -> list[Section]:
    cells = {entry: found for (its, entry), found in by_cell(outcomes).items() if its == subject}
    if not cells:
        return []
    about, optimum = design.subjects[subject], next(iter(cells.values()))[0].optimum
    size, unit = unit_of(about)
    floor = (REACHED if about.problem or not optimum else TIED * abs(optimum)) / size
    boxes, bands = list[Json](), list[Json]()
    for entry, found in cells.items():
        name, colour = plain(design.algorithms[entry].label), COLOURS[entry % len(COLOURS)]
        distances = [max(each.distance / size, floor) for each in found if each.distance is not None]
        style = {"marker": {"color": colour, "size": 4}, "line": {"width": 1.5}, "boxpoints": "all", "pointpos": 0}
        boxes.append({"type": "box", "name": name, "y": rounded(distances), "meta": {"across": "Trial"}, **style})
        bands += _band(name, found, size, floor, {"color": colour, "dash": dash_of(entry)})
    y_title = "Error" if about.problem else f"Optimality gap{unit}"
    spread = figure(boxes, {"type": "category", "fixedrange": True}, y_title, **_LOG_AXIS)
    spread["layout"] |= {"showlegend": False, "hovermode": "closest", "height": 380}
    course = figure(bands, {"type": "log", "dtick": 1, "title": axis_title("Evaluations")}, y_title, **_LOG_AXIS)
    course["layout"] |= {"hovermode": "closest", "height": 380 + 10 * len(cells)}
    best = "optimum" if about.problem else "proven bound"
    caption = f"The distance from the {best}, on log scales. Anything below {floor:.2g} is drawn there."
    if not about.problem and any(entry.formulation == "direct" for entry in design.algorithms):
        caption += " On the way, the direct formulation's includes its penalty."
    charts = [
        Chart(title="At the end", note="A dot for each seed", figure=spread),
        Chart(title="On the way", note="The median, and the middle half of the seeds", figure=course),
    ]
    return [
        Section(id="spread", title="Spread and convergence", caption=caption, labels=cautions(about), charts=charts)
    ]


def _band(name: str, found: list[Outcome], size: float, floor: float, line: Json) -> list[Json]:
    if not (traces := [np.array(each.trace).T for each in found if each.trace]):
        return []
    first, last = max(max(used[0] for used, _ in traces), 1), max(max(used[-1] for used, _ in traces), 1)
    marks = np.unique(np.geomspace(first, last, 80).round())
    curves = [distances[np.searchsorted(used, marks, "right") - 1] for used, distances in traces]
    low, middle, high = np.maximum(np.quantile(curves, [0.25, 0.5, 0.75], axis=0) / size, floor)
    shared = {"type": "scatter", "mode": "lines", "name": name, "legendgroup": name}
    edge = shared | {"x": marks.tolist(), "line": {"width": 0}, "hoverinfo": "skip", "showlegend": False}
    lower, upper = (
        edge | {"y": rounded(y), "meta": {"column": f"{name}, {at} quartile"}}
        for at, y in (("lower", low), ("upper", high))
    )
    upper |= {"fill": "tonexty", "fillcolor": tint(line["color"], 0.18)}
    lone = {"mode": "markers", "marker": {"color": line["color"]}} if len(marks) == 1 else {}
    return [lower, upper, shared | {"x": marks.tolist(), "y": rounded(middle), "line": line} | lone]
