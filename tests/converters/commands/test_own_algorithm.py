"""`module:function` on the command line. The current folder is not on Python's path, as under the wdm script."""

import json
import sys
from pathlib import Path

import pytest

import wdm as api
from tests.helpers import SQUARE, put
from tests.wdm_algos.own.test_answers import EXAMPLE

PLAN = "plan l.csv --all-pairs 1 --json -o out --algorithm"


@pytest.fixture(autouse=True)
def network(wdm):
    put("l.csv", SQUARE)


def test_a_module_in_the_current_folder_plans_and_compares(wdm):
    put("parts/example.py", EXAMPLE)
    put("mine.py", "print('hello')\ndef best(task):\n    from parts import example\n    return example.most_used(task)")
    status, out, err = wdm(PLAN, "mine:best", "--no-report")
    assert (status, json.loads(out)["algorithm"], err.count("hello")) == (0, "mine:best", 1)
    rows = json.loads(wdm("compare l.csv --all-pairs 1 --json --algorithms mine:best,parts.example:most_used").out)
    assert [(row["algorithm"], row["channels"]) for row in rows] == [("mine:best", 8), ("parts.example:most_used", 8)]
    assert not {"mine", "parts"} & sys.modules.keys() and not list(Path().rglob("__pycache__"))


def test_opening_the_plan_never_runs_the_module(wdm):
    put("mine.py", EXAMPLE)
    assert wdm(PLAN, "mine:most_used", "--no-report").status == 0
    put("mine.py", "open('ran', 'w').close()")
    for line in ("verify out", "report out", "export out --format csv -o csv", "diff out out"):
        assert wdm(line).status == 0, line
    assert api.load("out").summary["algorithm"] == "mine:most_used"
    assert api.plan(api.read("l.csv", keep="out"), all_pairs=1, algorithm=lambda task: []).planned == 6
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("other:f", "", 'no module "other"'),
        ("mine.py:f", "", "Give MODULE:FUNCTION"),
        ("mine:g", "def f(task): pass", 'mine has no function "g". It has f.'),
        ("mine:f", "def f(task)\n", "mine.py, line 1: importing mine raised SyntaxError"),
        ("mine:f", "\nimport lacking", "mine.py, line 2: importing mine raised ModuleNotFoundError"),
        ("mine:f", "def f(task):\n    task.links['x']", "line 2, in f: your algorithm mine:f raised KeyError: 'x'"),
        ("mine:f", "def f(task):\n    raise SystemExit", "raised SystemExit"),
        ("mine:f", "def f(task):\n    return [[1] * len(each) for each in task.lightpaths]", "wavelength 1 is given"),
        ("random:f", "def f(task): pass", "Python or wdm has a module random already"),
    ],
)
def test_a_slip_gets_one_line_and_nothing_is_written(wdm, name, code, words):
    put("random.py" if name == "random:f" else "mine.py", code)
    status, out, err = wdm(PLAN, name)
    assert (status, out, err.count("error: "), Path("out").exists()) == (2, "", 1, False)
    assert words in err.splitlines()[-1]


def test_a_function_of_a_notebook_is_taken_as_it_is_now(monkeypatch):
    problem = api.read("l.csv", {"from": ["A"], "to": ["B"]})
    for wavelength in (1, 2):
        monkeypatch.setattr(sys.modules["__main__"], "f", lambda task, w=wavelength: [[w]], raising=False)
        assert api.plan(problem, algorithm="__main__:f").wavelengths_used == wavelength
