"""The files of the kernel cache, and removing those that nobody will load again.

A file has a line that names the sources it was made from, a digest, and the content. Installations may share a folder,
also from other machines and containers, whose sources cannot be seen from here. So a file goes only if its sources are
gone or have changed, and besides no run has loaded it for a long time.
"""

import hashlib
import json
import os
import re
import shutil
import stat
import time
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

from wdm_algos.jit.cache_folder import IN_PACKAGE

SUFFIX = ".code"
KEPT_DAYS = 30
_DAY = 86_400
_SEAL_BYTES = hashlib.sha256().digest_size
_CODE = re.compile(r"[0-9a-f]{16}\.code")
_LEFT_BY_A_KILLED_RUN = re.compile(r"[0-9a-f]{16}\.(lock|tmp\.[0-9a-f]{16})")
# Those of earlier versions and of plain Numba, which name no sources and note no use.
_OF_UNKNOWN_USE = re.compile(r"[0-9a-f]{16}\.(nbi|\d+\.nbc)(\.tmp\.\w+)?|plain-[0-9a-f]{16}")


def digests_of(files: Iterable[str]) -> dict[str, str]:
    return {file: _digest(file) for file in files}


@cache
def _digest(file: str) -> str:
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()[:16]


def read_sealed(path: Path) -> bytes | None:
    """None if the file is missing or damaged, since one wrong byte of machine code can crash or miscount."""
    try:
        sources, _, sealed = path.read_bytes().partition(b"\n")
    except OSError:
        return None
    seal, content = sealed[:_SEAL_BYTES], sealed[_SEAL_BYTES:]
    if seal != _seal(path, sources, content):
        return None
    with suppress(OSError):  # not every file system notes by itself that a file was read
        if time.time() - path.stat().st_mtime > _DAY:
            os.utime(path)
    return content


def write_sealed(path: Path, sources: Mapping[str, str], content: bytes) -> None:
    line, draft = json.dumps(sources).encode(), path.with_suffix(f".tmp.{uuid.uuid4().hex[:16]}")
    try:
        draft.write_bytes(b"%b\n%b%b" % (line, _seal(path, line, content), content))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _seal(path: Path, sources: bytes, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + sources + content).digest()


def prune(folder: Path) -> int:
    """Return how many files were removed. Whatever is in doubt stays, and nothing here fails."""
    removed = 0
    with suppress(OSError):
        for path in list(folder.iterdir()):
            with suppress(OSError):
                if _is_obsolete(path):
                    (shutil.rmtree if path.is_dir() else os.unlink)(path)
                    removed += 1
    return removed


def _is_obsolete(path: Path) -> bool:
    if _OF_UNKNOWN_USE.fullmatch(path.name):
        files = [each for each in (path, *path.rglob("*")) if not each.is_dir()]
        return path.parent == IN_PACKAGE and not path.is_symlink() and all(map(_is_unused, files))
    if _CODE.fullmatch(path.name):
        return _is_unused(path) and not _has_its_sources(path)
    return bool(_LEFT_BY_A_KILLED_RUN.fullmatch(path.name)) and _is_unused(path)


def _is_unused(file: Path) -> bool:
    status = file.lstat()
    return stat.S_ISREG(status.st_mode) and time.time() - max(status.st_atime, status.st_mtime) > KEPT_DAYS * _DAY


def _has_its_sources(path: Path) -> bool:
    """Raises `OSError` where they may not be read."""
    with path.open("rb") as file:
        line = file.readline()
    try:
        return all(Path(source).is_file() and _digest(source) == digest for source, digest in json.loads(line).items())
    except (ValueError, AttributeError):  # the file is damaged
        return False
