"""Where machine code is kept between runs."""

import os
import uuid
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numba

_LONGEST_NAME = 44  # of a code file while Numba writes it


class CacheFolder(NamedTuple):
    path: Path
    writable: bool


@cache
def cache_folder() -> CacheFolder | None:
    """The first place that can be written, so that a read-only install works too. Or else the first that exists."""
    home_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    bases = (numba.config.CACHE_DIR, Path(__file__).parent / "__pycache__", home_cache)
    folders = [Path(base, "wdm-kernels").absolute() for base in bases if base and not str(base).startswith("~")]
    for folder in filter(_takes_files, folders):
        return CacheFolder(folder, writable=True)
    return next((CacheFolder(folder, writable=False) for folder in filter(os.path.isdir, folders)), None)


def _takes_files(folder: Path) -> bool:
    """Tried with a name of full length, since Windows refuses a path of over 260 characters.

    `tempfile` would not do: on Windows it tries name after name where it has no permission.
    """
    probe = folder / uuid.uuid4().hex.ljust(_LONGEST_NAME, "0")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True
