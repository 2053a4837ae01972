"""Services and clients in a note."""

from wdm_algos.model import Array, Services

MOST_NAMED = 6


def named(services: Services, chosen: Array) -> str:
    more = f" and {len(chosen) - MOST_NAMED:,} more" if len(chosen) > MOST_NAMED else ""
    return ", ".join(f'"{services.ids[service]}"' for service in chosen[:MOST_NAMED].tolist()) + more
