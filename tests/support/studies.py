"""Studies, run in this process."""

from mirab import Case
from mirab.figures.studies.any_kind import study_report
from mirab.model.parse import parse_case
from mirab.planning.algorithms import validated
from mirab.studies.orders import ORDERS
from mirab.studies.run import run_study


def study(kind, case, **settings):
    case, order = case if isinstance(case, Case) else parse_case(case), validated(ORDERS[kind], **settings)
    result = run_study(case, order, lambda _: None)
    assert "NaN" not in study_report(case, order, result).model_dump_json()
    return result


def with_plants(document):
    for lake in document["reservoirs"]:
        top = max(lake["max_storage"]) if isinstance(lake["max_storage"], list) else lake["max_storage"]
        lake["level"] = [[0, 100], [top / 3, 130], [top, 150]]
        lake["plant"] = {"capacity_mw": top / 25, "efficiency": 0.9, "tailwater": 90}
    return document
