"""Which files of the cache are removed."""

import os
import time

import pytest

from wdm_algos.jit import cache_files
from wdm_algos.jit.cache_files import digests_of, prune, read_sealed, write_sealed

NAME = "0123456789abcdef"


def aged(path, read=40, written=40):
    now = time.time()
    os.utime(path, (now - read * 86_400, now - written * 86_400), follow_symlinks=False)
    return path


def code_of(source, folder, digest=None):
    path = folder / f"{NAME}.code"
    write_sealed(path, {str(source): digest} if digest else digests_of([str(source)]), b"code")
    return path


def test_code_stays_for_as_long_as_its_installation_does(tmp_path):
    (source := tmp_path / "kernel.py").write_text("one")
    path = aged(code_of(source, tmp_path), 400, 400)
    assert prune(tmp_path) == 0
    source.unlink()
    aged(path)
    assert (prune(tmp_path), path.exists()) == (1, False)


@pytest.mark.parametrize(("read", "written", "removed"), [(31, 31, 1), (29, 31, 0), (31, 29, 0)])
def test_code_of_other_sources_stays_while_it_is_used(tmp_path, read, written, removed):
    """A container that shares the folder may have another release at the same path."""
    aged(code_of(__file__, tmp_path, "another digest"), read, written)
    assert prune(tmp_path) == removed


def test_loading_counts_as_use_where_reads_leave_no_trace(tmp_path):
    path = aged(code_of(tmp_path / "elsewhere.py", tmp_path, "digest"))
    assert read_sealed(path) == b"code"
    os.utime(path, (0, path.stat().st_mtime))
    assert prune(tmp_path) == 0


def test_only_our_own_files_go(tmp_path):
    (folder := tmp_path / "cache").mkdir()
    ours = [f"{NAME}.lock", f"{NAME}.tmp.{NAME}", f"{'a' * 16}.code"]
    for path in (*(folder / name for name in (*ours, "notes.code", ".wdm-lock")), tmp_path / f"{NAME}.code"):
        path.write_text("[]")
        aged(path)
    (folder / f"{NAME}.code").symlink_to(tmp_path / f"{NAME}.code")
    (folder / f"{'b' * 16}.code").mkdir()
    before = set(map(aged, folder.iterdir()))
    assert prune(folder) == 3
    assert {path.name for path in before - set(folder.iterdir())} == set(ours)
    assert (tmp_path / f"{NAME}.code").exists()


def test_files_of_earlier_releases_go_only_where_none_can_share_them(tmp_path, monkeypatch):
    (tmp_path / f"plain-{NAME}").mkdir()
    for name in (f"{NAME}.nbi", f"{NAME}.1.nbc", f"plain-{NAME}/kernel.nbi"):
        (tmp_path / name).touch()
        aged(tmp_path / name)
    assert prune(tmp_path) == 0
    monkeypatch.setattr(cache_files, "IN_PACKAGE", tmp_path)
    assert (prune(tmp_path), list(tmp_path.iterdir())) == (3, [])


def test_pruning_never_fails(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    aged(code_of(tmp_path / "gone.py", tmp_path, "digest"))
    monkeypatch.setattr(os, "unlink", refuse)
    assert prune(tmp_path) == prune(tmp_path / "missing") == 0
