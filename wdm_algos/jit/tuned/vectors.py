"""Costs of 32 wavelengths at once, as one LLVM vector of unsigned 16-bit numbers.

A row of a few dozen wavelengths is too short for the loop vectorizer to pay off, so these say it outright. LLVM maps
them to whatever the processor has. Sums stop at `NEVER`. Tables are C-ordered, with rows padded to `WIDTH`.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from wdm_algos.jit.settings import WIDTH

_COST, _INDEX = ir.IntType(16), ir.IntType(32)
_VECTOR = ir.VectorType(_COST, WIDTH)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__("wdm_cost_vector")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_vector = _VectorType()


def call_llvm(builder: Any, name: str, result: Any, *values: Any) -> Any:
    shape = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), values)


def cell_address(
    context: Any, builder: Any, kind: Any, table: Any, row: Any, column: Any, *, shape: Any = _VECTOR
) -> Any:
    array = context.make_array(kind)(context, builder, table)
    offset = builder.add(builder.mul(row, builder.extract_value(array.shape, 1)), column)
    return builder.bitcast(builder.gep(array.data, [offset]), shape.as_pointer())


def is_table(kind: Any, cell: Any = types.uint16) -> bool:
    return bool(isinstance(kind, types.Array) and (kind.dtype, kind.ndim, kind.layout) == (cell, 2, "C"))


def _pairwise(name: str) -> Callable[[Any, Any], Any]:
    @intrinsic
    def operation(_: Any, left: Any, right: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return call_llvm(builder, f"llvm.{name}.v{WIDTH}i16", _VECTOR, *values)

        return _vector(_vector, _vector), build

    return operation


plus, minus, lower, higher = (_pairwise(name) for name in ("uadd.sat", "usub.sat", "umin", "umax"))


@intrinsic
def load(_: Any, table: Any, row: Any, column: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(cell_address(context, builder, table, *values), align=2)

    return (_vector(table, types.int64, types.int64), build) if is_table(table) else None


@intrinsic
def save(_: Any, table: Any, row: Any, column: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[3], cell_address(context, builder, table, *values[:3]), align=2)
        return context.get_dummy_value()

    return (types.none(table, types.int64, types.int64, _vector), build) if is_table(table) else None


@intrinsic
def filled(_: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        blank = ir.Constant(_VECTOR, ir.Undefined)
        first = builder.insert_element(blank, builder.trunc(values[0], _COST), _INDEX(0))
        return builder.shuffle_vector(first, blank, ir.Constant(ir.VectorType(_INDEX, WIDTH), None))

    return _vector(types.int64), build


@intrinsic
def least(_: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(call_llvm(builder, f"llvm.vector.reduce.umin.v{WIDTH}i16", _COST, *values), ir.IntType(64))

    return types.int64(_vector), build


@intrinsic
def at_most(_: Any, left: Any, right: Any) -> Any:
    """One bit for each wavelength at which `left <= right`."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(builder.icmp_unsigned("<=", *values), _INDEX), ir.IntType(64))

    return types.int64(_vector, _vector), build


@intrinsic
def prefetch(_: Any, table: Any, row: Any, column: Any) -> Any:
    """Ask the processor for one cell of any table, ahead of its use."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(cell_address(context, builder, table, *values), ir.IntType(8).as_pointer())
        call_llvm(builder, "llvm.prefetch.p0", ir.VoidType(), address, _INDEX(0), _INDEX(3), _INDEX(1))
        return context.get_dummy_value()

    return types.none(table, types.int64, types.int64), build
