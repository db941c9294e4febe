"""LP, MPS and QPLIB files: as other programs write them, as people spell them, and damaged."""

import gzip
import itertools
import json
import pickle

import highspy
import pulp
import pyomo.environ as pyo
import pytest

from permopt_models import InputError, read, solve
from permopt_models.cli.main import main
from permopt_validators import check

WORTH, WEIGHT, TIES = [7, 3, 5, 9], [2.5, 1.5, 2, 4], {(0, 1): 4, (1, 3): -6, (2, 3): 1}
N = range(4)


def gain(x, ties=TIES):
    return sum(w * x[i] for i, w in enumerate(WORTH)) + sum(
        w * x[i] * x[j] for (i, j), w in ties.items()
    )


def load(x):
    return sum(w * x[i] for i, w in enumerate(WEIGHT))


def most(ties):
    return max(gain(x, ties) for x in itertools.product((0, 1), repeat=4) if load(x) <= 6.5)


def answer(path):
    model = read(path)
    result = solve(model, "enumerate")
    assert check(model, result.x, result.objective)
    variables = model.variables(result.x)
    assert check(model, variables, result.objective)
    return result.objective, variables


def saved(tmp_path, text, name="model.lp"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


def by_pyomo(path, ties):
    m = pyo.ConcreteModel()
    m.take = pyo.Var(N, domain=pyo.Binary)
    m.fits = pyo.Constraint(expr=(1, load(m.take) + 1, 7.5))
    m.goal = pyo.Objective(expr=gain(m.take, ties) + 10, sense=pyo.maximize)
    m.write(str(path), io_options={"symbolic_solver_labels": True})
    return 10


def by_highs(path, ties):
    by_pyomo(source := path.with_name("source.lp"), ties)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(source))
    highs.writeModel(str(path))
    return 10


def by_scip(path, ties):
    scip = pytest.importorskip("pyscipopt").Model()
    x, total = [scip.addVar(f"take_{i}", "B") for i in N], scip.addVar("total", lb=None)
    scip.addCons(load(x) <= 6.5)
    scip.addCons(total <= gain(x, ties))
    scip.setObjective(total + 10, "maximize")
    scip.writeProblem(str(path), verbose=False)
    return 10


def by_pulp(path, ties):
    problem = pulp.LpProblem("bag", pulp.LpMaximize)
    x = [pulp.LpVariable(f"take_{i}", cat="Binary") for i in N]
    both = {pair: pulp.LpVariable(f"both{pair}", 0, 1) for pair in ties}
    problem += gain(x, {}) + pulp.lpSum(w * both[pair] for pair, w in ties.items())
    problem += load(x) <= 6.5
    for (i, j), z in both.items():
        for row in (z <= x[i], z <= x[j], z >= x[i] + x[j] - 1):
            problem += row
    (problem.writeLP if path.suffix == ".lp" else problem.writeMPS)(str(path))
    return 0


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("ties", [{}, TIES], ids=["linear", "quadratic"])
@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("writer", [by_pyomo, by_highs, by_scip, by_pulp])
def test_what_other_programs_write(tmp_path, writer, suffix, ties):
    constant = writer(path := tmp_path / f"model.{suffix}", ties)
    assert answer(path)[0] == most(ties) + constant


LP = """\\ a bag
Maximize
 gain: 7 a + 3 b + 5 c + 9 d + [ 8 a * b - 12 b * d + 2 c * d ] / 2
Subject To
 fits: 2.5 a + 1.5 b + 2 c + 4 d <= 6.5
Binary
 a b c d
End
"""
MPS = """NAME bag
OBJSENSE MAXIMIZE
ROWS
 N  gain
 L  fits
COLUMNS
    a         gain      7              fits      2.5
    b         gain      3              fits      1.5
    c         gain      5              fits      2
    d         gain      9
    d         fits      4
RHS
    limit     fits      6.5
BOUNDS
 BV set       a
 BV set       b
 BV set       c
 BV set       d
QUADOBJ
    a         b         4
    d         b         -6
    c         d         1
ENDATA
"""
QPLIB = (
    """bag
QBL # the type
maximize
4
1
3
2 1 8.0
4 2 -12.0
4 3 2.0
7.0 # the default cost
3
2 3
3 5
4 9D0
0.0
4
1 1 2.5
1 2 1.5
1 3 2
1 4 4
1E30
-1E30
0
6.5
0
"""
    + "0.0\n0\n" * 3
    + "4\n1 a\n2 b\n3 c\n4 d\n0\n"
)
TEXTS = {"lp": LP, "mps": MPS, "qplib": QPLIB}
BEST = 19, {"a": 1, "b": 1, "c": 1, "d": 0}


