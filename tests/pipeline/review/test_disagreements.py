"""Whose word counts when typed figures, retailers and a utility disagree, and what the terminal says of it."""

import re

import pytest
from click.testing import CliRunner

from pipeline import calc
from pipeline.cli import main
from pipeline.review.national.typed import RELIEF, TRADE_PRICES
from tests.helpers import folder, in_this_process
from tests.pipeline.review.test_national import (
    MONTHS,
    REVISED,
    answered,
    average_of,
    fuel_of,
    look,
    price_only,
    prices_of,
    relief_of,
    typed,
    worked,
)
from tests.pipeline.verify.test_proof import bare

UTILITY, MONTH = "東京電力エナジーパートナー", "2027-06"
SLIP, SLIP_TYPED = (100_400, 128_600, 22_900), "100400/128600/22900"


def kinds(found):
    return sorted(each.kind for each in found.pending)


def test_a_relief_that_is_carried_on_is_doubted_when_the_utility_stops_printing_it():
    files = {month: worked(month, UTILITY) for month in ("2027-04", "2027-05", "2027-06")}
    found = answered(files, *(typed(RELIEF, month, "1.50/0.80") for month in ("2027-05", "2027-06")))
    assert (kinds(found), [name for name, net in found.nets.items() if net]) == (["answer_differs"] * 2, ["2027-04"])
    assert answered(files).status == "ok"


def test_a_relief_that_no_notice_ever_prints_is_taken_as_typed():
    found = answered({month: price_only(month, UTILITY) for month in ("2028-01", "2028-02", "2028-03")})
    assert (found.status, found.nets["2028-03"]) == ("ok", fuel_of("2028-03") - relief_of("2028-03"))


@pytest.mark.parametrize(
    ("month", "slip", "answer"),
    [
        (MONTH, {"prices": SLIP}, typed(TRADE_PRICES, MONTH, SLIP_TYPED)),
        ("2027-04", {"relief": "2.50"}, typed(RELIEF, "2027-04", "2.50/1.30")),
    ],
)
def test_a_utility_doubts_an_answer_though_a_retailer_shares_its_slip(month, slip, answer):
    found = answered({"u": worked(month, UTILITY), "a": worked(month, **slip)}, answer)
    assert ("answer_differs" in kinds(found), found.status, set(found.nets.values())) == (True, "warning", {None})


def test_a_misprint_that_the_utilitys_own_average_refutes_is_caught_against_the_answer():
    files = {"u": worked(MONTH, UTILITY).replace("118,600", "128,600"), "a": price_only(MONTH)}
    found = answered(files, typed(TRADE_PRICES, MONTH))
    assert (found.status, found.nets) == ("discrepancy", {"u": None, "a": fuel_of(MONTH)})


def test_a_finding_names_the_answer_that_it_rests_on_though_another_notice_bears_that_out():
    found = answered({"a": worked(MONTH, prices=SLIP), "b": price_only(MONTH)}, typed(TRADE_PRICES, MONTH, SLIP_TYPED))
    assert ["uses your answer" in each.message for each in found.pending] == [True]


def test_retailers_outvote_a_retailer_but_not_a_utility():
    files = {name: worked(MONTH, f"{name}でんき", SLIP) for name in "甲乙"}
    found = look(files | {"u": worked(MONTH, UTILITY)}, typed(RELIEF, MONTH))
    assert (found.status, set(found.nets.values()), found.asked) == ("warning", {None}, [(TRADE_PRICES, MONTH)])
    assert "contract" not in found.step
    assert look(files | {"u": worked(MONTH, "丙でんき")}, typed(RELIEF, MONTH)).verdicts["u"] == "discrepancy"


