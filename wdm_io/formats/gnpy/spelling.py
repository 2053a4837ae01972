"""Names and numbers in a form that GNPy takes."""

import re
from collections.abc import Sequence

from wdm_io.raw.text import numbered

# GNPy's parser refuses these characters, all emoji among them. It also cuts its own modules' prefixes out of any text.
_REFUSED = re.compile(
    "[\x00-\x1f\ud800-\udfff\ufdd0-\ufdef\ufffe-\U0010ffff]|(?<=gnpy-network-topology):|(?<=gnpy-eqpt-config):"
)


ROLL_OFF = 0.15  # of a mode that wdm describes to GNPy


def giga(value: float) -> float:
    """A whole number, so that GNPy's sums and comparisons are exact."""
    return round(value * 1e6) * 1e3


def spelt_out(text: str) -> str:
    return _REFUSED.sub(lambda match: f"U+{ord(match[0]):04X}", text)


def distinct_names(names: Sequence[str]) -> list[str]:
    """A name that can stay has the first claim."""
    changed = [name for name in names if _REFUSED.search(name)]
    new = dict(zip(changed, numbered(map(spelt_out, changed), names), strict=True))
    return [new.get(name, name) for name in names]
