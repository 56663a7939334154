"""`nencho decide`, and the log that it appends to."""

import errno
import os
import subprocess
from datetime import datetime

import pytest

from pipeline import RunError
from pipeline.record import log
from tests.helpers import COMMAND, ENVIRONMENT, nencho
from tests.pipeline.record.clerk import PRICES, notice

ODD = notice("2020-05", signed=True, price="▲0.78")


def contents(path):
    return {each: each.read_bytes() for each in path.rglob("*") if each.is_file()}


def test_a_row_says_what_whose_when_and_who_and_nothing_else_is_touched(clerk):
    price, before = clerk.put({"a": ODD}).prices()["a"], contents(clerk.path)
    done = nencho(
        "decide",
        clerk.path,
        price.id,
        "accept",
        "--price",
        "▲3.83円/kWh",
        "--note",
        "=電話で\n確認",
        "--by",
        "佐藤",
        cwd=clerk.path,
    )
    [row] = clerk.log()
    assert (done.returncode, "Kyushu low voltage 2020-05: -3.83" in done.stdout) == (0, True)
    assert [row[name] for name in ("about", "issuer", "month", "item", "price", "by")] == [
        "price",
        "甲でんき株式会社",
        "2020-05",
        "low",
        "-3.83",
        "佐藤",
    ]
    assert ("-0.78" in row["printed"], row["note"], bool(datetime.fromisoformat(row["decided"]).tzinfo)) == (
        True,
        "'=電話で 確認",
        True,
    )
    assert contents(clerk.path).keys() - before.keys() == {clerk.path / "review_log.csv"}
    assert (clerk.nets(), "佐藤, =電話で 確認" in clerk.prices()["a"].working) == ({"a": "-3.83"}, True)


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        (("k7f3q9xw", "accept"), "Nothing in the folder"), (("price", "perhaps"), "no decision"), (("price", ""), "no decision"),
        (("price", "accept", "▲383"), "decimal point"), (("price", "accept", "三円"), "cannot be used"), (("price", "reject", "1.00"), "cannot be used"),
        (("price", "ignore"), "no series"), (("price", "accept", "", "varies"), "takes this `answer`"), (("series", "accept"), "whole series"),
        (("finding", "accept", "1.00"), "a finding's id"), (("finding", "add"), "nothing to add"), (("sentence", "add"), "amount per kWh"),
        (("sentence", "add", "150"), "decimal point"), (("sentence", "accept", "", "often"), "takes this `answer`"), (("issuer", "accept"), "its answer"),
        (("area", "accept", "", "火星"), "no area"),
    ],
)  # fmt: skip
def test_a_wrong_answer_writes_nothing(clerk, answer, said):
    price = clerk.put(
        {"a": notice("2020-05", "hill", price="▲0.78"), "b/c": notice("2020-05").replace("（九州エリア）", "")}
    ).prices()["a"]
    ids = {"price": price.id, "series": price.series, "sentence": clerk.sentence("平素")}
    ids |= {
        name: clerk.findings(kind)[0].id
        for name, kind in (("finding", "unit_price"), ("issuer", "which_issuer"), ("area", "which_area"))
    }
    with pytest.raises(RunError, match=said) as raised:
        clerk.decide((ids.get(answer[0], answer[0]), *answer[1:]))
    assert ("line" in str(raised.value), (clerk.path / "review_log.csv").exists()) == (False, False)


def test_a_wrong_id_exits_with_2(clerk):
    assert nencho("decide", clerk.put({"a": ODD}).path, "k7f3q9xw", "accept").returncode == 2


@pytest.mark.parametrize("decided", ["", "2099-01-01 09:00"])
def test_the_log_wins_over_what_it_has_seen_and_later_rows_rank_by_their_dates(clerk, decided):
    name = clerk.put({"a": ODD}).prices()["a"].id
    clerk.put({"review.csv": f"id,decision,price,decided\n{name},accept,1.00,{decided}\n".encode()})
    clerk.decide((name, "accept", "2.00"), (name, "accept", "3.00"))
    assert clerk.nets() == {"a": "3.00"}
    for when, net in (("2001-01-01", "3.00"), ("2098-01-01", "4.00")):
        assert clerk.put(
            {"review (1).csv": f"id,decision,price,decided\n{name},accept,4.00,{when}\n".encode()}
        ).nets() == {"a": net}
    clerk.decide((name, "withdraw"))
    assert clerk.nets() == {"a": ""}
    with pytest.raises(RunError, match="does not tell which is later"):
        clerk.put({"review (2).csv": f"id,decision\n{name},reject\n".encode()}).nets()


