"""GNPy's answers, kept by the content of all that decides them. What is damaged or cannot be stored is asked again."""

import hashlib
import json
import os
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from wdm_algos.budget import Progress
from wdm_io.line_model.process import SCRIPT, Gnpy, run_gnpy
from wdm_io.raw.document import Data

_MOST_FILES = 200


def cached_answer(gnpy: Gnpy, files: Mapping[str, bytes], question: Data, progress: Progress) -> Data:
    contents = {name: _digest(data).decode() for name, data in {**files, SCRIPT.name: SCRIPT.read_bytes()}.items()}
    key = _digest(json.dumps([gnpy.version, contents, question], sort_keys=True).encode())
    path = folder / f"{key.decode()}.answer" if (folder := _folder()) else None
    with suppress(OSError):
        seal, _, text = path.read_bytes().partition(b"\n") if path else (b"", b"", b"")
        if seal == _digest(key + text):
            return dict(json.loads(text))
    answer = run_gnpy(gnpy, files, question, progress)
    if path:
        text = json.dumps(answer).encode()
        _store(path, _digest(key + text) + b"\n" + text)
    return answer


def _digest(data: bytes) -> bytes:
    return hashlib.sha256(data).hexdigest().encode()


def _folder() -> Path | None:
    if own := os.environ.get("WDM_GNPY_CACHE"):
        return Path(own)
    base = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    return None if base.startswith("~") else Path(base, "wdm-gnpy")


def _store(path: Path, data: bytes) -> None:
    """Writers of one key write the same, and each puts a whole file in its place."""
    draft = path.with_name(f"{uuid.uuid4().hex * 2}.answer")
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        for old in sorted(path.parent.glob(f"{'[0-9a-f]' * 64}.answer"), key=os.path.getmtime)[:-_MOST_FILES]:
            old.unlink()
