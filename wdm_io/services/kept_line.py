"""Kept services whose line is now better known, or offers a further band. Neither may take down what is lit."""

from wdm_algos.model import Link, Plan

_OF_LINE = ("spans", "loss_db", "fiber_type", "figures")


def line_changes(kept: Plan, before: Plan | None) -> dict[int, str]:
    """For each such service, words that follow its GSNR in a sentence."""
    earlier = {link.id: link for link in before.network.links} if before else {}
    by_link = [_change(link, earlier.get(link.id)) for link in kept.network.links]
    hops = zip((kept.hop_path >> 1).tolist(), (kept.paths.items >> 1).tolist(), strict=True)
    changes = {service: by_link[link] for service, link in hops if by_link[link]}
    if before and before.options.line is None and _asks_more(kept, before):
        return dict.fromkeys(range(len(kept.services)), "") | changes
    return changes


def _change(link: Link, earlier: Link | None) -> str:
    if len(link.bands) > 1 and not (earlier and len(earlier.bands) > 1):
        return " with both bands full"
    differs = earlier and any(getattr(link, name) != getattr(earlier, name) for name in _OF_LINE)
    return " on the line as it is now stated" if differs else ""


def _asks_more(kept: Plan, before: Plan) -> bool:
    """Releases up to 0.3 applied neither a library's penalties nor its margin."""
    return any(mode.penalties for mode in kept.services.modes) or kept.options.margin_db > before.options.margin_db
