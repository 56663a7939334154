"""Compiled patterns are kept between runs, and keeping them can never change a reading."""

import os

import pytest
import regex
from hypothesis import given
from hypothesis import strategies as st

from parsers import precompiled
from parsers.lexicon.facets import Measure, of
from parsers.lexicon.tokens import WORDS, Lexicon
from parsers.notation.amounts import AMOUNT
from parsers.notation.dates import DATE
from parsers.precompiled import Store
from tests.helpers import SAMPLES, nencho
from tests.parsers.lexicon.test_lexicon import CUES, examples

compiled_afresh = precompiled.compiled.__wrapped__


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(Store, "folder", tmp_path / "precompiled")
    return Store.folder


def test_a_pattern_is_compiled_once(folder, monkeypatch):
    compiled_afresh(AMOUNT)
    monkeypatch.delattr(regex, "compile")
    assert compiled_afresh(AMOUNT).fullmatch("▲1.20円").captures("sign") == ["▲"]


def test_every_entry_of_the_wording_matches_alike_once_it_is_kept(folder):
    entries = [*WORDS, *CUES.values()]
    text = " ".join(text for entry in entries for text, _ in examples(entry)) + " 2022年10月分 ▲1円20銭/kWh"
    for pattern in (DATE, AMOUNT, *(entry.pattern for entry in entries)):
        made, kept = compiled_afresh(pattern), compiled_afresh(pattern)
        assert kept is not made
        found = [[(m.span(), m.allcaptures(), m.lastgroup) for m in each.finditer(text)] for each in (made, kept)]
        assert found[0] == found[1], pattern


@given(place=st.integers(0, 99), flip=st.integers(0, 255), is_cut=st.booleans())
def test_a_damaged_entry_is_never_loaded(tmp_path_factory, place, flip, is_cut):
    store, payload = Store(__file__), bytes(range(68))
    store.folder = tmp_path_factory.mktemp("precompiled")
    store.store("key", payload)
    (path,) = store.folder.iterdir()
    entry = bytearray(path.read_bytes())
    entry[place] ^= flip
    path.write_bytes(entry[:place] if is_cut else entry)
    assert store.load("key") == (None if is_cut or flip else payload)


def test_a_new_compiler_does_not_load_what_the_old_one_made(folder, tmp_path):
    (compiler := tmp_path / "compiler.py").touch()
    Store(str(compiler)).store("key", b"old")
    assert Store(str(compiler)).load("key") == b"old"
    os.utime(compiler, (1, 1))
    assert Store(str(compiler)).load("key") is None


def test_patterns_work_where_nothing_can_be_stored(folder):
    folder.touch()
    assert compiled_afresh(r"\d+円").search("約12円")[0] == "12円"


def test_a_users_label_is_not_stored(folder):
    (token,) = Lexicon({"社内呼称の単価": (of(Measure.FUEL), True)}).tokens("社内呼称の単価")
    assert token.is_taught
    assert not any("社内呼称".encode() in path.read_bytes() for path in folder.glob("*"))


def test_a_run_writes_the_same_with_what_the_last_one_compiled(tmp_path):
    """A pattern that is built from a set would differ in each run, and be stored again each time."""
    written, stamps = [], []
    for seed in "12":
        out, environment = tmp_path / seed, {"PYTHONPYCACHEPREFIX": str(tmp_path / "bytecode"), "PYTHONHASHSEED": seed}
        assert nencho("ingest", SAMPLES, "--out", out, "--no-cache", "--jobs", 1, env=environment).returncode == 0
        written.append({path.name: path.read_bytes() for path in out.glob("[!.]*")})
        stamps.append({path: path.stat().st_mtime_ns for path in tmp_path.glob("bytecode/**/precompiled/*")})
    assert written[0] == written[1]
    assert any(b"report/month.html" in path.read_bytes() for path in stamps[0])
    assert stamps[0] == stamps[1]
