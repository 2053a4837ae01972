"""Routes as an integer program: one unit of flow for each lightpath, or for each leg between the nodes of its `via`."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import highspy
import numpy as np

from wdm_algos.model import Array, Disjoint, Network
from wdm_algos.solvers.integer_program import Program, is_infeasible, is_optimal, run_stoppably


class Flow(NamedTuple):
    """The variables of one lightpath. Each says whether a leg takes an arc."""

    stops: list[int]  # its source, its via and its target
    carried: int  # the variable that says whether it exists
    variables: Array
    arc: Array
    leg: Array


class Outcome(NamedTuple):
    taken: Array | None  # by variable, or None if no routes were found
    is_proven: bool  # that there are none, or that these are the best


class FlowProgram:
    def __init__(self, network: Network) -> None:
        self.network, self.program = network, Program()

    def service(self, worth: float | None = None) -> int:
        """The variable of a service that must be carried, or of one that may be for what it is worth."""
        (variable,) = self.program.variables(np.array([-(worth or 0.0)]), 1)
        self.program.lower[variable] = worth is None
        return int(variable)

    def lightpath(self, carried: int, stops: list[int], usable: Array, hop_cost: float) -> Flow:
        program, tail, head = self.program, self.network.arc_tail, self.network.arc_head
        is_stop = np.isin(np.arange(len(self.network.nodes)), stops)
        legs = [
            np.flatnonzero(usable & ((tail == start) | ~is_stop[tail]) & ((head == end) | ~is_stop[head]))
            for start, end in pairwise(stops)
        ]
        arc, leg = np.concatenate(legs), np.repeat(np.arange(len(legs)), list(map(len, legs)))
        flow = Flow(stops, carried, program.variables(np.full(len(arc), hop_cost), 1), arc, leg)
        balance = program.rows(len(legs) * len(is_stop), 0, 0).reshape(len(legs), -1)
        program.enter(balance[leg, tail[arc]], flow.variables, 1)
        program.enter(balance[leg, head[arc]], flow.variables, -1)
        for ends, sign in ((stops[:-1], -1), (stops[1:], 1)):
            program.enter(balance[np.arange(len(legs)), ends], np.array(carried), sign)
        if len(legs) > 1:  # within one leg, a loop is simply left out
            program.enter(program.rows(len(is_stop), upper=1)[head[arc]], flow.variables, 1)
        return flow

    def limit(self, flow: Flow, by_arc: Array, most: float) -> None:
        self.program.enter(self.program.rows(1, upper=most), flow.variables, by_arc[flow.arc])

    def take_one_of(self, flow: Flow, routes: Sequence[Array]) -> None:
        """Each route says for each arc whether it may be taken."""
        program = self.program
        chosen, rows = program.variables(np.zeros(len(routes)), 1), program.rows(len(flow.arc), upper=0)
        program.enter(program.rows(1, upper=1), chosen, 1)
        program.enter(rows, flow.variables, 1)
        for variable, route in zip(chosen, routes, strict=True):
            program.enter(rows[route[flow.arc]], variable, -1)

    def keep_in_reach(self, flow: Flow, share: Array, may_regenerate: Array) -> None:
        """A variable for each node holds the share of a segment's budget that is spent on arrival."""
        program, tail, head = self.program, self.network.arc_tail[flow.arc], self.network.arc_head[flow.arc]
        spent = program.variables(np.zeros(len(may_regenerate)), 1, whole=False)
        carries_on = ~may_regenerate[tail] & (tail != flow.stops[0])
        rows = program.rows(len(flow.arc), upper=carries_on.astype(float))
        program.enter(rows, flow.variables, carries_on + share[flow.arc])
        program.enter(rows[carries_on], spent[tail[carries_on]], 1)
        program.enter(rows, spent[head], -1)

    def keep_apart(self, parties: Sequence[Sequence[Flow]], disjoint: int) -> None:
        """Each risk goes to one party. A node goes to none if a lightpath ends there, and all may end at it."""
        program, network = self.program, self.network
        links, nodes, srlgs = len(network.links), len(network.nodes), network.link_srlgs
        risks = links + nodes + len(network.srlg_names)
        once = program.rows(risks, upper=1)
        for flows in parties:
            program.enter(once, has := program.variables(np.zeros(risks), 1, whole=False), 1)
            for flow in flows:
                link, head = flow.arc >> 1, network.arc_head[flow.arc]
                self._claim(flow.variables, link, has[:links])
                if disjoint & Disjoint.NODE:
                    passes = head != flow.stops[-1]
                    self._claim(flow.variables[passes], head[passes], has[links : links + nodes])
                if disjoint & Disjoint.SRLG:
                    entries = np.repeat(flow.variables, srlgs.sizes[link])
                    self._claim(entries, srlgs.positions(link), has[links + nodes + srlgs.items])
        if disjoint & Disjoint.NODE:
            program.enter(once[links : links + nodes], ends := program.variables(np.zeros(nodes), 1, whole=False), 1)
            for flow in (flow for flows in parties for flow in flows):
                self._claim(np.full(2, flow.carried), np.array([flow.stops[0], flow.stops[-1]]), ends)

    def solve(self, gap: float, most_nodes: int | None) -> Outcome:
        options = {} if most_nodes is None else {"mip_max_nodes": most_nodes}
        highs = self.program.solver(False, None, None, mip_rel_gap=gap, **options)
        run_stoppably(highs, lambda: None)
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return Outcome(None, is_infeasible(highs))
        return Outcome(np.array(highs.getSolution().col_value) > 0.5, is_optimal(highs))

    def route(self, flow: Flow, taken: Array) -> list[int]:
        """The arcs of a carried lightpath, without any loop."""
        tail, head, route = self.network.arc_tail, self.network.arc_head, []
        for leg, (start, end) in enumerate(pairwise(flow.stops)):
            way: dict[int, list[int]] = {start: []}
            while end not in way:
                for arc in flow.arc[taken[flow.variables] & (flow.leg == leg)].tolist():
                    if int(tail[arc]) in way:
                        way.setdefault(int(head[arc]), [*way[int(tail[arc])], arc])
            route += way[end]
        return route

    def _claim(self, variables: Array, place: Array, owner: Array) -> None:
        """The variables at each place add up to no more than the `owner` of that place."""
        places, row = np.unique(place, return_inverse=True)
        rows = self.program.rows(len(places), upper=0)
        self.program.enter(rows[row], variables, 1)
        self.program.enter(rows, owner[places], -1)