@pytest.mark.parametrize("suffix", TEXTS)
def test_plain_gzipped_and_as_windows_saves_it(tmp_path, suffix):
    assert answer(saved(tmp_path, TEXTS[suffix], f"model.{suffix}")) == BEST
    windows = TEXTS[suffix].replace("\n", "\r\n").encode("utf-16")
    (path := tmp_path / f"MODEL.{suffix.upper()}.gz").write_bytes(gzip.compress(windows))
    assert answer(path) == BEST
    assert (
        pickle.loads(pickle.dumps(read(path))).variables(solve(read(path), "enumerate").x)
        == BEST[1]
    )
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="cut short"):
        read(path)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_another_name_is_told_by_the_content(tmp_path, suffix):
    assert answer(saved(tmp_path, TEXTS[suffix], "model.txt")) == BEST


@pytest.mark.parametrize(
    ("old", "new", "objective"),
    [
        ("4 d <= 6.5", "4 d + 1 <= 6.5", 14),  # HiGHS alone drops the constant
        ("fits: ", "fits: 6.25 <= ", 16),
        ("<= 6.5", "=< +6.5 twice: a + a - - b < 2", 16),
        ("<= 6.5", "<= 6.5\n apart: [ a * b ] <= 0", 16),
        ("<= 6.5", "<= 6.5\n few: - [ a * b + a * c + b ^ 2 ] >= -2", 16),
        ("Binary", "Lazy Constraints\n a <= 0\nBinary", 15),
        ("Binary", "Bounds\n -5 <= d <= 5\n 0 >= a\n b free\nBinary", 15),
        ("Binary\n a b", "Bounds\n a <= 1 b <= 1\nGenerals a b\nBinaries", 19),
        ("gain: ", "\\* a remark *\\\n 2.5 + ", 21.5),
        ("+ [", "- [", 19 - 8 + 7),
    ],
)
def test_spellings_of_an_lp_file(tmp_path, old, new, objective):
    assert answer(saved(tmp_path, LP.replace(old, new)))[0] == objective


@pytest.mark.parametrize(
    "name", ["inflow", "x[1,2]", "bin", "end", "free", "e1", "größe", "x(a/b)"]
)
def test_names_that_trip_readers(tmp_path, name):
    text = LP.replace(" a ", f" {name} ").replace(" b c d", "\n b c d").replace("\\ " + name, "\\")
    assert answer(saved(tmp_path, text)) == (19, {name: 1, "b": 1, "c": 1, "d": 0})


def test_fixed_mps_has_names_with_spaces(tmp_path):
    text = MPS.replace("    a    ", "    a b  ").replace("set       a", "set       a b")
    assert answer(saved(tmp_path, text, "model.mps"))[1]["a b"] == 1


