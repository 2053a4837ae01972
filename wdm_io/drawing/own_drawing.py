"""`--colour-drawing`: the wish that a plan be shown in the colours of wdm on the user's own drawing."""

from dataclasses import replace

from wdm_algos.errors import InputError
from wdm_algos.model import Network
from wdm_io.drawing.yed_elements import has_yed_graphics
from wdm_io.formats import xml
from wdm_io.raw.document import Document


def can_be_coloured(document: Document) -> bool:
    return document.drawing is not None and has_yed_graphics(xml.parse(document.drawing, document.file, []))


def to_be_coloured(network: Network) -> Network:
    """A network that came without a drawing gets a coloured one anyway."""
    document = network.document
    if document is None or not document.drawing:
        return network
    if not can_be_coloured(document):
        cause = "--colour-drawing cannot colour a drawing of yEd Live"
        cure = "Leave that option out. Or convert the file to .graphml and plan that, for a new drawing of it."
        raise InputError(cause, cure, document.file)
    return replace(network, document=replace(document, colour_drawing=True))
