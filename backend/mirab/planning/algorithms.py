"""The algorithms on offer, and the settings of a run."""

from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from mirab.errors import InputError, suggest
from mirab.model.case import Case
from mirab.model.features import PLANT_FEATURES, TIME_AND_UNITS, Feature, refuse_features
from mirab.optimizers.methods import METHODS, Method
from mirab.optimizers.settings import Settings

Formulation = Literal["windows", "direct"]
Value = bool | int | float | str
Model = TypeVar("Model", bound=BaseModel)

# Beyond a monthly river tree in MCM. The window search takes every system.
_DIRECT_TAKES: tuple[Feature, ...] = (
    *TIME_AND_UNITS,
    *PLANT_FEATURES,
    "links",
    "channel losses",
    "travel times",
    "flood limits",
    "return fractions that vary in time",
    "the objective proportional_deficit",
    "the objective net_benefit",
)


class Setting(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    name: str
    description: str
    type: Literal["boolean", "integer", "number", "string"]
    choices: list[str] | None
    minimum: float | None
    maximum: float | None
    default: Value
    """For a test problem, a function, or the direct formulation."""
    window_default: Value


class Algorithm(BaseModel):
    name: str
    title: str
    description: str
    searches: bool = False
    """Only a search uses the seed, the budget and the formulation."""
    settings: list[Setting] = []


def _search(name: str, method: Method) -> Algorithm:
    in_windows = method.settings({}, in_windows=True)
    settings = [
        Setting(
            name=key,
            description=schema["description"],
            type=schema["type"],
            choices=schema.get("enum"),
            minimum=schema.get("minimum", schema.get("exclusiveMinimum")),
            maximum=schema.get("maximum"),
            default=getattr(method.defaults, key),
            window_default=getattr(in_windows, key),
        )
        for key, schema in method.defaults.model_json_schema()["properties"].items()
    ]
    return Algorithm(name=name, title=method.title, description=method.description, searches=True, settings=settings)


_PROPOSED, *_OTHERS = (_search(name, method) for name, method in METHODS.items())
_EXACT = Algorithm(
    name="exact",
    title="Exact optimum",
    description="A convex solver finds the best plan there is; for hydropower, a good one. It knows every inflow.",
)
_SOP = Algorithm(
    name="sop",
    title="Standard operating policy",
    description="Minimum flows, then demand while water lasts, with no knowledge of later months.",
)
ALGORITHMS = {algorithm.name: algorithm for algorithm in (_PROPOSED, _EXACT, _SOP, *_OTHERS)}


def _known(name: str) -> str:
    if name not in ALGORITHMS:
        raise ValueError(f"There is no algorithm {name!r}. {suggest(name, ALGORITHMS)}")
    return name


def _not_boolean(value: Any) -> Any:
    return str(value) if isinstance(value, bool) else value


Whole = Annotated[int, BeforeValidator(_not_boolean)]
# Up to here, a browser holds a whole number exactly.
LARGEST_WHOLE = 2**53 - 1


class Approach(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    algorithm: Annotated[str, AfterValidator(_known)] = "uacor"
    formulation: Formulation = "windows"
    """The window search, or the papers' own: every storage and allocation at once, with a penalty."""
    settings: dict[str, Value] = {}
    """Those of the algorithm that differ from its defaults."""

    def tuning(self, *, in_windows: bool) -> Settings:
        return METHODS[self.algorithm].settings(self.settings, in_windows=in_windows)

    def check_takes(self, case: Case) -> None:
        """Raise an InputError if the algorithm cannot plan this kind of system."""
        if self.algorithm in METHODS and self.formulation == "direct":
            advice = "Use the formulation 'windows', which takes every system."
            refuse_features(case, _DIRECT_TAKES, "The formulation 'direct'", advice, "formulation")

    def check(self, *, in_windows: bool) -> None:
        if self.algorithm in METHODS:
            tuned = self.tuning(in_windows=in_windows)
            self.settings = {name: getattr(tuned, name) for name in self.settings}
        elif self.settings:
            raise InputError(f"'{self.algorithm}' has no settings. Leave them out.", ("settings",))


class RunSettings(Approach):
    seed: Whole = Field(default=1, ge=0, le=LARGEST_WHOLE)
    evaluations: Whole | None = Field(default=None, ge=1, le=LARGEST_WHOLE)
    """The search's budget. By default, windows are searched until they stop gaining; direct gets 300,000."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        self.check(in_windows=self.formulation == "windows")
        return self


def parse_settings(**values: Any) -> RunSettings:
    return validated(RunSettings, **values)


def validated(model: type[Model], **values: Any) -> Model:
    try:
        return model(**values)
    except ValidationError as error:
        fault = error.errors()[0]
        cause = fault.get("ctx", {}).get("error")
        if not str(cause).endswith("."):
            given = "" if fault["type"] == "missing" else f" is {fault['input']!r:.80}"
            cause = f"'{'.'.join(map(str, fault['loc']))}'{given}: {cause or fault['msg']}."
        raise InputError(str(cause), (*fault["loc"], *getattr(cause, "field", ()))) from None
