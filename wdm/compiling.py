"""`wdm.compile_kernels`."""

from pathlib import Path

from wdm.keywords import naming_keywords
from wdm_algos.budget import Progress, no_progress


@naming_keywords
def compile_kernels(*, jobs: int | None = None, progress: Progress = no_progress) -> Path:
    """Compile every search now, as `wdm compile` does, and return the folder in which the code is kept.

    `jobs` is the number of processes, by default one for each core. Raises `InputError` if no folder can be written.
    """
    from converters.jobs import compile

    return compile.compile_kernels(jobs, progress).folder
