"""The script that GNPy's Python runs. That may be another version than ours, and has nothing of wdm.

It works in a folder with GNPy's files and `question.json`, and writes a JSON object on each line of its output: `done`
and `detail` while it works, and at last the `answer` or an `error`. A line is one way from a ROADM to the next.
"""

# ruff: noqa: B905 (Python 3.9 has no strict zip)
from __future__ import annotations

import json
import logging
import multiprocessing
import os
import re
import sys
import threading
import traceback
from copy import copy
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

REFERENCE_HZ, GUARD_HZ = 12.5e9, 25e9
SAME_DB = 0.01  # powers that differ by less are the same
ROUNDS = 6  # for so many lines in a row, a lack of power is passed on


class Line(NamedTuple):
    add: list[Any]  # from a transceiver up to the first ROADM. It is empty where the line begins at a transceiver.
    chain: list[Any]  # with both ends
    drop: list[Any]


class Passage(NamedTuple):
    """One full load on one line. Each power is a dict of dBm by frequency."""

    noise: dict[float, float]
    launched: dict[float, float]
    arriving: dict[float, float]
    impairments: list[float]


# Forked workers inherit these.
equipment: Any = None
lines: list[Line] = []
requests: list[Any] = []


def tell(**message: Any) -> None:
    print(json.dumps(message), file=sys.__stdout__, flush=True)


def is_a(element: Any, *kinds: str) -> bool:
    return type(element).__name__ in kinds


def design(question: dict[str, Any]) -> tuple[Any, set[str]]:
    """The network as `gnpy-path-request` would design it, and the uids that the topology itself has."""
    from gnpy.core import elements
    from gnpy.core import network as designer
    from gnpy.core.parameters import SimParams
    from gnpy.tools import json_io
    from gnpy.tools.worker_utils import designed_network

    global equipment
    tell(done=0.1, detail="reading")
    paths = {role: [Path(name) for name in names] for role, names in question["files"].items()}
    equipment = json_io.load_equipments_and_configs(paths["library"][0], paths["modes"], paths["configs"])
    network = json_io.load_network(paths["topology"][0], equipment)
    SimParams.set_params(json_io.load_json(paths["sim_params"][0]) if paths["sim_params"] else {})
    stated = {element.uid for element in network}
    served = {chain[-1] for start in network if is_a(start, "Transceiver") for chain in access(network, start)}
    for roadm in [each for each in network if is_a(each, "Roadm") and each not in served]:
        end = elements.Transceiver(uid=f"wdm's transceiver at {roadm.uid}")
        network.add_edges_from([(end, roadm), (roadm, end)], weight=0.01)
    ends, set_amplifiers = [each for each in network if is_a(each, "Roadm")], designer.set_egress_amplifier

    def with_progress(graph: Any, node: Any, *more: Any, **named: Any) -> Any:
        tell(done=0.15 + 0.15 * (ends.index(node) / len(ends) if node in ends else 1), detail="placing amplifiers")
        return set_amplifiers(graph, node, *more, **named)

    designer.set_egress_amplifier = with_progress
    return designed_network(equipment, network)[0], stated


def chains(network: Any, start: Any) -> list[list[Any]]:
    """The elements from this ROADM or transceiver to each next one."""
    found = [[start, first] for first in network.successors(start)]
    for chain in found:
        while not is_a(chain[-1], "Roadm", "Transceiver") and network.out_degree(chain[-1]):
            chain.append(next(network.successors(chain[-1])))
    return [chain for chain in found if is_a(chain[-1], "Roadm", "Transceiver")]


def access(network: Any, start: Any) -> list[list[Any]]:
    """The chains without a fiber that join a transceiver and a ROADM."""
    return [
        chain
        for chain in chains(network, start)
        if type(chain[0]) is not type(chain[-1]) and not any(is_a(each, "Fiber", "RamanFiber") for each in chain)
    ]


