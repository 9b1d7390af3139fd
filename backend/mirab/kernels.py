"""Decorators that compile a function with Numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload

from mirab.kernel_cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_INTERNAL = {"error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """A function that Python calls. It releases the interpreter lock, so that heartbeats go on."""
    # Numba reads the folder as it decorates; put it back for the sake of the user's own kernels.
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = previous


def routine(function: Function) -> Function:
    """A function that only kernels call, and that may allocate."""
    return cast(Function, numba.njit(**_INTERNAL)(function))


def inner(function: Function) -> Function:
    """A routine that allocates nothing, and so is spared the counting of references."""
    return cast(Function, numba.njit(**_INTERNAL, _nrt=False)(function))


def inlined(function: Function) -> Function:
    """An inner routine that is small, or has one caller. Inlining larger ones multiplies compiling time."""
    return cast(Function, numba.njit(**_INTERNAL, _nrt=False, forceinline=True)(function))


def implements(interface: Callable[..., Any], owner: type) -> Callable[[Function], Function]:
    """Compile calls of `interface` whose first argument is an `owner` tuple as calls of this function.

    A function passed as an argument would do the same, but defeats Numba's cache.
    """

    def register(function: Function) -> Function:
        def choose(*arguments: Any) -> Any:
            is_owner = getattr(arguments[0], "instance_class", None) is owner
            return cast(Any, function).py_func if is_owner else None

        options = {"error_model": "numpy", "_nrt": cast(Any, function).targetoptions.get("_nrt", True)}
        overload(interface, jit_options=options, strict=False)(choose)
        return function

    return register
