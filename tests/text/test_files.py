"""However a file was saved, it gives the same text; a failed write loses nothing."""

import codecs
import gzip
import os

import pytest

from permopt_models import InputError
from permopt_models.text import files as text
from permopt_models.text.files import read_text, write_atomically

SAMPLE = "name;kg\nMüller;1,5\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_encodings_and_line_endings_give_the_same_text(tmp_path, caplog, encoding, ending):
    path = tmp_path / "a.txt"
    path.write_bytes(SAMPLE.replace("\n", ending).encode(encoding))
    assert read_text(path) == SAMPLE
    assert not caplog.records


def test_a_code_page_is_a_guess_and_is_announced(tmp_path, caplog):
    path = tmp_path / "a.txt"
    path.write_bytes(SAMPLE.encode("cp1252"))
    assert read_text(path) == SAMPLE
    assert "line 2 is not UTF-8" in caplog.text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(b"1 2", mtime=0), "gzip"),
        (b"1 2 3 4 5 6\0\0\0\0", "not a text file"),
        (codecs.BOM_UTF16_LE + b"1\0002", "cut short"),
        (b"a\n\x81", "line 2"),
        ("Müller\n\n".encode() + b"\xe9", "line 3: is not UTF-8"),
    ],
)
def test_what_is_not_text_is_named(tmp_path, content, cause):
    path = tmp_path / "a.txt"
    path.write_bytes(content)
    with pytest.raises(InputError, match=f"a.txt: .*{cause}"):
        read_text(path)


def test_a_huge_file_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 5)
    (tmp_path / "a").write_text("123456")
    with pytest.raises(InputError, match="size limit"):
        read_text(tmp_path / "a")


def test_a_failed_write_keeps_the_old_file_and_leaves_no_other(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "a.txt"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match=r"No space.*a\.txt'"):
        write_atomically(path, "new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_write_keeps_links_and_permissions_and_clears_a_killed_run(tmp_path):
    path, link = tmp_path / "a.txt", tmp_path / "link"
    path.write_text("old")
    path.chmod(0o600)
    link.symlink_to(path)
    (tmp_path / ".a.txt.partial").write_text("half")
    write_atomically(link, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)
    assert link.is_symlink()
    assert sorted(tmp_path.iterdir()) == [path, link]
