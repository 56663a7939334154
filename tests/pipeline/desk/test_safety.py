"""Who may use the desk, where dropped files go, and what happens when something is in the way."""

import errno
import os
import re
import subprocess
from contextlib import closing
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parsers import limits
from pipeline import RunError
from pipeline.desk import uploads
from pipeline.desk.desk import Desk
from pipeline.desk.folder import WatchedFolder
from pipeline.desk.routes import application
from pipeline.run.batch import Options
from tests.browsing import served
from tests.helpers import COMMAND, ENVIRONMENT, SAMPLES, folder, in_this_process, nencho, rows
from tests.pipeline.verify.test_proof import bare

HOME = "http://127.0.0.1:8317"


class Tab:
    """The page's requests, with no browser and no watcher."""

    def __init__(self, desk):
        self.desk, self.folder, self.client = desk, desk.folder, application(desk).test_client()
        self.look()

    def open(self, path, method="GET", query=(), **options):
        query = {"key": self.desk.key, **dict(query)}
        return self.client.open(path, method=method, base_url=HOME, query_string=query, **options)

    def look(self):
        self.page = self.open("/month", query={"fresh": 1}).json["month"]
        self.version = re.search(r'data-version="(.*?)"', self.page)[1]
        return self.page

    def give(self, price):
        [name] = re.findall(r'data-opens="price-(\w+)"', self.page)
        answers = [{"id": name, "decision": "accept", "price": price}]
        return self.open("/answers", "POST", json={"version": self.version, "answers": answers})

    def logged(self):
        return [row["price"] for path in self.folder.path.glob("review_log.csv") for row in rows(path)]


@pytest.fixture
def tab(tmp_path):
    inbox = folder(tmp_path / "in", {"a": bare("2020年5月", "▲0.78")})
    with in_this_process(), closing(Desk(WatchedFolder(inbox, tmp_path / "out", Options(), xlsx=False))) as desk:
        desk.call("田中")
        yield Tab(desk)


def test_every_route_refuses_a_request_without_the_key_or_from_elsewhere(tab):
    rules = list(tab.client.application.url_map.iter_rules())
    assert len(rules) > 10
    for rule in rules:
        path, [method] = re.sub("<.*>", "x", rule.rule), rule.methods - {"HEAD", "OPTIONS"}
        replies = [tab.open(path, method, {"key": key}) for key in ("", "鍵", tab.desk.key[:-1])]
        replies += [tab.open(path, method, headers={"Host": host}) for host in ("example.com:8317", "127.0.0.1:1")]
        replies += [
            tab.open(path, method, headers={"Origin": o}) for o in ("null", "http://127.0.0.1:1", "https://example.com")
        ]
        assert {reply.status_code for reply in replies} == {403}, path
    policy = tab.open("/", headers={"Origin": HOME}).headers["Content-Security-Policy"]
    assert all(part in policy for part in ("default-src 'none'", "script-src 'sha256-", "frame-ancestors 'none'"))
    assert "unsafe" not in policy


def test_it_listens_on_the_loopback_alone_and_leaves_the_outputs_written(tmp_path):
    inbox, fetch = folder(tmp_path / "in", {"a": bare("2020年5月", "▲0.87")}), build_opener(ProxyHandler({})).open
    with served(inbox, tmp_path / "out") as (process, address):
        assert {each.laddr.ip for each in psutil.Process(process.pid).net_connections() if each.status == "LISTEN"} == {
            "127.0.0.1"
        }
        with pytest.raises(HTTPError, match="403"):
            fetch(address.partition("?")[0])
        assert "▲0.87" in fetch(address.replace("/?", "/month?fresh=1&")).read().decode("unicode_escape")
        taken = nencho(
            "review", inbox, "--out", tmp_path / "out", "--no-browser", "--port", re.search(r":(\d+)/", address)[1]
        )
        assert (taken.returncode, "Give another --port" in taken.stderr) == (2, True)
        process.terminate()
        assert process.wait(30) == 0
    assert [row["net"] for row in rows(tmp_path / "out/to_bill.csv")] == ["-0.87"]


def test_only_a_file_of_the_run_can_be_fetched(tab):
    (tab.folder.path.parent / "secret.pdf").write_bytes(b"%PDF-1.4")
    for name in ("../secret.pdf", str(tab.folder.path.parent / "secret.pdf")):
        assert tab.open("/notice", query={"file": name}).status_code == 404


NAMES = st.lists(
    st.sampled_from(["..", ".", "/", "\\", "a", "通知", "C:", " ", "con", "link", "closed", "\0", ".pdf", "あ" * 99]),
    min_size=1,
    max_size=6,
)


