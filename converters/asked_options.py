"""From the options that a user stated, on the command line, in Python or in a study, to `Options`."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from wdm_algos.algorithms import ALGORITHMS
from wdm_algos.errors import InputError
from wdm_algos.model import Options


def options_from(stated: Mapping[str, Any], base: Options | None = None) -> Options:
    """`Options` cannot tell a fixed grid that was asked for from the default, so that is checked here."""
    values = dict(stated)
    if isinstance(fibers := values.get("fibers"), str) and fibers.isdecimal() and len(fibers) < 100:
        values["fibers"] = int(fibers)
    options = replace(base, **values) if base else Options(**values)
    for name in ("equipment", "bands"):
        if getattr(options, name) and values.get("grid") == "fixed":
            raise InputError(f"--{name} needs the flexible grid", "Leave out --grid fixed.")
    return options


def algorithms_from(stated: str | Iterable[str] | None) -> list[str]:
    """Those of a comparison, from a list or from text with commas. Without a time limit, exact may never end."""
    if stated is None:
        return [name for name in ALGORITHMS if name != "exact"]
    listed = stated.split(",") if isinstance(stated, str) else map(str, stated)
    names = dict.fromkeys(name.strip() for name in listed if name.strip())
    unknown = [name for name in names if name not in ALGORITHMS]
    if unknown or not names:
        cause = f"--algorithms cannot name {unknown[0]!r}" if unknown else "--algorithms names none"
        raise InputError(cause, f"Give some of {', '.join(ALGORITHMS)}, with commas between.")
    return list(names)
