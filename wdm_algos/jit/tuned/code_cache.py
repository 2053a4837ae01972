"""Machine code kept between runs. What is damaged there, or cannot be written, is compiled again."""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, serialize

from wdm_algos.jit.tuned.frozen_values import frozen_digest

_SEAL_BYTES = hashlib.sha256().digest_size


class KernelCache(caching.Cache):
    """Numba's cache of one function, in files with short names that no failure to read or write can make fatal."""

    def __init__(self, function: Callable[..., Any], folder: Path, sources: str) -> None:
        """`sources` is a digest of all the code that the function draws on."""
        code = function.__code__
        identity = (sources, code.co_filename, code.co_firstlineno, numba.__version__, np.__version__, sys.version)
        name = hashlib.sha256(ascii(identity).encode()).hexdigest()[:16]
        self._name, self._py_func, self._cache_path = repr(function), function, str(folder)
        self._impl = _Unlocated(function, folder)
        self._cache_file = _SealedFiles(str(folder), name, sources)
        self.enable()

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        """Asked for at the first call, when the names that the function uses have the values that it would freeze."""
        return super()._index_key(signature, codegen), frozen_digest(self._py_func, signature)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # the code is in memory, and the next run compiles it again
            super().save_overload(signature, compiled)


class _Unlocated(caching.CompileResultCacheImpl):
    """Packs and unpacks machine code. Numba's own would look for a folder, and fail where none can be written."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._locator, self._folder = self, folder
        self._py_file, self._lineno = function.__code__.co_filename, function.__code__.co_firstlineno

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)


class _SealedFiles(caching.IndexDataCacheFile):
    """Each file starts with a digest of the rest, since one wrong byte of machine code can crash or miscount."""

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (key, data))

    def load(self, key: Any) -> Any:
        # Two processes may give one file name to two signatures, so the file says whose it is.
        owner, data = super().load(key) or (None, None)
        return data if owner == key else None

    def _load_index(self) -> dict[Any, str]:
        return self._read(self._index_path) or {}

    def _save_index(self, overloads: dict[Any, str]) -> None:
        self._write(self._index_path, overloads)

    def _load_data(self, name: str) -> Any:
        return self._read(self._data_path(name))

    def _save_data(self, name: str, data: Any) -> None:
        self._write(self._data_path(name), data)

    def _read(self, path: str) -> Any:
        try:
            sealed = Path(path).read_bytes()
            seal, content = sealed[:_SEAL_BYTES], sealed[_SEAL_BYTES:]
            return pickle.loads(content) if seal == _seal(path, content) else None
        except (OSError, ImportError, AttributeError):  # the last two: a signature names a class that has moved
            return None

    def _write(self, path: str, value: Any) -> None:
        content = serialize.dumps(value)
        with self._open_for_write(path) as file:
            file.write(_seal(path, content) + content)


def _seal(path: str, content: bytes) -> bytes:
    return hashlib.sha256(Path(path).name.encode() + content).digest()
