"""How `wdm restore` and `wdm availability` end: the summary for a person or a script, and the warnings last."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from converters.commands.terminal import say, say_json, say_rows, show_warnings, warn_all
from wdm_algos.notes import Caution


def tell_findings(
    summary: Mapping[str, Any], verdict: str, rows: Iterable[tuple[str, str]], page: Path, as_json: bool
) -> None:
    """A row without a value is left out."""
    from converters.resilience.coverage import carried_text

    warn_all(summary["notes"])
    if as_json:
        say_json(summary)
    else:
        written = "Written to", f"{page.parent} in {sum(summary['seconds'].values()):.1f} s"
        rows = [("Carried", carried_text(summary)), *rows, written, ("Page", f"open {page} in a browser")]
        say(verdict)
        say_rows(row for row in rows if row[1])
    show_warnings(map(Caution, summary["warnings"]))


def labelled(label: str, lines: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Rows of which only the first has the label."""
    return (("" if number else label, line) for number, line in enumerate(lines))
