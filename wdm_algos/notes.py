"""What a plan tells its user: notes on what was assumed, and among them the warnings."""

from collections.abc import Iterable

from wdm_algos.errors import InputError


class Caution(str):
    """A warning: the plan may not be what was meant. It travels in the lists of notes, and is shown apart from them."""

    __slots__ = ()


def plain_notes(notes: Iterable[str]) -> list[str]:
    return [note for note in notes if not isinstance(note, Caution)]


def warnings_among(notes: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(str(note) for note in notes if isinstance(note, Caution)))


class StrictError(InputError):
    """The input has `warnings`, and `--strict` allows none."""

    warnings: tuple[str, ...] = ()


def refuse_warnings(notes: Iterable[str]) -> None:
    """What `--strict` does."""
    if warnings := warnings_among(notes):
        which = "this warning" if len(warnings) == 1 else f"{len(warnings):,} warnings, of which the first is"
        error = StrictError(f"--strict refuses {which}: {warnings[0].rstrip('.')}", "Nothing was written.")
        error.warnings = tuple(warnings)
        raise error
