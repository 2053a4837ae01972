"""Gathering `candidates`, in rounds between which the prices of overloaded lanes rise.

The costs grow exponentially with load, as in approximations for multicommodity flow (Shahrokhi and Matula, 1990).
"""

import numpy as np

from wdm_algos.bounds.trees import Tree
from wdm_algos.model import PROTECTION, WORKING, Array, Ragged
from wdm_algos.model.ragged import spans
from wdm_algos.negotiate.moves.negotiation import Negotiation
from wdm_algos.negotiate.starts.candidates import Balance, Candidates, propose_routes

# Candidate routes are sought under a cost for each lane. It grows e-fold with each twentieth of the lane's limit, and
# each round adds a price for the share by which that is passed. Faster prices even out sooner, and then swing.
LOAD_STEEPNESS, LOAD_PRICE_STEP = 20.0, 10.0
# From the first round to the last: more jitter brings more varied routes, and worse ones.
PROPOSAL_JITTER = (0.2, 0.8)

TREE_ARC_WORK = 5  # for each arc of each shortest-path tree: see `moves.work`
PROPOSAL_WORK = 15  # for each hop of a route that is proposed


class Balancing:
    """It starts from the negotiation's present routes, and finds at most `most` for each unprotected lightpath."""

    def __init__(self, negotiation: Negotiation, most: int) -> None:
        self.auction = auction = negotiation.auction
        paths, services, nodes = negotiation.state.paths, auction.routes.services, len(auction.routes.network.nodes)
        # A tree of shortest paths knows no route rules. The sweeps that follow move the services that have any.
        free = paths.movable[WORKING::2] & ~services.is_steered
        moving = np.flatnonzero(free & (paths.size[WORKING::2] > 0) & (paths.size[PROTECTION::2] == 0))
        size, arc = (np.zeros((most if len(moving) else 1, len(row)), np.int32) for row in (paths.size, paths.arc))
        size[0], arc[0] = paths.size, paths.arc
        self.candidates = Candidates(paths.start, size, arc, np.zeros(len(paths.size), np.int32))
        limit = negotiation.board.capacity.sum(axis=1, dtype=np.int64)
        self.balance = Balance(
            graph=auction.graph,
            candidates=self.candidates,
            leaving=Ragged.from_pairs(services.source[moving], 2 * moving, nodes),
            target=np.repeat(services.target, 2).astype(np.int64),
            max_km=paths.max_km,
            load=np.bincount(paths.arc[spans(paths.start[:-1], paths.size)] >> paths.lane_shift, minlength=len(limit)),
            limit=limit,
            price=np.zeros(len(limit)),
            cost=np.zeros(len(limit)),
            steepness=LOAD_STEEPNESS,
            tree=Tree(*np.zeros((4, nodes), np.int64)),
            length=np.zeros(len(auction.graph.head), np.int64),
            route=np.zeros(nodes, np.int32),
            random=negotiation.random.integers(2**63, size=1),
        )
        trees = np.count_nonzero(self.balance.leaving.sizes) * len(auction.graph.head)
        self.round_work = int(TREE_ARC_WORK * trees + PROPOSAL_WORK * paths.size[2 * moving].sum())

    def advance(self, time: float) -> None:
        """One round. `time` runs from 0 to 1: first the loads are evened out, and then the routes grow more varied."""
        balance, (first, last) = self.balance, PROPOSAL_JITTER
        propose_routes(balance, first + (last - first) * time)
        overload = (balance.load - balance.limit) / np.maximum(balance.limit, 1)
        balance.price[:] = np.maximum(balance.price + LOAD_PRICE_STEP * np.minimum(overload, 1), 0)

    def fullness(self) -> Array:
        """Of each lane, from 0 to 1. Services that take whatever is left do not count."""
        return np.minimum((self.balance.load - self.auction.left_out_load) / np.maximum(self.balance.limit, 1), 1)
