"""Numbers for many scenarios at once, as the processor's vector registers hold them.

The simulation is written once, with `where`, `some` and `no` in place of branches on its state. Compiled for floats,
those are ordinary branches. Compiled for lanes, each instruction serves `LANES` scenarios. A lane's arithmetic is that
of a float, so its result depends neither on its neighbours nor on the processor.
"""

import operator
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model

from mirab.arrays import Floats, Records
from mirab.jit.kernels import PLAIN_PYTHON
from mirab.jit.reference import Reference

LANES = 16

Real: TypeAlias = Any
"""A float, or one for each lane."""
Truth: TypeAlias = Any
"""A bool, or one for each lane."""
Fields = TypeVar("Fields")

_ALL = np.dtype([("all", float, (LANES,))])
_CACHE_LINE = 64


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"lanes of {element}")

    def can_convert_from(self, _context: Any, other: Any) -> Any:
        plain = types.Boolean if self.element == types.boolean else types.Number
        return Conversion.safe if isinstance(other, plain) else None

    def unify(self, context: Any, other: Any) -> Any:
        return self if self.can_convert_from(context, other) else None


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, ir.VectorType(manager.lookup(vector.element).get_value_type(), LANES))


_REALS, _TRUTHS = _Vector(types.float64), _Vector(types.boolean)


class _WideRecord(types.Record):  # type: ignore[misc]
    """A record whose fields of `LANES` floats read as vectors."""

    def __init__(self, record: Any) -> None:
        super().__init__(
            [(name, {"type": each.type, "offset": each.offset}) for name, each in record.fields.items()],
            record.size,
            False,
        )

    def typeof(self, name: str) -> Any:
        kind = super().typeof(name)
        return _REALS if isinstance(kind, types.NestedArray) else kind


def _spread(context: Any, builder: Any, source: Any, target: _Vector, value: Any) -> Any:
    one, first = context.cast(builder, value, source, target.element), ir.IntType(32)(0)
    vector = builder.insert_element(context.get_value_type(target)(ir.Undefined), one, first)
    return builder.shuffle_vector(vector, vector, ir.VectorType(first.type, LANES)(None))


def _define(functions: Iterable[Any], takes: _Vector, gives: _Vector, build: Callable[..., Any]) -> None:
    for function in functions:

        class Typing(AbstractTemplate):  # type: ignore[misc]
            key = function

            def generic(self, arguments: tuple[Any, ...], _named: Any) -> Any:
                return gives(takes, takes) if len(arguments) == 2 and takes in arguments else None

        infer_global(function)(Typing)
        lower_builtin(function, takes, takes)(lambda _context, builder, _signature, values: build(builder, *values))


def _compare(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _choose(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(sign, b, a), b, a)


register_model(_Vector)(_Model)
register_model(_WideRecord)(models.RecordModel)
lower_cast(types.Number, _Vector)(_spread)
lower_cast(types.Boolean, _Vector)(_spread)
_define((operator.add, operator.iadd), _REALS, _REALS, ir.IRBuilder.fadd)
_define((operator.sub, operator.isub), _REALS, _REALS, ir.IRBuilder.fsub)
_define((operator.mul, operator.imul), _REALS, _REALS, ir.IRBuilder.fmul)
_define((operator.truediv,), _REALS, _REALS, ir.IRBuilder.fdiv)
_define((operator.and_, operator.iand), _TRUTHS, _TRUTHS, ir.IRBuilder.and_)
_define((operator.or_, operator.ior), _TRUTHS, _TRUTHS, ir.IRBuilder.or_)
_define((max,), _REALS, _REALS, _choose(">"))
_define((min,), _REALS, _REALS, _choose("<"))
for _sign, _function in {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}.items():
    _define((_function,), _REALS, _TRUTHS, _compare(_sign))


def _where(_typing: Any, condition: Any, yes: Any, otherwise: Any) -> tuple[Any, Callable[..., Any]]:
    kind = _REALS if condition == _TRUTHS or _REALS in (yes, otherwise) else types.float64
    truth = _TRUTHS if condition == _TRUTHS else types.boolean
    return kind(truth, kind, kind), lambda _context, builder, _signature, values: builder.select(*values)


def _some(_typing: Any, condition: Any) -> tuple[Any, Callable[..., Any]]:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        bits = ir.IntType(LANES if condition == _TRUTHS else 1)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(condition), generate


def _no(_typing: Any, condition: Any) -> tuple[Any, Callable[..., Any]]:
    truth = types.unliteral(condition)
    return truth(truth), lambda _context, builder, _signature, values: builder.not_(values[0])


where = cast(
    Callable[[Truth, Real, Real], Real],
    (lambda test, yes, otherwise: yes if test else otherwise) if PLAIN_PYTHON else intrinsic(_where),
)
some = cast(Callable[[Truth], bool], bool if PLAIN_PYTHON else intrinsic(_some))
no = cast(Callable[[Truth], Truth], operator.not_ if PLAIN_PYTHON else intrinsic(_no))


def lane_array(*shape: int, dtype: np.dtype[np.void] = _ALL) -> Records:
    """Zeros, each for all the lanes. They begin on a cache line, since a vector that straddles two is slow."""
    size = int(np.prod(shape)) * dtype.itemsize
    raw = np.zeros(size + _CACHE_LINE, np.uint8)
    return raw[-raw.ctypes.data % _CACHE_LINE :][:size].view(dtype).reshape(shape)


def floats_of(array: Records) -> Floats:
    """The numbers of a `lane_array`, with the lanes as the last axis."""
    numbers: Floats = array["all"]
    return numbers


def widened(records: Records, fields: str) -> Records:
    """A copy in which each of these fields has a value for each lane."""
    wide = fields.split()
    shared = [(name, records.dtype[name]) for name in records.dtype.names or () if name not in wide]
    padding = -np.dtype(shared).itemsize % _CACHE_LINE
    dtype = np.dtype([*((name, float, (LANES,)) for name in wide), *shared, ("padding", f"V{padding or _CACHE_LINE}")])
    copy = lane_array(*records.shape, dtype=dtype[[*wide, *(name for name, _ in shared)]])
    for name in copy.dtype.names or ():
        copy[name] = records[name][..., None] if name in wide else records[name]
    return copy


def _with_lanes(kind: Any) -> Any:
    if isinstance(kind, types.BaseNamedTuple):
        return types.NamedTuple(list(map(_with_lanes, kind.types)), kind.instance_class)
    if isinstance(kind, types.Array) and isinstance(record := kind.dtype, types.Record):
        if list(record.fields) == ["all"]:
            return types.Array(_REALS, kind.ndim, kind.layout, aligned=False)
        if any(isinstance(field.type, types.NestedArray) for field in record.fields.values()):
            return types.Array(_WideRecord(record), kind.ndim, kind.layout)
    return kind


def _in_lanes(_typing: Any, reference: Reference) -> tuple[Any, Callable[..., Any]]:
    retyped = Reference(_with_lanes(reference.target))

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], context.get_value_type(retyped))

    return retyped(reference), generate


# A reference to a named tuple, in which whatever `lane_array` and `widened` made now reads as lanes.
in_lanes = cast(Callable[[Fields], Fields], intrinsic(_in_lanes))
