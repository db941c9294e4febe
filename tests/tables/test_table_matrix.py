"""Square tables come with labels on any side, or as a triangle; all must give one matrix."""

import pytest

from permopt_models import InputError
from permopt_models.tables.layouts import recognize
from permopt_models.tables.matrix import matrix_of
from permopt_models.tables.opening import read_grid

MATRIX = [[0, 1, 2], [1, 0, 3.5], [2, 3.5, 0]]
FULL = ",a,b,c\na,0,1,2\nb,1,0,3.5\nc,2,3.5,0\n"
ABC = ("a", "b", "c")


@pytest.fixture
def square(tmp_path):
    def read(text, blank_is_zero=False):
        path = tmp_path / "matrix.csv"
        path.write_text(text, encoding="utf-8")
        return matrix_of(recognize(read_grid(path), "matrix", None).square, blank_is_zero)

    return read


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (FULL, ABC),
        ("city" + FULL, ABC),
        ("Distances, by road\n" + FULL + "\nSource: an atlas\n", ABC),
        (FULL.replace(",", ";").replace(".", ","), ABC),
        (FULL[1:].replace(",", " "), ABC),
        ("a,b,c\n0,1,2\n1,0,3.5\n2,3.5,0", ABC),
        (FULL.partition("\n")[2], ABC),
        ("0,1,2\n1,0,3.5\n2,3.5,0", None),
        ("0,1,2\n0,1,2\n1,0,3.5\n2,3.5,0", ("0", "1", "2")),
        (",7,8,5\n7,0,1,2\n8,1,0,3.5\n5,2,3.5,0", ("7", "8", "5")),
        (",C,A,B\na,2,0,1\nb,3.5,1,0\nc,0,2,3.5", ABC),
        ("a,b,c,\n0,1,2,a\n1,0,3.5,b\n2,3.5,0,c", ABC),
        (",a,b,c\na\nb,1\nc,2,3.5", ABC),
        (",a,b,c\na,-,1,2\nb,,-,3.5\nc,,,-", ABC),
        (",a,b,c\na,NA,NA,NA\nb,1,NA,NA\nc,2,3.5,NA", ABC),
        ("0\n1 0\n2 3.5 0", None),
        (",a,b,c,Total\na,0,1,2,3\nb,1,0,3.5,4.5\nc,2,3.5,0,5.5\nTotal,3,4.5,5.5,13", ABC),
    ],
)
def test_each_layout_gives_the_same_matrix(square, text, labels):
    read = square(text)
    assert (read.labels, read.matrix.tolist()) == (labels, MATRIX)


def test_a_blank_flow_is_zero_and_is_not_mirrored(square):
    assert square(",a,b\na,,4\nb,,", blank_is_zero=True).matrix.tolist() == [[0, 4], [0, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FULL.replace("b,1,0,3.5", "b,1,3.5"), "line 3: has 2 values"),
        (FULL.replace("b,1,0,3.5", "b,1,0,3,5"), "line 3: has 4 values"),
        (FULL.replace("3.5", ""), "line 3: in column 'c', .* an empty cell"),
        (FULL.replace("a,0,1", "a,0,x"), "line 2: in column 'b', .* 'x'"),
        (FULL.replace("\nc,", "\nd,"), "line 4: the row 'd' has no column"),
        (FULL.rpartition("c,2")[0], "expected a square table"),
    ],
)
def test_a_fault_is_named(square, text, message):
    with pytest.raises(InputError, match=message):
        square(text)
