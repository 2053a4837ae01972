"""A row's count, demand and width, and the advice on columns that only look like them."""

import re
import shlex
import subprocess

import pytest

from tests.wdm_io.reading import demands, links_of, task_of, warned
from wdm_algos.errors import InputError
from wdm_algos.model.bill import demand_sizes

pytestmark = pytest.mark.usefixtures("wdm")
LINKS = "source,target,km\nA,B,80\nB,C,80\nA,C,80\n"


def gbps(services, **options):
    task = task_of(services, LINKS, equipment="openzr", **options)
    return demand_sizes(task.services).tolist(), warned(task)


def advised(warnings):
    return [shlex.split(text)[0].rstrip(".") for text in re.findall(r'give --column ("[^"]+"|\S+)', warnings)]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("count,demand", "3,400"),
        ("Quantity,Rate (Gb/s)", "3,400"),
        ("No. of circuits,Bit rate", "3,0.4T"),
        ("Qty,Line rate", "3,400G"),
        ("Menge,Bandbreite", "3,400G"),
        ("Wavelengths count,Speed", "3,400 Gbps"),
    ],
)
def test_a_count_and_a_demand_are_that_many_demands(header, cells):
    services = f"source,target,{header}\nA,B,{cells}\n"
    assert gbps(services) == ([400] * 3, "")
    # Each of the three takes two lightpaths. Their sum would take only four.
    task = task_of(services, channel_rate=300)
    assert (demands(task), sorted(set(task.services.demand_ids))) == ({"AB": 6}, ["A-B#1", "A-B#2", "A-B#3"])


def test_the_copies_keep_what_their_row_states():
    services = "id,source,target,qty,demand,route,protection\nx,A,C,2,100,A>B>C,1+1\ny,A,B,1,50,,\nz,B,C,0,50,,\n"
    found = task_of(services, channel_rate=100).services
    assert (found.ids, found.protection.tolist()) == (["x#1", "x#2", "y"], [1, 1, 0])
    assert (found.given.sizes[::2].tolist(), found.rows.tolist()) == ([2, 2, 0], [2, 2, 3])


@pytest.mark.parametrize("header", ["Qty,Total bandwidth", "lightpaths,demand"])
def test_a_demand_that_may_be_the_sum_is_refused(header):
    services, (count, demand) = f"source,target,{header}\nA,B,4,400\n", header.split(",")
    with pytest.raises(InputError, match=r"row 2: .* or of all of them together"):
        gbps(services)
    assert gbps(services, column={"count": count, "demand": demand})[0] == [400] * 4
    assert gbps(services, column={"none": count})[0] == [400]


def test_a_count_past_the_limit_is_refused_at_once():
    with pytest.raises(InputError, match="row 2: 1,000,000,000,000 demands are over the limit"):
        gbps("source,target,count,demand\nA,B,1e12,400\n")


@pytest.mark.parametrize("cell", ["#DIV/0!", "TBD", "high", "-5", "4x"])
@pytest.mark.parametrize("header", ["demand", "Bandwidth", "Traffic (Gb/s)", "Number of circuits"])
def test_an_unreadable_size_is_an_error(header, cell):
    for below in ("", "B,C,100\n"):
        with pytest.raises(InputError, match="row 2"):
            task_of(f"source,target,{header}\nA,B,{cell}\n{below}")


def test_a_bad_cell_of_any_column_in_use_is_an_error():
    with pytest.raises(InputError, match=r'row 3: .* give --column "none=Fiber length"'):
        links_of("source,target,Fiber length\nA,B,80\nB,C,unknown\n")
    with pytest.raises(InputError, match="row 3: protection"):
        task_of("source,target,Protection Scheme\nA,B,1+1\nB,C,gold\n")


def test_an_empty_demand_is_never_made_up():
    for services in ("source,target,demand\nA,B,\nB,C,250\n", "source,target,qty,demand\nA,B,2,n/a\nB,C,1,250\n"):
        sizes, warnings = gbps(services)
        assert (sizes, "row 2: the demand is empty" in warnings) == ([250], True)
        assert gbps(services, channel_rate=40)[0][0] == 40
        assert "row 2: the demand is empty" in warned(task_of(services))
    with pytest.raises(InputError, match="row 2: the demand is empty"):
        gbps("source,target,qty,demand\nA,B,4,\n")


def test_an_empty_count_among_counted_demands_gets_a_warning():
    sizes, warnings = gbps("source,target,qty,demand\nA,B,2,400\nB,C,,250\n")
    assert (sizes, "row 3: qty is empty, so it counts as 1" in warnings) == ([400, 400, 250], True)


def test_a_row_may_have_a_count_or_a_mode_in_place_of_a_demand():
    assert gbps("source,target,count,demand\nA,B,2,\nB,C,,250\n") == ([100, 100, 250], "")
    assert gbps("source,target,mode,demand\nA,B,400G,\nB,C,,250\n") == ([400, 250], "")


