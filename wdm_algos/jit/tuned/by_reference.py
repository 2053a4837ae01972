"""Passing a named tuple of arrays between steps as one pointer.

Numba passes every array as seven or more numbers, so a call with all that a search holds has hundreds. Compiling
those calls took most of a first run. A reference reads like its tuple, and the tuples in it are references too.
"""

import hashlib
from functools import cache
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        # The name becomes a part of every symbol, so it must be short, and yet tell all tuples apart.
        super().__init__(f"{target.instance_class.__name__}_{hashlib.sha256(str(target).encode()).hexdigest()[:8]}")

    def field(self, name: str) -> tuple[int, Any]:
        """Its position, and the type in which a step gets it."""
        kind = self.target[position := self.target.fields.index(name)]
        return position, _reference_to(kind) if isinstance(kind, types.BaseNamedTuple) else kind


_reference_to = cache(_Reference)


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.field(name)[1] if name in reference.target.fields else None


@lower_getattr_generic(_Reference)
def _get_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    position, kind = reference.field(name)
    address = cgutils.gep_inbounds(builder, pointer, 0, position)
    return address if isinstance(kind, _Reference) else _load_constant(builder, address)


def _load_constant(builder: Any, address: Any) -> Any:
    """A tuple never changes. Told so of each number, LLVM keeps it in a register while arrays are written."""
    shape = address.type.pointee
    if isinstance(shape, ir.Aggregate):
        value = ir.Constant(shape, ir.Undefined)
        for position in range(len(shape)):
            part = _load_constant(builder, cgutils.gep_inbounds(builder, address, 0, position))
            value = builder.insert_value(value, part, position)
        return value
    value = builder.load(address)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@intrinsic
def by_reference(_: Any, values: Any) -> Any:
    """For a `lean_kernel` to call once, on a named tuple that it was given. The reference lasts until it returns."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        copy = cgutils.alloca_once_value(builder, arguments[0])
        # This does nothing, but LLVM cannot know that, and so moves no read of the copy before it is written.
        return builder.asm(ir.FunctionType(copy.type, [copy.type]), "", "=r,0,~{memory}", [copy], True)

    return _Reference(values)(values), build
