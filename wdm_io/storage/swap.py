"""Exchanging several files of a folder as one step, which a kill at any point cannot leave half done.

The new files wait in `.wdm-XXXXXXXX/new`. A journal is written, the earlier files move to `.wdm-XXXXXXXX/old`, the new
ones move in, and the journal goes. For as long as it exists the earlier files are the valid ones, wherever they are.
The folder never holds files of both kinds, so a program that knows nothing of this may miss a file but cannot mix two.
"""

import hashlib
import json
import os
import re
import shutil
import stat
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from wdm_algos.interrupts import postponing

JOURNAL = ".wdm-journal"
NEW, OLD = "new", "old"
_HIDDEN = re.compile(r"\.wdm-[a-z0-9_]{8}")
_in_use: set[str] = set()  # the hidden folders into which this process is writing


class Journal(NamedTuple):
    hidden: str
    outgoing: list[str]
    incoming: dict[str, str]  # the checksum of each


@contextmanager
def hidden_folder(folder: Path) -> Iterator[Path]:
    """It goes afterwards. If a swap failed and cannot be undone, it stays for the next command that opens `folder`."""
    # Not by `mkdtemp`: on Windows, files made in its folder stay readable by their owner alone when they move out.
    hidden = folder / f".wdm-{uuid.uuid4().hex[:8]}"
    try:
        _in_use.add(hidden.name)
        (hidden / NEW).mkdir(parents=True)
        yield hidden
    finally:
        with postponing():
            _in_use.discard(hidden.name)
            undo(folder)
            clear(hidden)


def swap(folder: Path, hidden: Path, obsolete: Iterable[str], folders: bool = False) -> None:
    """Move the new files in, and the obsolete ones out. After any failure, `undo` restores the folder."""
    names = sorted(path.name for path in (hidden / NEW).iterdir())
    may_go = os.path.lexists if folders else _is_file
    outgoing = [name for name in dict.fromkeys([*names, *obsolete]) if may_go(folder / name)]
    for path in _files_under(hidden / NEW):
        _flush(path)
    if len({*names, *outgoing}) == len(names) == 1:
        (hidden / NEW / names[0]).replace(folder / names[0])
        return
    journal = Journal(hidden.name, outgoing, {name: checksum(hidden / NEW / name) for name in names})
    (hidden / OLD).mkdir()
    (hidden / JOURNAL).write_text(json.dumps(journal), "ascii")
    _flush(hidden / JOURNAL)
    (hidden / JOURNAL).replace(folder / JOURNAL)
    for name in outgoing:
        (folder / name).rename(hidden / OLD / name)
    for name in names:
        (hidden / NEW / name).rename(folder / name)
    (folder / JOURNAL).unlink()


def undo(folder: Path) -> None:
    """Take back a swap that did not finish. This may itself be cut short and run again."""
    if (journal := read_journal(folder)) is None:
        return
    old = folder / journal.hidden / OLD
    away = [name for name in journal.outgoing if os.path.lexists(old / name)]
    for name, written in journal.incoming.items():
        path = folder / name
        if (
            (name in away or name not in journal.outgoing)
            and (path.is_file() or path.is_dir())
            and checksum(path) == written
        ):
            if path.is_dir():  # in one step, as a file goes
                path.rename(old.with_name(NEW) / name)
            else:
                path.unlink()
    for name in away:
        if os.path.lexists(folder / name):  # the user has saved something there since
            (folder / name).rename(folder / name_for_edited(folder, name))
        (old / name).rename(folder / name)
    (folder / JOURNAL).unlink()


def read_journal(folder: Path) -> Journal | None:
    """A folder may come from anybody, so its journal counts only if it names nothing outside."""
    try:
        owner, place = (folder / JOURNAL).lstat().st_uid, folder.stat()
        journal = Journal(*json.loads((folder / JOURNAL).read_bytes()))
        plain = all(map(is_plain_name, [*journal.outgoing, *journal.incoming.keys()]))
        planted = place.st_mode & stat.S_ISVTX and owner not in (place.st_uid, os.getuid())  # as anyone can in /tmp
        return journal if plain and not planted and _is_hidden(folder / journal.hidden, folder) else None
    except (OSError, ValueError, TypeError, AttributeError, RecursionError):
        return None


def valid_version(path: Path) -> Path:
    """Where the file is that counts under this name: elsewhere, or nowhere, while a swap is unfinished."""
    if journal := read_journal(path.parent):
        earlier = path.parent / journal.hidden / OLD / path.name
        if os.path.lexists(earlier) or (path.name in journal.incoming and path.name not in journal.outgoing):
            return earlier
    return path


def swap_progress(folder: Path) -> tuple[object, ...]:
    """A value that changes with each step of a swap or of its undoing."""
    if journal := read_journal(folder):
        return journal.hidden, _names(folder / journal.hidden / OLD), _names(folder / journal.hidden / NEW)
    return ()


def leftovers(folder: Path) -> list[Path]:
    """The hidden folders of other writers, living or dead. What merely has such a name is not among them."""
    names = {*filter(_HIDDEN.fullmatch, _names(folder))} - _in_use
    return [folder / name for name in sorted(names) if _is_hidden(folder / name, folder)]


def clear(hidden: Path) -> None:
    """Remove a hidden folder that no journal names."""
    waiting = _names(hidden / NEW)
    # Release 0.1.0 kept no journal. Files that it had moved out and not yet replaced show that it was killed.
    if any(name in waiting and not os.path.lexists(hidden.parent / name) for name in _names(hidden / OLD)):
        for name in waiting:
            (hidden / NEW / name).replace(hidden.parent / name)
    shutil.rmtree(hidden, ignore_errors=True)


def checksum(path: Path) -> str:
    if path.is_dir():
        files = [(str(file.relative_to(path)), checksum(file)) for file in _files_under(path)]
        return hashlib.sha256(ascii(files).encode()).hexdigest()
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def name_for_edited(folder: Path, name: str) -> str:
    """A free name for what the user has saved over a file of ours."""
    names = (f"edited-{number}-{name}" for number in count(1))
    return next(each for each in names if not os.path.lexists(folder / each))


def is_plain_name(name: object) -> bool:
    return isinstance(name, str) and name == Path(name).name and bool(name.strip(".")) and "\0" not in name


def _is_hidden(path: Path, folder: Path) -> bool:
    if path.parent != folder or not _HIDDEN.fullmatch(path.name) or not path.is_dir():
        return False
    return {*_names(path)} <= {NEW, OLD, JOURNAL} and not any(map(Path.is_symlink, (path, path / NEW, path / OLD)))


def _files_under(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())


def _is_file(path: Path) -> bool:
    return path.is_file() or path.is_symlink()


def _names(folder: Path) -> list[str]:
    try:
        return sorted(path.name for path in folder.iterdir())
    except OSError:
        return []


def _flush(path: Path) -> None:
    """Or a power cut could leave a file with its new name and without its content."""
    with suppress(PermissionError), path.open("rb+") as file:  # a copy of a read-only file is read-only
        os.fsync(file.fileno())