def find_lines(network: Any) -> list[Line]:
    ends = [each for each in network if is_a(each, "Roadm", "Transceiver")]
    ports = [chain for start in ends for chain in access(network, start)][::-1]
    adds = {chain[-1]: chain[:-1] for chain in ports if is_a(chain[-1], "Roadm")}
    drops = {chain[0]: chain[1:] for chain in ports if is_a(chain[0], "Roadm")}
    return [
        Line(adds.get(start, []), chain, drops.get(chain[-1], []))
        for start in ends
        for own in [access(network, start)]
        for chain in chains(network, start)
        if chain not in own
    ]


def fresh(element: Any) -> Any:
    """An amplifier that one load has saturated would keep its lower gain for the next."""
    element = copy(element)
    if is_a(element, "Multiband_amplifier"):
        element.amplifiers = {band: copy(amplifier) for band, amplifier in element.amplifiers.items()}
    return element


def propagate(job: tuple[int, int, dict[float, float]]) -> Passage | str | None:
    """None if no carrier passes, and GNPy's message if it fails. `job` has any other power than a transceiver's."""
    import numpy as np
    from gnpy.core.info import create_input_spectral_information
    from gnpy.topology.request import filter_si

    request, line, power = requests[job[0]], lines[job[1]], job[2]
    add, chain, drop = (list(map(fresh, part)) for part in (line.add[1:], line.chain[:-1], line.drop[:-1]))
    try:
        own = {name: getattr(request, name) for name in ("roll_off", "baud_rate", "spacing", "tx_osnr", "tx_power")}
        load = create_input_spectral_information(request.f_min, request.f_max, **own, delta_pdb=request.offset_db)
        try:
            load = filter_si([*add, *chain, *drop], equipment, load)
        except ValueError:
            return None
        for element in add:
            load = element(load)
        if line.add:
            load = chain[0](load, degree=line.chain[1].uid, from_degree=line.add[-1].uid)
            load.pmd, load.pdl = 0 * load.pmd, 0 * load.pdl  # those of ROADMs are counted apart
        frequencies = load.frequency.tolist()
        launched = dict(zip(frequencies, load.pch_dbm.tolist()))
        load.apply_gain_db(np.array([power.get(hz, dbm) - dbm for hz, dbm in launched.items()]))
        for element in chain[1:]:
            load = element(load)
        arriving = dict(zip(frequencies, load.pch_dbm.tolist()))
        dispersion = max(load.chromatic_dispersion, key=abs) * 1e3
        impairments = [float(each) for each in (dispersion, max(load.pmd) * 1e12, max(load.pdl))]
        if drop:
            load = line.chain[-1](load, degree=drop[0].uid, from_degree=line.chain[-2].uid)
            for element in drop:
                load = element(load)
        noise = dict(zip(frequencies, np.log1p(1 / load.gsnr).tolist()))
    except Exception as error:
        return message(error)
    return Passage(noise, launched, arriving, impairments)


def through(roadm: Any, ways: list[tuple[Any, Any]], impairment: str, frequencies: list[float]) -> list[float]:
    """The values of an impairment on these ways through a ROADM, each from one neighbour to another."""
    found = (roadm.get_impairment(impairment, frequencies, before.uid, after.uid) for before, after in ways)
    return [float(value) for values in found if values is not None for value in values]


def other_powers(signal: int, number: int, feeds: list[int], passages: list[list[Passage]]) -> list[dict[float, float]]:
    """The least and the most power that enters a line, where that is not what a transceiver gives it.

    A ROADM only attenuates. So what arrives too weak from another line, or from a transceiver, stays below its target.
    """
    import numpy as np

    (roadm, first, *_), request, added = lines[number].chain, requests[signal], passages[number][0].launched
    reference = SimpleNamespace(baud_rate=request.baud_rate, slot_width=request.spacing, channel_number=[1])
    target = float(np.max(roadm.get_per_degree_power(first.uid, reference))) + request.offset_db
    least, most = dict(added), dict(added)
    for feed in feeds:
        for passage in passages[feed]:
            loss = max(through(roadm, [(lines[feed].chain[-2], first)], "roadm-maxloss", list(added)), default=0)
            for hz in added.keys() & passage.arriving.keys():
                dbm = min(passage.arriving[hz] - loss, target)
                least[hz], most[hz] = min(least[hz], dbm), max(most[hz], dbm)
    return [each for each in (least, most) if any(abs(each[hz] - added[hz]) > SAME_DB for hz in added)]


