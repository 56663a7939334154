"""review.csv, the ids that it goes by, and the verdict."""

import re

import pytest

from pipeline import RunError, ingest
from tests.helpers import folder, nencho, rows
from tests.pipeline.verify.test_proof import bare, inputs

ODD = bare("2020年5月", "▲0.78")


def run(path, review=None, **options):
    return ingest(folder(path, {"review.csv": review} if review else {}), jobs=1, **options)


def ids(data):
    return [name for name in data.checks.id if name]


def test_an_id_survives_a_new_name_and_language_and_changes_with_the_figure(tmp_path):
    [name] = ids(run(folder(tmp_path / "1", {"a": ODD})))
    assert name == "wzfgc9vj"  # users have such ids in their files
    assert ids(run(folder(tmp_path / "2", {"x/b": ODD + "以上"}), lang="ja")) == [name]
    assert ids(run(folder(tmp_path / "3", {"a": ODD.replace("0.78", "0.79")}))) != [name]


@pytest.mark.parametrize(
    ("notice", "status", "net"),
    [
        (ODD, "warning", "-0.78"),
        (bare("2026年12月", "2.49"), "unverified", "2.49"),
    ],
)
def test_accepting_releases_net_and_rejecting_does_not(tmp_path, notice, status, net):
    [name] = ids(run(folder(tmp_path, {"a": notice})))
    for word, expected in (("accept", ("accepted", net)), ("reject", ("rejected", "None"))):
        data = run(tmp_path, f"id,decision,note\n{name},{word},確認済み\n".encode())
        [price], [check] = data.unit_prices.itertuples(), data.checks[data.checks.id == name].itertuples()
        assert (price.status, check.status, check.review) == (status, status, expected[0])
        assert (price.review, str(price.net)) == expected


def test_every_finding_on_a_price_must_be_accepted_and_one_slip_is_one_finding(tmp_path):
    stale = bare("2026年12月", "1.60", more=inputs("68,811", "82,647", "18,082", "35,200"))
    checks = run(folder(tmp_path, {"a": stale})).checks
    first, second = checks[(checks.status == "warning") & (checks.follows_from == "")].id
    assert run(tmp_path, f"id,decision\n{first},accept\n".encode()).unit_prices.net[0] is None
    assert str(run(tmp_path, f"id,decision\n{first},accept\n{second},accept\n".encode()).unit_prices.net[0]) == "1.60"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('status,id,message,decision,note\r\nok,,,,\r\nwarning,{},"二行の\n説明",承認,契約書で確認\r\n,,,,\r\n', "cp932"),
        ("ID, Decision\n {} , Accept\n", "utf-8-sig"), ("id\tdecision\tnote\r\n{}\tａｃｃｅｐｔ\t確認\r\n", "utf-16"),
        ("5月の確認\n\nid;decision\n{};accepted", "utf-8"),
    ],
)  # fmt: skip
def test_it_opens_as_excel_saves_it(tmp_path, text, encoding):
    [name] = ids(run(folder(tmp_path, {"a": ODD})))
    assert run(tmp_path, text.format(name).encode(encoding)).unit_prices.review[0] == "accepted"


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("id,note\nk7f3q9xw,x", 1), ("id,decision,note\nk7f3q9xw,accept,確認\x01", 2), ("id,decision\n\nk7f3q9xw,maybe", 3), ("id,decision\n,accept", 2),
        ("id,decision\nk7f3q9xw,accept\nk7f3q9xw,reject", 3), ('id,decision,note\nk7f3q9xw,accept,"open\nb7f3q9xw,reject,', 2),
    ],
)  # fmt: skip
def test_a_mistake_names_its_line(tmp_path, text, line):
    with pytest.raises(RunError, match=rf"review\.csv, line {line}:"):
        run(tmp_path, text.encode())


def test_a_decision_lapses_when_the_figure_changes_and_the_input_is_never_written(tmp_path):
    inbox, out = folder(tmp_path / "in", {"a": ODD}), tmp_path / "out"
    [name] = ids(run(inbox))
    folder(inbox, {"review.csv": f"id,decision,note\n{name},accept,確認済み\n".encode()})
    assert nencho("ingest", inbox, "--out", out, "--fail-on", "warning").returncode == 0
    folder(inbox, {"a": ODD.replace("0.78", "0.79")})
    before = {path: path.read_bytes() for path in inbox.iterdir()}
    done = nencho("ingest", inbox, "--out", out, "--fail-on", "warning")
    [lapsed] = [row for row in rows(out / "verification_report.csv") if row["check"] == "lapsed"]
    assert (done.returncode, "have lapsed: 1" in done.stdout) == (1, True)
    assert re.search(f"{name}.*line 2.*確認済み", lapsed["message"])
    assert {path: path.read_bytes() for path in inbox.iterdir()} == before


@pytest.mark.parametrize(
    ("files", "codes", "said"),
    [
        ({"a": bare("2020年5月", "▲0.87")}, (0, 0, 0), "All clear"),
        ({"a": bare("2026年12月", "2.49", more=inputs())}, (0, 0, 0), "inputs that are unconfirmed"),
        ({"a": bare("2020年5月", "▲0.87"), "b": "請求書"}, (0, 0, 0), "Files skipped as no notice: 1"),
        ({"a": bare("2026年12月", "2.49")}, (0, 0, 1), "0 can be billed, 0 held back, 1 could not be checked"),
        ({"a": "請求書"}, (0, 0, 1), "No prices"),
        ({"a": ODD}, (0, 1, 1), "0 can be billed, 1 held back"),
        ({"a": b""}, (1, 1, 1), "could not be read"),
    ],
)
def test_the_verdict_and_fail_on(tmp_path, files, codes, said):
    inbox = folder(tmp_path / "in", files)
    runs = [
        nencho("ingest", inbox, "--out", tmp_path / "out", "--fail-on", level)
        for level in ("discrepancy", "warning", "unverified")
    ]
    assert tuple(done.returncode for done in runs) == codes
    assert said in runs[0].stdout
    assert ("All clear" in runs[0].stdout) == (said in ("All clear", "inputs that are unconfirmed"))
