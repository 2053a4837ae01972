"""An edit to anything that a kernel freezes reaches the next run, wherever it is defined."""

import os
import subprocess
import sys

import pytest

from tests.helpers import ROOT, SQUARE

SETTINGS = """
from enum import IntEnum
from typing import NamedTuple
import numpy as np
from wdm_algos.jit.compiled import step
from far import BASE

IMPORTED, ATTRIBUTE, IN_A_STEP, IN_AN_INTRINSIC, DEFAULT, ENCLOSED, LATE = ({number},) * 7
DERIVED = BASE
NESTED = ((0, 0), (0, {number}))
TABLE = np.zeros(5000, np.int64)
TABLE[2500] = {number}
Kind = IntEnum("Kind", dict(ONLY={number}))
MEMBER = Kind.ONLY

class Terms(NamedTuple):
    price: int = {number}

TERMS = Terms()
Pair = NamedTuple("Pair", [(name, int) for name in {fields}])

@step
def edited_step(): return {number}
"""
KERNELS = """
from numba import types
from numba.extending import intrinsic
import settings
from settings import DEFAULT, DERIVED, ENCLOSED, IMPORTED, IN_A_STEP, IN_AN_INTRINSIC, MEMBER, NESTED, TABLE, TERMS
from settings import Kind, Pair, edited_step
from wdm_algos.jit.compiled import inline_step, lean_kernel, step

@inline_step
def inner(): return IN_A_STEP
@step
def outer(): return inner()
@step
def with_default(number=DEFAULT): return number
@intrinsic
def built(_):
    return types.int64(), lambda context, *_: context.get_constant(types.int64, IN_AN_INTRINSIC)
def enclosing(number):
    @step
    def enclosed(): return number
    return enclosed
enclosed = enclosing(ENCLOSED)

@lean_kernel
def imported(_): return IMPORTED
@lean_kernel
def derived(_): return DERIVED
@lean_kernel
def attribute(_): return settings.ATTRIBUTE
@lean_kernel
def nested_tuple(_): return NESTED[1][1]
@lean_kernel
def array(_): return TABLE[2500]
@lean_kernel
def enum(_): return Kind.ONLY.value
@lean_kernel
def member(_): return MEMBER.value
@lean_kernel
def named_tuple(_): return TERMS.price
@lean_kernel
def built_tuple(_): return Pair(1, 2).wanted
@lean_kernel
def field_order(pair): return pair.wanted
@lean_kernel
def in_a_step(_): return outer()
@lean_kernel
def code_of_a_step(_): return edited_step()
@lean_kernel
def argument_default(_): return with_default()
@lean_kernel
def in_an_intrinsic(_): return built()
@lean_kernel
def closure(_): return enclosed()
@lean_kernel
def defined_later(_): return LATE
@lean_kernel
def untouched(_): return 0

LATE = settings.LATE
"""
NAMES = [part.split("(")[0] for part in KERNELS.split("@lean_kernel\ndef ")[1:]]
PROGRAM = f"""
import kernels, settings
from wdm_algos.jit.compiled import on_compile
for name in {NAMES}:
    compiled = []
    with on_compile(lambda: compiled.append(name)):
        print(name, getattr(kernels, name)(settings.Pair(1, 2)), len(compiled))
"""


def python(folder, *arguments, **variables):
    environment = os.environ | {"PYTHONPATH": str(ROOT), **variables}
    command = [sys.executable, "-B", *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)


def test_each_kind_of_constant_is_compiled_again_when_it_changes_and_only_then(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNELS)

    def run(number, fields, hash_seed):
        (tmp_path / "far.py").write_text(f"BASE = {number}")
        (tmp_path / "settings.py").write_text(SETTINGS.format(number=number, fields=fields))
        done = python(tmp_path, "-c", PROGRAM, NUMBA_CACHE_DIR=str(tmp_path / "cache"), PYTHONHASHSEED=hash_seed)
        assert not done.returncode, done.stderr
        return {name: (int(value), int(compiled)) for name, value, compiled in map(str.split, done.stdout.splitlines())}

    assert run(1, ["wanted", "other"], "1") == dict.fromkeys(NAMES, (1, 1)) | {"untouched": (0, 1)}
    # With the same fields, so that nothing but its own constant can make a kernel compile.
    edited = dict.fromkeys(NAMES, (2, 1)) | {"untouched": (0, 0), "field_order": (1, 0), "built_tuple": (1, 0)}
    assert run(2, ["wanted", "other"], "2") == edited
    reordered = run(2, ["other", "wanted"], "3")
    assert reordered["field_order"] == reordered["built_tuple"] == (2, 1)


@pytest.mark.parametrize("line", ["plan links.csv --all-pairs 1", "demo"])
def test_a_command_without_the_compiler_is_refused_in_one_line(tmp_path, line):
    (tmp_path / "links.csv").write_text(SQUARE)
    done = python(tmp_path, "-m", "wdm", *line.split(), "-o", "out", NUMBA_DISABLE_JIT="1")
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert done.stderr.startswith("error: NUMBA_DISABLE_JIT")
    assert not (tmp_path / "out").exists()


def test_the_api_without_the_compiler_reads_and_then_refuses_to_plan(tmp_path):
    (tmp_path / "links.csv").write_text(SQUARE)
    program = """
import wdm
problem = wdm.read("links.csv")
for attempt in range(2):
    try:
        wdm.plan(problem, all_pairs=1)
    except wdm.InputError as error:
        print(error)
"""
    assert python(tmp_path, "-c", program, NUMBA_DISABLE_JIT="1").stdout.count("Unset that variable") == 2
