"""Replacing files so that a failure at any point leaves the earlier ones whole."""

import shutil
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wdm_algos.errors import InputError

_ELSEWHERE = "Write somewhere else."


@contextmanager
def staging(folder: Path, obsolete: Iterable[str] = ()) -> Iterator[Path]:
    """A hidden folder to write into. If all goes well, its files move into `folder` and the `obsolete` ones go."""
    created: list[Path] = []
    try:
        created = [path for path in (folder, *folder.parents) if not path.exists()]
        folder.mkdir(parents=True, exist_ok=True)
        hidden = Path(tempfile.mkdtemp(prefix=".wdm-", dir=folder))
        try:
            (hidden / "new").mkdir()
            yield hidden / "new"
            with _uninterrupted():
                _swap(folder, hidden / "new", hidden / "old", obsolete)
        finally:
            shutil.rmtree(hidden / "new", ignore_errors=True)
            # What could not be put back stays in `old`, where it can still be found.
            _remove_if_empty([hidden / "old", hidden])
    except OSError as error:
        cure = "Check its permissions and the free space, or write somewhere else."
        raise InputError(f"cannot be written ({error.strerror or error})", cure, str(folder)) from None
    finally:
        _remove_if_empty(created)


def check_not_input(targets: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Refuse to write over a file that was read, or into a folder that was."""
    inputs = [path for path in inputs if path.exists()]
    for target in targets:
        for path in inputs:
            if target.exists() and target.samefile(path):
                raise InputError("this is input, which is never written over", _ELSEWHERE, str(target))
            if path.is_dir() and target.parent.exists() and target.parent.samefile(path):
                raise InputError("this folder is input, which is never changed", _ELSEWHERE, str(target.parent))


def _swap(folder: Path, new: Path, old: Path, obsolete: Iterable[str]) -> None:
    names = sorted(path.name for path in new.iterdir())
    old.mkdir()
    moves = [
        (folder / name, old / name)
        for name in dict.fromkeys([*names, *obsolete])
        if (folder / name).is_file() or (folder / name).is_symlink()
    ]
    moves += [(new / name, folder / name) for name in names]
    done = []
    try:
        for source, target in moves:
            source.rename(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.rename(source)
        raise
    shutil.rmtree(old, ignore_errors=True)


def _remove_if_empty(folders: Iterable[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C and a polite kill until the block is over."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    numbers = [number for number in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(number) is not None]
    handlers = {number: signal.signal(number, lambda number, _: caught.append(number)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for pending in caught[:1]:
            signal.raise_signal(pending)


def write_text(path: Path, text: str) -> None:
    """A file name that is no valid text may have got into a note, and is spelt out."""
    path.write_bytes(text.encode("utf-8", "backslashreplace"))
