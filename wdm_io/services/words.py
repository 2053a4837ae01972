"""The words for protection, disjointness and yes or no, as people write them."""

import re

from wdm_algos.errors import InputError
from wdm_algos.model import Disjoint, Protection
from wdm_io.raw.text import quoted
from wdm_io.raw.units import key_of
from wdm_io.raw.values import truth
from wdm_io.services.orders import OPEN

_PROTECTIONS = {
    **dict.fromkeys(("none", "unprotected", "notprotected", "nonprotected", "without", "00"), Protection.NONE),
    **dict.fromkeys(("dedicated", "dpp", "sncp"), Protection.DEDICATED),
    **dict.fromkeys(("shared", "1n", "mn", "spp", "sbpp", "smp"), Protection.SHARED),
}
# A spreadsheet makes the time 01:01 of 1:1, and shows it in many ways: as a fraction of a day, too.
_RATIO = r"(?:(?:1899|190[04])-\d\d-\d\d[ t])?0?([0-9]{1,2}|m) ?[-+:x/] ?0?([0-9]{1,2}|n)(?::00)?(?: ?am)?"
_ONE_MINUTE_PAST_ONE = re.compile(r"0[.,]042(4|36\d*)")
_FILLERS = {"protection", "path", "backup", "mesh", "disjoint", "disjointness", "diverse", "diversity", "and", "only"}
_RISKS = {"link": "link", "edge": "link", "span": "link", "node": "node", "site": "node", "vertex": "node"}
_RISKS |= {"srlg": "srlg", "srg": "srlg"}


def protection_in(text: str) -> int:
    """A ratio and a word may stand together if they agree: "Dedicated (1+1)"."""
    plain = text.casefold()
    if _ONE_MINUTE_PAST_ONE.fullmatch(plain):
        return Protection.DEDICATED
    said = truth(plain)
    kinds: set[Protection | None] = {_of_ratio(*found) for found in re.findall(_RATIO, plain)}
    words = [word for word in re.findall(r"[^\W_]+", re.sub(_RATIO, " ", plain)) if word not in _FILLERS]
    if said is None and (rest := "".join(words)):
        rest = rest if rest in _PROTECTIONS else rest.removesuffix("protected")
        said = truth(rest or "yes")
        kinds |= {_PROTECTIONS.get(rest)} if said is None else set()
    if said is False or (said and not kinds):
        kinds.add(Protection.DEDICATED if said else Protection.NONE)
    if len(kinds) != 1 or (kind := kinds.pop()) is None:
        raise InputError(f"protection is {quoted(text)}", "Write none, dedicated (or 1+1) or shared.")
    return kind


def disjoint_in(text: str) -> int:
    """Paths that share no node share no link either, so "node link" is node."""
    key = re.sub("|".join(sorted(_FILLERS, key=len, reverse=True)), "", key_of(text))
    if key in ("none", "no"):
        return OPEN
    if not re.fullmatch(f"(({'|'.join(_RISKS)})s?)+", key):
        raise InputError(f"disjoint is {quoted(text)}", f"Write one of {', '.join(Disjoint.texts())}.")
    risks = {_RISKS[word] for word in re.findall("|".join(_RISKS), key)} - {"link"}
    return Disjoint.code("+".join(sorted(risks)) or "link")


def tunable_in(text: str) -> int:
    if (value := {"tunable": True, "tuneable": True, "fixed": False}.get(key_of(text), truth(text))) is None:
        raise InputError(f"tunable is {quoted(text)}", "Write yes or no.")
    return value


def _of_ratio(backups: str, working: str) -> Protection | None:
    if "0" in (backups, working):
        return Protection.NONE
    if backups == working:
        return Protection.DEDICATED if backups == "1" else None
    return Protection.SHARED if backups in ("1", "m") or working == "n" else None
