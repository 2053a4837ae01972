"""What a plan tells its user: notes on what was assumed, and among them the warnings."""

from collections.abc import Iterable


class Caution(str):
    """A warning: the plan may not be what was meant. It travels in the lists of notes, and is shown apart from them."""

    __slots__ = ()


def plain_notes(notes: Iterable[str]) -> list[str]:
    return [note for note in notes if not isinstance(note, Caution)]


def warnings_among(notes: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(str(note) for note in notes if isinstance(note, Caution)))
