"""Lightpaths on a ring, and the chains of them that share ADMs.

Nodes are counted clockwise from 0. A *chain* is lightpaths end to start on one wavelength, going round at most once:
a *circle* if it closes, and otherwise a *segment*. A plan has one ADM for each lightpath and one more for each segment.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate
from typing import TypeAlias

Chain: TypeAlias = tuple[int, ...]
Span: TypeAlias = tuple[int, int]  # the first node, and the number of links


@dataclass(frozen=True)
class Layout:
    wavelengths: list[list[Chain]]  # the chains on each
    adms_lower_bound: int
    interrupted: bool = False
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Traffic:
    size: int  # nodes on the ring
    spans: list[Span]  # of each lightpath

    def span(self, chain: Chain) -> Span:
        return self.spans[chain[0]][0], sum(self.spans[lightpath][1] for lightpath in chain)

    def end(self, span: Span) -> int:
        start, length = span
        return (start + length) % self.size

    def complement(self, span: Span) -> Span:
        """What closes a circle with this span."""
        return self.end(span), self.size - span[1]

    def by_span(self, chains: Iterable[Chain]) -> dict[Span, list[Chain]]:
        grouped: dict[Span, list[Chain]] = {}
        for chain in chains:
            grouped.setdefault(self.span(chain), []).append(chain)
        return grouped

    def singles(self) -> list[Chain]:
        return [(lightpath,) for lightpath in range(len(self.spans))]

    def adms(self, chains: Iterable[Chain]) -> int:
        return sum(len(chain) + (self.span(chain)[1] < self.size) for chain in chains)

    def fewest_adms_by_node(self) -> int:
        """A lower bound: an ADM serves at most one lightpath that starts at its node and one that ends there."""
        starts, ends = Counter(start for start, _ in self.spans), Counter(map(self.end, self.spans))
        return (starts | ends).total()

    def peak_load(self) -> int:
        """The most lightpaths on one link, which is a lower bound on the wavelengths."""
        change = [0] * (2 * self.size)
        for start, length in self.spans:
            change[start] += 1
            change[start + length] -= 1
        load = list(accumulate(change))
        return max(load[link] + load[link + self.size] for link in range(self.size))


def take(pool: dict[Span, list[Chain]], span: Span) -> Chain:
    """Remove a chain of this span from a pool, which holds no empty list."""
    chain = pool[span].pop()
    if not pool[span]:
        del pool[span]
    return chain


def take_pairs(traffic: Traffic, pool: dict[Span, list[Chain]]) -> list[Chain]:
    """Remove every circle of two from the pool. Some plan with the fewest ADMs has them all (the paper's Lemma 1)."""
    circles = []
    for span in list(pool):
        while span in pool and traffic.complement(span) in pool:
            circles.append(take(pool, span) + take(pool, traffic.complement(span)))
    return circles
