"""Warnings about names: a guess whose values do not fit, two guesses for one field, and what only looks like one."""

import difflib
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from wdm_algos.errors import InputError
from wdm_algos.notes import Caution
from wdm_io.raw.field_names import ENDS, GUESSED, UNREAD, Choices, Fields, candidates, matches, unread
from wdm_io.raw.text import quoted, some
from wdm_io.raw.units import key_of
from wdm_io.raw.values import is_missing, text_of
from wdm_io.raw.vocabulary import FIELDS, Field

T = TypeVar("T")


def column_option(field: str, name: str) -> str:
    """The option as a shell takes it."""
    return f"--column {field}={name}" if re.fullmatch(r"[\w.-]+", name) else f'--column "{field}={name}"'


def forgiving(
    read: Callable[[Choices], T], names: Sequence[str], fields: Fields, chosen: Choices, notes: list[str]
) -> tuple[T, Choices]:
    """What `read` gives, and under which choices. A guessed name that makes it fail is left unread, with a warning."""
    found = candidates(names, fields, chosen).values()
    guesses = [match for each in found for match in each if match.rank >= GUESSED and match.field not in ENDS.values()]
    before = len(notes)

    def attempt(without: Iterable[str]) -> tuple[T, Choices]:
        del notes[before:]
        choices = chosen + unread(without)
        return read(choices), choices

    try:
        return attempt(())
    except InputError:
        if not guesses:
            raise
    left_out, warnings = {match.name for match in guesses}, []
    attempt(left_out)
    for match in guesses:
        try:
            attempt(left_out - {match.name})
            left_out.discard(match.name)
        except InputError as error:
            warnings.append(Caution(f"{quoted(match.name)} looks like {match.field}, but was ignored. {error}"))
    result = attempt(sorted(left_out))
    notes += warnings
    return result


def doubt_guesses(names: Sequence[str], fields: Fields, chosen: Choices, file: str) -> list[Caution]:
    warnings = []
    found = candidates(names, fields, chosen)
    for field, read in matches(names, fields, chosen).items():
        others = [match.name for match in found[field] if match not in read]
        if others and (read[0].rank >= GUESSED or (FIELDS[field].several and read[0].rank)):
            what = f"In {file}, {field} was read from {quoted(read[0].name)} and not from {some(others)}"
            warnings.append(Caution(f"{what}. Choose with --column {field}=NAME."))
    return warnings


def lookalikes(
    names: Iterable[str], values: Callable[[str], Iterable[Any]], fields: Fields, given: Iterable[str], chosen: Choices
) -> dict[str, str]:
    """Of these unread names, those that look like a field which is not `given`, each with that field."""
    given = set(given)
    given |= {name for row in FIELDS.values() if {row.name, row.rival} & given for name in (row.name, row.rival)}
    missing = [FIELDS[field] for field in dict.fromkeys(fields.values()) if field not in given]
    dismissed = {key_of(choice.name) for choice in chosen if choice.field == UNREAD}
    found: dict[str, str] = {}
    for name in names:
        for row in missing if key_of(name) not in dismissed else ():
            if _resembles(name, row) and _could_hold(values(name), name, row):
                found.setdefault(name, row.name)
    return found


def doubt_lookalikes(found: dict[str, str], file: str) -> list[Caution]:
    return [
        Caution(f"{quoted(name)} in {file} was ignored. If it is the {field}, give {column_option(field, name)}.")
        for name, field in found.items()
    ]


def _resembles(name: str, row: Field) -> bool:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200])
    words = {key_of(word) for word in re.findall(r"[^\W\d_]+", spaced)}
    if words & set(row.hints.split()) or key_of(name) in map(key_of, row.vague.split()):
        return True
    # A unit alone is a hint only to the fields that it helps to guess. A loss in dB/km is no length.
    if (
        row.units
        and row.with_unit
        and row.units.in_header(name)[1]
        and not re.search(r"(?i)(/|per.?)\s*(km|mi)|db", name)
    ):
        return True
    slips = [word for word in row.hints.split()[:2] if len(word) > 5 and word[:-1] not in words]
    return any(difflib.get_close_matches(word, slips, 1, 0.82) for word in words)


def _could_hold(values: Iterable[Any], name: str, row: Field) -> bool:
    texts = {text_of(value) for value in values if not is_missing(value)}
    if key_of(name) == "weight" and texts <= {"1", "1.0"}:  # what graph programs write where there is none
        return False
    return any(re.match(r"\W*\d", text) for text in texts) if row.numeric else bool(texts)
