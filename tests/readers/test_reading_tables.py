"""Matrices and edge lists, as people and programs write them."""

import gzip

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import colsbm
from colsbm import ColsbmError

MATRIX = ",algae é,snail 1,big fish\nalgae é,0,2.5,1\nsnail 1,0,0,3\nbig fish,0,0,0\n"
EDGES = "resource,consumer,weight\nalgae é,snail 1,2.5\nalgae é,big fish,1\nsnail 1,big fish,3\n"
LINKS = {("algae é", "snail 1"): 2.5, ("algae é", "big fish"): 1, ("snail 1", "big fish"): 3}


def links_of(network):
    cells = network.links.tocoo()
    return {
        (network.row_labels[i], network.column_labels[j]): x
        for i, j, x in zip(cells.row, cells.col, cells.data, strict=True)
    }


@pytest.fixture
def read(tmp_path):
    def read_text(content, **options):
        (tmp_path / "web.csv").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return colsbm.read(tmp_path / "web.csv", **options)

    return read_text


VARIANTS = {
    "clean": lambda text: text,
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman")
    },
    "gzip": lambda text: gzip.compress(text.encode()),
    "decomposed accents": lambda text: text.replace("é", "e\u0301", 1),
    "tabs, CRLF": lambda text: text.replace(",", "\t").replace("\n", "\r\n"),
    "old Mac": lambda text: text.replace("\n", "\r"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda text: text.replace("2.5", '"2,5"'),
    "separator hint": lambda text: "sep=|\n" + text.replace(",", "|"),
    "titles": lambda text: '"Smith, J. (1990)",,,\n# exported\n\n' + text,
    "blank rows and columns": lambda text: (
        ",,,,\n" + "".join(f",{line},\n,,,\n" for line in text.splitlines())
    ),
    "padding": lambda text: text.replace(",", " ,\xa0").replace("big fish", "big  fish", 1),
    "footnote": lambda text: text + "\nSource: field notes\n",
}


@pytest.mark.parametrize("text", [MATRIX, EDGES], ids=["matrix", "edges"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_variants_give_the_clean_reading(read, variant, text):
    network = read(VARIANTS[variant](text))["web"]
    assert (links_of(network), network.n_nodes) == (LINKS, 3)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (MATRIX.replace("snail 1,big fish", "snail.1,big.fish"), {}),
        (MATRIX[1:], {}),
        (
            '"algae é" "snail 1" "big fish"\n'
            '"algae é" 0 2.5 1\n"snail 1" 0 0 3\n"big fish" 0 0 0\n',
            {},
        ),
        ("prey,big fish,snail 1\nsnail 1,3,\nalgae é,1,2.5\n", {}),
        ("algae é,snail 1,big fish\n0,2.5,1\n0,0,3\n0,0,0\n", {}),
        ("algae é,0,2.5,1\nsnail 1,0,0,3\nbig fish,0,0,0\n", {}),
        (MATRIX.replace("algae é,snail 1,big fish", "V1,V2,V3"), {}),
        (MATRIX.replace(",algae é,snail 1,big fish", "name,1,2,3"), {}),
        (MATRIX.replace("big fish\n", "big fish (N=4)\n"), {}),
        ("algae é,snail 1,name,big fish\n0,2.5,algae é,1\n0,0,snail 1,3\n0,0,big fish,0\n", {}),
        (",Predators,,\n" + MATRIX, {}),
        (",algae é,snail 1\nsnail 1,2.5,0\nbig fish,1,3\n", {"rows": "consumers"}),
        (MATRIX + "Total,0,2.5,4\n", {"drop_rows": "total"}),
        (MATRIX.replace("big fish\n", "trout\n"), {"align": "position"}),
        (MATRIX.replace("0,0,3", "-1,0,3"), {"negative": "absent"}),
        (MATRIX.replace("0,0,3", ",0,3"), {"blank": "zero"}),
        (EDGES.split("\n", 1)[1], {}),
        (
            "Predator,site,Prey,count\nsnail 1,x,algae é,2.5\n"
            "big fish,x,algae é,1\nbig fish,x,snail 1,3\n",
            {},
        ),
        (
            EDGES.replace("resource,consumer,weight", "a,b,c"),
            {"source_column": "a", "target_column": "b", "weight_column": "c"},
        ),
        (
            pd.DataFrame(
                [(*pair, x) for pair, x in LINKS.items()], columns=["from", "to", "weight"]
            ).to_csv(),
            {},
        ),
    ],
)
def test_layouts_and_options(read, text, options):
    network = read(text, **options)["web"]
    assert (links_of(network), network.n_nodes) == (LINKS, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MATRIX.replace("big fish\n", "trout\n"), "'trout' and 'big fish'.*align"),
        (",a,b,sp 1\na,0,1,0\nb,0,0,1\nsp 2,1,0,0\n", "'sp 1' and 'sp 2'.*align"),
        (
            ",Baetis rhodani (CG),pike\nalga,1,0\nmoss,1,0\nBaetis rhodani,0,1\n",
            "nearly match.*align",
        ),
        (",bee,fly,moth\nrose,1,0,1\nlily,0,1,0\n", "no label is on both axes.*bipartite"),
        (MATRIX + "big fish,1,0,0\n", "'big fish' is repeated.*option repeated"),
        (MATRIX.replace("0,0,3", "-1,0,3"), r"-1 at \(snail 1, algae é\).*option negative"),
        (MATRIX + "Sampling effort,5,5,9\n", "'Sampling effort'.*drop_rows"),
        (",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\nall,2,2,2\n", "'all' looks like a total"),
        (MATRIX.replace("0,0,3", ",0,3"), "line 3, column 'algae é' is empty.*option blank"),
        (MATRIX.replace("0,0,3", "?,0,3"), r"line 3, column 'algae é': '\?'.*option missing"),
        (MATRIX.replace("0,2.5,1", "x,x,x"), "line 2.*'x' is not a number"),
        (MATRIX.replace("2.5", '"1,234"'), "'1,234'.*option decimal"),
        (MATRIX.replace("\nsnail 1", "\nsnail,1"), "line 3 has 5 cells"),
        (MATRIX.replace("\nsnail", '\n"snail'), "line 3: the quote"),
        ("Predator/prey" + MATRIX, "rows may be consumers.*option rows"),
        ("0,1,0,1\n1,0,0,0\n", "2 x 4.*bipartite"),
        ("eater,eaten\na,b\nb,c\n", "source_column"),
        ("web,prey,predator\na,b,c\n,c,d\n", "line 3 has nothing in column 'web'"),
        (EDGES.replace(",3", ","), "line 4, column 'weight' is empty"),
        ("resource,consumer\na,b\nc, juvenile,d\n", "line 3 has more cells"),
        (MATRIX.encode().replace(b"0,0,3", b"0,0,3\xff"), "line 3 has a byte"),
        (
            ",a,b,note,c,d,e,f\n" + "".join(f"{x},0,1,seen,0,1,0,0\n" for x in "abcdef"),
            "'note': 'seen' is not",
        ),
        ("a\nb\n", "only one column"),
        (" \n", "empty"),
    ],
)
def test_doubt_stops_the_reading_and_names_the_remedy(read, text, message):
    with pytest.raises(ColsbmError, match=f"web.csv: .*{message}"):
        read(text)


