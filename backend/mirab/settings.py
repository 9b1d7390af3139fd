"""The service's settings, from MIRAB_* environment variables."""

import os
from dataclasses import dataclass

from mirab.errors import InputError
from mirab.paths import home


@dataclass(frozen=True)
class Settings:
    database_url: str
    workers: int

    @classmethod
    def from_environment(cls) -> "Settings":
        return cls(
            database_url=os.environ.get("MIRAB_DATABASE_URL") or _local_database(),
            workers=_count("MIRAB_WORKERS", min(os.cpu_count() or 1, 4)),
        )


def _local_database() -> str:
    from sqlalchemy import URL

    try:
        home().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {home()}: {error.strerror}. Set MIRAB_HOME to another.") from None
    return URL.create("sqlite", database=str(home() / "mirab.db")).render_as_string()


def _count(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip()
    if text and not text.isdecimal():
        raise InputError(f"{name} is {text!r}. Set it to a whole number.")
    return int(text) if text else default
