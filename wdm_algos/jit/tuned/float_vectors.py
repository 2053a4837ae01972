"""Positive numbers of 16 wavelengths at once, as one LLVM vector of 32-bit floats. See `vectors` for the reason.

A table holds them in full as float32, or as uint16 with their upper halves alone, which keeps two or three digits.
Every operation is exactly rounded and has a fixed order, so all processors give the same result.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from wdm_algos.jit.settings import FLOATS, SHARE_BITS
from wdm_algos.jit.tuned.vectors import cell_address, is_table

_INDEX = ir.IntType(32)
_FLOATS, _BITS, _HALVES = (ir.VectorType(cell, FLOATS) for cell in (ir.FloatType(), _INDEX, ir.IntType(16)))


class _FloatsType(types.Type):
    def __init__(self) -> None:
        super().__init__("wdm_float_vector")


@register_model(_FloatsType)
class _FloatsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _FLOATS)


_floats = _FloatsType()


def _lower(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)


def _pairwise(combine: Callable[[Any, Any, Any], Any]) -> Callable[[Any, Any], Any]:
    @intrinsic
    def operation(_: Any, left: Any, right: Any) -> Any:
        return _floats(_floats, _floats), lambda context, builder, signature, values: combine(builder, *values)

    return operation


def _across(combine: Callable[[Any, Any, Any], Any]) -> Callable[[Any], float]:
    @intrinsic
    def operation(_: Any, vector: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            folded = values[0]
            for distance in (8, 4, 2, 1):
                partners = ir.Constant(_BITS, [place ^ distance for place in range(FLOATS)])
                folded = combine(builder, folded, builder.shuffle_vector(folded, folded, partners))
            return builder.fpext(builder.extract_element(folded, _INDEX(0)), ir.DoubleType())

        return types.float64(_floats), build

    return operation


added, less, times, over = map(_pairwise, (ir.IRBuilder.fadd, ir.IRBuilder.fsub, ir.IRBuilder.fmul, ir.IRBuilder.fdiv))
capped = _pairwise(_lower)
floored = _pairwise(lambda builder, left, right: builder.select(builder.fcmp_ordered(">", left, right), left, right))
total, smallest = _across(ir.IRBuilder.fadd), _across(_lower)


@intrinsic
def all_of(_: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        blank = ir.Constant(_FLOATS, ir.Undefined)
        first = builder.insert_element(blank, builder.fptrunc(values[0], ir.FloatType()), _INDEX(0))
        return builder.shuffle_vector(first, blank, ir.Constant(_BITS, None))

    return _floats(types.float64), build


@intrinsic
def toward(_: Any, start: Any, end: Any, share: Any) -> Any:
    """Roughly `start ** (1 - share) * end ** share`, because the bits of a float are roughly its logarithm."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first, last = (builder.bitcast(value, _BITS) for value in values[:2])
        steps = builder.fptosi(builder.fmul(values[2], ir.DoubleType()(2.0**SHARE_BITS)), _INDEX)
        blank = ir.Constant(_BITS, ir.Undefined)
        steps = builder.shuffle_vector(builder.insert_element(blank, steps, _INDEX(0)), blank, ir.Constant(_BITS, None))
        step = builder.ashr(builder.sub(last, first), _BITS([SHARE_BITS] * FLOATS))
        return builder.bitcast(builder.add(first, builder.mul(step, steps)), _FLOATS)

    return _floats(_floats, _floats, types.float64), build


@intrinsic
def read(_: Any, table: Any, row: Any, column: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if not is_table(table):
            return builder.load(cell_address(context, builder, table, *values[:3], shape=_FLOATS), align=4)
        halves = builder.load(cell_address(context, builder, table, *values[:3], shape=_HALVES), align=2)
        return builder.bitcast(builder.shl(builder.zext(halves, _BITS), _BITS([16] * FLOATS)), _FLOATS)

    fits = is_table(table) or is_table(table, types.float32)
    return (_floats(table, types.int64, types.int64), build) if fits else None


@intrinsic
def write(_: Any, table: Any, row: Any, column: Any, vector: Any) -> Any:
    """Return the numbers as the table now holds them."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if not is_table(table):
            builder.store(values[3], cell_address(context, builder, table, *values[:3], shape=_FLOATS), align=4)
            return values[3]
        shift = _BITS([16] * FLOATS)
        upper = builder.lshr(builder.add(builder.bitcast(values[3], _BITS), _BITS([2**15] * FLOATS)), shift)
        builder.store(
            builder.trunc(upper, _HALVES), cell_address(context, builder, table, *values[:3], shape=_HALVES), align=2
        )
        return builder.bitcast(builder.shl(upper, shift), _FLOATS)

    fits = is_table(table) or is_table(table, types.float32)
    return (_floats(table, types.int64, types.int64, _floats), build) if fits else None