def test_unobserved_cells(read):
    for cell, options in [
        ("NA", {}),
        ("?", {"missing": "?"}),
        ("-9", {"missing": [-9]}),
        ("", {"blank": "missing"}),
    ]:
        network = read(MATRIX.replace("0,0,3", f"{cell},0,3"), **options)["web"]
        assert np.argwhere(np.isnan(network.to_dense())).tolist() == [[1, 0]]
    binary = read(MATRIX.replace("0,0,3", "NA,0,3"), binarise=True)["web"]
    assert (binary.total_weight, binary.unobserved.nnz) == (3, 1)


def test_numbered_nodes(read):
    matrix = np.array([[0, 1, 1, 0], [0, 0, 1, 0], [0, 0, 0, 1], [1, 0, 0, 0]])
    frame = pd.DataFrame(matrix)
    edges = "\n".join(f"{i} {j}" for i, j in np.argwhere(matrix))
    for text in (
        frame.to_csv(),
        frame.to_csv(index=False),
        frame.to_csv(index=False, header=False),
        edges,
    ):
        np.testing.assert_array_equal(read(text)["web"].to_dense(), matrix)


def test_repeated_labels_and_links(read):
    twice = ",a,t,t\na,0,1,1\nt,0,0,1\nt,0,0,0\n"
    assert links_of(read(twice, repeated="number")["web"]) == {
        ("a", "t"): 1,
        ("a", "t (2)"): 1,
        ("t", "t (2)"): 1,
    }
    assert links_of(read(twice, repeated="merge")["web"]) == {("a", "t"): 1}
    repeats = "from,to\na,b\na,b\nb,a\n"
    assert links_of(read(repeats)["web"]) == {("a", "b"): 1, ("b", "a"): 1}
    assert read(repeats, directed=False)["web"].total_weight == 1
    assert read(repeats, directed=False, count_repeats=True)["web"].total_weight == 3


def test_a_long_table_with_a_node_list(read, tmp_path):
    table, nodes = (
        "network,resource,consumer\npond,a,b\nlake,a,c\npond,b,c\n",
        tmp_path / "nodes.csv",
    )
    nodes.write_text(
        "network,node\n" + "".join(f"{web},{node}\n" for web in ("pond", "lake") for node in "abcd")
    )
    read(table)
    summary = colsbm.read(tmp_path, nodes=nodes).table
    assert summary[["name", "links", "isolated"]].to_numpy().tolist() == [
        ["pond", 2, 1],
        ["lake", 1, 2],
    ]
    assert read(table, select="lake").names == ["lake"]
    nodes.write_text("species\na\nb\n")
    with pytest.raises(ColsbmError, match=r"links of 'c', which .*nodes\.csv does not list"):
        read(table, nodes=nodes)


