"""A cache that is damaged or cannot be written. Each new dispatcher of a function stands for a new run."""

import errno
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest

from tests.helpers import ROOT, rows
from wdm_algos.jit import cache_folder as finding
from wdm_algos.jit import compiled
from wdm_algos.jit.cache_folder import CacheFolder, cache_folder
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


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_damaged_file_is_compiled_again_and_mended(folder, pattern):
    (path,) = folder.glob(pattern)
    data = path.read_bytes()
    places = random.Random(0).sample(range(len(data)), 3)
    for damaged in (b"", data[: len(data) // 2], bytes(len(data)), *(flipped(data, at) for at in places)):
        path.write_bytes(damaged)
        assert has_to_compile()
        assert not has_to_compile()


def test_code_for_another_signature_is_never_run(folder):
    """Two processes that start with no index both take the first file name, and either's index may be the last."""
    (index,) = folder.glob("*.nbi")
    for_integers = index.read_bytes()
    index.unlink()
    assert has_to_compile(0.25)
    index.write_bytes(for_integers)
    assert has_to_compile(21)


def test_a_full_disk_costs_only_the_compiling(folder, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    shutil.rmtree(folder)
    monkeypatch.setattr(os, "replace", full)
    assert has_to_compile() and has_to_compile()
    assert not list(folder.iterdir())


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
    assert cache_folder.__wrapped__() == (tmp_path / "wdm-kernels", True)
    monkeypatch.setattr(finding, "_takes_files", lambda _: False)
    assert cache_folder.__wrapped__() == (tmp_path / "wdm-kernels", False)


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
    smallest = min((Path(name) for name in opened.splitlines() if name.endswith(".nbc")), key=os.path.getsize)
    smallest.write_bytes(smallest.read_bytes()[: smallest.stat().st_size // 2])
    assert "compiling" in run().stderr
    assert rows("after", "hops") == rows("before", "hops")
