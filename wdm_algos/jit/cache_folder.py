"""Where machine code is kept between runs."""

import os
import uuid
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numba

from wdm_algos.errors import InputError

_LONGEST_NAME = 44  # of a code file while it is written
_NAME = "wdm-kernels"
# The one place that no other installation shares.
IN_PACKAGE = Path(__file__).parent.absolute() / "__pycache__" / _NAME

unstored: list[OSError] = []  # why this process could not keep a kernel that it compiled


class CacheFolder(NamedTuple):
    path: Path
    writable: bool
    read_only: tuple[Path, ...] = ()  # better places that cannot be written, such as what an image was built with


@cache
def cache_folder() -> CacheFolder | None:
    """The first place that can be written, so that a read-only install works too. Or else the first that exists."""
    home_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    bases = (numba.config.CACHE_DIR, IN_PACKAGE.parent, home_cache)
    folders = [Path(base, _NAME).absolute() for base in bases if base and not str(base).startswith("~")]
    for folder in filter(_takes_files, folders):
        return CacheFolder(folder, True, tuple(filter(os.path.isdir, folders[: folders.index(folder)])))
    existing = tuple(filter(os.path.isdir, folders))
    return CacheFolder(existing[0], False, existing[1:]) if existing else None


def writable_folder() -> Path:
    """For compiling ahead, which is of no use unless later runs find the code where they were told to look."""
    folder, named = cache_folder(), numba.config.CACHE_DIR
    cure = "Set NUMBA_CACHE_DIR to a folder that you may write to, now and for later runs."
    if named and not (folder and folder.writable and folder.path.parent == Path(named).absolute()):
        raise InputError("NUMBA_CACHE_DIR names a folder that cannot be written", cure, str(named))
    if not (folder and folder.writable):
        raise InputError(f"compiled code can be kept neither in {IN_PACKAGE} nor in your home's cache", cure)
    return folder.path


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
