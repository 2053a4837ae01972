"""Iterative merging (Liu, Li, Wan and Frieder), the baseline of the ring paper."""

from collections import defaultdict
from collections.abc import Iterator

from wdm_algos.ring.segments import Chain, Span, Traffic


def iterative_merging(traffic: Traffic) -> list[Chain]:
    """Repeat the first of three moves that is possible: merge two segments into a circle; split a segment so that
    one part closes a circle with another segment; merge two segments into a longer one.
    """
    segments = _Segments(traffic)
    moves = (segments.close, segments.split_and_close, segments.lengthen)
    # Only a new segment makes a move possible, so each is tried once for each move, the newest first.
    while any(segments.untried):
        move, untried = next(pair for pair in zip(moves, segments.untried, strict=True) if pair[1])
        if (chain := untried.pop()) in segments.span:
            move(chain)
    return segments.circles + list(segments.span)


class _Segments:
    """The open segments, indexed in dictionaries that serve as ordered sets."""

    def __init__(self, traffic: Traffic) -> None:
        self.traffic = traffic
        self.circles: list[Chain] = []
        self.span: dict[Chain, Span] = {}
        self.whole: dict[Span, dict[Chain, None]] = defaultdict(dict)
        self.part: dict[Span, dict[Chain, None]] = defaultdict(dict)  # those with a head or tail of this span
        self.starting: dict[int, dict[Chain, None]] = defaultdict(dict)
        self.ending: dict[int, dict[Chain, None]] = defaultdict(dict)
        self.untried: tuple[list[Chain], ...] = ([], [], [])
        for chain in traffic.singles():
            self._add(chain)

    def close(self, chain: Chain) -> None:
        """Each of these three makes its move with this segment, if it can."""
        if others := self.whole[self.traffic.complement(self.span[chain])]:
            self.circles.append(self._remove(chain) + self._remove(next(iter(others))))

    def split_and_close(self, chain: Chain) -> None:
        if not self._split(chain) and (others := self.part[self.traffic.complement(self.span[chain])]):
            self._split(next(iter(others)), chain)

    def lengthen(self, chain: Chain) -> None:
        span = self.span[chain]
        for others, follows in ((self.starting[self.traffic.end(span)], True), (self.ending[span[0]], False)):
            for other in others:
                if span[1] + self.span[other][1] < self.traffic.size:
                    first, second = (chain, other) if follows else (other, chain)
                    self._add(self._remove(first) + self._remove(second))
                    return

    def _split(self, chain: Chain, partner: Chain | None = None) -> bool:
        """Close a circle from a part of `chain` and `partner`, or else any segment."""
        for part, rest in _cuts(chain):
            others = self.whole[self.traffic.complement(self.traffic.span(part))]
            if others and (partner is None or partner in others):
                self.circles.append(part + self._remove(partner or next(iter(others))))
                self._remove(chain)
                self._add(rest)
                return True
        return False

    def _indexes(self, chain: Chain) -> list[dict[Chain, None]]:
        span = self.span[chain]
        parts = [self.part[self.traffic.span(part)] for part, _ in _cuts(chain)]
        return [self.whole[span], self.starting[span[0]], self.ending[self.traffic.end(span)], *parts]

    def _add(self, chain: Chain) -> None:
        self.span[chain] = self.traffic.span(chain)
        for index in self._indexes(chain):
            index[chain] = None
        for untried in self.untried:
            untried.append(chain)

    def _remove(self, chain: Chain) -> Chain:
        for index in self._indexes(chain):
            del index[chain]
        del self.span[chain]
        return chain


def _cuts(chain: Chain) -> Iterator[tuple[Chain, Chain]]:
    """Each head and each tail of a chain, with the rest."""
    for cut in range(1, len(chain)):
        yield chain[:cut], chain[cut:]
        yield chain[cut:], chain[:cut]
