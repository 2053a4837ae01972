"""A digest of all that Numba freezes into a kernel's machine code: constants, and the code of the steps it calls.

A number carries no trace of the module that it was imported from, so the digest is of the values themselves.
"""

import hashlib
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from enum import Enum
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

# Their versions stand for their content.
_LIBRARIES = sys.stdlib_module_names | {"llvmlite", "numba", "numpy"}
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


def frozen_digest(function: Callable[..., Any], argument_types: Iterable[Any]) -> str:
    """It is the same in every process, as long as the machine code would be."""
    parts: list[str] = []
    _add_parts((function, *_tuple_classes(argument_types)), (), {}, parts)
    return _digest(parts)


def _digest(parts: list[str]) -> str:
    return hashlib.sha256("\0".join(parts).encode(errors="backslashreplace")).hexdigest()


def _tuple_classes(kinds: Iterable[Any]) -> Iterator[type]:
    """The named tuples and enums among Numba's types. Machine code knows their fields only by position."""
    for kind in kinds:
        if hasattr(kind, "instance_class"):
            yield kind.instance_class
        yield from _tuple_classes(getattr(kind, "types", ()))


def _add_parts(value: Any, names: tuple[str, ...], seen: dict[Any, int], parts: list[str]) -> None:
    """`names` are those that the code at hand uses, which may be attributes of a module or a class."""
    parts.append(type(value).__qualname__)
    if isinstance(value, FunctionType | ModuleType | type):
        key = value if isinstance(value, FunctionType) else (value, names)
        if key in seen:
            parts.append(str(seen[key]))
            return
        seen[key] = len(seen)
        parts.append(value.__name__)
        origin = value.__name__ if isinstance(value, ModuleType) else value.__module__
        if str(origin).partition(".")[0] in _LIBRARIES:
            return
    if isinstance(value, FunctionType):
        names = _names(value.__code__)
    if isinstance(value, CodeType):
        parts.append(_code_digest(value))
    elif isinstance(value, np.ndarray):
        parts.append(f"{value.dtype} {value.shape} {value.strides} {hashlib.sha256(value.tobytes()).hexdigest()}")
    elif (contents := _contents(value, names)) is None:
        parts.append(_ADDRESS.sub("", repr(value)))
    else:
        parts.append(str(len(contents)))
        for content in contents:
            _add_parts(content, names, seen, parts)


@cache
def _code_digest(code: CodeType) -> str:
    """Every run of the planner waits for this, and most steps serve several kernels."""
    parts = [code.co_code.hex(), repr(code.co_names), repr(code.co_varnames)]
    _add_parts(code.co_consts, (), {}, parts)
    return _digest(parts)


def _contents(value: Any, names: tuple[str, ...]) -> list[Any] | None:
    """What a value is made of, or None if its `repr` says it all."""
    if isinstance(value, FunctionType):
        enclosed = []
        for cell in value.__closure__ or ():
            with suppress(ValueError):  # the cell is empty
                enclosed.append(cell.cell_contents)
        return [value.__code__, value.__defaults__, value.__kwdefaults__, enclosed, _named(value.__globals__, names)]
    if isinstance(value, ModuleType):
        return [_named(vars(value), names)]
    if isinstance(value, type):
        if issubclass(value, Enum):
            return [{name: member.value for name, member in value.__members__.items()}]
        if issubclass(value, tuple):
            return [getattr(value, "_fields", ())]
        return [_named(vars(value), names)]
    if isinstance(value, Enum):
        return [type(value), value.value]
    if isinstance(value, tuple | list):
        return [type(value), *value]
    if isinstance(value, dict):
        return [*value, *value.values()]
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)
    # Numba keeps the Python function of a kernel or a step in the first, and that of an intrinsic in the second.
    for attribute in ("py_func", "_defn"):
        if isinstance(inner := getattr(value, attribute, None), FunctionType):
            return [inner]
    return None


def _named(namespace: Any, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: namespace[name] for name in names if name in namespace}


@cache
def _names(code: CodeType) -> tuple[str, ...]:
    inner = (name for constant in code.co_consts if isinstance(constant, CodeType) for name in _names(constant))
    return tuple(dict.fromkeys((*code.co_names, *inner)))
