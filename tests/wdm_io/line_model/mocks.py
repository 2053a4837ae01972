"""Stand-ins for GNPy, and the files of a line A-B-C for them."""

import json
from pathlib import Path

MODE = {"format": "m", "baud_rate": 62.5e9, "OSNR": 15, "bit_rate": 4e11, "min_spacing": 75e9, "tx_osnr": 40}
PENALTIES = [{"chromatic_dispersion": 1000, "penalty_value": 1}, {"pdl": 4, "penalty_value": 2}]
LIBRARY = {
    "Edfa": [{"type_variety": "own", "type_def": "fixed_gain", "nf0": 7}],
    "Fiber": [{"type_variety": "SSMF", "dispersion": 1.67e-5, "effective_area": 83e-12}],
    "SI": [{"f_min": 191.35e12, "f_max": 196.1e12, "sys_margins": 3}],
    "Transceiver": [
        {
            "type_variety": "T",
            "frequency": {"min": 191.35e12, "max": 196.1e12},
            "mode": [MODE | {"penalties": PENALTIES, "equalization_offset_db": 1}],
        }
    ],
}
KINDS = {"roadm": "Roadm", "trx": "Transceiver"}
# The x of each way. The noisier ones add up to 0.03.
NOISE = {"AB": 0.01, "BA": 0.004, "BC": 0.015, "CB": 0.02}


def topology():
    elements = [{"uid": f"{kind} {node}", "type": name} for node in "ABC" for kind, name in KINDS.items()]
    params = {"length": 100, "length_units": "km", "loss_coef": 0.2}
    elements += [{"uid": way, "type": "Fiber", "type_variety": "SSMF", "params": params} for way in NOISE]
    elements[0]["params"] = {"target_pch_out_db": -18}
    pairs = [pair for node in "ABC" for pair in ((f"trx {node}", f"roadm {node}"), (f"roadm {node}", f"trx {node}"))]
    pairs += [pair for way in NOISE for pair in ((f"roadm {way[0]}", way), (way, f"roadm {way[1]}"))]
    return {"metadata": ["A"], "elements": elements, "connections": [{"from_node": a, "to_node": b} for a, b in pairs]}


def answer(first=lambda way: way, **changes):
    """Each link has 200 ps/nm, where standard fiber would have 1,670, and each ROADM 1 dB of PDL."""
    lines = [
        {
            **{"source": f"roadm {way[0]}", "target": f"roadm {way[1]}", "first": first(way), "cite": f"booster {way}"},
            **{"transceivers": [f"trx {node}" for node in way], "km": 100, "passbands": [[191.3e12, 196.1e12]]},
            **{"terms": [{"C": x}], "is_uneven": False, "impairments": [200, 0, 0]},
            **{"entering": [0, 0, 1], "leaving": [0, 0, 1], "add_noise": 5e-4, "drop_noise": 5e-4},
            **changes.get(way, {}),
        }
        for way, x in NOISE.items()
    ]
    return {"version": "3.0.9", "signals": [0], "bandwidths": [5], "failures": [None], "lines": lines}


def put_files():
    Path("topology.json").write_text(json.dumps(topology()))
    Path("library.json").write_text(json.dumps(LIBRARY))
    Path("demands.csv").write_text("source,target,demand\nA,C,400\n")


def mock_gnpy(monkeypatch, body):
    """A shell script that notes each start. `body` is its further text, or the answer that it gives."""
    if isinstance(body, dict):
        Path("answer.txt").write_text(json.dumps({"answer": body}) + "\n")
        body = f'echo chatter; echo \'{{"done": 0.5, "detail": "half"}}\'; cat "{Path("answer.txt").absolute()}"'
    script = Path("gnpy-path-request").absolute()
    script.write_text(f'#!/bin/sh\necho >> "{Path("starts").absolute()}"\n{body}\n')
    script.chmod(0o755)
    monkeypatch.setenv("WDM_GNPY", str(script))
    monkeypatch.setenv("WDM_GNPY_CACHE", str(Path("cache").absolute()))


def starts():
    return len(Path("starts").read_text()) if Path("starts").exists() else 0
