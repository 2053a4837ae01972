"""GNPy's worst carrier of each band, which its command does not report. GNPy's own Python runs this file.

The input is a JSON list of argument lists for `gnpy-path-request`. The output has, for each and by the id of each
request, GNPy's reason to refuse it and the lowest GSNR by band, in either direction.
"""

import json
import logging
import sys
from pathlib import Path

BORDER_HZ = 191.1e12


def answers(arguments: list[str]) -> dict[str, dict]:
    from gnpy.core.parameters import SimParams
    from gnpy.tools.json_io import load_equipment, load_json, load_network, load_requests
    from gnpy.tools.worker_utils import designed_network, planning

    flags = dict(zip(arguments[2::2], map(Path, arguments[3::2]), strict=True))
    SimParams.set_params(load_json(flags["--sim-params"]) if "--sim-params" in flags else {})
    equipment = load_equipment(flags["-e"])
    network = designed_network(equipment, load_network(Path(arguments[0]), equipment))[0]
    requests = load_requests(Path(arguments[1]), equipment, False, network, Path(arguments[0]))
    _, there, back, requests, *_ = planning(network, equipment, requests)
    return {
        request.request_id: {"refusal": getattr(request, "blocking_reason", None), "gsnr_db": _worst(paths)}
        for request, *paths in zip(requests, there, back, strict=True)
    }


def _worst(paths: list[list]) -> dict[str, float]:
    worst: dict[str, float] = {}
    for path in filter(None, paths):
        last = next(each for each in reversed(path) if hasattr(each, "amplifiers") or hasattr(each, "channel_freq"))
        amplifiers = last.amplifiers.values() if hasattr(last, "amplifiers") else [last]
        carriers = sorted(hz for each in amplifiers if each.channel_freq is not None for hz in each.channel_freq)
        for hz, db in zip(carriers, path[-1].snr_01nm.tolist(), strict=True):
            band = "L" if hz < BORDER_HZ else "C"
            worst[band] = min(db, worst.get(band, db))
    return worst


if __name__ == "__main__":
    logging.disable(logging.CRITICAL)
    print(json.dumps(list(map(answers, json.load(sys.stdin)))))
