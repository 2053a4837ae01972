"""The processes that work for us."""

import signal
import sys

import pytest

from wdm_algos.child_process import end_child, receive, send, start_child

ECHO = """
import os, sys, time
from wdm_algos.child_process import join_parent
receive, send = join_parent()
print("not a message", flush=True)
send((receive(), os.path.samestat(os.fstat(0), os.stat(os.devnull))))
time.sleep(3600)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it cannot send Ctrl-C to one process")
def test_a_child_is_deaf_from_its_start_frees_standard_input_and_ends_with_its_parents_pipe():
    child = start_child(ECHO, quiet=True)
    try:
        child.send_signal(signal.SIGINT)
        send(child, "hello")
        assert receive(child) == ("hello", True)
        child.stdin.close()
        assert child.wait(60) == 0
    finally:
        end_child(child)
