"""What a route costs the failures that are still to come, whichever those are."""

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.jit.primitives import count_bits
from wdm_algos.kernels.graph import lane_of
from wdm_algos.resilience.restoration.board import Board


@step
def set_prices(board: Board) -> None:
    installed, state, trial, tune = board.installed, board.state, board.trial, board.tune
    graph = installed.graph
    for link in range(len(trial.link_price)):
        free = 0
        for row in range(
            installed.first_row[lane_of(graph, 2 * link)], installed.first_row[lane_of(graph, 2 * link + 1) + 1]
        ):
            for word in range(state.free.shape[1]):
                free += count_bits(state.free[row, word])
        full = 1 - free / max(installed.link_slots[link], 1.0)
        trial.link_price[link] = 1 + tune[0] * full + tune[1] * full * full
    for node in range(len(state.spare)):
        trial.converter_price[node] = tune[2] + tune[3] / (state.spare[node] + 1)


@inline_step
def hop_cost(board: Board, request: int, link: int) -> float:
    installed, trial = board.installed, board.trial
    width = installed.needs.width[trial.service[request]] / installed.means[1]
    return width * trial.link_price[link] + board.tune[4] * trial.worth[request] / installed.means[0]
