"""`wdm compile`. With a full cache, as `make kernels` leaves it, these tests compile next to nothing."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numba
import pytest

import wdm as api
from converters.jobs import compile as job
from tests.helpers import ROOT
from wdm_algos.jit import cache_folder as finding

# A signature is listed whether it was compiled or came from the cache, so this holds with a full cache too.
PROGRAM = """
import contextlib, io, json, pathlib, pkgutil, sys, wdm_algos
from benchmarks.first_runs import commands
from converters.cli import main
from converters.jobs.compile import REHEARSALS
from wdm_algos.jit.compile_progress import kernel_names

def signatures():
    return {name: len(pkgutil.resolve_name(name).signatures) for name in kernel_names}

for module in pkgutil.walk_packages(wdm_algos.__path__, "wdm_algos."):
    if not module.name.startswith("wdm_algos.jit."):
        pkgutil.resolve_name(module.name)
for rehearsal in REHEARSALS:
    pkgutil.resolve_name(rehearsal)()
rehearsed = signatures()
for command in commands(pathlib.Path(sys.argv[1])).values():
    with contextlib.redirect_stdout(io.StringIO()):
        assert main(command) in (0, 3), command
print(json.dumps([rehearsed, signatures()]))
"""
KERNELS = """
import errno, os
from wdm_algos.jit.compiled import kernel, step

@step
def one(): return 1

@kernel
def first(): return one()

@kernel
def second(): return 2

def full():
    def refuse(*_): raise OSError(errno.ENOSPC, "No space left on device")
    os.replace = refuse
    first()

def killed(): os._exit(1)
"""


def test_every_kernel_is_rehearsed_as_real_runs_call_it(tmp_path):
    """Where this fails, make a rehearsal in converters/jobs/compile.py call the kernel that it names."""
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run([sys.executable, "-c", PROGRAM, tmp_path], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    rehearsed, after_real_runs = json.loads(done.stdout)
    assert len(rehearsed) > 40
    assert [name for name, signatures in rehearsed.items() if not signatures] == []
    assert after_real_runs == rehearsed


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty one, and two small kernels in place of ours."""
    (tmp_path / "kernels.py").write_text(KERNELS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(job, "REHEARSALS", {"kernels:first": 1, "kernels:second": 3})
    monkeypatch.setattr(finding, "cache_folder", finding.cache_folder.__wrapped__)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "wdm-kernels"


def test_it_compiles_what_is_missing_and_says_where(wdm, cache):
    shares = []
    assert api.compile_kernels(jobs=2, progress=lambda stage, done, detail: shares.append(done)) == cache
    assert shares == sorted(shares) and (shares[0], shares[-1]) == (0, 1)
    lost, _ = cache.iterdir()
    lost.unlink()
    run = wdm("compile --jobs 1")
    assert run.status == 0 and "Kernels compiled  1 in" in run.out and str(cache) in run.out


@pytest.mark.parametrize(("warm_up", "said"), [("full", "No space left on device"), ("killed", "ended early")])
def test_it_fails_where_a_kernel_is_not_kept(wdm, cache, monkeypatch, warm_up, said):
    monkeypatch.setattr(job, "REHEARSALS", {f"kernels:{warm_up}": 1})
    run = wdm("compile")
    assert run.status == 2 and said in run.err


def test_it_refuses_at_once_without_a_place_for_the_code(wdm, cache, monkeypatch):
    Path("cache").touch()
    run = wdm("compile")
    assert run.status == 2 and "NUMBA_CACHE_DIR names a folder that cannot be written" in run.err
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(finding, "_takes_files", lambda _: False)
    run = wdm("compile")
    assert run.status == 2 and "Set NUMBA_CACHE_DIR" in run.err


def test_it_needs_a_process(wdm, cache):
    assert "--jobs cannot be 0" in wdm("compile --jobs 0").err
