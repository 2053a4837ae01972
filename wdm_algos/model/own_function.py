"""A function as the value of the option `algorithm`."""

from collections.abc import Callable
from typing import Any, Self


class OwnFunction(str):
    """The name of a user's function, which carries the function along. Whatever is stored has only the name."""

    function: Callable[..., Any]

    def __new__(cls, name: str, function: Callable[..., Any]) -> Self:
        named = super().__new__(cls, name)
        named.function = function
        return named

    def __reduce__(self) -> tuple[type, tuple[str]]:
        """A lambda cannot be pickled, and opening a result must not need the function's module."""
        return str, (str(self),)

    def __deepcopy__(self, memo: object) -> Self:
        return self


def function_name(function: Any) -> str:
    """That of the function within a `functools.partial`, and for a callable object that of its class."""
    if name := getattr(function, "__name__", None):
        return str(name)
    return function_name(function.func) if hasattr(function, "func") else type(function).__name__


def is_own(algorithm: str) -> bool:
    return isinstance(algorithm, OwnFunction) or ":" in algorithm
