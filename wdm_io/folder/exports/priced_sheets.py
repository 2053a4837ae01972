"""What the workbook of a plan with prices has of its bill: the parts in all, at each place, and each place's sums."""

import numpy as np
import pyarrow as pa

from wdm_algos.cost.bill import ITEMS, NOWHERE, bill_of, cost_to_buy
from wdm_algos.cost.figures import total_watts
from wdm_algos.cost.total import whole_cost
from wdm_algos.model import Array, Plan
from wdm_algos.model.bill import tidy_costs
from wdm_io.folder.cost_facts import WORDS, bill_lines, cost_basis, currency, place_sums
from wdm_io.folder.equipment_facts import has_history
from wdm_io.folder.exports.equipment_sheets import cost_format
from wdm_io.folder.exports.site_names import SiteNames, coded
from wdm_io.folder.exports.spreadsheet import Worksheet


def part_rows(plan: Plan) -> tuple[list[tuple[str, float, str, str]], dict[str, Array]]:
    """The first rows of the bill of materials, which end in their total, and their further columns."""
    lines, rows = bill_lines(plan), []
    for line in lines:
        words = WORDS[line.item]
        rule = words.rule + " The price differs by link." * bool(np.isnan(line.unit_cost))
        rows.append((f"{words.title}: {line.part}" if line.part else words.title, line.quantity, words.unit, rule))
    totals = {"Unit cost": ("unit_cost", None), "Cost": ("cost", whole_cost(plan))}
    if (watts := total_watts(plan)) is not None:
        totals["Watts"] = "watts", watts
    if has_history(plan):
        totals |= {"Of them new": ("new", None), "Cost of the new": ("new_cost", cost_to_buy(plan))}
    columns = {
        heading: np.array([*(getattr(line, name) for line in lines), total], np.float64)
        for heading, (name, total) in totals.items()
    }
    return [*rows, ("Whole cost", np.nan, currency(plan), cost_basis(plan))], columns


def place_columns(plan: Plan, at_nodes: bool) -> dict[str, Array]:
    """For the sheet of the sites, or else for that of the links."""
    bill = bill_of(plan)
    columns = {"Cost": bill.cost, **({"Cost of the new": bill.new_cost} if has_history(plan) else {})}
    if not np.isnan(bill.watts[(bill.node != NOWHERE) == at_nodes]).all():
        columns["Watts"] = bill.watts
    return {heading: tidy_costs(place_sums(plan, values, at_nodes)) for heading, values in columns.items()}


def parts_sheet(plan: Plan, sites: SiteNames) -> Worksheet:
    """The sites come first, and then the links. It has no row of totals, which a sum would take for a place."""
    bill = bill_of(plan)
    bill = bill.take(np.lexsort((np.append(sites.ranks, 0)[bill.node], bill.link)))
    columns = {
        "Site": coded(sites.names, bill.node),
        "Link": coded([link.id for link in plan.network.links], bill.link),
        "Item": coded([WORDS[item].title for item in ITEMS], bill.item),
        "Part": pa.array(bill.part, pa.string(), mask=bill.part == ""),
        **{"Quantity": bill.quantity, "Unit cost": bill.unit_cost, "Cost": bill.cost},
        **({} if np.isnan(bill.watts).all() else {"Watts": bill.watts}),
        **({"Of them new": bill.new, "Cost of the new": bill.new_cost} if has_history(plan) else {}),
        **sites.id_columns(Site=bill.node),
    }
    formats = dict.fromkeys(("Unit cost", "Cost", "Cost of the new"), cost_format(plan))
    return Worksheet("Parts by place", columns, formats)
