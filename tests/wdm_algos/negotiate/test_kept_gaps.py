import numpy as np

from tests.builders import network_of
from wdm_algos.model import Options, Ragged, Services
from wdm_algos.model.installed import InstalledBase
from wdm_algos.negotiate.moves.auction import auction_of
from wdm_algos.routing import route


def test_gaps_on_two_fibers_do_not_add_up_to_room_for_a_block():
    # Between kept blocks of 2, fiber 1 has slots 3 and 4 free, and fiber 2 has 5 and 6. The new block takes 4.
    lit = InstalledBase(np.array([1, 1, 2, 2], np.int32), np.array([1, 5, 3, 7], np.int32))
    given, slots = Ragged.from_lists([[0], []] * 4 + [[], []]), np.array([2, 2, 2, 2, 4], np.int32)
    services = Services.between([0] * 5, [1] * 5, given=given, installed=lit, slots=slots)
    auction = auction_of(route(network_of("A-B", (12, 12)), services, Options()))
    assert auction.capacity[0, :12].tolist() == [2, 2, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2]