@pytest.mark.parametrize(
    ("name", "cell", "slots"),
    [
        ("Width (GHz)", "75", 6),
        ("Bandwidth [GHz]", "37.5", 3),
        ("width_ghz", "76", 7),
        ("Spectrum (THz)", "0.1", 8),
        ("slots", "50 GHz", 4),
        ("Slot width", "75", 6),
        ("Spacing (GHz)", "50", 4),
        ("Width", "75 GHz", 6),
        ("Width", "4", 4),
        ("FSUs", "4", 4),
        ("Slots (12.5 GHz)", "6", 6),
        ("slots_12.5ghz", "6", 6),
        ("Slices of 6.25 GHz", "12", 6),
        ("50 GHz slots", "2", 8),
    ],
)
def test_a_width_is_read_rightly_at_once_or_as_advised(name, cell, slots):
    services = f"source,target,{name}\nA,B,{cell}\n"
    task = task_of(services, column=advised(warned(task_of(services, grid="flex"))), grid="flex")
    assert (task.services.widths.tolist(), warned(task)) == ([slots], "")


@pytest.mark.parametrize("name", ["slots", "num_slots", "Slices"])
def test_slots_of_a_link_keep_their_width_as_advised(name):
    links = f"source,target,{name},reserved\nA,B,320,1-4\n"
    column = advised(links_of(links)[1])
    (flex,), (fixed,) = (
        task_of(None, links, column, all_pairs=1, grid=grid).network.links for grid in ("flex", "fixed")
    )
    assert (flex.wavelengths, flex.reserved, fixed.wavelengths) == ((320,), (1, 2, 3, 4), (80,))


@pytest.mark.parametrize(("name", "count"), [("Channels (100 GHz)", 40), ("Slots of 6.25GHz", 640)])
def test_a_link_counts_in_the_steps_that_its_column_states(name, count):
    """Both are 4 THz, which is 320 slots."""
    links = f"source,target,{name}\nA,B,{count}\n"
    (link,) = task_of(None, links, advised(links_of(links)[1]), all_pairs=1, grid="flex").network.links
    assert link.wavelengths == (320,)


@pytest.mark.parametrize(
    ("field", "name"), [("demand", "Demand (x100G)"), ("demand", "Traffic (10 Gb/s)"), ("slots", "Width (12.5 GHz)")]
)
def test_a_size_in_multiples_of_a_unit_is_neither_advised_nor_taken(field, name):
    services = f"source,target,{name}\nA,B,6\n"
    warnings = warned(task_of(services))
    assert (advised(warnings), name in warnings) == ([], True)
    with pytest.raises(InputError, match=f'"{field}=.*": {field} cannot be read from a column in steps of'):
        task_of(services, column={field: name})


def test_a_count_whose_name_states_a_rate_is_not_advised():
    """Each of its services would be planned at the default rate."""
    warnings = warned(task_of("source,target,Qty 400G\nA,B,6\n"))
    assert (advised(warnings), "Qty 400G" in warnings) == ([], True)


@pytest.mark.parametrize("name", ["Duct ($HOME)", "Duct `id`", "Duct 5'3\"", "Duct\\ (!)"])
def test_a_shell_takes_an_advised_name_as_it_is(name):
    words = re.search(r"give --column (.*)\.$", links_of({"source": ["A"], "target": ["B"], name: ["D7"]})[1])[1]
    assert subprocess.run(["sh", "-c", f"printf %s {words}"], capture_output=True, text=True).stdout == f"srlg={name}"


@pytest.mark.parametrize(
    ("field", "name"),
    [
        ("loss_db_per_km", "Span loss (dB)"),
        ("loss_db_per_km", "loss_db"),
        ("wavelengths", "Capacity (Gb/s)"),
        ("wavelengths", "Spectrum [GHz]"),
        ("length_km", "Length (ms)"),
        ("length_km", "Length (nautical miles)"),
        ("length_km", "length_yd"),
        ("length_km", "Loss (dB/km)"),
        ("spacing_ghz", "Spacing (nm)"),
        ("fibers", "Fibers used %"),
    ],
)
def test_a_column_in_another_unit_is_neither_advised_nor_taken(field, name):
    links = f"source,target,{name}\nA,B,4\n"
    assert not [each for each in advised(links_of(links)[1]) if each.startswith(field)]
    with pytest.raises(InputError, match=f"{field} cannot be read from a column in"):
        links_of(links, column={field: name})


@pytest.mark.parametrize("name", ["Used channels", "Free slots", "Lit fibers", "Connector loss"])
def test_a_part_is_not_advised_as_the_whole(name):
    assert advised(links_of(f"source,target,{name}\nA,B,0.5\n")[1]) in ([], ["none=NAME"])


@pytest.mark.parametrize(("cell", "column"), [("0.25", ["loss_db_per_km=Loss"]), ("4.5", ["loss_db=Loss"])])
def test_only_the_loss_of_one_km_is_advised_as_such(cell, column):
    assert advised(links_of(f"source,target,Loss\nA,B,{cell}\n")[1]) == column


@pytest.mark.parametrize("ends", [",", "-,-", "[-],[-]"])
def test_a_row_of_units_is_no_service_and_gives_its_units(ends):
    task = task_of(f"source,target,qty,width\n{ends},pcs,GHz\nA,B,2,75\n", grid="flex")
    assert (task.services.widths.tolist(), warned(task)) == ([6, 6], "")
    (link,), warnings = links_of(f"source,target,fibers,loss\n{ends},pairs,dB/km\nA,B,2,0.25\n")
    assert (link.fibers, link.loss_db_per_km, warnings) == (2, 0.25, "")