@given(st.lists(NAMES.map("".join), min_size=1, max_size=3))
def test_a_dropped_file_stays_inside_the_folder_and_replaces_nothing(tmp_path_factory, names):
    root = tmp_path_factory.mktemp("drop")
    inbox = folder(root / "in", {"a.pdf": b"first"})
    (inbox / "link").symlink_to(root)
    kept = {inbox / "a.pdf": b"first"}
    for number, name in enumerate(names * 2):
        try:
            stored = uploads.store(inbox, name, b"%d" % number)
        except RunError:
            continue
        if stored:
            assert inbox / stored.name not in kept
            assert not re.search(r"(?i)[:\0\\]|(^|/)con(\.|/|$)|^closed/|[. ](/|$)", stored.name)
            kept[inbox / stored.name] = b"%d" % number
    found = (Path(place, name) for place, _, files in os.walk(root) for name in files)
    assert {path: path.read_bytes() for path in found} == kept


def test_a_second_file_of_a_name_is_kept_beside_the_first_and_a_large_one_is_refused(tab, monkeypatch):
    def drop(name, data):
        return tab.open("/files", "PUT", {"name": name}, data=data).json

    assert [drop("b.pdf", data).get("remark") for data in (b"1", b"2", b"2")] == [
        None,
        "b.pdf was added as b (2).pdf, since that name cannot be used or is taken.",
        "b.pdf was there already, as b (2).pdf.",
    ]
    assert "not added" in drop("review_log.csv", b"id,decision")["problem"]
    monkeypatch.setattr(limits, "FILE_BYTES", limits.MEGABYTE)
    assert "over 1 MB" in drop("c.pdf", bytes(limits.MEGABYTE + 1))["problem"]
    assert sorted(path.name for path in tab.folder.path.iterdir()) == ["a", "b (2).pdf", "b.pdf"]


def test_an_answer_to_a_page_that_is_out_of_date_is_not_saved(tab):
    other = Tab(tab.desk)
    assert tab.give("▲0.87").status_code == 200
    late = other.give("▲0.80")
    assert (late.status_code, "▲0.87" in late.json["month"]) == (409, True)
    other.look()
    folder(tab.folder.path, {"a": bare("2020年5月", "▲0.79")})
    assert "Nothing was saved" in other.give("▲0.80").json["problem"]
    assert tab.logged() == ["-0.87"]


def test_an_answer_that_cannot_be_written_or_meant_is_not_shown(tab, monkeypatch):
    assert "383" in tab.give("▲383").json["problem"]
    real = Path.open

    def as_under_excel(path, mode="r", *arguments, **options):
        if path.name == "review_log.csv" and "a" in mode:
            raise PermissionError(errno.EACCES, "Access is denied")
        return real(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", as_under_excel)
    assert "review_log.csv" in tab.give("▲0.87").json["problem"]
    assert ("Answer 1 question" in tab.look(), tab.logged()) == (True, [])


def test_an_output_that_is_open_is_named_and_follows_once_it_is_closed(tab, monkeypatch):
    real = Path.replace

    def as_under_excel(source, target):
        if Path(target).name == "to_bill.csv":
            raise PermissionError(errno.EACCES, "Access is denied")
        return real(source, target)

    assert tab.give("▲0.87").status_code == 200
    with monkeypatch.context() as patched:
        patched.setattr(Path, "replace", as_under_excel)
        tab.folder.write_outputs()
    assert re.search("answers are saved.*to_bill.csv is open", tab.open("/state").json["unwritten"])
    tab.folder.write_outputs()
    assert (tab.open("/state").json["unwritten"], rows(tab.folder.out / "to_bill.csv")[0]["net"]) == ("", "-0.87")


def test_a_mistake_in_a_users_file_hides_the_prices_until_it_is_mended(tab):
    folder(tab.folder.path, {"terms.toml": b"format = "})
    assert ("terms.toml" in tab.look(), "price-" in tab.page) == (True, False)
    (tab.folder.path / "terms.toml").unlink()
    assert "Answer 1 question" in tab.look()


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_terminal_survives_a_cp932_console(tmp_path, language):
    for words in (
        ["ingest", SAMPLES, "--out", tmp_path],
        ["explain", SAMPLES / "misprint.pdf"],
        ["calc", "--month", "2023-06"],
    ):
        command = [*COMMAND, *map(str, words), "--lang", language]
        shown = subprocess.run(
            command, capture_output=True, env=ENVIRONMENT | {"PYTHONIOENCODING": "cp932"}, check=True
        )
        assert not re.search(r"\\[ux][0-9a-f]{2}", shown.stdout.decode("cp932"))
