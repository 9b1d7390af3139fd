"""Decorators that compile a function with Numba."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba

from mirab.kernel_cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_INTERNAL = {"error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": True}


@contextmanager
def in_cache_folder() -> Iterator[None]:
    """Numba reads the folder as it decorates. It is put back for the sake of the user's own kernels."""
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        yield
    finally:
        numba.config.CACHE_DIR = previous


def kernel(function: Function) -> Function:
    """A function that Python calls. It releases the interpreter lock, so that heartbeats go on."""
    with in_cache_folder():
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def routine(function: Function) -> Function:
    """A function that only kernels call, and that may allocate."""
    return cast(Function, numba.njit(**_INTERNAL)(function))


def inner(function: Function) -> Function:
    """A routine that allocates nothing, and so is spared the counting of references."""
    return cast(Function, numba.njit(**_INTERNAL, _nrt=False)(function))


def inlined(function: Function) -> Function:
    """An inner routine that is small, or has one caller. Inlining larger ones multiplies compiling time."""
    return cast(Function, numba.njit(**_INTERNAL, _nrt=False, forceinline=True)(function))
