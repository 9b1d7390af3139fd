"""Connections and transactions, on SQLite or PostgreSQL."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, func, make_url, select
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Session

from mirab.errors import InputError
from mirab.store.tables import Base

# The errors that pass when the database is back, or less busy.
OUTAGES = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError)


class Database:
    def __init__(self, url: str | URL) -> None:
        self.engine = _connect(url)
        self._writer = self.engine.execution_options(writes=True)

    def __str__(self) -> str:
        return str(self.engine.url.set(query={}))

    @contextmanager
    def reading(self) -> Iterator[Session]:
        with Session(self.engine, expire_on_commit=False) as session:
            yield session

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """All that is done inside is stored, or none of it."""
        with Session(self._writer, expire_on_commit=False) as session, session.begin():
            yield session

    def close(self) -> None:
        self.engine.dispose()


def is_postgresql(session: Session) -> bool:
    return session.get_bind().dialect.name == "postgresql"


def lock(session: Session, name: str, *, shared: bool = False) -> None:
    """Held until the transaction ends. On SQLite, a writer has the whole database already."""
    if is_postgresql(session):
        take = func.pg_advisory_xact_lock_shared if shared else func.pg_advisory_xact_lock
        session.execute(select(take(func.hashtext(name))))


def insert(session: Session, table: type[Base]) -> postgresql.Insert | sqlite.Insert:
    """An insert that can say what to do on a conflict."""
    return postgresql.insert(table) if is_postgresql(session) else sqlite.insert(table)


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def cause_of(error: Exception) -> str:
    """The driver's own words, without the statement or its values."""
    return " ".join(str(error.orig if isinstance(error, exc.DBAPIError) else error).split())


def _connect(address: str | URL) -> Engine:
    forms = "Write it as postgresql://user:password@host/name or sqlite:///path/to/mirab.db."
    try:
        url = make_url(address)
    except (exc.ArgumentError, ValueError):
        raise InputError(f"MIRAB_DATABASE_URL is not a URL. {forms}") from None
    if url.get_backend_name() in ("postgresql", "postgres"):
        return _postgresql(url)
    if url.get_backend_name() != "sqlite":
        raise InputError(f"MIRAB_DATABASE_URL names {url.get_backend_name()}, which Mirab cannot use. {forms}")
    if url.database in (None, "", ":memory:"):
        raise InputError(f"MIRAB_DATABASE_URL names no file. {forms}")
    # The default rollback journal stays: older SQLite has a rare fault in WAL mode with several writers.
    engine = create_engine(url, connect_args={"timeout": 30, "isolation_level": None}, hide_parameters=True)
    event.listen(engine, "connect", _enforce_foreign_keys)
    event.listen(engine, "begin", _begin)
    return engine


def _postgresql(url: URL) -> Engine:
    # A server that vanishes has to show as an error within seconds, not as a hang.
    defaults = {"connect_timeout": "4", "tcp_user_timeout": "10000", "keepalives_idle": "5", "keepalives_interval": "2"}
    url = url.set(drivername="postgresql+psycopg", query={**defaults, "client_encoding": "utf8", **url.query})
    engine = create_engine(url, pool_pre_ping=True, hide_parameters=True)
    event.listen(engine, "connect", _configure_postgresql)
    return engine


def _configure_postgresql(connection: Any, _record: Any) -> None:
    connection.execute("SET TIME ZONE 'UTC'")
    # Or a worker that freezes within a transaction would keep its run locked for ever.
    connection.execute("SET idle_in_transaction_session_timeout = '12s'")
    connection.commit()


def _enforce_foreign_keys(connection: Any, _record: Any) -> None:
    connection.execute("PRAGMA foreign_keys = ON")


def _begin(connection: Connection) -> None:
    """A writer takes its lock at once: SQLite fails, without waiting, a reader that turns writer."""
    connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writes") else "BEGIN")
