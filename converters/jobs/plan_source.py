"""The plan that a job starts from and never changes."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from wdm_algos.model import Plan
from wdm_algos.notes import Caution
from wdm_io.folder.load import load_valid_folder

_UNREAD = re.compile("not read|ignored")


class PlanSource(NamedTuple):
    plan: Plan | Path  # a checked plan, or its folder
    files: Sequence[Path] = ()  # from which that plan was made

    @property
    def name(self) -> str | None:
        return str(self.plan) if isinstance(self.plan, Path) else None

    def inputs_with(self, file: Path | None) -> list[Path]:
        """They are absolute, since a Python user may write from another working directory."""
        return [path.absolute() for path in (self.plan, *self.files, file) if isinstance(path, Path)]

    def load(self, fields: Sequence[str], notes: list[str]) -> Plan:
        """With a warning for each of these fields that was left unread when the folder was planned."""
        if not isinstance(self.plan, Path):
            return self.plan
        loaded = load_valid_folder(self.plan)
        earlier = loaded.summary.get("warnings")
        unread = [line for line in map(str, earlier if isinstance(earlier, list) else ()) if _UNREAD.search(line)]
        for field in fields:
            if any(f'"{field}"' in line.casefold() for line in unread):
                what = f'The input of {self.plan} had a column "{field}" that was not read, so it does not count here.'
                notes.append(Caution(f"{what} To use it, plan again with --keep {self.plan}."))
        return loaded.plan