@pytest.mark.parametrize(
    ("suffix", "old", "new", "message"),
    [
        ("lp", "+ 2 c + 4", "2 c + 4", "line 5: expected a term with its sign"),
        ("lp", "<= 6.5", "<= 6.5 + a", "line 5"),
        ("lp", "6.5", "6,5", "line 5"),
        ("lp", "] / 2", "]", r"line 3: .*\] / 2"),
        ("lp", "7 a", "7 a * c", "line 3: .*square brackets"),
        ("lp", "2.5 a", "1e999 a", "line 5: .*range of a float"),
        ("lp", "2.5 a + 1.5 b + 2 c + 4 d", "1e-13 a + 1e-14 b", "line 5: .*rescale"),
        ("lp", "fits:", "fits: d = 1 ->", "line 5: indicator"),
        ("lp", "End", "SOS\n s: S1:: a:1 b:2\nEnd", "line 9: SOS"),
        ("lp", "End", "Semi-continuous\n a\nEnd", "line 9: semi"),
        ("lp", "End", "General Constraints\n g: a = MAX ( b , c )\nEnd", "line 8: sections"),
        ("lp", "End", "Minimize\n a\nEnd", "line 8: is a second objective"),
        ("lp", "End", "End\n a <= 0", "line 9: comes after End"),
        ("lp", "End", "", "line 7: .*cut short"),
        ("lp", "Maximize", "max:", "line 2: expected Minimize or Maximize"),
        ("lp", "Binary", "General", "is not binary"),
        ("lp", " c d\nEnd", " c\nEnd", "d: is not determined"),
        ("mps", "d         fits", "d         fit ", "line 11: 'fit' is no row"),
        ("mps", "d         fits", "d         gain", "line 11: .*second time"),
        ("mps", " L  fits", " N  fits", "line 5: .*second row of type N"),
        ("mps", "6.5", "6,5", "line 13: expected a number"),
        ("mps", "BV set       d", "BV set       e", "line 18"),
        ("mps", "BV set       d", "UP set       d -1", "line 18: .*negative upper"),
        ("mps", "BV set       d", "BV other     d", "line 18: .*second set"),
        ("mps", "QUADOBJ", "INDICATORS", "line 19: indicator"),
        ("mps", "QUADOBJ", "CONES", "line 19: expected a section"),
        ("mps", "ENDATA", "", "cut short"),
        ("qplib", "4 3 2.0", "5 3 2.0", "line 9: expected an index from 1 to 4"),
        ("qplib", "4\n1\n3", "4000000000\n1\n3", "line 4: .*size limit"),
        ("qplib", "4 d\n0", "4 d", "cut short"),
        ("qplib", "4 d\n0", "4 d\n0\n1", "comes after the end"),
    ],
)
def test_a_bad_or_unsuitable_file_is_refused_by_its_line(tmp_path, suffix, old, new, message):
    with pytest.raises(InputError, match=f"model.{suffix}: .*{message}"):
        read(saved(tmp_path, TEXTS[suffix].replace(old, new), f"model.{suffix}"))


def test_rounding_that_the_writer_left_in_is_dropped_aloud(tmp_path, caplog):
    assert answer(saved(tmp_path, LP.replace("4 d <=", "4 d + 5e-17 e <=")))[0] == 19
    assert "line 5: the coefficient 5e-17 is taken as 0" in caplog.text


def test_a_huge_archive_is_refused_before_it_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr("permopt_models.formats.programs.files.MAX_PROGRAM_BYTES", 10_000)
    (tmp_path / "model.lp.gz").write_bytes(gzip.compress(b" " * 10**6))
    with pytest.raises(InputError, match="size limit"):
        read(tmp_path / "model.lp.gz")


def test_the_commands_speak_in_the_file_s_names(tmp_path, capsys, monkeypatch):
    def permopt(line):
        return main(line.split()), capsys.readouterr().out

    monkeypatch.chdir(tmp_path)
    saved(tmp_path, LP)
    code, out = permopt("solve model.lp --method enumerate --out best.sol --json --solutions 2")
    data = json.loads(out)
    assert (code, data["objective"], data["variables"], data["proved_by"]) == (
        0,
        *BEST,
        "enumerate",
    )
    assert data["solutions"][1]["variables"] == {"a": 1, "b": 0, "c": 0, "d": 1}
    assert (tmp_path / "best.sol").read_text() == "# Objective value = 19\na 1\nb 1\nc 1\nd 0\n"
    saved(tmp_path, out, "best.json")
    assert permopt("check model.lp best.sol")[0] == permopt("check model.lp best.json")[0] == 0
    code, out = permopt("solve model.lp --method enumerate --start best.sol")
    assert out.endswith("c          1\n(all others are 0)\n")
    saved(tmp_path, "objective value: 16\nb 1 (obj:3)\nc 0.9999999999\nd 1\n", "scip.sol")
    code, out = permopt("check model.lp scip.sol")
    assert (code, "fits is 7.5, above its limit of 6.5" in out, "give 12" in out) == (1, True, True)
    saved(tmp_path, LP.replace("Binary", " much: a + 2 d + c >= 4\nBinary"))
    code, out = permopt("solve model.lp --method enumerate --threads 1")
    assert (code, "fits" in out, "much" in out) == (3, True, True)
