"""The rows of GNPy's sheets Links and Eqpt as the parts of a line."""

from collections.abc import Mapping, Sequence

from wdm_io.formats.gnpy.element_parts import loss_in
from wdm_io.formats.gnpy.rows import Cells, header_with, records
from wdm_io.formats.workbook.sheets import Sheet
from wdm_io.raw.line import USUAL_DB_PER_KM, Amplifier, Fiber, Joint, Part, Way
from wdm_io.raw.values import is_missing

FIBER_COLUMNS = ("conin", "conout")  # those that give nothing else


def fibers_of(row: Mapping[str, Cells], km: tuple[float, float]) -> tuple[Fiber, Fiber]:
    """East and west. An empty west cell repeats east."""

    def both(key: str) -> tuple[str, str]:
        east, west = (
            "" if is_missing(cell) else cell for cell in [*(row[key].cells if key in row else ()), "", ""][:2]
        )
        return east, west or east

    east, west = (
        Fiber(
            length,
            loss_in(loss, "lineic att") or USUAL_DB_PER_KM,
            kind,
            loss_in(first, "Con_in"),
            loss_in(last, "Con_out"),
        )
        for length, loss, kind, first, last in zip(
            km, *map(both, ("lineicatt", "fibertype", *FIBER_COLUMNS)), strict=True
        )
    )
    return east, west


class Stations:
    """What stands at each site, between two fibers or at the end of a link."""

    def __init__(self, eqpt: Sheet | None, joints: set[str]) -> None:
        self.joints = joints
        # By a site and its neighbour: the types of the amplifiers that send to it, and that receive from it.
        self.types: dict[tuple[str, str], list[str]] = {}
        header = header_with(eqpt, "nodea", "nodez") if eqpt else None
        for _, row in records(eqpt, header, "nodea") if eqpt and header is not None else ():
            stated = row["amptype"].cells if "amptype" in row else []
            self.types[row["nodea"].first, row["nodez"].first] = [*stated, "", ""][:2]

    def way(self, sites: Sequence[str], fibers: Sequence[Fiber]) -> Way:
        parts = self._stated(sites[0], sites[1], 0)
        for fiber, before, site, after in zip(fibers, sites, sites[1:], [*sites[2:], None], strict=False):
            parts.append(fiber)
            if after is None:
                parts += self._stated(site, before, 1)
            elif site in self.joints:
                parts.append(Joint())
            else:
                parts += self._stated(site, after, 0) or self._stated(site, before, 1) or [Amplifier()]
        return Way(sites[0], tuple(parts))

    def _stated(self, site: str, neighbour: str, side: int) -> list[Part]:
        if (site, neighbour) not in self.types:
            return []
        kind = self.types[site, neighbour][side]
        return [Joint(0.0) if kind.lower() == "fused" else Amplifier(kind)]
