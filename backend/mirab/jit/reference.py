"""Passing a named tuple between kernels as one pointer.

Numba passes every field of every array in a tuple as an argument of its own. For the simulation that is
some sixty words a call, which more than doubles its time; forcing the calls inline triples compiling.
"""

import zlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

from mirab.jit.kernels import PLAIN_PYTHON

Fields = TypeVar("Fields")


class Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target, self.instance_class = target, target.instance_class
        super().__init__(f"reference to {target}")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        # A tuple of floats and one of lanes must not share the names of their compiled functions.
        return f"{self.instance_class.__name__}Reference{zlib.crc32(self.name.encode())}", ()


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        field = reference.target.types[reference.target.fields.index(name)]
        return Reference(field) if isinstance(field, types.BaseNamedTuple) else field


def _get_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    index = reference.target.fields.index(name)
    field, address = reference.target.types[index], cgutils.gep_inbounds(builder, pointer, 0, index)
    if isinstance(field, types.BaseNamedTuple):
        return address
    value = builder.load(address)
    # A tuple never changes, so an array's address and shape need not be read again after each write to any array.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return impl_ret_borrowed(context, builder, field, value)


def _take_reference(_typing: Any, target: Any) -> tuple[Any, Callable[..., Any]]:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        pointer = cgutils.alloca_once_value(builder, arguments[0])
        # Through an empty instruction, so that no read of a field can move above this write of them.
        kind = ir.FunctionType(pointer.type, [pointer.type])
        return builder.asm(kind, "", "=r,0,~{memory}", [pointer], side_effect=True)

    return Reference(target)(target), generate


register_model(Reference)(_Model)
infer_getattr(_Attributes)
lower_getattr_generic(Reference)(_get_field)

# Only for a kernel's own arguments: a reference keeps nothing alive, but the kernel's caller does.
by_reference = cast(Callable[[Fields], Fields], (lambda fields: fields) if PLAIN_PYTHON else intrinsic(_take_reference))
