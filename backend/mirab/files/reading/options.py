"""What a user can tell the reader, and how the reader asks."""

from collections.abc import Iterable, Mapping
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from mirab.errors import InputError
from mirab.model.fields import Month, Name
from mirab.model.months import Calendar
from mirab.model.series import Fill

DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
YearLabel = Literal["start", "end"]


class ReadOptions(BaseModel):
    """Each is needed only where the file leaves it open, or to overrule what was understood."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    sheet: Name | None = None
    columns: list[Name] = []
    unit: Name | None = None
    """Of every column that is read."""
    units: dict[Name, Name] = {}
    """By column; these come before `unit`."""
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    calendar: Calendar | None = None
    """The one that the file's dates are in."""
    to_calendar: Calendar | None = None
    year_label: YearLabel | None = None
    """Whether a water year is named by the year of its start or of its end."""
    first_year: int | None = Field(default=None, ge=1, le=9999)
    """The earliest year in full, where years have two digits."""
    start: Month | None = None
    """The month of the first value, where there are no dates."""
    fill: Fill | None = None


class Choice(BaseModel):
    value: str
    label: str


class Question(BaseModel):
    option: str
    text: str
    choices: list[Choice]


class OpenQuestionError(InputError):
    """The file can be read in more than one way, and the reader does not guess."""

    def __init__(self, option: str, text: str, choices: Mapping[str, str] | Iterable[str] = ()) -> None:
        labels = choices if isinstance(choices, Mapping) else {choice: choice for choice in choices}
        self.question = Question(
            option=option, text=text, choices=[Choice(value=v, label=t) for v, t in labels.items()]
        )
        super().__init__(self.worded(f"'{option}'"), (option,))

    def worded(self, setting: str) -> str:
        shown = [f"'{c.value}'" if c.label == c.value else f"'{c.value}' ({c.label})" for c in self.question.choices]
        choices = f": {', '.join(shown[:60])}{', ...' if len(shown) > 60 else ''}" if shown else ""
        return f"{self.question.text} Set {setting}{choices}."
