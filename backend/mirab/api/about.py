"""The service's health, and what it offers."""

from typing import Literal

from fastapi import APIRouter

from mirab import __version__
from mirab.api.context import ServiceNeeded
from mirab.api.schemas import Items, Schema
from mirab.planning.algorithms import ALGORITHMS, Algorithm

router = APIRouter(tags=["Service"])


class Health(Schema):
    status: Literal["ok"]
    version: str
    compiling: bool
    """True while the solver is compiled, which happens once for an installation. Runs wait for it."""


@router.get("/health")
def get_health(service: ServiceNeeded) -> Health:
    return Health(status="ok", version=__version__, compiling=service.pool.compiling)


@router.get("/algorithms")
def list_algorithms() -> Items[Algorithm]:
    """The default comes first."""
    return Items(items=list(ALGORITHMS.values()))
