"""The summary that `permopt solve` prints."""

import pytest

from permopt_models import InputError, Model, read, solve, write
from permopt_models.cli.answer import describe
from permopt_models.cli.main import main


def test_x_wraps_at_the_terminal_s_width(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    model = Model([1000] * 19 + [2000], c=range(20))
    lines = describe(model, solve(model, "enumerate"), {}, None).splitlines()
    assert 35 < max(map(len, lines)) <= 40


def test_auto_says_whose_proof_it_is(tmp_path, capsys):
    write(Model([1, 2, 3], c=[3, 1, 2]), path := tmp_path / "model.json")
    main(["solve", str(path), "--method", "auto", "--threads", "1"])
    assert "proved by  transposition" in capsys.readouterr().out


@pytest.mark.parametrize("comma", [" ", ","])
def test_a_single_row_layout_is_named(tmp_path, comma):
    (path := tmp_path / "S3.txt").write_text("3\n2 3 4\n0 1 2\n1 0 5\n2 5 0\n".replace(" ", comma))
    with pytest.raises(InputError, match="single-row facility layout"):
        read(path)
