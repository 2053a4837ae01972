"""After the demo, no plan on a fixed grid needs a further kernel, unless it has a reach or limits at nodes."""

import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
# A signature is listed whether it was compiled or came from the cache, so this holds with a full cache too.
PROGRAM = """
import contextlib, io, json, sys
from numba.core.dispatcher import Dispatcher
from converters.cli import main

def loaded():
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("wdm_algos.")]
    kernels = {value for module in modules for value in vars(module).values() if isinstance(value, Dispatcher)}
    return {f"{each.py_func.__module__}.{each.__name__} {at}" for each in kernels for at in range(len(each.signatures))}

def run(*arguments):
    sys.argv = ["wdm", *arguments, "--iterations", "20", "--no-report"]
    with contextlib.redirect_stdout(io.StringIO()):
        try:
            main()
        except SystemExit as end:
            assert end.code in (None, 0, 3), arguments
    return loaded()

folder, plans = sys.argv[1], json.loads(sys.argv[2])
after_demo = run("demo", "-o", folder)
print(json.dumps([len(after_demo), *(sorted(run("plan", *plan, "-o", folder + "2") - after_demo) for plan in plans)]))
"""


def test_nothing_compiles_after_the_demo(tmp_path):
    (tmp_path / "hub.csv").write_text("source,target\nH,A\nH,B\nH,C\n")
    (tmp_path / "given.csv").write_text("source,target,working_path\nA,B,A>H>B\nB,C,B>H>C\nA,C,A>H>C\n")
    samples = ROOT / "sample_data"
    france = [str(samples / "france.graphml"), "--services", str(samples / "france-services.parquet")]
    flags = [
        "--protection shared --sharing max",
        "--protection dedicated --disjoint node",
        "--minimize wavelengths",
        "--minimize wavelengths --directed --protection shared",
        "--fibers 1 --wavelengths 10",
        "--routing dsp --protected-share 0.5",
    ]
    plans = [[*france, *each.split()] for each in flags]
    plans.append([str(tmp_path / "hub.csv"), "--services", str(tmp_path / "given.csv"), "--wavelengths", "2"])
    command = [sys.executable, "-c", PROGRAM, str(tmp_path / "demo"), json.dumps(plans)]
    done = subprocess.run(command, env=os.environ | {"PYTHONPATH": str(ROOT)}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    run_by_demo, *new = json.loads(done.stdout)
    assert run_by_demo > 10
    assert new == [[]] * len(plans)
