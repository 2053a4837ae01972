import pytest

from tests.wdm_io.risks.cases import NETWORK
from wdm_algos.errors import InputError
from wdm_io.risks.names import RiskNames, risk_kind, risk_name


@pytest.mark.parametrize(
    ("name", "risk"),
    [
        *(("L2", 1), (" L2 ", 1), ("A", 4), ("Berlin", 5), ("Duct 1", 8), ("duct1", 8)),
        *(("link:7", 2), ("node:7", 6), ("Node: 7.0", 6), ("group:B", 9), ("srlg:B", 9), ("node:B", 5)),
        ("node:A", 3),  # an id goes before a prefix
    ],
)
def test_a_name_finds_its_risk(name, risk):
    assert RiskNames(NETWORK).find(name) == risk


def test_each_risk_is_found_again_by_its_kind_and_name():
    kinds = [risk_kind(NETWORK, risk) for risk in range(10)]
    assert kinds == ["link"] * 4 + ["node"] * 4 + ["group"] * 2
    assert [RiskNames(NETWORK).find(risk_name(NETWORK, at), kind) for at, kind in enumerate(kinds)] == list(range(10))


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("7", 'both a link and a node. Write "link:7" or "node:7"'),
        ("B", 'Write "node:B" or "group:B"'),
        ("Essen", 'Write the id of the one that you mean: "7", "D"'),
        ("Berln", 'no link, node or shared-risk group "Berln" in the network. Did you mean "Berlin"'),
        ("link:Berlin", 'no link "Berlin" in the network. It is a node'),
        ("L9", "is retired in this plan"),
        ("", 'Its links are "L1"'),
    ],
)
def test_a_name_that_fits_no_single_risk_is_refused(name, said):
    with pytest.raises(InputError, match=said):
        RiskNames(NETWORK, retired=["L9"]).find(name)
