"""What the benchmarks have in common: where the public data is, how a command is measured, how a table looks."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("WDM_BENCHMARK_DATA", ROOT.parent / "shared" / "data"))


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str

    @property
    def summary(self) -> dict:
        return json.loads(self.output)


def measure_python(*arguments: object, env: dict[str, str] | None = None) -> Run:
    """Wall time and peak memory of a fresh Python process."""
    started = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        command = [sys.executable, *map(str, arguments)]
        process = subprocess.Popen(command, stdout=output, stderr=errors, cwd=ROOT, env=os.environ | (env or {}))
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        seconds = time.perf_counter() - started
        output.seek(0)
        errors.seek(0)
        if process.returncode not in (0, 3):
            raise RuntimeError(f"{' '.join(command)} failed:\n{errors.read()}")
        return Run(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output.read())


def measure_wdm(*arguments: object, env: dict[str, str] | None = None) -> Run:
    """A whole `wdm` command that writes a plan folder, which is then thrown away."""
    with tempfile.TemporaryDirectory() as folder:
        return measure_python("-m", "wdm", *arguments, "-o", Path(folder, "plan"), "--json", env=env)


def table(header: list[str], rows: list[list[object]]) -> str:
    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"{value:,.2f}" if abs(value) < 10 else f"{value:,.1f}"
        return f"{value:,}" if type(value) is int else "" if value is None else str(value)

    return "\n".join(f"| {' | '.join(map(cell, row))} |" for row in (header, ["---"] * len(header), *rows))
