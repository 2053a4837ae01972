"""Every single failure, played one service at a time from a plan's tables."""

from collections import defaultdict


def plain_failures(tables, directed=False):
    """`tables` has lists of rows. For each (kind, risk): the ids that switch, and those that are lost."""
    groups = {link["link_id"]: set(filter(None, (link["srlg"] or "").split(";"))) for link in tables["links"]}
    risks, channels = defaultdict(set), defaultdict(set)
    for hop in tables["hops"]:
        path, link = (hop["service_id"], hop["role"]), hop["link_id"]
        risks[path] |= {("link", link), *(("srlg", group) for group in groups[link])}
        if hop["hop"] > 1:
            risks[path].add(("node", hop["from_node"]))
        channels[path].add((link, directed and hop["from_node"], hop["fiber"], hop["wavelength"]))
    outcomes = {}
    for risk in set().union(*risks.values()):
        cut = [service for service in tables["services"] if risk in risks[service["service_id"], "working"]]
        cut.sort(key=lambda service: risk[0] != "link" and risk[0] not in service["disjoint"])
        switched, lost, taken = set(), set(), set()
        for name in (service["service_id"] for service in cut):
            backup = channels[name, "protection"]
            if backup and risk not in risks[name, "protection"] and not backup & taken:
                switched.add(name)
                taken |= backup
            else:
                lost.add(name)
        outcomes[risk] = switched, lost
    return defaultdict(lambda: (set(), set()), outcomes)