def measure(signal: int, feeds: list[list[int]], run: Any) -> list[list[Passage]] | str:
    """For each line, its passages at each power that may enter it. Or else GNPy's message."""
    passages: list[list[Passage]] = [[] for _ in lines]
    jobs: list[tuple[int, int, dict[float, float]]] = [(signal, number, {}) for number in range(len(lines))]
    tried: dict[int, list[dict[float, float]]] = {}
    for turn in range(ROUNDS):
        for count, passage in enumerate(run(propagate, jobs)):
            if isinstance(passage, str):
                return f"{passage}, after {lines[jobs[count][1]].chain[0].uid}"
            passages[jobs[count][1]] += [passage] if passage else []
            share = (signal + (1 if turn else count / len(jobs))) / len(requests)
            tell(done=0.3 + 0.7 * share, detail=f"signal {signal + 1} of {len(requests)}")
        jobs = []
        for number in (number for number, line in enumerate(lines) if line.add and passages[number]):
            for power in other_powers(signal, number, feeds[number], passages):
                earlier = tried.setdefault(number, [])
                if all(any(abs(each[hz] - power[hz]) > SAME_DB for hz in power) for each in earlier):
                    earlier.append(power)
                    jobs.append((signal, number, power))
        if not jobs:
            break
    return passages


def describe(number: int, feeds: list[int], measured: list[list[Passage]], question: dict[str, Any]) -> dict[str, Any]:
    """What a line does to each signal, with the worst way into it through its first ROADM, and out through its last."""
    line = lines[number]
    first, last, border = line.chain[0], line.chain[-1], question["border_hz"]
    carriers = sorted({hz for passages in measured for passage in passages for hz in passage.noise})
    add = [(line.add[-1], line.chain[1])] if line.add else []
    express = [(lines[feed].chain[-2], line.chain[1]) for feed in feeds] if line.add else []
    drop = [(line.chain[-2], line.drop[0])] if line.drop else []

    def noise(roadm: Any, ways: list[tuple[Any, Any]]) -> float:
        return 10 ** (-min(through(roadm, ways, "roadm-osnr", carriers), default=999) / 10)

    def polarization(roadm: Any, ways: list[tuple[Any, Any]]) -> list[float]:
        pmd, pdl = (max(through(roadm, ways, name, carriers), default=0) for name in ("roadm-pmd", "roadm-pdl"))
        return [0, pmd * 1e12, pdl]

    terms, passing = [], noise(first, express)
    for request, passages in zip(requests, measured):
        worst: dict[str, float] = {}
        for hz, x in (each for passage in passages for each in passage.noise.items()):
            band = "L" if hz < border else "C"
            worst[band] = max(worst.get(band, 0), x + passing * request.baud_rate / REFERENCE_HZ if x >= 0 else 1e9)
        terms.append(worst)
    own = [passage.impairments for passages in measured for passage in passages] or [[0.0, 0.0, 0.0]]
    return {
        "terms": terms,
        "is_uneven": any(len(passages) > 1 for passages in measured),
        "impairments": [max(values, key=abs) for values in zip(*own)],
        "entering": polarization(first, add + express),
        "leaving": polarization(last, drop),
        "add_noise": noise(first, add),
        "drop_noise": noise(last, drop),
    }


def locate(line: Line, stated: set[str], whole: tuple[float, float]) -> dict[str, Any]:
    """Where a line lies, what a request may cite of it, and the spectrum that GNPy lets blocks take there."""
    from gnpy.topology.request import find_elements_common_range

    uids = [each.uid for each in line.chain]
    originals = (uid if uid in stated else re.sub(r"_\(\d+/\d+\)$", "", uid) for uid in uids[1:])
    ends = (line.add or line.chain)[0].uid, (line.drop or line.chain)[-1].uid
    bands = find_elements_common_range(line.chain, equipment)
    return {
        "source": uids[0],
        "target": uids[-1],
        "first": next(uid for uid in originals if uid in stated),
        "cite": uids[1],
        "transceivers": [uid if uid in stated else None for uid in ends],
        "km": sum(each.params.length for each in line.chain if is_a(each, "Fiber", "RamanFiber")) / 1e3,
        "passbands": [[max(band["f_min"], whole[0]), min(band["f_max"], whole[1])] for band in bands],
    }