def test_bipartite_tables(read):
    expected = {
        ("Rosa canina", "Apis mellifera"): 2,
        ("Rosa canina", "Bombus sp."): 1,
        ("Viola odorata", "Bombus sp."): 4,
    }
    several_headers = ",,,Apis,Bombus\n,,,mellifera,sp.\ngenus,species,no.,1,2\n"
    several_headers += "Rosa,canina,1,2,1\nViola,odorata,2,,4\n"
    edges = "pollinator,plant,visits\n" + "".join(
        f"{b},{a},{x}\n" for (a, b), x in expected.items()
    )
    for text in (several_headers, edges):
        assert links_of(read(text, bipartite=True)["web"]) == expected


def test_bad_paths_and_options(read, tmp_path):
    with pytest.raises(ColsbmError, match="holds no network file"):
        colsbm.read(tmp_path)
    with pytest.raises(ColsbmError, match="Did you mean 'binarise'"):
        read(MATRIX, binarize=True)
    (tmp_path / "web.tsv").write_text(MATRIX)
    with pytest.raises(ColsbmError, match="both hold a network named 'web'"):
        colsbm.read(tmp_path)
    with pytest.raises(ColsbmError, match="does not exist"):
        colsbm.read(tmp_path / "none.csv")


CELLS = st.sampled_from(
    [
        "",
        "0",
        "0",
        "1",
        "2",
        "-1",
        "1,5",
        "1e999",
        "NA",
        "a",
        "b",
        "c",
        "a.",
        '"',
        " ",
        "resource",
        "consumer",
        "network",
        "weight",
        "Total",
        "#",
        "é",
        "\0",
    ]
)
TABLES = st.builds(
    lambda rows, separator: "\n".join(separator.join(row) for row in rows).encode(),
    st.lists(st.lists(CELLS, max_size=5), max_size=6),
    st.sampled_from(",;\t "),
)
WORDS = [
    "*Vertices",
    "*Arcs",
    "*Edges",
    "*Matrix",
    "*Network",
    "*Arcslist",
    "1",
    "2",
    "3",
    "-1",
    '"a"',
    "\n",
    "\n",
    "graph [",
    "node [ id 1 ]",
    "]",
    "[{",
    "}]",
    '"node_to":',
    "%%MatrixMarket matrix coordinate real general\n",
    "<graphml>",
]
OPTIONS = [
    {},
    {},
    {"bipartite": True},
    {"directed": False},
    {"layout": "edges"},
    {"layout": "matrix"},
    {"header": True},
    {"header": False},
    {"align": "nearest", "repeated": "merge", "blank": "zero", "negative": "missing"},
]


@settings(max_examples=1500)
@given(
    st.tuples(st.just(".csv"), TABLES | st.binary(max_size=30))
    | st.tuples(
        st.sampled_from([".net", ".gml", ".json", ".mtx", ".graphml", ".rds", ".xlsx"]),
        st.lists(st.sampled_from(WORDS), max_size=14).map(lambda words: " ".join(words).encode()),
    ),
    st.sampled_from(OPTIONS),
)
def test_any_input_gives_a_network_or_our_own_error(tmp_path_factory, file, options):
    path = tmp_path_factory.getbasetemp() / f"any{file[0]}"
    path.write_bytes(file[1])
    try:
        outcome = colsbm.read(path, **options)
    except ColsbmError as error:
        outcome = str(error)
    assert path.name in outcome if isinstance(outcome, str) else outcome.table["nodes"].min() >= 2


@given(st.integers(0, 2**32), st.sampled_from(",;\t"), st.booleans())
def test_a_written_matrix_is_read_back(tmp_path_factory, seed, separator, shuffled):
    rng = np.random.default_rng(seed)
    labels = rng.permutation(
        ["Baetis sp. 1", "Baetis sp. 2", "a, b", 'the "x"', "=1+1", "é; è", "zoo"]
    )[: rng.integers(3, 8)]
    frame = pd.DataFrame(rng.choice([0, 0, 1, 2.25], (len(labels),) * 2), labels, labels)
    path = tmp_path_factory.getbasetemp() / "written.csv"
    frame[rng.permutation(labels) if shuffled else labels].to_csv(
        path, sep=separator, decimal="," if separator == ";" else "."
    )
    network = colsbm.read(path, keep=labels)["written"]
    assert network.labels == tuple(labels)
    np.testing.assert_array_equal(network.to_dense(), frame * (1 - np.eye(len(labels))))
