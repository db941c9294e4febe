"""Library files give the library's own objective, or an error: never another model."""

import re

import numpy as np
import pytest
from scipy import sparse

from permopt_models import AssignmentModel, InputError, Model, read, solve
from permopt_models.formats.json_writer import model_to_json
from support.data import shared

EDGES = "4 4\n1 2 1\n1 3 2\n3 2 4\n3 4 5\n"
PAIRS = "3 2\n0 1 1.5\n0 2 2.25\n1 2 0.5\n"
MATRICES = "3\n\n0 3 0\n1 0 4\n0 2 0\n\n0 1 5\n1 0 4\n5 4 0\n"
SAMPLES = {"kcluster4_050_3_1.txt": EDGES, "pairs.txt": PAIRS, "three.dat": MATRICES}


@pytest.fixture
def read_as(tmp_path):
    def read_as(name, text, encoding="utf-8", **options):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return read(tmp_path / name, **options)

    return read_as


@pytest.mark.parametrize(
    ("name", "text", "k", "optimum"),
    [
        ("kcluster4_050_3_1.txt", EDGES, None, 9),
        ("kcluster4_050_3_1.txt", EDGES, 2, 5),
        ("triangle.txt", "3 3\n1 2 1\n1 3 1\n2 3 1\n", 2, 1),
        ("empty.txt", "3 0\n", 2, 0),
        ("pairs.txt", PAIRS, None, 2.25),
        ("pairs.dat", PAIRS, 3, 4.25),
        ("all.txt", PAIRS.replace("3 2", "3 3", 1), None, 4.25),
        ("three.txt", MATRICES, None, 22),
        ("one_line.dat", " ".join(MATRICES.split()), None, 22),
        ("with_value.dat", "3 22" + MATRICES[1:], None, 22),
    ],
)
def test_the_content_tells_the_format(read_as, name, text, k, optimum):
    assert solve(read_as(name, text, k=k), "enumerate").objective == optimum


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_untidy_file_gives_the_same_model(read_as, name, encoding):
    untidy = "\r\n# made today\r\n" + SAMPLES[name].replace("\n", " \r\n\r\n").replace(" ", "\t ")
    clean = model_to_json(read_as(name, SAMPLES[name]))
    assert model_to_json(read_as(name, untidy, encoding)) == clean


@pytest.mark.parametrize("name", SAMPLES)
def test_a_file_cut_after_any_number_is_refused(read_as, name):
    text = SAMPLES[name]
    for number in list(re.finditer(r"\S+", text))[:-1]:
        for k in (None, 2):
            with pytest.raises(InputError, match=f"{name}: line"):
                read_as(name, text[: number.end()], k=k)


@pytest.mark.parametrize("name", SAMPLES)
def test_no_file_passes_for_another_format(read_as, name):
    own = dict(zip(SAMPLES, ["kcluster", "mdplib", "qaplib"], strict=True))[name]
    for format in {"json", "qaplib", "kcluster", "mdplib"} - {own}:
        with pytest.raises(InputError, match="line"):
            read_as(name, SAMPLES[name], format=format)


@pytest.mark.parametrize(
    ("text", "k", "message"),
    [
        (EDGES, None, "pass --k"),
        (EDGES, 5, "k: expected a whole number from 0 to 4"),
        (EDGES, 1.5, "k: expected a whole number"),
        (MATRICES, 2, "k: only k-cluster and MDPLIB"),
        (EDGES.replace("3 4 5", "3 5 5"), 2, "line 5: expected an index from 1 to 4, got 5"),
        (EDGES.replace("1 2 1", "0 2 1"), 2, "line 2: expected an index from 1 to 4, got 0"),
        (EDGES.replace("3 4 5", "2 1 1"), 2, "line 5: repeats the pair of line 2"),
        (EDGES.replace("3 4 5", "3 3 1"), 2, "line 5: pairs 3 with itself"),
        (EDGES + "\n1 4 1\n", 2, "line 7: the file goes on"),
        (PAIRS.replace("2.25", "2,25"), None, "line 3: expected a number, got '2,25'"),
        (PAIRS.replace("2.25", "nan"), None, "line 3: expected a number"),
        (PAIRS.replace("2.25", "2_25"), None, "line 3: expected a number"),
        (PAIRS.replace("3 2", "3 4", 1), None, "line 1: k: cannot choose 4 of 3"),
        (MATRICES + "7\n", None, "line 10: the file goes on"),
        (MATRICES.replace("0 2 0", "0 9007199254740993 0"), None, "line 5: holds an integer past"),
        ("1000000000\n1 2 3\n", None, "line 1: n: 1,000,000,000 is past the size limit"),
        ("1000000000 5\n0 1 3\n", None, "size limit"),
        ("1000000000 1\n1 2 3\n", 2, "size limit"),
        ("5 1000000000\n1 2 3\n", 2, "size limit"),
        ("1e300 5\n1 2 3\n", 2, "size limit"),
        ("-3\n", None, "line 1: n: expected a whole number"),
        ("1 2 1\n2 3 1\n", 2, "line 1: is not the header of a known format"),
        ("name,mass\na,1\n", None, "line 1: is not the header of a known format, got 'name,mass'"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(read_as, text, k, message):
    with pytest.raises(InputError, match=f"data.txt: .*{re.escape(message)}"):
        read_as("data.txt", text, k=k)


def test_k_is_not_taken_from_the_name_of_another_instance(read_as):
    with pytest.raises(InputError, match="pass --k"):
        read_as("run_2026_01_02_3.txt", EDGES)


def test_a_large_sparse_graph_stays_sparse(read_as):
    assert sparse.issparse(read_as("big.txt", "20000 1\n1 20000 2\n", k=2).Q)


@pytest.mark.parametrize(
    ("relative", "k", "first"),
    [
        ("kcluster/kcluster40_025_10_1.txt", 10, 1),
        ("kcluster/kcluster160_075_120_3.txt", 120, 1),
        ("mdplib/GKD-b_6_n25_m7.txt", 7, 0),
        ("mdplib/MDG-a_1_n500_m50.txt", 50, 0),
    ],
)
def test_public_files_sum_each_chosen_pair_once(relative, k, first):
    path = shared(f"data/{relative}")
    model, (i, j, weight) = read(path), np.loadtxt(path, skiprows=1).T
    x = np.random.default_rng(0).permutation(model.values)
    chosen = np.flatnonzero(x) + first
    assert (len(chosen), model.sense) == (k, "max")
    assert model.objective(x) == pytest.approx(
        weight[np.isin(i, chosen) & np.isin(j, chosen)].sum()
    )


def test_every_qaplib_file_is_read_and_only_rank_one_is_reduced():
    models = {path.stem: read(path) for path in shared("data/qaplib").glob("*.dat")}
    assert {name for name in models if isinstance(models[name], Model)} == {"tai64c", "tai256c"}
    assert isinstance(models["esc16f"], AssignmentModel)  # its flow is all zero
