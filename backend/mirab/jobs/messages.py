"""What a worker and its solver process say to each other, over pipes that only they hold."""

import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any

from mirab.comparing.outcome import Outcome
from mirab.planning.progress import Progress
from mirab.planning.result import Result
from mirab.studies.results import StudyResult


@dataclass(frozen=True)
class Task:
    case: dict[str, Any]
    """Or what names a test problem."""
    settings: dict[str, Any]
    study: str | None = None


@dataclass(frozen=True)
class Failure:
    """The run cannot succeed, so another attempt would be of no use."""

    reason: str
    traceback: str = ""


@dataclass(frozen=True)
class Crash:
    cause: str


Reply = Progress | Result | Outcome | StudyResult | Failure | Crash


def read_messages(pipe: IO[bytes]) -> Iterator[Any]:
    """Until the other end closes or dies."""
    try:
        while True:
            yield pickle.load(pipe)
    except (EOFError, OSError, pickle.UnpicklingError):
        return
