"""A series of failures with protection alone, played one service at a time from a plan's tables."""

from collections import defaultdict


def replay(tables, series, value):
    """`series` has (kind, id), and `value` is by service. For each cut service: its last fate and step."""
    paths, channels = defaultdict(set), defaultdict(set)
    width = {service["service_id"]: service.get("slots") or 1 for service in tables["services"]}
    for hop in tables["hops"]:
        name, link = hop["service_id"], hop["link_id"]
        paths[name, hop["role"]].add(link)
        if hop["role"] == "protection":
            channels[name] |= {(link, hop["fiber"], hop["wavelength"] + up) for up in range(width[name])}
    fates, down = {}, set()
    for step, (kind, risk) in enumerate(series, 1):
        failing = {link["link_id"] for link in tables["links"] if risk in _risks_of(link)[kind]}
        role = dict.fromkeys(width, "working") | {
            name: "protection" if fate == "switched" else None for name, (fate, _) in fates.items()
        }
        cut = [each for each in tables["services"] if paths[each["service_id"], role[each["service_id"]]] & failing]
        cut.sort(
            key=lambda each: (kind != "link" and kind not in each["disjoint"], -value[each["service_id"]] * (step > 1))
        )
        holding = {name for name in role if role[name] == "protection"} - {each["service_id"] for each in cut}
        for service in cut:
            name = service["service_id"]
            backup = paths[name, "protection"]
            rivals = {other for other in holding if channels[other] & channels[name]}
            reasons = {
                "ending": kind == "node" and risk in (service["source"], service["target"]),
                "cut again on its backup": role[name] == "protection",
                "no protection": not backup,
                "backup broken earlier": backup & down,
                "both paths cut": backup & failing,
                "backup taken earlier": any(fates[rival][1] < step for rival in rivals),
                "backup taken": rivals,
            }
            fates[name] = next((reason for reason, holds in reasons.items() if holds), "switched"), step
            if fates[name][0] == "switched":
                holding.add(name)
        down |= failing
    return fates


def _risks_of(link):
    return {
        "link": [link["link_id"]],
        "node": [link["source"], link["target"]],
        "srlg": (link["srlg"] or "").split(";"),
    }
