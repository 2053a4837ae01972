"""One wdm at a time changes a folder."""

import os
from contextlib import AbstractContextManager
from pathlib import Path

from wdm_algos.file_lock import Turn as Turn
from wdm_algos.file_lock import file_lock

LOCK = ".wdm-lock"
PATIENCE_SECONDS = 600.0


def folder_lock(folder: Path, patience: float = PATIENCE_SECONDS) -> AbstractContextManager[Turn]:
    """Wait at most so many seconds for the folder. A thread that holds it already may take it again."""
    return file_lock(Path(os.path.realpath(folder), LOCK), patience)
