"""Clients in `wdm diff` and in the work order."""

import random
from collections import Counter
from pathlib import Path

from tests.groomed import CLIENTS, MODES, SERVICES, groomed_plan
from wdm_io.folder.diff import plan_changes
from wdm_io.folder.work_order import work_order
from wdm_io.folder.write import write_folder


def parallel(modes, riders):
    """Services from A to B, on the wavelengths 1, 2, ... in their order. A client is its Gb/s and its service."""
    services = {name: {"route": "A>B", "mode": mode, "protection": "none"} for name, mode in modes.items()}
    clients = {name: {"route": "A-B", "gbps": float(gbps), "legs": legs} for name, (gbps, legs) in riders.items()}
    return groomed_plan(dict.fromkeys(SERVICES) | services, dict.fromkeys(CLIENTS) | clients)


def brief(old, new):
    steps = work_order(old, new).to_pylist()
    return [(each["action"], each["client_id"], each["service_id"], each["interrupts_traffic"]) for each in steps]


def test_changes_and_their_steps(wdm):
    old = groomed_plan()
    further = {"route": "B-C", "gbps": 10.0, "legs": "cb"}
    new = groomed_plan(clients={"d#2": None, "e": further, "gold": {"protection": "none", "legs": "ac"}})
    changes = plan_changes(old, new)
    assert [changes[f"clients_{key}"] for key in ("added", "removed", "moved", "unchanged")] == [
        ["e"],
        ["d#2"],
        ["gold"],
        2,
    ]
    assert {name: each["new"] for name, each in changes["spare_gbps_by_service"].items()} == {"ab": 90, "ac": 290}
    assert changes["spare_ports_by_service"] == {"ab": {"old": 1, "new": 3, "change": 2}}
    write_folder(old, Path("old")), write_folder(new, Path("new"))
    for _ in range(2):  # the second replaces the first
        run = wdm("diff old new -o order.csv")
    assert run.status == 0
    for line in ("Clients: 1 added, 1 removed, 1 moved, 2 unchanged", "gold  ab > cb  ->  ac", "ab  70 -> 90"):
        assert line in run.out
    removal, move, addition = work_order(old, new).to_pylist()
    assert (removal["note"], addition["new_ports"]) == ('Disconnect it from "ab" at A and B.', "B>C")
    assert (move["action"], move["old_services"], move["old_ports"]) == ("reconnect", "ab>cb", "A>B>C")


def test_a_new_service_is_lit_before_its_clients_leave_the_old_one():
    old = parallel({"stays": 0, "s": 0}, {"c": (100, "s")})
    new = parallel({"stays": 0, "s": 0, "t": 1}, {"c": (100, "t")})
    assert brief(old, new) == [("add", None, "t", False), ("reconnect", "c", "t", False)]
    # Here t needs the wavelength of s.
    assert brief(old, parallel({"stays": 0, "t": 1}, {"c": (100, "t")})) == [
        *(("disconnect", "c", "s", True), ("remove", None, "s", False)),
        *(("add", None, "t", False), ("connect", "c", "t", False)),
    ]


def test_two_clients_that_swap_full_services():
    old, new = (parallel({"s": 0, "t": 0}, {"a": (100, one), "b": (100, other)}) for one, other in ("st", "ts"))
    assert [step[::3] for step in brief(old, new)] == [("disconnect", True), ("reconnect", False), ("connect", False)]


def drawn(rng):
    modes = {name: rng.randrange(2) for name in rng.sample("pqrstu", rng.randint(2, 5))}
    riders = {}
    for client in range(14):
        gbps, name = (10, 40, 100)[client % 3], rng.choice(list(modes))
        if rng.random() < 0.9 and holds(modes[name], [gbps, *(rate for rate, own in riders.values() if own == name)]):
            riders[f"c{client}"] = gbps, name
    return modes, riders


def holds(mode, rates):
    return sum(rates) <= MODES[mode].gbps and len(rates) <= (MODES[mode].max_clients or len(rates))


def test_no_step_overfills_a_service_or_drops_a_client_unannounced(seeds=range(40)):
    actions = Counter()
    for rng in map(random.Random, seeds):
        (modes, riders), (new_modes, new_riders) = before, after = drawn(rng), drawn(rng)
        steps = work_order(parallel(*before), parallel(*after)).to_pylist()
        lit, on = dict(modes), dict(riders)
        for step in steps:
            action, service, client = step["action"], step["service_id"], step["client_id"]
            actions[action] += 1
            if action == "disconnect":
                assert (on.pop(client)[1], step["interrupts_traffic"]) == (service, client in new_riders)
            elif client:
                assert (service in lit, client in on) == (True, action == "reconnect")
                on[client] = new_riders[client][0], service
            elif action == "remove":
                assert step["interrupts_traffic"] == any(own == service for _, own in on.values())
                del lit[service]
            else:
                lit[service] = new_modes[service]
            assert all(holds(mode, [rate for rate, own in on.values() if own == name]) for name, mode in lit.items())
        assert (lit, on) == (new_modes, new_riders)
    assert len(actions) == 6
