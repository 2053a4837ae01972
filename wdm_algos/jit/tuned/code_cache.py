"""Machine code kept between runs. What is damaged there, or cannot be written, is compiled again.

Each signature of a kernel has a file of its own. A process that finds none claims it, and others then wait for it.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, serialize
from numba.core.compiler_lock import global_compiler_lock

from wdm_algos.file_lock import file_lock
from wdm_algos.jit.cache_files import SUFFIX, digests_of, prune, read_sealed, write_sealed
from wdm_algos.jit.cache_folder import CacheFolder, unstored
from wdm_algos.jit.compile_progress import tell_watchers
from wdm_algos.jit.tuned.frozen_values import frozen_digest

# Several times what the largest kernel takes. A process that needs longer has probably been suspended.
PATIENCE_SECONDS = 90.0

_prune_once = cache(prune)


class KernelCache(caching.Cache):
    """Numba's cache of one function, in files with short names that no failure to read or write can make fatal."""

    def __init__(self, function: Callable[..., Any], folder: CacheFolder, sources: Mapping[str, str]) -> None:
        """`sources` has the digests of all the files that the function draws on."""
        self._name, self._py_func, self._cache_path = repr(function), function, str(folder.path)
        self._impl = _Unlocated(function, folder.path)
        self._cache_file = _CodeFiles(function, folder, sources)
        self.enable()

    def attach_to(self, dispatcher: Any) -> None:
        load_or_compile = dispatcher.compile

        def ending_the_claim(signature: Any) -> Any:
            with global_compiler_lock, self._cache_file.claim:
                return load_or_compile(signature)

        dispatcher._cache, dispatcher.compile = self, ending_the_claim

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        """Asked for at the first call, when the names that the function uses have the values that it would freeze."""
        return super()._index_key(signature, codegen), frozen_digest(self._py_func, signature)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError as error:  # the code is in memory, and the next run compiles it again
            unstored.append(error)


class _Unlocated(caching.CompileResultCacheImpl):
    """Packs and unpacks machine code. Numba's own would look for a folder, and fail where none can be written."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._locator, self._folder = self, folder
        self._py_file, self._lineno = function.__code__.co_filename, function.__code__.co_firstlineno

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)


class _CodeFiles:
    """A key is Numba's: it has the signature and the processor."""

    def __init__(self, function: Callable[..., Any], folder: CacheFolder, sources: Mapping[str, str]) -> None:
        code, self.folder, self.sources, self.claim = function.__code__, folder, sources, ExitStack()
        self.identity = (sources, code.co_filename, code.co_firstlineno, numba.__version__, np.__version__, sys.version)

    def load(self, key: Any) -> Any:
        own = self._path(key)
        for path in (*(folder / own.name for folder in self.folder.read_only), own):
            if data := _read(path, key):
                return data
        self.claim.enter_context(file_lock(own.with_suffix(".lock"), PATIENCE_SECONDS, tell_watchers))
        return _read(own, key)

    def save(self, key: Any, data: Any) -> None:
        write_sealed(self._path(key), {**self.sources, **_libraries()}, serialize.dumps((key, data)))
        _prune_once(self.folder.path)

    def _path(self, key: Any) -> Path:
        return self.folder.path / (hashlib.sha256(ascii((self.identity, key)).encode()).hexdigest()[:16] + SUFFIX)


def _read(path: Path, key: Any) -> Any:
    with suppress(ImportError, AttributeError):  # a signature names a class that has moved
        if content := read_sealed(path):
            # Two signatures may be spelt alike, so the file says whose it is.
            owner, data = pickle.loads(content)
            return data if owner == key else None
    return None


def _libraries() -> dict[str, str]:
    """The files that state their versions, by which pruning sees that a library was replaced."""
    files = (Path(numba.__file__).with_name("_version.py"), Path(np.__file__).with_name("version.py"))
    return digests_of(str(file) for file in files if file.is_file())