@pytest.mark.parametrize(
    ("lender", "others", "is_billed"),
    [
        ("甲でんき", {"乙でんき": None}, False),
        (UTILITY, {"乙でんき": None}, True),
        ("甲でんき", {"乙でんき": None, "丙でんき": SLIP}, True),
        ("甲でんき", {UTILITY: None, "丙でんき": SLIP}, False),
    ],
)
def test_one_issuers_trade_prices_that_another_price_misses(lender, others, is_billed):
    files = {name: price_only(MONTH, name, prices=prices) for name, prices in others.items()}
    files["a"] = worked(MONTH, lender, SLIP)
    assert any(look(files, typed(RELIEF, MONTH)).nets.values()) == is_billed
    assert "prices_disputed" not in kinds(answered(files))


def test_terms_that_the_utility_alone_prints_are_said_to_be_revised_and_the_entry_has_them():
    weights, base, unit = REVISED
    printed = "".join(f"| {name} | {value} |\n" for name, value in zip("αβγ", weights, strict=True))
    printed += f"| 基準燃料価格 | {base:,}円/kl |\n| 基準単価 | {unit}円/kWh |\n"
    printed += f"| 平均燃料価格 | {average_of(prices_of(MONTH), weights):,}円/kl |\n"
    files = {"u": price_only(MONTH, UTILITY, terms=REVISED) + printed, "a": price_only(MONTH)}
    found = answered(files)
    [said] = [each for each in found.pending if each.kind == "terms_revised"]
    assert not any("contract" in each.message for each in found.pending)
    found = look(files | {"terms.toml": f"format = 1\n{said.working}".encode()}, *found.decisions)
    assert (found.pending, found.nets) == ([], {"u": fuel_of(MONTH, terms=REVISED), "a": fuel_of(MONTH)})


def test_calc_does_not_call_a_price_confirmed_that_rests_on_an_answer(tmp_path):
    review = "\n".join(["id,decision,price,answer", typed(TRADE_PRICES, "2027-02")]).encode()
    table = calc("2027-01", to="2027-02", area="tokyo", item="low", paths=folder(tmp_path, {"review.csv": review}))
    assert list(table[table["standard"]]["evidence"])[1:] == ["reviewed"]
    assert table["evidence"][0] != "reviewed"


def terminal(*arguments, lang="en"):
    with in_this_process():
        return CliRunner().invoke(main, [*map(str, arguments), "--lang", lang]).stdout


def test_the_terminal_counts_what_it_lists_and_shows_every_id_that_it_takes(tmp_path):
    months = MONTHS[4:6]
    files = {f"{n}{m}": price_only(m, f"{n}でんき", terms=REVISED) for n in "甲乙" for m in months}
    review = "\n".join(["id,decision,price,answer", *(typed(k, m) for k in (RELIEF, TRADE_PRICES) for m in months)])
    ingest = "ingest", folder(tmp_path / "in", files | {"review.csv": review.encode()}), "--out", tmp_path / "out"
    assert "エリアエリア" not in terminal(*ingest, lang="ja")
    said = terminal(*ingest)
    listed = re.findall(r"(?m)^warning .*\[(.*)\]", said)
    assert (len(listed), "Warnings to look at: 3" in said) == (3, True)
    for name in ", ".join(listed).split(", "):
        terminal("decide", tmp_path / "in", name, "accept")
    assert "4 can be billed, 0 held back" in terminal(*ingest)


def test_the_terminal_says_how_to_answer_a_question_that_takes_words(tmp_path):
    files = {"a": price_only("2027-02"), "b": bare("2020年5月", "▲0.87", "", "丙")}
    review = f"id,decision,price,answer\n{typed(TRADE_PRICES, '2027-02')}".encode()
    said = terminal("ingest", folder(tmp_path / "in", files | {"review.csv": review}), "--out", tmp_path / "out")
    assert (said.count("nencho decide"), "ANSWER is early" in said, "kyushu" in said) == (2, True, True)
    assert "2 held back, of which 1 could not be checked" in said


def test_terms_does_not_say_that_months_fit_which_it_could_not_learn_from(tmp_path):
    said = terminal("terms", folder(tmp_path, {"a": bare("2020年5月", "▲0.78")}))
    assert "or they miss them" in said
