"""What a run says while it works."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Stage = Literal["bounding", "compiling", "solving", "studying", "auditing"]

STAGE_WORDS: dict[Stage, str] = {
    "bounding": "Proving the optimum",
    "compiling": "Compiling the solver, once for this installation",
    "solving": "Planning",
    "studying": "Working it out",
    "auditing": "Auditing the plan",
}


@dataclass(frozen=True)
class Progress:
    stage: Stage
    fraction: float = 0.0
    evaluations: int = 0
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None


Listener = Callable[[Progress], None]
