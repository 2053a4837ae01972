"""The list of faults, and the words for the things that they name."""

from collections.abc import Callable, Sequence

import numpy as np

from wdm_algos.model import Array, Plan
from wdm_algos.model.services import ROLES

SHOWN_OF_A_KIND = 5


class Faults:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.sentences: list[str] = []
        self.count = 0

    def add(self, culprits: Array | Sequence[int], sentence: Callable[[int], str]) -> None:
        """One kind of fault. `culprits` is a mask or a list of indices, and `sentence` describes one of them."""
        found = np.asarray(culprits)
        found = np.flatnonzero(found) if found.dtype == bool else found
        self.count += len(found)
        for culprit in found[:SHOWN_OF_A_KIND]:
            text = sentence(int(culprit))
            self.sentences.append(f"{text[0].upper()}{text[1:]}.")
        if len(found) > SHOWN_OF_A_KIND:
            self.sentences.append(f"And {len(found) - SHOWN_OF_A_KIND:,} more of this kind.")

    def add_if(self, wrong: bool, sentence: str) -> None:
        self.add([0] if wrong else [], lambda _: sentence)

    def service(self, service: int) -> str:
        return f'service "{self.plan.services.ids[service]}"'

    def path(self, path: int) -> str:
        return f"the {ROLES[path & 1]} path of {self.service(path >> 1)}"

    def client(self, client: int) -> str:
        assert self.plan.clients is not None
        return f'client "{self.plan.clients.ids[client]}"'

    def leg(self, leg: int) -> str:
        return f"{self.client(self.plan.legs.client[leg])} rides {self.service(self.plan.legs.service[leg])}"

    def node(self, node: int) -> str:
        return f'node "{self.plan.network.nodes[node].id}"'

    def link(self, link: int) -> str:
        return f'link "{self.plan.network.links[link].id}"'

    def channel(self, hop: int) -> str:
        plan = self.plan
        first, slots = plan.wavelength[hop], plan.hop_slots[hop]
        block = f"wavelength {first}" if slots == 1 else f"the block of slots {first} to {first + slots - 1}"
        return f"{block} on fiber {plan.fiber[hop]} of {self.link(plan.paths.items[hop] >> 1)}"
