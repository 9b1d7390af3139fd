"""A case file on disk, with the CSV tables beside it."""

from os import PathLike
from pathlib import Path

from mirab.errors import InputError
from mirab.files.monthly_table import read_monthly_table
from mirab.files.text import read_text
from mirab.model.case import Case, Tables
from mirab.model.json_text import parse_json
from mirab.model.parse import parse_case, parse_horizon


def load_case(path: str | PathLike[str]) -> Case:
    """Read and check a case file. Raises `InputError`, naming the fault and its mend."""
    path = Path(path)
    document = parse_json(read_text(path), path.name)
    horizon = parse_horizon(document)
    if isinstance(tables := document.get("tables"), dict):
        for name, table in tables.items():
            if name in Tables.model_fields and isinstance(table, str):
                try:
                    # A case written on Windows has to open everywhere.
                    tables[name] = read_monthly_table(path.parent / table.replace("\\", "/"), horizon)
                except InputError as error:
                    raise InputError(f"The {name} table: {error}", ("tables", name)) from None
    return parse_case(document)
