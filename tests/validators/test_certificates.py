"""The certificate checker accepts no false claim, and says what is wrong with a file."""

import json
import struct
import subprocess
import sys
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy import sparse

from permopt_models import AssignmentModel, InputError, Model, read, solve, write
from permopt_models.formats.families import generate
from permopt_models.models.certificate_format import BY_LABEL, BY_POSITION, LEAF, Rule
from permopt_models.plugin import Permutation
from permopt_validators import check_certificate, cross_check
from permopt_validators.certificates import cover
from permopt_validators.certificates.reading import Record
from permopt_validators.runner import local
from support.certificates import Proof, any_model, frame, with_the_strong_bounds
from support.data import ROOT

PATH, FIXTURES = Path("proof.cert"), ROOT / "tests" / "fixtures"
LAYOUT = AssignmentModel(*np.random.default_rng(0).integers(10, size=(2, 7, 7)))
MODELS = [generate("constrained", 10), generate("selection", 40), LAYOUT]


def fault_of(found):
    assert not found and found.proven is None
    return found.faults[0]


def needed_leaf(proof):
    """The number of a record without children that the proof cannot do without."""
    for number, record in reversed(list(enumerate(proof.records))):
        others = proof.records[:number] + proof.records[number + 1 :]
        if record.numbers and not replace(proof, records=others).checked(PATH):
            return number
    raise AssertionError("the proof needs none of its records")


@pytest.mark.parametrize("name", ["ordering", "two-values", "assignment"])
@pytest.mark.parametrize("version", [1, 2])
def test_each_version_is_still_read(name, version):
    stored = FIXTURES / f"certificate-v{version}-{name}.cert"
    assert check_certificate(read(stored.with_suffix(".model.json")), stored).proven == "optimal"


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_a_dropped_leaf_and_a_spoilt_multiplier_are_named(model):
    proof = Proof.of(model, PATH)
    assert proof.checked(PATH)
    number = needed_leaf(proof)
    leaf = proof.records[number]
    name = f"no evidence closes the node with x[{leaf.path[0][1]}] = "
    assert name in fault_of(check_certificate(model, PATH))
    proof.records[number] = leaf._replace(numbers=[*leaf.numbers[:-1], 1e9])
    assert name in fault_of(proof.checked(PATH))


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_a_better_claim_is_rejected(model):
    proof = Proof.of(model, PATH)
    best = proof.claim["objective"]
    lies = [
        {"objective": best - 1},
        {"status": "feasible", "bound": best + 1},
        {"status": "infeasible", "x": None},
        {"x": proof.claim["x"][::-1], "objective": None},
    ]
    for lie in lies:
        assert not replace(proof, claim=proof.claim | lie).checked(PATH), lie


def test_another_model_is_rejected_and_not_only_by_the_digest():
    model = generate("dense", 9)
    proof = Proof.of(model, PATH)
    assert check_certificate(Model(model.values, sparse.csr_array(model.Q), model.c), PATH)
    other = Model(model.values, model.Q, model.c, sense="max")
    assert "another model" in fault_of(check_certificate(other, PATH))
    assert not replace(proof, model=other).checked(PATH)


def test_a_false_symmetry_is_rejected():
    path_graph = np.eye(8, k=1, dtype=int)
    ring = Model(range(8), path_graph + np.eye(8, k=-7, dtype=int))
    proof = Proof.of(ring, PATH)
    number = next(k for k, record in enumerate(proof.records) if record.rule == Rule.IMAGE)
    image = proof.records[number]
    for words, fault in (
        ([1, 0, *range(2, 8), *range(8)], "none of the model's"),
        ([0] * 16, "none of the model's"),
        ([*range(8), 1, 0, *range(2, 8)], "none of the model's"),
        ([*range(8), *range(8)], "does not come earlier"),
    ):
        proof.records[number] = image._replace(words=words)
        assert fault in fault_of(proof.checked(PATH))


def test_a_tangent_off_the_plane_proves_nothing():
    """Along the all-ones direction this objective is concave, so a far tangent lies above it."""
    model = Model(range(6), -np.ones((6, 6)) + np.eye(6, k=1))
    worse = solve(model, "enumerate", solutions=5).solutions[-1]
    claim = {"status": "optimal", "x": worse.x.tolist(), "objective": worse.objective}
    for far in (-1e9, -30.0, 30.0, 1e9):
        root = Record((), Rule.TANGENT, LEAF, 0, [], [far] * 6)
        assert "closes the root" in fault_of(Proof(model, [root], claim).checked(PATH))


