"""Where Mirab keeps its state, and where its bundled files are."""

import os
from pathlib import Path

from platformdirs import user_data_path

PACKAGE = Path(__file__).resolve().parent


def home() -> Path:
    """The folder for all local state."""
    if configured := os.environ.get("MIRAB_HOME"):
        return Path(configured).expanduser().resolve()
    return user_data_path("mirab", appauthor=False)


def bundled(folder: str) -> Path:
    """A top-level folder of the project: inside the package once installed, beside it in a checkout."""
    installed = PACKAGE / "_bundled"
    return (installed if installed.is_dir() else PACKAGE.parents[1]) / folder
