"""The algorithms on offer, and the settings of a run."""

from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from mirab.errors import InputError, suggest


class Algorithm(BaseModel):
    name: str
    title: str
    description: str
    searches: bool = False
    """Only a search uses the seed and the budget."""


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm(
            name="uacor",
            title="Ant colony (UACOR)",
            description="The chaotic ant colony improves the plan a few months at a time. It knows every inflow.",
            searches=True,
        ),
        Algorithm(
            name="exact",
            title="Exact optimum",
            description="A convex solver finds the best plan there is. It knows every inflow.",
        ),
        Algorithm(
            name="sop",
            title="Standard operating policy",
            description="Minimum flows, then demand while water lasts, with no knowledge of later months.",
        ),
    )
}


def _known(name: str) -> str:
    if name not in ALGORITHMS:
        raise ValueError(f"There is no algorithm {name!r}. {suggest(name, ALGORITHMS)}")
    return name


def _not_boolean(value: Any) -> Any:
    return str(value) if isinstance(value, bool) else value


Whole = Annotated[int, BeforeValidator(_not_boolean)]


class RunSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    algorithm: Annotated[str, AfterValidator(_known)] = "uacor"
    # Up to here, a browser holds a whole number exactly.
    seed: Whole = Field(default=1, ge=0, le=2**53 - 1)
    evaluations: Whole | None = Field(default=None, ge=1, le=2**53 - 1)
    """The search's budget. By default, it goes on until it stops gaining."""


def parse_settings(**values: Any) -> RunSettings:
    try:
        return RunSettings(**values)
    except ValidationError as error:
        fault = error.errors()[0]
        cause = fault.get("ctx", {}).get("error") or f"'{fault['loc'][0]}' is {fault['input']!r}. {fault['msg']}."
        raise InputError(str(cause), fault["loc"]) from None
