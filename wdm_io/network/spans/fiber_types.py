"""The fiber type that a name means."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from wdm_algos.model.spans import NZDF, SSMF, FiberType
from wdm_io.raw.units import key_of

_FAMILIES = {
    SSMF: re.compile(
        r"((itu)?t?g65(2[a-d]?|7a?[12]?)|(corning)?s?smf(28\w*)?|sm|os[12]|ndsf|(standard)?singlemode(fiber)?)+"
    ),
    NZDF: re.compile(r"((itu)?t?g65(5[a-e]?|6)|nzds?f?|(corning)?e?leaf|truewave\w*|twrs|teralight)+"),
}


@lru_cache(256)
def family_of(name: str) -> FiberType | None:
    """The built-in type. A mixture such as "G.652 / G.655" counts as the noisier."""
    for parts in ([name], re.split("[|;,/+]", name)):
        keys = [key_of(part[:40]) for part in parts]
        found = {next((kind for kind, names in _FAMILIES.items() if names.fullmatch(key)), None) for key in keys}
        if None not in found:
            return NZDF if NZDF in found else SSMF
    return None


def named(name: str) -> FiberType:
    """The type as far as it is known without a library. It keeps its name, by which a library may list it."""
    return (family_of(name) or SSMF)._replace(name=name)


def resolved(kind: FiberType, library: Mapping[str, Mapping[str, Any]]) -> FiberType | None:
    """Figures of its own come first, then those of the library, and then the built-in ones. None if it has none."""
    if kind != named(kind.name):
        return kind
    family = family_of(kind.name)
    alike = (name for name in library if key_of(name) == key_of(kind.name))
    listed = (name for name in (kind.name, *alike, family and family.name) if name in library)
    return SSMF._replace(name=name, **library[name]) if (name := next(listed, None)) else family


def noisier_type(kinds: Iterable[FiberType]) -> FiberType:
    """Nonlinear noise falls about as this product grows. Of equals, one whose name is unknown must not be lost."""
    return min(kinds, key=lambda kind: (kind[1] * kind.effective_area_um2**2, bool(family_of(kind.name))))
