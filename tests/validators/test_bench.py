"""`permopt bench`: it resumes, never mixes settings, and reports what was measured."""

import itertools
import json
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from permopt_models import write
from permopt_models.formats.families import generate
from permopt_validators import Comparison
from permopt_validators.bench.charts import gap_against_n, performance_ratios
from permopt_validators.bench.results import read_results, recording
from permopt_validators.bench.summary import summarize, time_to_proof
from permopt_validators.instance import Instance, Reference
from permopt_validators.runner.job import Run

STORED = Path(__file__).parent / "fixtures" / "results-v1.jsonl"
RESULTS = Path("out/results.jsonl")
BENCH = "bench --family dense --sizes 3-5 --methods enumerate --threads 1 --out out"


def test_it_resumes_after_a_kill_and_a_torn_line(permopt, planted_pid):
    line = BENCH.replace("enumerate", "planted:waits_once")
    script = "from permopt_models.cli.main import main; main()"
    with subprocess.Popen([sys.executable, "-c", script, *line.split()]) as first:
        try:
            planted_pid()
            assert "another benchmark is writing" in permopt(line)[2]
        finally:
            first.kill()
    kept = RESULTS.read_bytes()
    RESULTS.write_bytes(kept + b'{"of": "dense-4-0", "run": {"meth')
    code, _, err = permopt(line)
    assert code == 0
    assert "2 jobs to run, 1 kept" in err
    assert RESULTS.read_bytes().startswith(kept)
    assert [run.status for run in read_results(RESULTS).runs.values()] == ["optimal"] * 3
    assert "0 jobs to run, 3 kept" in permopt(line)[2]


def test_nothing_mixes_silently(permopt):
    write(generate("dense", 3), "model.json")
    line = "bench model.json --methods enumerate --threads 1 --out out"
    assert permopt(line)[0] == 0
    before = RESULTS.read_text()
    for change in ("--threads 2", "--time-limit 3", "--no-prove", "--stop-at-reference"):
        assert "holds results for" in permopt(f"{line} {change}")[2]
    write(generate("dense", 3, seed=1), "model.json")
    assert "a different model named 'model'" in permopt(line)[2]
    assert RESULTS.read_text() == before

    write(generate("dense", 3), "model.json")
    RESULTS.write_text(before.replace("numpy ", "numpy 0."))
    assert "other hardware or other versions" in permopt(line)[2]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: "my notes", "is not a results file"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "is of version 2"),
        (lambda text: text.replace('"tolerance"', "", 1), "line 2: is damaged"),
    ],
)
def test_a_file_that_cannot_be_continued_is_left_untouched(permopt, damage, cause):
    RESULTS.parent.mkdir()
    RESULTS.write_text(text := damage(STORED.read_text()))
    code, _, err = permopt(BENCH)
    assert (code, RESULTS.read_text()) == (2, text)
    assert cause in err


def test_a_torn_first_line_starts_afresh():
    path, settings = Path("results.jsonl"), read_results(STORED).settings
    path.write_bytes(STORED.read_bytes()[:30])
    with recording(path, settings):
        pass
    assert read_results(path).settings == settings


def test_anothers_report_is_not_overwritten(permopt):
    RESULTS.parent.mkdir()
    Path("out/report.html").write_text("mine")
    assert "would overwrite" in permopt(BENCH)[2]


def test_a_stored_file_of_version_1_still_opens(permopt):
    RESULTS.parent.mkdir()
    shutil.copy(STORED, RESULTS)
    code, out, _ = permopt("bench --out out --json")
    assert (code, json.loads(out)["verdicts"]) == (0, {"agree": 3, "consistent": 0, "disagree": 0})
    counts = [(s["method"], s["proven"], s["failed"]) for s in json.loads(out)["summary"]]
    assert counts == [("enumerate", 3, 0), ("cpsat", 3, 0), ("scipy", 0, 1)]
    assert Path("out/results.csv").read_text().count("\n") == 1 + 9


def test_a_folder_taken_for_a_seed_is_named(permopt):
    code, _, err = permopt("bench --seeds 0-2 instances --out out")
    assert code == 2 and "--seeds: expected whole numbers" in err and "'instances'" in err


def test_a_refusal_is_no_failure_and_a_method_without_a_proof_has_no_line(permopt):
    RESULTS.parent.mkdir()
    shutil.copy(STORED, RESULTS)
    permopt("bench --out out")
    sections = Path("out/report.html").read_text().split("<h2>")
    summary, profiles = sections[1], sections[3]
    proofs = profiles[: profiles.index("Time to the reference")]
    assert "refused" in summary and "failed" not in summary
    assert "cpsat" in proofs and "scipy" not in proofs
    assert proofs.count("<polyline") == 2


def test_the_report_loads_nothing_and_keeps_names_as_text(permopt):
    RESULTS.parent.mkdir()
    hostile = re.sub("cpsat|instances|dense-6", r"<script>$x\\u001b\g<0>", STORED.read_text())
    RESULTS.write_text(hostile)
    out = permopt("bench --out out")[1]
    page = Path("out/report.html").read_text()
    assert "&lt;script&gt;$x" in page
    assert page.count("<svg") >= 3
    assert not re.search("<script|src=|href=|url\\(|\x1b", page)
    assert "\x1b" not in out


def test_summary_and_profile_on_known_times():
    def record(instance, method, status, seconds, gap):
        return {
            "instance": instance, "seed": 0, "method": method, "status": status, "faults": [],
            "seconds": seconds, "gap_to_best": gap, "reference": 5, "peak_memory_mb": None,
            "best_seconds": seconds / 2, "reference_seconds": None if gap else 0.5,
        }  # fmt: skip

    records = [record(name, "ours", "optimal", 1.0, 0.0) for name in "abc"]
    records += [record("a", "rival", "optimal", 0.5, 0.0), record("b", "rival", "optimal", 32, 0.0)]
    records += [record("c", "rival", "feasible", 60, 0.3)]
    rival = summarize(records)[1]
    assert (rival.proven, rival.reached_reference, rival.proof_time_pairs) == (2, 2, 2)
    assert (rival.mean_gap, rival.proof_time_ratio) == pytest.approx((0.1, 4))
    assert performance_ratios(records, time_to_proof) == {"ours": [1, 1, 2], "rival": [1, 32]}


def test_one_huge_gap_drowns_neither_the_chart_nor_the_mean():
    instance = Instance("i", "g", 3, "min", 0.0, "", Reference(1, False, 0.0))
    runs = [
        Run("m", seed, "feasible", exact_objective=1 + Fraction(gap), seconds=1.0)
        for seed, gap in enumerate([0, 0.001, 0.003, 1e12])
    ]
    records = Comparison(instance, tuple(runs)).records()
    assert summarize(records)[0].mean_capped_gap == pytest.approx(1.004 / 4)
    chart = gap_against_n("gaps", records, {"m": "red"})
    heights = sorted(map(float, re.findall(r'cy="([\d.]+)"', chart)))
    assert min(low - high for high, low in itertools.pairwise(heights)) > 10
    assert max(map(len, re.findall(r'"end">([^<]*)', chart))) <= 7
