"""A cache that is damaged or cannot be written. Each new dispatcher of a function stands for a new run."""

import errno
import os
import random
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import numba
import pytest

from tests.helpers import ROOT, rows
from wdm_algos.file_lock import file_lock
from wdm_algos.jit import cache_folder as finding
from wdm_algos.jit import compiled
from wdm_algos.jit.cache_folder import CacheFolder, cache_folder
from wdm_algos.jit.compile_progress import showing_compilation
from wdm_algos.jit.tuned import decorators


def doubled(number):
    return 2 * number


def has_to_compile(number=21):
    told = []
    with compiled.on_compile(lambda: told.append(True)):
        assert compiled.lean_kernel(doubled)(number) == 2 * number
    return bool(told)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(decorators, "cache_folder", lambda: CacheFolder(tmp_path / "cache", True))
    assert has_to_compile()
    assert not has_to_compile()
    return tmp_path / "cache"


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


def test_a_damaged_file_is_compiled_again_and_mended(folder):
    (path,) = folder.iterdir()
    data = path.read_bytes()
    places = random.Random(0).sample(range(len(data)), 3)
    for damaged in (b"", data[: len(data) // 2], bytes(len(data)), *(flipped(data, at) for at in places)):
        path.write_bytes(damaged)
        assert has_to_compile()
        assert not has_to_compile()


def test_code_for_another_signature_is_never_run(folder):
    (for_integers,) = folder.iterdir()
    assert has_to_compile(0.25)
    (for_floats,) = set(folder.iterdir()) - {for_integers}
    shutil.copy(for_floats, for_integers)
    assert has_to_compile(21)


def test_a_process_waits_for_a_kernel_that_another_has_claimed(folder):
    """A thread stands for the other process, and stores the code once it is waited for."""
    (path,) = folder.iterdir()
    code, claimed, awaited = path.read_bytes(), threading.Event(), threading.Event()
    path.unlink()

    def other():
        with file_lock(path.with_suffix(".lock"), 0):
            claimed.set()
            awaited.wait(30)
            path.write_bytes(code)

    (thread := threading.Thread(target=other)).start()
    claimed.wait()
    with showing_compilation(lambda *_: awaited.set()):
        assert not has_to_compile()
    thread.join()


def test_a_kernel_that_fails_to_compile_is_claimed_no_longer(folder):
    with pytest.raises(numba.TypingError):
        compiled.lean_kernel(doubled)(None)
    assert not list(folder.glob("*.lock"))


def test_a_full_disk_costs_only_the_compiling(folder, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    shutil.rmtree(folder)
    monkeypatch.setattr(os, "replace", full)
    monkeypatch.setattr("wdm_algos.jit.tuned.code_cache.unstored", unstored := [])
    assert has_to_compile() and has_to_compile()
    assert not list(folder.iterdir())
    assert [error.errno for error in unstored] == [errno.ENOSPC] * 2


def test_a_folder_that_became_a_file_costs_only_the_compiling(folder):
    shutil.rmtree(folder)
    folder.touch()
    assert has_to_compile()


def test_names_leave_room_within_the_260_characters_of_windows(folder, monkeypatch):
    names, replace = [], os.replace
    monkeypatch.setattr(os, "replace", lambda old, new: (names.append(os.path.relpath(old, folder)), replace(old, new)))
    assert has_to_compile(0.5)
    assert 0 < max(map(len, names)) <= finding._LONGEST_NAME


def test_a_cache_that_became_read_only_is_still_read(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert cache_folder.__wrapped__()[:2] == (tmp_path / "wdm-kernels", True)
    monkeypatch.setattr(finding, "_takes_files", lambda _: False)
    assert cache_folder.__wrapped__()[:2] == (tmp_path / "wdm-kernels", False)


def test_a_user_of_an_image_reads_what_it_was_built_with(tmp_path, monkeypatch):
    """The package's folder belongs to whoever built the image, and the user's home can be written."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(finding, "IN_PACKAGE", built := tmp_path / "package" / "wdm-kernels")
    monkeypatch.setattr(decorators, "cache_folder", cache_folder.__wrapped__)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    assert has_to_compile()
    monkeypatch.setattr(finding, "_takes_files", lambda folder: folder != built)
    assert not has_to_compile()
    assert has_to_compile(0.5) and not has_to_compile(0.5)
    assert len(list(built.iterdir())) == 1


def test_the_case_of_the_truncated_cache(wdm, tmp_path):
    """Only the smallest kernel that the plan needs is damaged, since compiling them all again takes long."""
    shutil.copy(ROOT / "tests/fixtures/cases/truncated-cache/links.csv", tmp_path)
    line = "plan links.csv --all-pairs 2 --protection dedicated -o"
    assert wdm(line, "before").status == 0
    copy = tmp_path / "wdm-kernels"
    shutil.copytree(cache_folder().path, copy, ignore=shutil.ignore_patterns("*.tmp.*", ".*"))

    def run(prelude=""):
        command = [sys.executable, "-c", f"{prelude}\nimport wdm.__main__ as m; exit(m.main())", *line.split(), "after"]
        environment = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)

    opened = run("import sys; sys.addaudithook(lambda event, given: event == 'open' and print(given[0]))").stdout
    smallest = min((Path(name) for name in opened.splitlines() if name.endswith(".code")), key=os.path.getsize)
    smallest.write_bytes(smallest.read_bytes()[: smallest.stat().st_size // 2])
    assert "compiling" in run().stderr
    assert rows("after", "hops") == rows("before", "hops")
