"""Lists of edges give their graph, or a message that names the cause."""

import gzip
import io
import json

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jcf_tools.edges.graph import read_edges
from jcf_tools.files.rows import Layout


def graph_of(text, wanted=(), undirected=False, **layout):
    stream = io.BytesIO(text if isinstance(text, bytes) else text.encode())
    return read_edges(stream, Layout(**layout), wanted, undirected=undirected)


def edges(text, **options):
    graph = graph_of(text, **options)
    return graph.matrix.tolist(), graph.nodes


PATH = [[0, 2, 0], [0, 0, 1], [0, 0, 0]], ["a", "b", "c"]


@pytest.mark.parametrize(
    "text",
    [
        "a b 2\nb c 1\n",
        "# a comment\n\na\tb\t2\r\nb\tc\t1  # another\r\n",
        "\ufeffSource;Target;Weight\na;b;2\nb;c;1",
        '"a", "b", 2\n"b", "c", 1\n',
        "a -> b : 2\nb->c;\n",
        "a → b 2\nb --> c",
        "% sym\na b {'weight': 2}\nb c {}",
        "parent,child,weight\na,b,2\n,,\nb,c,1",
        "Source,Target,Type,Weight\na,b,Directed,2\nb,c,Directed,1",
        "weight\tto\tfrom\n2\tb\ta\n1\tc\tb",
        "Trade in 2020\n\nfrom|to|value\na|b|2\nb|c|1",
        "```csv\na,b,2\nb,c,1\n```",
        "# source target weight\na b 2\nb c 1",
        gzip.compress(b"a b 2\nb c 1", mtime=0),
    ],
)
def test_ways_to_write_edges(text):
    assert edges(text) == PATH
    assert graph_of(text)[2:] == (2, ())


def test_columns_by_name_and_number():
    text = "year,buyer,seller,tons\n2020,b,a,2\n2021,c,b,1"
    assert edges(text, wanted=["Seller", "buyer", "tons"]) == PATH
    assert edges(text, wanted="324", header=True) == edges(text[23:], wanted="324") == PATH


def test_nodes_and_directions():
    assert edges("10 9\n2\n9 9") == ([[0, 0, 0], [0, 1, 0], [0, 1, 0]], ["2", "9", "10"])
    assert edges("from to\nb a")[1] == edges("x y\nb a", header=True)[1] == ["b", "a"]
    assert edges("start,end\nend,start")[0] == [[0, 1], [1, 0]]
    assert edges("New York,San Jose,3")[1] == ["New York", "San Jose"]
    assert edges("a -- b\na a")[0] == edges("a b\na a", undirected=True)[0] == [[1, 1], [1, 0]]
    assert edges("Source,Target,Type\na,b,Undirected\na,a,Directed")[0] == [[1, 1], [1, 0]]
    assert edges("a a 0,5")[0] == edges("a;a;0,5", decimal=",")[0] == [[0.5]]
    assert edges("caf\u00e9,b\nb,cafe\u0301") == ([[0, 1], [1, 0]], ["café", "b"])
    assert edges("a" + " " * 40_000 + "b")[1] == ["a", "b"]


def test_numbered_nodes():
    expected = [[0, 0.5], [3, 0]], ["2", "10"]
    assert edges("10.0 2 3\n2.0 10 0.5") == edges("u v\n10 2 3\n2 10 0.5") == expected
    assert edges("1.000e+01 2.000e+00 3.000e+00\n2.000e+00 1.000e+01 5.000e-01") == expected
    assert edges("1.5e+00 1.0")[1] == ["1.5e+00", "1.0"]
    assert edges("+ - 0.5\n- + 1") == ([[0, 0.5], [1, 0]], ["+", "-"])


def test_files_of_networkx():
    graph = nx.les_miserables_graph()
    A, nodes = edges("\n".join(nx.generate_edgelist(graph)), undirected=True)
    np.testing.assert_array_equal(A, nx.to_numpy_array(graph, nodes))


NODES = st.sampled_from(["Köln", "Bonn", "Bad Ems", "Ulm", "Hof"])


@settings(max_examples=150)
@given(
    st.dictionaries(st.tuples(NODES, NODES), st.integers(1, 99), min_size=1),
    st.sampled_from([",", ";", "\t", "|", " , "]),
    st.permutations(range(3)),
    st.sampled_from([str.lower, str.upper, str.title]),
    st.sampled_from(["", "Trains per day\n", "Table 3\n\n", "# saved in 2020\n"]),
    st.sampled_from(["\n", "\r\n", "\n\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_any_layout_gives_the_same_graph(weights, separator, order, case, title, end, encoding):
    rows = [list(map(case, ["source", "target", "weight"]))]
    rows += [[*pair, str(weight)] for pair, weight in weights.items()]
    text = title + end.join(separator.join(row[k] for k in order) for row in rows)
    A, nodes, count, notes = graph_of(text.encode(encoding))
    assert {(nodes[i], nodes[j]): A[i, j] for i, j in np.argwhere(A)} == weights
    assert (count, notes) == (len(weights), ())


def test_the_command_counts_nodes_and_edges(command):
    assert "3 nodes and 2 edges" in command("a b\nb c", "--edges")[1]
    assert json.loads(command("x,y\na,b", "--columns", "y,x", "--json")[1])["edges"] == 1


@pytest.mark.parametrize(
    ("text", "options", "status", "message"),
    [
        ("a b\na b", [], 0, "added up the repeated edges, such as that from 'a' to 'b'"),
        ("a b x\nb c 1", [], 0, "took line 1"),
        ("u v\n1 2\n2 1", [], 0, "took line 1"),
        ("boss,worker\na,b\nb,c", [], 0, "if it is a header or a title, give --header"),
        ("a,b,2\nb,c,", [], 0, "line 2 has no weight"),
        ("from,to,weight\na,b,2\nb,c,", [], 1, "line 3 has no weight"),
        ("1 2 3\n2 3 1\n3 1 2", [], 0, "could list a second neighbour"),
        ("a,b\nb,A", [], 0, "took 'a' and 'A' for two nodes"),
        ("a,b\nb,c\nc;a", [], 1, "another separator"),
        ("from,to,year,cost\na,b,1,2", [], 0, "left out the columns 'year', 'cost'"),
        ("from,to\na,b", ["--columns", "from,too"], 1, "--columns names"),
        ("a -> b -> c", [], 1, "'b -> c' is no name of a node"),
        ("1 <- 2", [], 1, "'<-' is no name"),
        ("1 => 2", [], 1, "'=>' is no name"),
        ("1 - 2\n2 - 3", [], 1, "'-' is no name"),
        ("1: 2 3\n2: 1", [], 1, "'1:' is no name"),
        ("a -> b [weight=2];", [], 1, "is no name"),
        ("digraph {\na -> b;\n}", [], 1, "line 1: '{' is no name"),
        ("1 2 3 4", [], 1, "line 1 is '1 2 3 4'"),
        ("a b 1\nb c heavy", [], 1, "row 2, column 3: 'heavy' is not a number"),
        ("a b 1e999", [], 1, "1e999"),
        ("a b sqrt(2)", ["--exact"], 1, "not rational"),
        ("# nothing", [], 1, "no edges"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1", [], 1, "leave out --edges"),
        ("\n".join(f"{i} 0" for i in range(10_001)), [], 1, "10001"),
        ("a b", ["--var", "A"], 2, "--var does not go with --edges"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_the_command_says_of_edges(command, text, options, status, message):
    found, _, err = command(text, "--edges", *options)
    assert found == status
    assert message in err
