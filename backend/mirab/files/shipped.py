"""The systems that come with Mirab."""

from mirab.files.case_file import load_case
from mirab.model.case import Case
from mirab.paths import bundled


def shipped_names() -> list[str]:
    return (bundled("data") / "catalogue.txt").read_text(encoding="utf-8").split()


def load_shipped(name: str) -> Case:
    return load_case(bundled("data") / f"{name}.json")
