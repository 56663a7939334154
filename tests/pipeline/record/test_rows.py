"""review.csv, the ids that it goes by, and the verdict."""

import re

import pytest

from pipeline import RunError, ingest
from tests.helpers import ROOT, folder, nencho, rows
from tests.pipeline.verify.test_proof import ahead, bare, inputs

ODD = bare("2020年5月", "▲0.78")


def run(path, review=None, **options):
    return ingest(folder(path, {"review.csv": review} if review else {}), jobs=1, **options)


def ids(data):
    return [name for name in data.checks.id[data.checks.check != "which_trade_prices"] if name]


def test_an_id_survives_a_new_name_and_language_and_changes_with_the_figure(tmp_path):
    [name] = ids(run(folder(tmp_path / "1", {"a": ODD})))
    assert name == "wzfgc9vj"  # users have such ids in their files
    assert ids(run(folder(tmp_path / "2", {"x/b": ODD + "以上"}), lang="ja")) == [name]
    assert ids(run(folder(tmp_path / "3", {"a": ODD.replace("0.78", "0.79")}))) != [name]


@pytest.mark.parametrize(
    ("notice", "status", "net"),
    [
        (ODD, "warning", "-0.78"),
        (ahead("2.49"), "unverified", "2.49"),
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
    stale = ahead("1.60", more=inputs("65,969", "87,003", "19,176", "37,200"))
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
        ({"a": ahead("2.49", more=inputs())}, (0, 0, 1), "Only a prints them"),
        ({"a": bare("2020年5月", "▲0.87"), "b": "請求書"}, (0, 0, 0), "Files that are no notice: 1"),
        ({"a": ahead("2.49")}, (0, 0, 1), "0 can be billed, 1 held back, of which 1 could not be checked"),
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
    assert ("All clear" in runs[0].stdout) == (said == "All clear")


def price_id(path):
    return run(path).unit_prices.id[0]


def net(path, review=None):
    return [None if each is None else str(each) for each in run(path, review and review.encode()).unit_prices.net]


@pytest.mark.parametrize(
    ("typed", "billed"), [("", "2.49"), ("▲5.80", "-5.80"), ("-5.8", "-5.8"), ("△5円80銭", "-5.80"), ("0", "0")]
)
def test_any_held_price_can_be_released(tmp_path, typed, billed):
    name = price_id(folder(tmp_path, {"a": bare("2031年5月", "2.49")}))
    [price] = run(
        tmp_path, f"id,decision,note,price\n{name},accept,電話で確認,{typed}\n".encode()
    ).unit_prices.itertuples()
    assert (str(price.net), price.evidence, "電話で確認" in price.working) == (billed, "reviewed", True)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("{price},accept,▲580,", "cannot be the price"), ("{price},accept,五円,", "cannot be used"),
        ("{price},reject,1.00,", "cannot be used"), ("{price},,1.00,", "cannot be used"), ("{price},add,,", "nothing to add"),
        ("{finding},accept,1.00,", "a finding's id"), ("{finding},加算,,", "nothing to add"), ("{price},accept,,昨日", "no date"),
    ],
)  # fmt: skip
def test_a_decision_that_cannot_be_meant_stops_the_run(tmp_path, row, said):
    names = {"price": price_id(folder(tmp_path, {"a": ODD})), "finding": ids(run(tmp_path))[0]}
    with pytest.raises(RunError, match=f"review.csv, line 2: .*{said}"):
        net(tmp_path, f"id,decision,price,decided\n{row.format(**names)}\n")


def test_of_two_files_the_later_decision_wins_or_the_run_stops(tmp_path):
    [name] = ids(run(folder(tmp_path, {"a": ODD})))
    folder(tmp_path, {"review (1).csv": f"id,decision,decided\n{name},accept,2026-12-21T00:30:00.000Z\n".encode()})
    for row, billed in (("reject,2026/12/21 9:29", "-0.78"), ("reject,2026/12/21 9:31", None), (",2026-12-22", None)):
        assert net(tmp_path, f"id,decision,decided\n{name},{row}\n") == [billed]
    with pytest.raises(RunError, match=r"(?=.*review \(1\)\.csv)(?=.*review\.csv)"):
        net(tmp_path, f"id,decision\n{name},reject\n")


OWN_TERMS = """format = 1
[[terms]]
issuer = "甲でんき"
from = "2020-01"
to = "2020-12"
base = 26700
weights = { crude = 0.0053, lng = 0.1861, coal = 1.0757 }
unit_prices = { low = 0.136 }
"""


@pytest.mark.parametrize(
    ("notice", "more"),
    [
        (ODD, {"terms.toml": OWN_TERMS.encode()}),
        (bare("2027年6月", "2.49"), {"b": bare("2027年6月", "2.49", issuer="乙", more=inputs())}),
    ],
    ids=["terms", "another notice"],
)
def test_a_rejection_holds_when_its_finding_goes_away(tmp_path, notice, more):
    name = ids(run(folder(tmp_path, {"a": notice})))[0]
    relief = '[[relief]]\nfrom = "2027-06"\nto = "2027-06"\nlow = 0\nhigh = 0\n'
    folder(tmp_path, more | {"terms.toml": more.get("terms.toml", b"format = 1\n") + relief.encode()})
    assert (name in ids(run(tmp_path)), None in net(tmp_path)) == (False, False)
    prices = run(tmp_path, f"id,decision\n{name},reject\n".encode()).unit_prices
    assert [(row.net, row.review) for row in prices.itertuples() if row.sources == "a"] == [(None, "rejected")]


def test_accepting_both_of_two_versions_gives_no_two_nets(tmp_path):
    data = run(folder(tmp_path, {"a": bare("2023年6月", "6.19"), "b": bare("2023年6月", "1.86")}))
    for names in (ids(data), data.unit_prices.id):
        assert net(tmp_path, "id,decision\n" + "".join(f"{name},accept\n" for name in names)) == [None, None]


def test_a_review_file_of_the_first_release_keeps_its_effect(tmp_path):
    files = {
        "odd": ODD,
        "unchecked": bare("2020年5月", "▲0.50", "", "乙"),
        "use": bare("2020年4月使用", "▲0.87", issuer="丙"),
        "plan": bare("2020年5月", "▲0.70", issuer="丁").replace("分 燃料", "分 おとくプラン 燃料"),
    }
    _, checks, prices = run(folder(tmp_path, files), (ROOT / "tests/notices/review_format_1.csv").read_bytes())
    assert all(checks[checks.id != ""].review)
    assert {row.sources: (str(row.net), row.review) for row in prices.itertuples()} == {
        "odd": ("None", "rejected"),
        "unchecked": ("-0.50", "accepted"),
        "use": ("-0.87", ""),
        "plan": ("-0.70", "accepted"),
    }


def test_with_a_month_the_verdict_is_that_months_and_a_missing_series_is_a_warning(tmp_path):
    files = {
        "old": bare("2020年3月", "9.99"),
        "a": bare("2020年4月", "▲0.84"),
        "b": bare("2020年4月", "▲0.84", issuer="乙"),
        "c": bare("2020年5月", "▲0.87"),
    }
    inbox, out = folder(tmp_path / "in", files), tmp_path / "out"
    april, may = (
        nencho("ingest", inbox, "--out", out, "--fail-on", "warning", "--month", m) for m in ("2020-04", "2020年5月")
    )
    assert (april.returncode, may.returncode, len(rows(out / "unit_prices.csv"))) == (0, 1, 4)
    assert "乙でんき株式会社 Kyushu low voltage had a price for 2020-04, and has none for 2020-05" in may.stdout
