"""The service's settings, from MIRAB_* environment variables."""

import os
from contextlib import suppress
from dataclasses import dataclass, field, fields
from urllib.parse import urlsplit

from mirab.cores import cores
from mirab.errors import InputError
from mirab.paths import home


@dataclass(frozen=True)
class Limits:
    """What the server accepts. MIRAB_MAX_<NAME> sets each."""

    body_mb: int = 50
    nodes: int = 500
    steps: int = 40_000
    element_steps: int = 2_000_000
    months: int = 24_000
    """Calendar months, whatever the step."""
    element_months: int = 2_000_000
    evaluations: int = 10_000_000_000
    run_seconds: int = 6 * 3600
    queued_runs: int = 500
    queued_trials: int = 20_000


@dataclass(frozen=True)
class Settings:
    database_url: str
    broker_url: str | None = None
    workers: int = 0
    limits: Limits = field(default_factory=Limits)

    @classmethod
    def from_environment(cls) -> "Settings":
        return cls(
            database_url=os.environ.get("MIRAB_DATABASE_URL", "").strip() or _local_database(),
            broker_url=_broker_url(),
            workers=_count("MIRAB_WORKERS", min(cores(), 4)),
            limits=_limits(),
        )


def _limits() -> Limits:
    names = {each.name: f"MIRAB_MAX_{each.name.upper()}" for each in fields(Limits)}
    given = {name: _count(variable, 0) for name, variable in names.items() if os.environ.get(variable, "").strip()}
    # A monthly system meets both limits of a pair, so the default of one must not undo a higher setting of the other.
    for pair in (("steps", "months"), ("element_steps", "element_months")):
        highest = max(given.get(name, 0) for name in pair)
        given = {name: max(getattr(Limits, name), highest) for name in pair} | given
    return Limits(**given)


def _broker_url() -> str | None:
    if not (url := os.environ.get("MIRAB_BROKER_URL", "").strip()):
        return None
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in ("redis", "rediss") and parts.hostname and parts.port != 0:
            return url
    raise InputError("MIRAB_BROKER_URL is not a Redis URL. Write it as redis://:password@host:6379/0.")


def _local_database() -> str:
    from sqlalchemy import URL

    try:
        home().mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {home()}: {error.strerror}. Set MIRAB_HOME to another.") from None
    return URL.create("sqlite", database=str(home() / "mirab.db")).render_as_string()


def _count(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip()
    if text and not text.isdecimal():
        raise InputError(f"{name} is {text!r}. Set it to a whole number.")
    return int(text) if text else default
