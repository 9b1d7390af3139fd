"""The systems that come with Mirab."""

import os

from mirab.errors import InputError
from mirab.files.case_file import load_case
from mirab.model.case import Case
from mirab.paths import bundled


def shipped_names() -> list[str]:
    return (bundled("data") / "catalogue.txt").read_text(encoding="utf-8").split()


def load_shipped(name: str) -> Case:
    return load_case(bundled("data") / f"{name}.json")


def load_case_or_shipped(name: str) -> Case:
    if os.path.lexists(name):
        return load_case(name)
    if name in shipped_names():
        return load_shipped(name)
    raise InputError(
        f"Cannot read {name}: there is no such file. The shipped systems are {', '.join(shipped_names())}."
    )
