"""Whole or not at all. A copy of the folder taken before a step of writing is what a kill there would leave."""

import errno
import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.helpers import ROOT, put, snapshot
from wdm_algos.errors import InputError
from wdm_io.storage.folder_lock import LOCK, Turn, folder_lock
from wdm_io.storage.safe_read import intact, read_together, recover
from wdm_io.storage.safe_write import staging
from wdm_io.storage.swap import JOURNAL

OLD = {"a": b"old a", "b": b"old b", "gone": b"obsolete"}
NEW = {"a": b"new a", "b": b"new b", "c": b"new c"}
USERS = {"notes.txt": b"mine", ".wdm-settings": False, ".wdm-settings/file": b"mine too"}


@contextmanager
def before_each_step(act):
    """Call `act` before each change to the names of a folder, but for the changes that it makes itself."""
    acting = threading.Lock()

    def watched(call):
        def step(*arguments, **named):
            if acting.acquire(blocking=False):
                try:
                    act()
                finally:
                    acting.release()
            return call(*arguments, **named)

        return step

    with pytest.MonkeyPatch.context() as patch:
        for name in ("rename", "replace", "unlink", "rmdir", "mkdir", "fsync"):
            patch.setattr(os, name, watched(getattr(os, name)))
        yield


def states_during(work, folder):
    copies = []
    with before_each_step(lambda: copies.append(shutil.copytree(folder, f"{folder}-{len(copies)}"))):
        work()
    return [Path(copy) for copy in copies]


@contextmanager
def read_only():
    """Permissions do not bind the root user, so this refuses as a read-only mount does."""

    def refuse():
        raise OSError(errno.EROFS, "Read-only file system")

    real = os.open
    with pytest.MonkeyPatch.context() as patch, before_each_step(refuse):
        patch.setattr(os, "open", lambda path, how, *rest, **named: refuse() if how & os.O_CREAT else real(path, how))
        yield


def write(folder, files=NEW):
    with staging(folder, ["gone"]) as new:
        for name, data in files.items():
            (new / name).write_bytes(data)


def seen(folder):
    return {name: intact(folder / name).read_bytes() for name in OLD | NEW if intact(folder / name).exists()}


@pytest.fixture
def folder(tmp_path):
    for name, data in (OLD | USERS).items():
        data and put(tmp_path / "out" / name, data)
    return tmp_path / "out"


@pytest.fixture
def killed(folder):
    return states_during(lambda: write(folder), folder)


@pytest.fixture
def halfway(killed):
    """The new a is in, and b is still away."""
    return next(each for each in killed if snapshot(each).get("a") == NEW["a"])


def test_a_kill_at_any_step_of_writing_or_of_recovering_leaves_one_whole_set(killed):
    outcomes = []
    for state in killed:
        again = states_during(lambda state=state: recover(state), state)
        outcomes.append(snapshot(state))
        for each in again:
            recover(each)
            assert snapshot(each) == outcomes[-1]
    assert [outcome for outcome, _ in itertools.groupby(outcomes)] == [OLD | USERS, NEW | USERS]


def test_other_programs_never_see_both_kinds(killed):
    for state in killed:
        files = {name: data for name, data in snapshot(state).items() if name in OLD | NEW}.items()
        assert files <= OLD.items() or files <= NEW.items()


def test_a_read_only_folder_is_read_whole_as_it_is(killed):
    for state in killed:
        before = snapshot(state)
        with read_only():
            assert seen(state) in (OLD, NEW)
        assert snapshot(state) == before


def test_the_next_writer_clears_what_a_kill_left(killed):
    for state in killed:
        write(state)
        assert snapshot(state) == NEW | USERS


@pytest.mark.parametrize("lasting", [False, True])
def test_a_failure_at_any_step_leaves_one_whole_set(folder, killed, lasting):
    for step in range(len(killed)):
        copy, steps = shutil.copytree(killed[0], folder.with_name(f"failing-{step}")), itertools.count()

        def fail(step=step, steps=steps):
            if (now := next(steps)) == step or (lasting and now > step):
                raise OSError(errno.EIO, "Input/output error")

        try:
            with before_each_step(fail):
                write(copy)
            expected = NEW
        except InputError:
            expected = OLD
        recover(copy)
        assert snapshot(copy) == expected | USERS


