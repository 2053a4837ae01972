"""GNPy's topologies and services, as JSON and as sheets."""

import re

from wdm_io.formats.attributes import name_of
from wdm_io.raw.document import Data

TOPOLOGY = "GNPy topology"  # begins the format of a document
SERVICES = "GNPy services"  # the format of a table whose routes are lists of hops that may leave nodes out
TRANSCEIVERS = "transceivers"  # a node's attribute: those whose names do not tell their node
VIA = "via"  # a link's attribute: the amplifier sites and joints on its way


def site_name(uid: str) -> str:
    """GNPy calls the elements of the site A "roadm A" and "trx A"."""
    return re.sub(r"(?is)^(?:roadm|trx)[\s_](?=.*\S)", "", uid).strip() or uid


def element_kind(element: Data) -> str:
    """Its type, without the prefix that YANG may give it."""
    return name_of(element.get("type")).rpartition(":")[2]
