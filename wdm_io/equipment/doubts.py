"""Warnings about input that only a plan with equipment would use, or that it would miss."""

import re

from wdm_algos.model import Network, Options
from wdm_algos.notes import Caution
from wdm_io.raw.doubtful_names import column_option
from wdm_io.raw.field_names import UNREAD
from wdm_io.raw.reading import Reading
from wdm_io.raw.text import quoted

_OF_SIGNAL_QUALITY = ("margin_db", "noise_figure_db", "launch_dbm", "span_km")
_LOSS = re.compile(r"(?i)loss|attenuation|dämpfung|(?<![a-z])(att|db)(?![a-z])")


def idle_without_equipment(options: Options, reading: Reading) -> list[Caution]:
    idle = [
        f"--{name.replace('_', '-')}" for name in _OF_SIGNAL_QUALITY if getattr(options, name) != getattr(Options, name)
    ]
    idle += [f"--column {text}" for text in reading.for_catalogue.column]
    return [Caution(f"Without --equipment, this has no effect: {', '.join(idle)}.")] if idle else []


def doubt_losses(network: Network) -> list[Caution]:
    """An attribute that looks like a loss, on links that are planned with the usual one."""
    names = dict.fromkeys(name for link in network.links if link.loss_db_per_km is None for name in link.attributes)
    document = network.document
    dismissed = {choice.name for choice in document.chosen if choice.field == UNREAD} if document else set()
    return [
        Caution(
            f"The links' {quoted(name)} was ignored. If it is in dB/km, give {column_option('loss_db_per_km', name)}."
        )
        for name in names
        if _LOSS.search(name) and name not in dismissed
    ]
