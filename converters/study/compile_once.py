"""The workers of a study take turns with the kernel cache, so that each kernel is compiled once."""

from wdm_algos.jit.compile_turns import take_turns
from wdm_io.storage.folder_lock import folder_lock


def take_turns_compiling() -> None:
    """From now on, in this process."""
    take_turns(folder_lock)
