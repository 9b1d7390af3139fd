"""Calling compiled code by its address.

So each optimiser and each problem is compiled once, on its first use, and not once for every pair of them.
A Python function can stand in for either. The price is an indirect call, and that no types are checked across it.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, cast

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from mirab.jit.kernels import in_cache_folder, kernel, options_for
from mirab.jit.reference import Reference, by_reference


def address_of(function: Callable[..., float], *samples: Any) -> int:
    """Of a routine, compiled for arguments like `samples`. It gets a named tuple by reference."""
    kinds = [numba.typeof(sample) for sample in samples]
    passed = [Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind for kind in kinds]
    return int(_compiled(function, *passed).address)


@cache
def _compiled(function: Any, *arguments: Any) -> Any:
    options = {"_nrt": function.targetoptions.get("_nrt", True)}
    with in_cache_folder():
        compile_ = numba.cfunc(types.float64(*arguments), cache=True, **options_for(function.py_func), **options)
        return compile_(function.py_func)


def _call(_typing: Any, address: Any, first: Any, second: Any) -> tuple[Any, Callable[..., Any]]:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [value.type for value in values[1:]])
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), values[1:])

    return types.float64(address, first, second), generate


def _as_number(_typing: Any, reference: Any) -> tuple[Any, Callable[..., Any]]:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.ptrtoint(values[0], ir.IntType(64))

    return types.int64(reference), generate


# An argument that the function takes by reference may be passed as its address.
call_at = cast(Callable[[int, Any, Any], float], intrinsic(_call))
place_of = cast(Callable[[Any], int], intrinsic(_as_number))


@kernel
def invoke(address: int, first: Any, second: Any) -> float:
    """From Python, a routine of two named tuples."""
    return call_at(address, by_reference(first), by_reference(second))
