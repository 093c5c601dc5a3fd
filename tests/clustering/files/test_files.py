import json
from xml.etree import ElementTree

import networkx as nx
import pytest

from demarca.clustering.files import draw_clustering, read_graph
from demarca.errors import InputError

PATH = nx.path_graph([1, 2, 3])
PATH.add_node(4)
SAME_GRAPH = {
    "dimacs": "c a comment\np edge 4 4\ne 1 2\ne 2 1\n\ne 2 3\ne 3 3\n",
    "lgf": '# a comment\n@nodes\nlabel name\n1 "a b"\n2 c\n3 d\n4 e\n'
    "@arcs\n\t\tlabel\n1 2 0\n3 2 1\n@attributes\nsource 1\n",
    "lgf without edge columns": "@nodes\nlabel\n1\n2\n3\n4\n@edges\n-\n1 2\n2 3\n",
    "node-link": json.dumps(nx.node_link_data(PATH)),
    "adjacency": json.dumps(nx.adjacency_data(PATH)),
}


@pytest.mark.parametrize("name", SAME_GRAPH)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_format_gives_the_same_graph(tmp_path, name, encoding):
    (tmp_path / "graph").write_text(SAME_GRAPH[name], encoding=encoding, newline="\r\n")
    graph = read_graph(tmp_path / "graph")
    assert list(graph) == ["1", "2", "3", "4"]
    assert sorted(map(sorted, graph.edges)) == [["1", "2"], ["2", "3"]]


def test_columns_become_attributes_and_labels_stay_text(tmp_path):
    (tmp_path / "g.lgf").write_text('@nodes\nlabel size name\n007 2.5 "a \\"b\\""\n')
    assert dict(read_graph(tmp_path / "g.lgf").nodes) == {"007": {"size": 2.5, "name": 'a "b"'}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no nodes"),
        ("1 2\n", "line 1 is not understood"),
        ("p edge 2 1\ne 1 3\n", "line 2 names node '3'"),
        ("p edge 99999999999 1\n", "more than 1,000,000 nodes"),
        ("@nodes\nid\n1\n", "no column 'label'"),
        ("@nodes\nlabel\n1\n1\n", "two nodes are labelled '1'"),
        ("@nodes\nlabel size\n1\n", "line 3 needs 2 entries"),
        ('@nodes\nlabel\n"1\n', "unclosed quote"),
        ('{"nodes": [', "not valid JSON"),
        ('{"type": "FeatureCollection"}', "needs 'nodes'"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, text, message):
    (tmp_path / "graph").write_text(text)
    with pytest.raises(InputError, match=message):
        read_graph(tmp_path / "graph")


@pytest.mark.parametrize("others", [0, 600])
def test_the_picture_keeps_labels_as_text_and_shows_shared_nodes_as_pies(others):
    graph = nx.path_graph(["<script>", "b", "c", "d", *range(others)])
    picture = ElementTree.fromstring(draw_clustering(graph, [["<script>", "b"], ["b", "c"]]))
    nodes = {node[0].text: node for node in picture.findall("{*}g")}
    assert list(nodes)[:4] == [
        "<script>: cluster 1",
        "b: cluster 1, 2",
        "c: cluster 2",
        "d: cluster none",
    ]
    assert len({part.get("fill") for part in nodes["b: cluster 1, 2"]} - {None}) == 2