def test_a_reader_neither_waits_for_a_living_writer_nor_disturbs_it(folder):
    found = []

    def read_elsewhere():
        thread = threading.Thread(target=lambda: (recover(folder), found.append(seen(folder))))
        thread.start()
        thread.join()

    with before_each_step(read_elsewhere):
        write(folder)
    assert [each for each, _ in itertools.groupby(found)] == [OLD, NEW]
    assert snapshot(folder) == NEW | USERS


def test_files_that_are_replaced_between_two_reads_are_read_again(folder):
    once = iter([True])

    def read():
        first = (folder / "a").read_bytes()
        if next(once, False):
            write(folder)
        return first, (folder / "b").read_bytes()

    assert read_together([folder / "a"], read) == (NEW["a"], NEW["b"])


def test_writers_take_turns(folder):
    def write_often(number):
        for _ in range(10):
            write(folder, dict.fromkeys("abc", bytes([number])))

    threads = [threading.Thread(target=write_often, args=(number,)) for number in range(3)]
    write(folder, dict.fromkeys("abc", b"first"))
    for thread in threads:
        thread.start()
    while any(thread.is_alive() for thread in threads):
        assert len(set(read_together([folder / "a"], lambda: seen(folder)).values())) == 1
    assert snapshot(folder).keys() == (NEW | USERS).keys()


def test_what_the_user_saves_after_a_kill_is_kept(halfway):
    for name in NEW:
        put(halfway / name, f"my {name}")
    recover(halfway)
    assert snapshot(halfway) == OLD | USERS | {"edited-1-a": b"my a", "edited-1-b": b"my b", "c": b"my c"}


def test_a_journal_cannot_reach_outside_its_folder(halfway):
    outside = put(halfway.parent / "outside", NEW["a"])
    hidden, outgoing, incoming = json.loads((halfway / JOURNAL).read_text())
    put(halfway / JOURNAL, json.dumps([hidden, outgoing, {"../outside": incoming["a"]}]))
    recover(halfway)
    assert outside.exists() and seen(halfway) == NEW


def test_a_swap_of_the_first_release_is_finished(halfway):
    (halfway / JOURNAL).unlink()
    recover(halfway)
    assert snapshot(halfway) == NEW | USERS


def test_files_get_the_permissions_of_any_other(folder):
    with staging(folder) as new:
        assert new.parent.stat().st_mode == folder.stat().st_mode


@pytest.mark.skipif(sys.platform == "win32", reason="it has no flock")
def test_locks_as_nfs_gives_them_or_none(folder, monkeypatch):
    import fcntl

    flock = fcntl.flock

    def as_nfs(descriptor, how):
        if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
            raise OSError(errno.EBADF, "Bad file descriptor")
        flock(descriptor, how)

    def without_locks(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", as_nfs)
    with folder_lock(folder) as turn:
        assert turn is Turn.OURS
    monkeypatch.setattr(fcntl, "flock", without_locks)
    write(folder)
    assert snapshot(folder) == NEW | USERS


def test_a_writer_that_is_really_killed_frees_the_folder(folder):
    code = """
import os, pathlib, sys
from wdm_io.storage.safe_write import staging
rename = os.rename
os.rename = lambda *both: (rename(*both), print(flush=True), sys.stdin.read())
with staging(pathlib.Path(sys.argv[1])) as new:
    (new / "a").touch(), (new / "b").touch()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code, folder], cwd=ROOT, **pipes) as writer:
        writer.stdout.readline()
        assert seen(folder) == OLD and not (folder / "a").exists()
        writer.kill()
    assert (folder / LOCK).exists()
    assert seen(folder) == OLD and snapshot(folder) == OLD | USERS


def test_ctrl_c_at_every_step_from_any_on_leaves_one_whole_set_and_nothing_else(folder, killed):
    for step in range(len(killed)):
        copy, steps = shutil.copytree(killed[0], folder.with_name(f"stopped-{step}")), itertools.count()

        def interrupt(step=step, steps=steps):
            if next(steps) >= step:
                signal.raise_signal(signal.SIGINT)

        with pytest.raises(KeyboardInterrupt), before_each_step(interrupt):
            write(copy)
        assert snapshot(copy) in (OLD | USERS, NEW | USERS)
