"""Algorithms of the user's own in a study."""

import pickle
import threading
from pathlib import Path

import pytest

import wdm as api
from converters.study.grid import read_study
from converters.study.store import run_key
from tests.converters.study.cases import star_study
from tests.helpers import put
from wdm_algos.own.loading import loaded

pytestmark = pytest.mark.usefixtures("wdm")
MINE = "def f(task):\n    import helper\n    return helper.answer(task)"
HELPER = "def answer(task):\n    return [[at + {}] * 2 for at in range(3)]"
CELL = """
KINDS = {"a", "b", "c"}
def first(): return LOWEST
def f(task): return [[at + first()] * 2 for at in range(len(KINDS))]
"""


def in_notebook(lowest, cell=CELL, file="<cell 1>"):
    exec(compile(cell, file, "exec"), names := {"__name__": "__main__", "LOWEST": lowest})
    return names["f"]


def only_run(name, functions=()):
    (run,) = read_study(star_study(f'algorithm = ["{name}"]', home="home"), functions=functions).runs
    return run


def test_workers_run_a_module_beside_the_file_and_a_function_of_a_notebook():
    put("home/mine.py", MINE), put("home/helper.py", HELPER.format(1))
    file = star_study('algorithm = ["mine:f", "f", "bad"]', home="home")
    functions = {"f": in_notebook(5), "bad": lambda task: 1 / 0}
    table = api.study(file, "out", jobs=1, report=False, algorithms=functions)
    assert table["wavelengths_used"].to_pylist() == [3, 7, None]
    assert "your algorithm bad raised ZeroDivisionError" in table["error"][2].as_py()
    assert api.load(Path("out", table["folder"][0].as_py())).summary["algorithm"] == "mine:f"


def test_a_module_travels_with_what_it_imports_and_its_runs_are_stored_by_that():
    put("home/mine.py", MINE)
    runs = [put("home/helper.py", HELPER.format(lowest)) and only_run("mine:f") for lowest in (1, 2, 1)]
    first, changed, again = (run_key(run, "") for run in runs)
    assert first == again != changed
    Path("home").rename("gone")
    loaded.cache_clear()
    assert [loaded(pickle.loads(run.code.pickled))(None)[0] for run in runs] == [[1, 1], [2, 2], [1, 1]]


def test_the_runs_of_a_function_are_stored_by_its_code_and_the_values_that_it_uses():
    def key(*stated):
        return run_key(only_run("f", [in_notebook(*stated)]), "")

    assert key(1) == key(1, f"\n# moved\n{CELL}", "<cell 9>")
    assert len({key(1), key(2), key(1, CELL.replace("return LOWEST", "return LOWEST + 1"))}) == 3


@pytest.mark.parametrize(
    ("name", "functions", "words"),
    [
        ("mine:f", (), r"\[grid\]: no module .* beside the study file"),
        ("f", [in_notebook(threading.Lock())], "f cannot be sent to the workers"),
        ("lpf", [in_notebook(1)], "does not name the function f"),
        ("f", [in_notebook(1), in_notebook(2)], "two algorithms are named f"),
    ],
)
def test_what_cannot_run_is_refused_at_once(name, functions, words):
    with pytest.raises(api.InputError, match=words):
        only_run(name, functions)
