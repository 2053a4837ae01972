"""The cache of compiled kernels, seen from fresh processes."""

import os
import subprocess
import sys
from pathlib import Path

import numba
import pytest

from wdm_algos import clock
from wdm_algos.budget import usable_cores
from wdm_algos.jit.cache_folder import CacheFolder
from wdm_algos.jit.compile_progress import on_compile, on_each_compiled
from wdm_algos.jit.compiled import lean_kernel
from wdm_algos.jit.tuned import decorators
from wdm_algos.negotiate import warm_up

ROOT = Path(__file__).parents[3]
KERNELS = """
from wdm_algos.jit.compiled import kernel

@kernel
def first(): return 1

@kernel
def second(): return 2
"""
PROGRAM = """
from kernels import first, second
from wdm_algos.jit.compiled import compiling_alongside, on_compile

with on_compile(lambda: print("first")), compiling_alongside("kernels:second"):
    first()
with on_compile(lambda: print("second")):
    second()
"""


def compiled_by_a_run(folder, prelude=""):
    (folder / "program.py").write_text(prelude + PROGRAM)
    env = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache"), "PYTHONPATH": str(ROOT)}
    done = subprocess.run([sys.executable, folder / "program.py"], env=env, capture_output=True, text=True, check=True)
    return done.stdout.split()


@pytest.mark.skipif(usable_cores() < 2, reason="it takes a second core")
def test_later_kernels_are_compiled_alongside_and_none_twice(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNELS)
    assert compiled_by_a_run(tmp_path) == ["first"]
    assert compiled_by_a_run(tmp_path) == []


def test_kernels_run_where_nothing_can_be_written(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNELS)
    read_only = "import pathlib\ndef refuse(*_, **__): raise PermissionError\npathlib.Path.touch = refuse\n"
    assert compiled_by_a_run(tmp_path, read_only) == ["first", "second"]


def test_progress_counts_what_this_process_and_its_helper_compile(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNELS)
    showing = """
import atexit
from wdm_algos.jit.compile_progress import showing_compilation
shown, showing = [], showing_compilation(lambda stage, done, detail: shown.append(done))
showing.__enter__()
atexit.register(lambda: print(shown[0], shown[-1]))
"""
    assert compiled_by_a_run(tmp_path, showing)[-2:] == ["0.5", "1.0"]


def test_warming_up_reaches_the_engines_kernels():
    from wdm_algos.negotiate.moves.sweep import sweep

    warm_up()
    # Other tests may have added the sweep for a reach.
    assert [state.types[-1] for state, *_ in sweep.signatures].count(numba.types.none) == 1


def test_the_clock_of_limits_stands_still_while_a_kernel_compiles(tmp_path, monkeypatch):
    monkeypatch.setattr(decorators, "cache_folder", lambda: CacheFolder(tmp_path, True))
    readings = []
    with on_compile(lambda: readings.append(clock.now())), on_each_compiled(lambda _: readings.append(clock.now())):
        lean_kernel(lambda: 1)()
    assert readings[0] == readings[1] < clock.now()
