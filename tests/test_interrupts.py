"""Any number of interrupts ends with status 130, and with a valid plan or none."""

import os
import signal
import subprocess
import sys
import threading
import time

import pytest

from tests.helpers import ROOT
from wdm_algos.dimensioning.fibers import negotiate
from wdm_algos.generate import random_mesh, random_services
from wdm_algos.model import Options
from wdm_algos.negotiate.moves.negotiation import Negotiation
from wdm_algos.routing import route
from wdm_algos.verify import verify
from wdm_io.folder.check import check_plan_folder

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")

# The command, which says when its search has begun.
PROGRAM = """
import sys
from converters.cli import main
from wdm_algos.negotiate.search.converter_search import FewestConverters

FewestConverters.describe = lambda self: print(flush=True) or ""
sys.exit(main())
"""


def test_no_board_is_touched_while_its_kernel_runs(monkeypatch):
    routes = random_services(random_mesh(30, 70, 16), Options(protection="shared"), load=0.9)
    sweep, running, overlaps = Negotiation.sweep, set(), []

    def interrupted_sweep(self, *arguments):
        overlaps.append(self in running)
        running.add(self)
        for _ in range(3 if threading.current_thread() is not threading.main_thread() else 0):
            os.kill(os.getpid(), signal.SIGINT)
            time.sleep(0.01)
        result = sweep(self, *arguments)
        running.discard(self)
        return result

    monkeypatch.setattr(Negotiation, "sweep", interrupted_sweep)
    result = negotiate(route(routes.network, routes.services, Options(iterations=10**6)))
    assert result.interrupted
    assert not any(overlaps)
    assert not verify(result).faults


@pytest.mark.parametrize("pause", [0.005, 0.1])
def test_a_hail_of_interrupts_leaves_a_valid_plan(wdm, tmp_path, pause):
    wdm("generate mesh --nodes 30 --protection shared -o mesh")
    line = "plan mesh/network.graphml --services mesh/services.routed.parquet --iterations 100000000 -o plan"
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(
        [sys.executable, "-c", PROGRAM, *line.split()], stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment
    ) as process:
        process.stdout.readline()
        for _ in range(8):
            process.send_signal(signal.SIGINT)
            time.sleep(pause)
        _, errors = process.communicate(timeout=120)
    assert process.returncode == 130
    assert b"Traceback" not in errors
    assert not check_plan_folder(tmp_path / "plan").faults
