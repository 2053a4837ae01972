"""A catalogue as it was read."""

from dataclasses import dataclass, field

from wdm_algos.errors import InputError
from wdm_algos.model import Mode, Options
from wdm_algos.notes import Caution
from wdm_algos.optics.catalogues import CATALOGUES
from wdm_algos.optics.quality import noise_budget
from wdm_io.raw.text import quoted, some, suggestion, tidy


@dataclass(frozen=True)
class Catalogue:
    name: str  # its file, unless it is built in
    format: str
    modes: tuple[Mode, ...]
    notes: tuple[str, ...] = ()
    fields: dict[str, str] = field(default_factory=dict)  # the column that gave each
    # By a mode's name: the most that GNPy would want above its OSNR, for its own margin and for penalties.
    wanted_db: dict[str, float] = field(default_factory=dict)

    def find(self, name: str) -> int:
        """The mode of this name. In "TYPE/NAME", as GNPy's requests have it, the type counts only where it must."""
        names = [mode.name for mode in self.modes]
        folded = [tidy(each).casefold() for each in names]
        for wish in (name, *(name[at + 1 :] for at, mark in enumerate(name[:200]) if mark == "/")):
            if wish in names:
                return names.index(wish)
            if folded.count(key := tidy(wish).casefold()) == 1:
                return folded.index(key)
        alike = [each for each in names if each.endswith(f"/{name}")]
        cure = f"Write one of {some(alike)}." if alike else suggestion(name, names) or f"It has {some(names, 12)}."
        raise InputError(f"no mode {quoted(name)} in {self.name}", cure)

    def notes_under(self, options: Options) -> list[str]:
        notes = list(self.notes)
        if deaf := [mode.name for mode in self.modes if not noise_budget(mode, options)]:
            what = f"These modes of {self.name} need more OSNR than even a link of no length leaves, and reach nowhere"
            notes.append(Caution(f"{what}: {some(deaf)}. Check osnr_db, tx_osnr_db and --margin-db."))
        if hopeful := [name for name, db in self.wanted_db.items() if db > options.margin_db + 1e-9]:
            most = max(self.wanted_db.values())
            what = f"With {self.name}, GNPy wants up to {most:g} dB for its margin and for penalties in {some(hopeful)}"
            notes.append(Caution(f"{what}, so it may refuse a segment. --margin-db {most:g} covers that."))
        return notes


def built_in(name: object) -> Catalogue | None:
    """A file of such a name is given as ./NAME."""
    key = name.casefold() if isinstance(name, str) else ""
    return Catalogue(key, "built in", CATALOGUES[key]) if key in CATALOGUES else None
