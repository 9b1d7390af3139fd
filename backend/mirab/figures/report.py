"""A run as one HTML file, for a reader with no account and no server."""

from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from mirab.figures.assumptions import assumptions
from mirab.figures.case_facts import element_facts, general_facts
from mirab.figures.explanation import explain
from mirab.figures.input_charts import input_sections
from mirab.figures.labels import sources
from mirab.figures.plan_charts import plan_sections
from mirab.figures.plan_series import NamedPlan
from mirab.figures.schematic import schematic
from mirab.figures.sketch import Sketch
from mirab.figures.summary import summarise
from mirab.paths import bundled


def report_html(plan: NamedPlan, facts: dict[str, str]) -> str:
    """`facts` are those that only the store knows, such as who ran it."""
    case, result, folder = plan.case, plan.result, bundled("frontend/static")
    method = f"{result.algorithm}, {result.formulation}, seed {result.seed}" if result.formulation else result.algorithm
    facts = facts | {name: fact.words for name, fact in general_facts(case).items()}
    facts |= {"Method": method, "Made with": f"Mirab {result.version}"}
    scripts = [plotly_script(), (folder / "report/draw.js").read_text(encoding="utf-8")]
    styles = [
        (folder / name).read_text(encoding="utf-8")
        for name in ("css/base.css", "css/parts.css", "css/schematic.css", "report/report.css")
    ]
    templates = Environment(loader=FileSystemLoader(folder / "report"), autoescape=True, undefined=StrictUndefined)
    return templates.get_template("report.html.jinja").render(
        name=plan.name,
        case=case,
        facts={name: words for name, words in facts.items() if words},
        summary=summarise(case, result),
        explanation=explain(case, result),
        drawing=schematic(Sketch.of(case)),
        sections=plan_sections(case, result),
        inputs=input_sections(case),
        elements=element_facts(case).values(),
        assumptions=assumptions(case),
        sources=sources(case.provenance),
        styles=Markup("\n".join(styles)),
        scripts=[Markup(script) for script in scripts],
        script_digests=" ".join(f"'sha256-{b64encode(sha256(each.encode()).digest()).decode()}'" for each in scripts),
    )


@cache
def plotly_script() -> str:
    return files("plotly").joinpath("package_data/plotly.min.js").read_text(encoding="utf-8")
