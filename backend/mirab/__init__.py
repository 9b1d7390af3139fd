"""Reservoir operation plans, audited and shown beside the proven optimum.

The names in `__all__` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mirab.errors import InfeasibleError, InputError, MirabError

if TYPE_CHECKING:
    from mirab.files.case_file import load_case
    from mirab.model.case import Case
    from mirab.optimizers.minimize import minimize
    from mirab.planning.result import Result
    from mirab.planning.run import optimize

__version__ = "0.1.0"
__all__ = ["Case", "InfeasibleError", "InputError", "MirabError", "Result", "load_case", "minimize", "optimize"]

# Imported on first use, so that `mirab --help` does not wait for SciPy and Numba.
_MODULES = {
    "Case": "mirab.model.case",
    "Result": "mirab.planning.result",
    "load_case": "mirab.files.case_file",
    "minimize": "mirab.optimizers.minimize",
    "optimize": "mirab.planning.run",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'mirab' has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