def test_a_row_cut_short_anywhere_costs_that_row_alone_and_is_reported(clerk):
    prices = clerk.put({"a": ODD, "b": notice("2020-04", signed=True)}).prices()
    clerk.decide((prices["a"].id, "accept", "1.11"))
    path = clerk.path / "review_log.csv"
    whole = path.read_bytes()
    clerk.decide((prices["b"].id, "accept", "12.34", "", '引用符 " と、読点'))
    row = path.read_bytes()[len(whole) : -2]
    for cut in range(1, len(row), 23):
        path.write_bytes(whole + row[:cut])
        assert (clerk.nets(), [each.status for each in clerk.findings("torn_decision")]) == (
            {"a": "1.11", "b": "-0.84"},
            ["warning"],
        )
        clerk.decide((prices["b"].id, "accept", "2.22"))
        assert (clerk.nets(), [each.status for each in clerk.findings("torn_decision")]) == (
            {"a": "1.11", "b": "2.22"},
            ["skipped"],
        )
    for cut in (0, 2, 3, 9, 40):
        path.write_bytes(whole[:cut])
        clerk.decide((prices["b"].id, "accept", "2.22"))
        assert clerk.nets() == {"a": "", "b": "2.22"}


def test_a_full_disk_leaves_the_log_as_it_was(clerk, monkeypatch):
    name = clerk.put({"a": ODD}).prices()["a"].id
    clerk.decide((name, "reject"))
    before = contents(clerk.path)

    def write_half(file, data):
        file.write(data[:30])
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(log, "_write", write_half)
    with pytest.raises(RunError, match="was not saved"):
        clerk.decide((name, "accept"))
    assert contents(clerk.path) == before


def test_several_at_once_lose_nothing(clerk):
    prices = clerk.put({month: notice(month, signed=True) for month in PRICES}).prices()
    commands = [
        [*COMMAND, "decide", clerk.path, row.id, "accept", "--price", f"1.{month[5:]}"] for month, row in prices.items()
    ]
    running = [subprocess.Popen(command, env=ENVIRONMENT, stdout=subprocess.DEVNULL) for command in commands]
    assert [each.wait() for each in running] == [0] * len(PRICES)
    assert (clerk.nets(), len(clerk.log())) == ({month: f"1.{month[5:]}" for month in PRICES}, len(PRICES))


def test_it_goes_on_after_excel_has_saved_it(clerk):
    prices = clerk.put({"a": ODD, "b": notice("2020-04", signed=True)}).prices()
    clerk.decide((prices["a"].id, "accept", "1.10"))
    path = clerk.path / "review_log.csv"
    path.write_bytes(
        path.read_text("utf-8-sig").replace(",2020-05,", ",May-20,").replace(",1.10,", ",1.1,").encode("cp932")
    )
    clerk.decide((prices["b"].id, "accept", "2.20"))
    assert (clerk.nets(), path.read_text("cp932").count("甲でんき")) == ({"a": "1.1", "b": "2.20"}, 2)


def test_a_rejection_holds_when_its_finding_goes_and_can_then_be_withdrawn(clerk):
    from tests.pipeline.record.test_rows import OWN_TERMS

    [finding] = clerk.put({"a": ODD, "b": notice("2020-04", signed=True, price="▲0.75")}).findings("unit_price")[:1]
    clerk.decide((finding.id, "reject"))
    assert (clerk.put({"terms.toml": OWN_TERMS.encode()}).nets(), clerk.findings("unit_price")) == (
        {"a": "", "b": "-0.75"},
        [],
    )
    clerk.decide((finding.id, "withdraw"))
    assert clerk.nets() == {"a": "-0.78", "b": "-0.75"}