def test_a_site_that_may_stay_empty_does_not_cover_a_node():
    model = AssignmentModel([[0, 1], [1, 0]], 1 - np.eye(3), forbidden=[(0, 2), (1, 2)])
    root = Record((), Rule.NONE, BY_LABEL, 2, [], [])
    assert "do not cover" in fault_of(Proof(model, [root], {"status": "infeasible"}).checked(PATH))


def mutated(records, rng):
    records = list(records)
    for _ in range(rng.integers(4) if records else 0):
        number, other = rng.integers(len(records), size=2)
        record, kind = records[number], rng.integers(7)
        numbers = np.array(record.numbers)
        if kind == 0:
            chosen = rng.random(len(numbers)) < 0.4
            with np.errstate(all="ignore"):
                numbers[chosen] *= rng.choice([-1, 0, 1.001, 3, 1e9, -1e300, np.nan])
        elif kind == 1:
            numbers += rng.normal() * 10.0 ** rng.integers(-3, 12)
        elif kind == 2:
            record = record._replace(split=int(rng.choice([LEAF, BY_POSITION, BY_LABEL, 7])))
        elif kind == 3:
            record = record._replace(line=int(rng.integers(9)))
        elif kind == 4:
            record = record._replace(
                rule=int(rng.integers(len(Rule) + 1)), words=records[other].words
            )
        elif kind == 5:
            record = record._replace(words=rng.permutation(record.words).astype(int).tolist())
        records[number] = record._replace(numbers=numbers.tolist())
        if kind == 6:
            records[number] = records[other]._replace(path=record.path)
    return records


def test_no_mutation_gets_a_false_claim_accepted(monkeypatch):
    """The claims are as near the truth as they can be, so that one unsound step would do."""
    with_the_strong_bounds(monkeypatch)
    rng, survivors = np.random.default_rng(0), 0
    for seed in range(105):
        model = any_model(seed)
        proof, best = Proof.of(model, PATH), solve(model, "enumerate").objective
        survivors += bool(replace(proof, records=mutated(proof.records, rng)).checked(PATH))
        if best is None:
            continue
        beyond = best + model.sign * (1e-9 * abs(best) + 2 * model.tolerance or 1e-30)
        for claim in [{"status": "unknown", "bound": beyond}] * 5 + [{"status": "infeasible"}]:
            assert not Proof(model, mutated(proof.records, rng), claim).checked(PATH), seed
    assert 20 < survivors < 100  # mutations neither all miss nor all break the file


def test_damage_to_any_byte_is_noticed_or_harmless():
    model = generate("dense", 6)
    solve(model, certificate=PATH)
    whole, truth = PATH.read_bytes(), check_certificate(model, PATH)
    for place in range(0, len(whole), 3):
        PATH.write_bytes(whole[:place])
        assert "the file is" in fault_of(check_certificate(model, PATH))
        PATH.write_bytes(whole[:place] + bytes([whole[place] ^ 0x11]) + whole[place + 1 :])
        found = check_certificate(model, PATH)
        assert found == truth or "the file is" in fault_of(found)


def test_what_is_oversized_is_refused_in_bounded_memory(monkeypatch):
    proof = Proof.of(generate("dense", 12), PATH)
    whole = proof.write(PATH).read_bytes()
    start = 25 + struct.unpack_from("<I", whole, 21)[0]
    for inserted in (frame(b"R", bytes(10**8)), struct.pack("<cI", b"R", 2**31)):
        PATH.write_bytes(whole[:start] + inserted + whole[start:])
        tracemalloc.start()
        assert "size limit" in fault_of(check_certificate(proof.model, PATH))
        assert tracemalloc.get_traced_memory()[1] < 2 * 10**7
        tracemalloc.stop()
    monkeypatch.setattr(cover, "MOST_OPEN_BYTES", 5000)
    root = next(record for record in proof.records if record.split != LEAF)
    proof.records = [root._replace(rule=Rule.NONE)]
    assert "open at once" in fault_of(proof.checked(PATH))


@pytest.mark.parametrize(
    "claim",
    [[], {}, {"status": "optimal"}, {"status": "optimal", "x": 3},
     {"status": "optimal", "x": [None]},
     {"status": "unknown", "bound": "1"}, {"status": "unknown", "bound": float("nan")}],
)  # fmt: skip
def test_a_senseless_claim_is_damage(claim):
    assert "damaged" in fault_of(Proof(Model([1]), [], claim).checked(PATH))


