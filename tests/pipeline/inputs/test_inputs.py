"""Folders, names and archives."""

import io
import os
import unicodedata
import zipfile

import pytest

from parsers import limits
from pipeline import ingest
from tests.helpers import SAMPLES, folder
from tests.parsers.readers.test_pdf import SMALL
from tests.tools.typeset import as_html

PDF = (SAMPLES / "retailer_sen.pdf").read_bytes()


class LegacyName(zipfile.ZipInfo):
    def _encodeFilenameFlags(self):
        return self.filename.encode("cp932"), self.flag_bits


def zipped(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in members.items():
            archive.writestr(LegacyName(name), content, method)
    return data.getvalue()


def outcomes(*paths):
    """For each file, its first row's status, or its check where that says more."""
    checks = ingest(paths, jobs=1).checks.query("check != 'which_issuer'").drop_duplicates("file")
    return {row.file: row.check if row.status in ("error", "skipped") else row.status for row in checks.itertuples()}


def test_names_nesting_and_formats_told_by_content(tmp_path):
    files = {
        unicodedata.normalize("NFD", "２０２３年度/でんき (1).PDF"): PDF, "really_a_page.pdf": SMALL, "no_extension": as_html(SMALL) + b" ",
        ".hidden.pdf": PDF, ".git/a.pdf": PDF, "~$lock.docx": b"x", "Thumbs.db": b"x", "sub/terms.toml": b"x",
    }  # fmt: skip
    assert outcomes(folder(tmp_path, files)) == {
        "２０２３年度/でんき (1).PDF": "ok",
        "really_a_page.pdf": "ok",
        "no_extension": "ok",
        "sub/terms.toml": "warning",
    }


def test_a_name_in_shift_jis_bytes(tmp_path):
    assert outcomes(folder(tmp_path, {os.fsdecode("単価表.pdf".encode("cp932")): PDF})) == {"単価表.pdf": "ok"}


def test_a_copy_is_skipped_but_two_empty_files_are_two_errors(tmp_path):
    folder(tmp_path, {"a.pdf": PDF, "b.pdf": PDF, "c.pdf": b"", "d.pdf": b""})
    assert outcomes(tmp_path) == {"a.pdf": "ok", "b.pdf": "duplicate", "c.pdf": "empty_file", "d.pdf": "empty_file"}
    assert set(ingest(tmp_path).figures.file) == {"a.pdf"}


def test_one_name_in_two_input_folders(tmp_path, monkeypatch):
    monkeypatch.chdir(folder(tmp_path, {"x/a.pdf": PDF, "y/a.pdf": SMALL}))
    assert outcomes("x", "y", "x") == {"x/a.pdf": "ok", "y/a.pdf": "ok"}


def test_links_that_loop_or_dangle_and_a_pipe(tmp_path):
    folder(tmp_path, {"sub/a.pdf": PDF})
    (tmp_path / "sub/up").symlink_to(tmp_path)
    (tmp_path / "self").symlink_to(tmp_path / "self")
    (tmp_path / "gone.pdf").symlink_to(tmp_path / "nowhere")
    os.mkfifo(tmp_path / "pipe")
    assert outcomes(tmp_path) == {
        "sub/a.pdf": "ok",
        "self": "cannot_open",
        "gone.pdf": "cannot_open",
        "pipe": "not_a_file",
    }


def test_archives_with_shift_jis_names_nested_and_with_a_misprint_to_read_again(tmp_path):
    inner = zipped({"誤植.pdf": (SAMPLES / "misprint.pdf").read_bytes()})
    archive = zipped({"単価表/４月.pdf": PDF, "中.zip": inner, "__MACOSX/._x": b"x", "../up.html": as_html(SMALL)})
    assert outcomes(folder(tmp_path / "in", {"a.zip": archive})) == {
        "a.zip/単価表/４月.pdf": "ok",
        "a.zip/中.zip/誤植.pdf": "discrepancy",
        "a.zip/../up.html": "ok",
    }
    assert [path.name for path in tmp_path.rglob("*")] == ["in", "a.zip"]


def test_archives_that_cannot_be_read(tmp_path):
    deep = zipped({"a.pdf": PDF})
    for _ in range(limits.ARCHIVE_DEPTH):
        deep = zipped({"z": deep})
    flipped = bytearray(zipped({"a.pdf": PDF}))
    flipped[500] ^= 0xFF
    files = {
        "cut.zip": zipped({"a.pdf": PDF})[:900], "empty.zip": zipped({}), "deep.zip": deep, "flipped.zip": bytes(flipped),
        "book.xlsx": zipped({"[Content_Types].xml": b"x"}), "bz.zip": zipped({"a.pdf": PDF}, zipfile.ZIP_BZIP2),
    }  # fmt: skip
    assert outcomes(folder(tmp_path, files)) == {
        "cut.zip": "damaged_archive", "empty.zip": "empty_archive", "deep.zip/z/z/z": "archive_too_deep",
        "flipped.zip/a.pdf": "damaged_archive", "book.xlsx": "unsupported_format", "bz.zip/a.pdf": "archive_method",
    }  # fmt: skip


@pytest.mark.parametrize("limit", ["ARCHIVE_BYTES", "ARCHIVE_MEMBERS"])
def test_archive_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    assert outcomes(folder(tmp_path, {"a.zip": zipped({"a.pdf": PDF, "b.pdf": PDF})})) == {"a.zip": "archive_too_large"}
