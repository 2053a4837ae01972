"""Keys and data, which are written by column."""

import networkx

from wdm_io.formats.graphml.writing import NAMESPACE, KeyTable, in_pieces, key_ids


def test_rows_of_any_shape_come_back_in_their_order():
    shapes = [{}, {"n": 1, "text": "a"}, {"text": "<b> & c", "n": 2}, {"on": True}, {"n": 1, "text": "a"}]
    written = [shapes[at % 5] | ({"km": at / 8} if at % 3 else {}) for at in range(4_500)]
    keys = KeyTable("node", written, key_ids())
    nodes = (f'<node id="{at}">{data}</node>' for at, data in enumerate(keys.each_data(written)))
    lines = [f'<graphml xmlns="{NAMESPACE}">', *keys.declarations(), "<graph>", *nodes, "</graph></graphml>"]
    assert [data for _, data in networkx.parse_graphml("".join(in_pieces(lines))).nodes(data=True)] == written


def test_equal_values_of_different_types_keep_their_own_text():
    written = [{"a": value} for value in (1, True, 1, float("nan"), [1, 2])]
    texts = ['<data key="d0">1</data>', '<data key="d0">true</data>', '<data key="d0">1</data>', ""]
    assert list(KeyTable("node", written, key_ids()).each_data(written)) == [*texts, '<data key="d0">1;2</data>']