def test_a_later_version_and_a_missing_file_are_named():
    PATH.write_bytes(b"permopt certificate\n" + frame(b"H", b'{"version": 3}'))
    assert "version 3" in fault_of(check_certificate(Model([1]), PATH))
    with pytest.raises(InputError, match="absent: cannot be read"):
        check_certificate(Model([1]), "absent")


def test_checking_loads_neither_the_solver_nor_numba():
    solve(Model([1, 2, 4], c=[3, 1, 2]), certificate=PATH)
    program = (
        "import sys; from permopt_models import Model; import permopt_validators as v\n"
        "assert v.check_certificate(Model([1, 2, 4], c=[3, 1, 2]), 'proof.cert')\n"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"numba", "permopt_models.solve", "permopt_models.transposition"} & set(loaded)


def test_a_pyomo_model_is_checked_as_it_was_solved():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(4))
    m.order = Permutation(m.x, [1, 2, 4, 7])
    m.cost = pyo.Objective(expr=m.x[0] * m.x[1] - m.x[2])
    assert solve(m, certificate=PATH).objective == check_certificate(m, PATH).objective == -5


def test_the_commands(model, permopt):
    write(model, "model.json")
    code, answer, _ = permopt("solve model.json --certificate proof.cert --json")
    Path("answer.json").write_text(answer)
    objective = json.loads(answer)["objective"]
    sentence = (
        f"proven: x is feasible with objective {objective}, and no feasible point is better\n"
    )
    assert (code, permopt("check model.json --certificate proof.cert")[:2]) == (0, (0, sentence))
    both = json.loads(permopt("check model.json answer.json --certificate proof.cert --json")[1])
    assert both["passed"] and both["certificate"]["bound"] == objective
    code, out, _ = permopt("check model.json answer.json --certificate answer.json")
    assert code == 1 and "rejected: the file is not a permopt certificate" in out
    assert permopt("check model.json")[0] == 2
    assert "would overwrite" in permopt("solve model.json --certificate model.json")[2]
    code, _, error = permopt("solve model.json --certificate proof.cert --checkpoint saved")
    assert code == 2 and "--certificate: cannot be written with a checkpoint" in error


def test_a_checked_certificate_is_the_second_proof(model, permopt, monkeypatch):
    write(model, "model.json")
    code, out, _ = permopt("crosscheck model.json --methods enumerate --certify --threads 1")
    assert code == 0 and "1 agree" in out and "checked" in out

    def truncating(model, path):
        path.write_bytes(path.read_bytes()[:-1])
        return check_certificate(model, path)

    monkeypatch.setattr(local, "check_certificate", truncating)
    comparison = cross_check(model, ["enumerate"], threads=1, certify=True)
    assert comparison.verdict == "disagree" and "certificate is rejected" in comparison.conflicts[0]


def test_optimal_is_not_accepted_within_a_tolerance_that_float64_cannot_tell(tmp_path):
    """The closed pairs widen the tolerance past all differences among the open ones."""
    M, none = 1e16, np.zeros((4, 4))
    cost = [[1.5, M, 8.2, 6.1], [7.3, 2.1, M, 9.4], [M, 8.8, 1.2, 5.5], [9.1, 6.6, 7.7, 1.9]]
    proof = Proof.of(AssignmentModel(none, none, cost), tmp_path / PATH)
    proof.claim = {"status": "optimal", "x": [2, 3, 1, 0]}
    assert not proof.checked(tmp_path / PATH)


@pytest.mark.parametrize("claim", [{"status": "unknown"}, {"status": "feasible", "x": [1, 2, 3]}])
def test_a_certificate_without_a_bound_does_not_pass(tmp_path, claim):
    found = Proof(Model([1, 2, 3], c=[1, 2, 4]), [], claim).checked(tmp_path / PATH)
    assert "proves nothing" in fault_of(found) and not found.to_dict()["passed"]


def test_the_answer_says_when_only_a_translation_was_checked(tmp_path):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3))
    m.order = Permutation(m.x, [1, 2, 3])
    m.cost = pyo.Objective(expr=m.x[0] * m.x[1])
    for model, translated in ((m, True), (LAYOUT, False)):
        solve(model, certificate=tmp_path / PATH, threads=1)
        found = check_certificate(model, tmp_path / PATH)
        assert (
            found and found.to_dict()["translated"] == ("translation" in str(found)) == translated
        )
