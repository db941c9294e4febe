"""Users follow the links and copy the examples, so both have to work."""

import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pytest

from permopt_models.cli.main import main
from support.data import ROOT
from support.pages import blocks, commands_in, missing_lines

README, INDEX = ROOT / "README.md", ROOT / "docs" / "index.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
# The example for developers has a test of its own.
WITH_EXAMPLES = [
    page
    for page in PAGES
    if re.search("```(python|console)", page.read_text("utf-8")) and page.stem != "development"
]
JOBS_ON_SAMPLES = [
    command
    for page in PAGES
    for command in re.findall(r"^permopt .* examples/data/.*", page.read_text("utf-8"), re.M)
]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def links(page):
    found = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command among copies of the samples, and returns what it printed."""
    for folder in ("examples", "instances"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)

    def run(command):
        program, *words = shlex.split(command)
        assert (program, main(words)) == ("permopt", 0), command
        for flag in {"--out", "--plot"} & {*words}:
            assert Path(words[words.index(flag) + 1]).exists()
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for target, anchor in links(page):
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_index_lists_every_page():
    assert {*PAGES} - {README, INDEX} <= {target for target, _ in links(INDEX)}


@pytest.mark.parametrize(
    "package",
    [
        "permopt_models",
        "permopt_models.applications",
        "permopt_models.plugin",
        "permopt_validators",
    ],
)
def test_the_api_reference_has_every_public_name(package):
    page = (ROOT / "docs" / "reference" / "api.md").read_text("utf-8")
    for name in import_module(package).__all__:
        assert re.search(rf"^::: \S+\.{name}$|`{name}`", page, re.MULTILINE), name


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=name_of)
def test_examples_print_what_the_page_shows(page, run, capsys):
    """Python's output is shown in a comment on `print`, or in the text block that follows."""
    source, names, printed = page.read_text("utf-8"), {}, ""
    for name, table in re.findall(r"`(\S+)`:\n\n```csv\n(.*?)```", source, re.DOTALL):
        Path(name).write_text(table, "utf-8")
    for language, text in blocks(source):
        if language == "python":
            exec(text, names)
            printed = capsys.readouterr().out
            promised = re.findall(r"^print\(.*\)  # (.*)", text, re.MULTILINE)
            assert missing_lines("\n".join(promised), printed) == [], printed
        elif language == "text":
            assert printed == text
        elif language == "console":
            for command, shown in commands_in(text):
                printed = run(command)
                assert missing_lines(shown, printed) == [], printed


@pytest.mark.parametrize("command", JOBS_ON_SAMPLES)
def test_a_job_answers_on_its_sample(command, run):
    assert "Proven" in run(f"{command} --time-limit 0.2 --threads 1")


def test_a_wrong_or_misplaced_line_of_output_is_noticed():
    printed = "status  optimal\nobjective  17\ntime  0.25 s\n"
    assert missing_lines("status opt...\n...\ntime 1.50 s", printed) == []
    assert missing_lines("objective 1", printed) == ["objective 1"]
    assert missing_lines("objective 17\nstatus optimal", printed) == ["status optimal"]
