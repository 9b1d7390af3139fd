"""Decorators that compile a function with Numba."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from mirab.jit.cache import cache_folder

# With NUMBA_DISABLE_JIT=1, the allocator runs as plain Python, for a debugger.
PLAIN_PYTHON = bool(numba.config.DISABLE_JIT)

Function = TypeVar("Function", bound=Callable[..., Any])

_INTERNAL = {"no_cfunc_wrapper": True, "no_cpython_wrapper": True}


class _CompactLibrary(JITCodeLibrary):  # type: ignore[misc]
    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if function.blocks:
                function.attributes.add("optsize")
        super().add_ir_module(module)


class _CompactCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _CompactLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


def options_for(function: Callable[..., Any]) -> dict[str, Any]:
    """The loops of planning and simulation run over a few nodes. Unrolling them gains nothing, and slows compiling."""
    compact = function.__module__.startswith(("mirab.planning", "mirab.simulation"))
    return {"error_model": "numpy", "pipeline_class": _CompactCompiler if compact else Compiler}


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
        return cast(Function, numba.njit(cache=True, nogil=True, **options_for(function))(function))


def routine(function: Function) -> Function:
    """A function that only kernels call, and that may allocate."""
    return cast(Function, numba.njit(**_INTERNAL, **options_for(function))(function))


def inner(function: Function) -> Function:
    """A routine that allocates nothing, and so is spared the counting of references."""
    return cast(Function, numba.njit(**_INTERNAL, **options_for(function), _nrt=False)(function))


def inlined(function: Function) -> Function:
    """An inner routine that is small, or has one caller. Inlining larger ones multiplies compiling time."""
    return cast(Function, numba.njit(**_INTERNAL, **options_for(function), _nrt=False, forceinline=True)(function))