def answer(question: dict[str, Any]) -> dict[str, Any]:
    from importlib.metadata import version

    from gnpy.tools.json_io import requests_from_json

    network, stated = design(question)
    lines.extend(find_lines(network))
    kinds: dict[tuple[Any, ...], int] = {}
    signal_of = []
    for wants in question["modes"]:
        request = {"request-id": wants["trx_mode"], "source": "", "destination": "", "bidirectional": False}
        request["path-constraints"] = {"te-bandwidth": {**wants, "path_bandwidth": 1.0, "effective-freq-slot": None}}
        (request,) = requests_from_json({"path-request": [request]}, equipment)
        decisive = ("f_min", "f_max", "baud_rate", "spacing", "roll_off", "offset_db", "tx_power")
        signal_of.append(kinds.setdefault(tuple(getattr(request, name) for name in decisive), len(kinds)))
        requests.extend([request] * (len(kinds) - len(requests)))
    into: dict[Any, list[int]] = {}
    for number, line in enumerate(lines):
        into.setdefault(line.chain[-1], []).append(number)
    # No route turns back to the node that it came from.
    feeds = [[at for at in into.get(chain[0], []) if lines[at].chain[0] is not chain[-1]] for _, chain, _ in lines]
    run: Any = map
    if question["cores"] > 1 and sys.platform == "linux":
        run = partial(multiprocessing.get_context("fork").Pool(question["cores"]).imap, chunksize=1 + len(lines) // 50)
    measured = [measure(signal, feeds, run) for signal in range(len(requests))]
    bands = [band for each in network if is_a(each, "Edfa", "Multiband_amplifier") for band in each.params.bands]
    low, high = min((band["f_min"] for band in bands), default=0), max((band["f_max"] for band in bands), default=1e15)
    return {
        "version": version("gnpy"),
        "signals": signal_of,
        "bandwidths": [request.baud_rate / REFERENCE_HZ for request in requests],
        "failures": [each if isinstance(each, str) else None for each in measured],
        "lines": [
            {
                **locate(line, stated, (low + GUARD_HZ, high - GUARD_HZ)),
                **describe(at, feeds[at], [[] if isinstance(each, str) else each[at] for each in measured], question),
            }
            for at, line in enumerate(lines)
        ],
    }


def message(error: BaseException) -> str:
    """libyang's errors hold a list of what is wrong and where."""
    details = [each for argument in error.args if isinstance(argument, list) for each in argument]
    if details and hasattr(details[0], "what"):
        return f"{details[0].what} {details[0].where or ''}"
    if str(error) and (type(error).__module__.startswith("gnpy") or isinstance(error, (ValueError, ImportError))):
        return str(error)
    # Any other is a crash, and only its place tells what GNPy was at.
    places = [each.name for each in traceback.extract_tb(error.__traceback__) if "gnpy" in Path(each.filename).parts]
    return f"{type(error).__name__} in {(places or ['gnpy'])[-1]}: {error}"


def end_with_parent(pipe: int) -> None:
    """The pipe ends when wdm does, even if that was killed."""
    os.read(pipe, 1)
    if sys.platform != "win32":
        os.killpg(0, 9)
    os._exit(1)


def main() -> None:
    # On Windows, a library cannot load while a thread waits on standard input itself.
    threading.Thread(target=end_with_parent, args=[os.dup(0)], daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    sys.stdout = sys.stderr
    logging.disable(logging.CRITICAL)
    try:
        tell(answer=answer(json.loads(Path("question.json").read_bytes())))
    except (Exception, SystemExit) as error:
        tell(error=message(error), in_import=isinstance(error, ImportError))
    os._exit(0)


if __name__ == "__main__":
    main()
