"""The plan that a job starts from and never changes."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from wdm_algos.model import Plan
from wdm_io.folder.load import load_valid_folder


class PlanSource(NamedTuple):
    plan: Plan | Path  # a checked plan, or its folder
    files: Sequence[Path] = ()  # from which that plan was made

    @property
    def name(self) -> str | None:
        return str(self.plan) if isinstance(self.plan, Path) else None

    def inputs_with(self, file: Path | None) -> list[Path]:
        """They are absolute, since a Python user may write from another working directory."""
        return [path.absolute() for path in (self.plan, *self.files, file) if isinstance(path, Path)]

    def load(self) -> Plan:
        return load_valid_folder(self.plan).plan if isinstance(self.plan, Path) else self.plan
