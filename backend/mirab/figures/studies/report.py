"""The form that every study's report has."""

from pydantic import BaseModel, ConfigDict, Field

from mirab.figures.chart import Section
from mirab.figures.labels import Label
from mirab.figures.summary import Table
from mirab.model.case import Case


class TitledTable(Table):
    model_config = ConfigDict(use_attribute_docstrings=True)

    title: str
    plans: list[str | None] = Field(default=[])
    """By row, the study's plan that it stands for."""


class StudyReport(BaseModel):
    headline: str
    sentences: list[str]
    tables: list[TitledTable]
    sections: list[Section]
    warnings: list[str] = Field(default=[])
    labels: list[Label] = Field(default=[])


def node_names(case: Case) -> dict[str, str]:
    return {node.id: node.label for node in case.nodes}
