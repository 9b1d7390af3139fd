"""Backups. One is a zip file that holds a SQLite database, so an old one opens through the usual migrations."""

import shutil
import sqlite3
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import JSON, URL, MetaData, Table, event, func, select, text, update
from sqlalchemy.orm import Session

from mirab.errors import InputError
from mirab.store.database import Database, is_postgresql
from mirab.store.migrate import migrate, revision_of
from mirab.store.tables import Base, Run, SignInAttempt, System, WorkerSign

_MEMBER = "mirab.db"
_PASSING = (WorkerSign.__tablename__, SignInAttempt.__tablename__)


def back_up(database: Database, target: Path) -> None:
    """One consistent moment of the database, which may be in use."""
    if target.exists():
        raise InputError(f"{target} exists already. Choose another name, or remove it.")
    try:
        # Beside the target, so that it appears whole or not at all.
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            copy, packed = Path(folder, _MEMBER), Path(folder, "backup.zip")
            _snapshot(database, copy)
            with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
                archive.write(copy, _MEMBER)
            packed.chmod(0o600)
            packed.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}.") from None


def restore(database: Database, source: Path, *, replace: bool) -> None:
    with _unpacked(source) as backup:
        migrate(backup)
        migrate(database)
        with backup.reading() as reading, database.writing() as writing:
            _allow_pauses(writing)
            if not replace and _holds_work(writing):
                raise InputError(f"{database} holds data already. Use an empty database, or --replace to erase it.")
            for table in reversed(Base.metadata.sorted_tables):
                writing.execute(table.delete())
            _copy(reading, writing, Base.metadata.sorted_tables)
            writing.execute(update(Run).where(Run.status == "running").values(status="queued", progress=None))
            if is_postgresql(writing):
                _advance_sequences(writing)


def _snapshot(database: Database, path: Path) -> None:
    with database.reading() as source:
        if is_postgresql(source):
            source.connection(execution_options={"isolation_level": "REPEATABLE READ"})
        if (revision := revision_of(source)) is None:
            raise InputError(f"{database} holds no Mirab data. Check MIRAB_DATABASE_URL and MIRAB_HOME.")
        if not is_postgresql(source):
            with closing(sqlite3.connect(path)) as file:
                source.connection().connection.backup(file)
            return
        _allow_pauses(source)
        with closing(_sqlite(path)) as copy:
            # At the source's own revision, so that a backup can be made before an upgrade.
            migrate(copy, revision)
            with copy.writing() as target:
                _copy(source, target, _tables_in(target))


def _tables_in(session: Session) -> list[Table]:
    def keep_nulls(_inspector: Any, _table: Table, column: dict[str, Any]) -> None:
        if isinstance(column["type"], JSON):
            column["type"] = JSON(none_as_null=True)

    metadata = MetaData()
    event.listen(metadata, "column_reflect", keep_nulls)
    metadata.reflect(session.connection())
    return [table for table in metadata.sorted_tables if table.name != "alembic_version"]


def _copy(source: Session, target: Session, tables: list[Table]) -> None:
    for table in tables:
        if table.name not in _PASSING:
            query = select(table).order_by(*table.primary_key).execution_options(yield_per=50)
            for rows in source.execute(query).mappings().partitions():
                target.execute(table.insert(), [dict(row) for row in rows])


@contextmanager
def _unpacked(source: Path) -> Iterator[Database]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, _MEMBER)
        try:
            with zipfile.ZipFile(source) as archive, archive.open(_MEMBER) as packed, path.open("wb") as file:
                shutil.copyfileobj(packed, file)
        except OSError as error:
            raise InputError(f"Cannot read {source}: {error.strerror}.") from None
        except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, NotImplementedError, RuntimeError):
            raise InputError(f"{source} is damaged, or is not a backup made by `mirab backup`.") from None
        with closing(_sqlite(path)) as backup:
            with backup.reading() as session:
                if revision_of(session) is None:
                    raise InputError(f"{source} holds no Mirab data.")
            yield backup


def _holds_work(session: Session) -> bool:
    """Anything beyond the shipped systems."""
    own = [select(System.id).where(System.shipped_as.is_(None))]
    of_systems = ("systems", "series", "earlier_systems")
    own += [select(table) for table in Base.metadata.sorted_tables if table.name not in (*_PASSING, *of_systems)]
    return any(session.scalar(select(query.exists())) for query in own)


def _advance_sequences(session: Session) -> None:
    for table in Base.metadata.sorted_tables:
        if (column := table.autoincrement_column) is not None:
            following = select(func.coalesce(func.max(column), 0) + 1).scalar_subquery()
            session.execute(select(func.setval(func.pg_get_serial_sequence(table.name, column.name), following, False)))


def _allow_pauses(session: Session) -> None:
    if is_postgresql(session):
        session.execute(text("SET LOCAL idle_in_transaction_session_timeout = 0"))


def _sqlite(path: Path) -> Database:
    return Database(URL.create("sqlite", database=str(path)))
