"""Going on after the reference ends. Every figure from the bill of 2027-02 is invented."""

import random
from decimal import ROUND_HALF_UP, Decimal
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from parsers.notation.dates import shift
from pipeline import RunError
from pipeline.cli import main
from pipeline.messages import catalogue
from pipeline.review.national.typed import KINDS, RELIEF, SURCHARGE, TRADE_PRICES, check_answer, id_of
from pipeline.review.questions import questions
from pipeline.review.standings import standings
from pipeline.review.steps import next_step
from pipeline.review.verdict import Verdict
from tests.helpers import folder, in_this_process, ran, reference, rows
from tests.pipeline.verify.test_official import trade

MONTHS = [shift("2027-02", by) for by in range(40)]
RELIEFS = {"2027-02": "4.50", "2027-03": "4.50", "2027-04": "1.50", "2028-02": "3.00", "2028-03": "3.00"}
TERMS = {
    "九州": (("0.0053", "0.1861", "1.0757"), 27400, "0.136"),
    "東京": (("0.0048", "0.3827", "0.6584"), 86100, "0.183"),
    "関西": (("0.0140", "0.3483", "0.7227"), 27100, "0.165"),
}
SAY = catalogue("en")


def prices_of(month):
    step = MONTHS.index(month)
    return 104_000 - 900 * step, 123_000 - 1100 * step, 23_500 - 150 * step


def relief_of(month):
    return Decimal(RELIEFS.get(month, "0.00"))


def average_of(prices, weights):
    return int(
        round(sum(price * Decimal(weight) for price, weight in zip(prices, weights, strict=True)) + Decimal("1e-9"), -2)
    )


def fuel_of(month, area="東京", prices=None, terms=None, cap=10**6):
    weights, base, unit = terms or TERMS[area]
    gap = min(average_of(prices or prices_of(month), weights), cap) - base
    return (gap * Decimal(unit) / 1000).quantize(Decimal("0.01"), ROUND_HALF_UP)


def notice(month, issuer, area, **cells):
    lines = "".join(f"| {label} | {value}円 |\n" for label, value in cells.items())
    return f"# {month[:4]}年{int(month[5:])}月分 燃料費調整単価のお知らせ（{area}エリア）\n> {issuer}株式会社\n| 区分 | 低圧 |\n{lines}\n"


def worked(month, issuer="甲でんき", prices=None, relief=None, **more):
    """Tokyo's, with its trade prices, and any relief."""
    prices, relief = prices or prices_of(month), relief_of(month) if relief is None else Decimal(relief)
    fuel = fuel_of(month, prices=prices)
    stages = {
        "燃料費調整単価（値引き前）": fuel,
        "国の値引き単価": -relief,
        "燃料費調整単価（値引き後）": fuel - relief,
    }
    inputs = "| 平均原油価格 | {:,}円/kl |\n| 平均LNG価格 | {:,}円/t |\n| 平均石炭価格 | {:,}円/t |\n".format(*prices)
    average = f"| 平均燃料価格 | {average_of(prices, TERMS['東京'][0]):,}円/kl |\n"
    return notice(month, issuer, "東京", **(stages if relief else {"燃料費調整単価": fuel}), **more) + inputs + average


def price_only(month, issuer="乙でんき", area="東京", **how):
    return notice(month, issuer, area, 燃料費調整単価=fuel_of(month, area, **how))


def right_answer(kind, month):
    relief = relief_of(month)
    return {
        TRADE_PRICES: lambda: "/".join(map(str, prices_of(month))),
        RELIEF: lambda: f"{relief}/{round(relief / 2 + Decimal('0.01'), 1)}" if relief else "none",
        SURCHARGE: lambda: f"4.{month[2:4]}",
    }[kind]()


def typed(kind, month, answer=None):
    return f"{id_of(kind, month)},accept,,{right_answer(kind, month) if answer is None else answer}"


def look(files, *decisions):
    with ran(files, decisions=decisions) as results:
        pending = [each for each in results.findings if results.is_open(each) and each.status != "skipped"]
        return SimpleNamespace(
            pending=pending,
            asked=sorted((each.kind, each.subject.month) for each in pending if each.kind in KINDS),
            nets={price.account.source.file: price.net for price in results.prices},
            ids={price.account.source.file: price.account.id for price in results.prices},
            cards=[each.lead.kind for each in questions(results) if each.is_open and each.status != "skipped"],
            verdicts={each.file: each.verdict for each in standings(results, SAY)},
            status=Verdict(results).status,
            step=next_step(results, SAY),
        )


def answered(files, *decisions, calendar=""):
    """As a clerk would go on: answer what is asked, until nothing more is."""
    decisions = list(decisions)
    while True:
        found = look(files, *decisions)
        more = [typed(*each) for each in found.asked]
        more += {f"{each.id},accept,,{calendar}" for each in found.pending if each.kind == "relief_calendar"}
        more += {f"{each.id},accept" for each in found.pending if each.kind in ("new_wording", "open_note")}
        if not more:
            found.decisions = decisions
            return found
        decisions += more


def test_two_issuers_go_from_february_to_june_with_no_toml_and_a_slip_is_caught():
    files, decisions, slips = {}, [], {"2027-05": (101_300, 117_900, 23_050)}
    for month in MONTHS[:5]:
        files[f"a{month}"] = worked(
            month, prices=slips.get(month), 再エネ賦課金単価="4.27" if month > "2027-04" else "4.18"
        )
        files[f"b{month}"] = price_only(month)
        due = [(RELIEF, month)] * (month > "2027-03") + [(SURCHARGE, month)] * (month == "2027-05")
        assert look(files, *decisions).asked == [*due, (TRADE_PRICES, month)]
        decisions = (found := answered(files, *decisions)).decisions
    right = {name: fuel_of(name[1:]) - relief_of(name[1:]) for name in files}
    assert found.nets == right | {"a2027-05": None}
    assert [(each.status, each.subject.file) for each in found.pending] == [("discrepancy", "a2027-05")]
    assert found.verdicts == dict.fromkeys(files, "verified") | {"a2027-05": "discrepancy"}


def test_three_years_of_utilities_blocks_and_island_parts():
    files, right = {}, {}
    for month in MONTHS[:36]:
        relief, crude = relief_of(month), prices_of(month)[0]
        island = ((round(crude, -2) - 79_300) * Decimal("0.003") / 1000).quantize(Decimal("0.01"), ROUND_HALF_UP)
        fuel = fuel_of(month, "九州", cap=41_100)
        total = {"離島ユニバーサルサービス調整単価": island, "燃料費等調整単価": fuel + island - relief}
        files[f"u{month}"] = notice(month, "九州電力", "九州", 燃料費調整単価=fuel, **total)
        block = fuel_of(month, terms=(*TERMS["関西"][:2], "2.475"))
        files[f"k{month}"] = notice(month, "丙でんき", "関西", 燃料費調整単価=block).replace("低圧", "最初の15kWhまで")
        files[f"t{month}"] = notice(
            month, "丁でんき", "東京", **{"燃料費調整単価（値引き後）": fuel_of(month) - relief}
        )
        right |= {
            f"u{month}": fuel + island - relief,
            f"k{month}": block - 15 * relief,
            f"t{month}": fuel_of(month) - relief,
        }
    assert len(look(files).asked) == 36 + 34
    found = answered(files)
    assert (found.nets, found.pending) == (right, [])


def test_one_question_for_all_issuers_takes_in_their_checks():
    files = {name: price_only("2027-06", f"{name}でんき") for name in "甲乙丙"}
    found = look(files)
    assert (sorted(found.cards), set(found.nets.values())) == ([RELIEF, TRADE_PRICES], {None})
    assert look({name: price_only("2027-02", f"{name}でんき") for name in "甲乙"}).cards == [TRADE_PRICES]


def test_trade_prices_that_one_issuer_prints_are_offered_and_a_slip_in_them_is_never_all_clear():
    files = {"a": worked("2027-02", prices=(104_000, 132_000, 23_500))}
    found = look(files)
    assert [each.subject.printed for each in found.pending] == ["104000/132000/23500"]
    assert (found.status, found.verdicts, found.nets["a"] is None) == ("unverified", {"a": "unchecked"}, False)
    found = look(files, typed(TRADE_PRICES, "2027-02"))
    assert (found.nets, [(each.status, each.cause) for each in found.pending]) == (
        {"a": None},
        [("discrepancy", "digits_transposed")],
    )
    assert "uses your answer" in found.pending[0].message


def test_two_issuers_or_an_official_file_leave_nothing_to_ask():
    assert look({"a": worked("2027-02"), "b": worked("2027-02", "乙でんき")}).asked == []
    assert look({"a": worked("2027-02"), "b": worked("2027-02") + "\n"}).asked == [(TRADE_PRICES, "2027-02")]
    assert look({"a": price_only("2027-06", prices=(104_000, 103_500, 24_100)), "t": trade()}).asked == [
        (RELIEF, "2027-06")
    ]


def test_two_issuers_with_one_slip_do_not_outvote_the_statistics():
    files = {name: worked("2027-06", f"{name}でんき", (104_000, 130_500, 24_100)) for name in "甲乙"}
    files |= {"right": price_only("2027-06", "丙でんき", prices=(104_000, 103_500, 24_100)), "t": trade()}
    assert [name for name, net in answered(files).nets.items() if net] == ["right"]


def test_a_later_copy_that_only_comes_near_still_asks():
    files = {"a": price_only("2027-06", prices=(104_000, 104_000, 24_500)), "t": trade(last=5)}
    assert (TRADE_PRICES, "2027-06") in look(files).asked
    found = look(files, typed(TRADE_PRICES, "2027-06", "104000/104000/24500"), typed(RELIEF, "2027-06"))
    assert (found.pending, found.nets["a"] is None) == ([], False)


@pytest.mark.parametrize("word", ["accept", "reject"])
def test_a_decision_with_no_figures_settles_nothing(word):
    found = look({"a": worked("2027-04")}, *(f"{id_of(kind, '2027-04')},{word}" for kind in (RELIEF, TRADE_PRICES)))
    assert (len(found.asked), found.nets, found.status) == (2, {"a": None}, "unverified")


def test_nothing_is_asked_for_a_price_that_the_reviewer_has_decided():
    files = {"a": price_only("2027-06")}
    found = look(files)
    assert look(files, f"{found.ids['a']},accept,-3.00").asked == []
    assert look(files, *{f"{each.id},accept" for each in found.pending if each.kind not in KINDS}).asked == []


@pytest.mark.parametrize(
    ("calendar", "month", "other"), [("early", "2028-03", "2028-04"), ("late", "2028-02", "2028-01")]
)
def test_a_calendar_asks_for_the_relief_of_the_month_beside(calendar, month, other):
    found = answered({"a": price_only(month)}, calendar=calendar)
    assert typed(RELIEF, other) in found.decisions
    assert found.nets == {"a": fuel_of(month)}
    assert typed(RELIEF, other) not in answered({"a": price_only(month)}).decisions


def test_a_calendar_that_is_learnt_asks_for_it_too():
    files = {
        m: notice(m, "甲でんき", "東京", **{"燃料費調整単価（値引き後）": fuel_of(m) - relief_of(shift(m, 1))})
        for m in MONTHS[:13]
    }
    files["2028-03"] = price_only("2028-03", "甲でんき")
    found = answered(files)
    assert (found.nets["2028-03"], typed(RELIEF, "2028-04") in found.decisions) == (fuel_of("2028-03"), True)


def test_the_surcharge_is_asked_once_a_year_and_then_checks_all_its_months():
    files = {month: worked(month, 再エネ賦課金単価="4.27") for month in ("2027-06", "2028-04", "2028-05")}
    assert [month for kind, month in look(files).asked if kind == SURCHARGE] == ["2027-05", "2028-05"]
    assert [each.subject.file for each in answered(files).pending if each.kind != "gap"] == ["2028-05"]


MISTYPED = {
    "two issuers": (
        {"a": worked("2027-02"), "b": worked("2027-02", "乙でんき")},
        TRADE_PRICES,
        "2027-02",
        "104000/132000/23500",
    ),
    "a relief that one issuer prints": (
        {"a": worked("2027-04"), "b": price_only("2027-04")},
        RELIEF,
        "2027-04",
        "2.50/1.30",
    ),
    "no relief where there is one": ({"a": worked("2027-04"), "b": price_only("2027-04")}, RELIEF, "2027-04", "none"),
    "a relief that is only deducted": (
        {
            "a": notice(
                "2027-04",
                "甲でんき",
                "東京",
                **{"燃料費調整単価（値引き後）": fuel_of("2027-04") - relief_of("2027-04")},
            ),
            "b": price_only("2027-04"),
        },
        RELIEF,
        "2027-04",
        "none",
    ),
    "the reference": ({"b": price_only("2027-03")}, RELIEF, "2027-03", "none"),
}


@pytest.mark.parametrize("case", MISTYPED)
def test_a_mistyped_answer_accuses_nobody_and_bills_nothing_until_it_is_put_right(case):
    files, kind, month, answer = MISTYPED[case]
    found = answered(files, typed(kind, month, answer))
    assert (set(found.nets.values()), found.status) == ({None}, "warning")
    assert found.step.startswith(f"Check your answer for {month}, {answer}")
    assert set(answered(files, typed(kind, month)).nets.values()) == {fuel_of(month) - relief_of(month)}


def test_an_official_file_that_comes_later_checks_an_answer_that_was_copied_from_a_slip():
    wrong = (104_000, 130_500, 24_100)
    files, decisions = (
        {"a": worked("2027-06", prices=wrong)},
        [typed(TRADE_PRICES, "2027-06", "104000/130500/24100"), typed(RELIEF, "2027-06")],
    )
    assert look(files, *decisions).nets == {"a": fuel_of("2027-06", prices=wrong)}
    for copy in (trade(), trade(last=5)):
        found = look(files | {"t": copy}, *decisions)
        [doubt] = found.pending
        assert (found.nets, "in t it is 104000/103500/24100" in doubt.message) == ({"a": None}, True)
    assert look(files | {"t": copy}, *decisions, f"{doubt.id},accept").pending == []
    assert look(files | {"t": trade()}, decisions[1]).nets == {"a": None}


def test_prices_that_all_miss_a_mistyped_answer_point_to_it_first():
    files = {name: price_only("2027-02", f"{name}でんき") for name in "甲乙"}
    found = answered(files, typed(TRADE_PRICES, "2027-02", "104000/132000/23500"))
    assert (set(found.nets.values()), found.status) == ({None}, "warning")
    assert found.step.startswith("Check the figures that you typed for 2027-02")


def test_last_months_answer_given_again_is_doubted():
    files = {"a": price_only("2027-03", prices=prices_of("2027-02"))}
    found = answered(
        files, typed(TRADE_PRICES, "2027-02"), typed(TRADE_PRICES, "2027-03", right_answer(TRADE_PRICES, "2027-02"))
    )
    assert (found.nets, [each.kind for each in found.pending]) == ({"a": None}, ["answer_differs"])


def test_a_misprinted_relief_casts_no_doubt_on_a_right_answer():
    files = {"a": worked("2027-04").replace("-1.50", "-5.10"), "b": price_only("2027-04")}
    found = answered(files)
    assert (found.nets, found.verdicts["a"]) == (
        {"a": None, "b": fuel_of("2027-04") - relief_of("2027-04")},
        "discrepancy",
    )


@pytest.mark.parametrize(
    ("kind", "text", "values"),
    [
        (TRADE_PRICES, "１０４，０００円／１２３，０００円／２３，５００円", "104000 123000 23500"),
        (TRADE_PRICES, "104,000円/kl 123,000円/t 23,500円/t", "104000 123000 23500"),
        (RELIEF, "▲4.5 / ▲2.3", "4.50 2.30"),
        (RELIEF, "なし", "0.00 0.00"),
        (RELIEF, "2/0", "2.00 0.00"),
        (SURCHARGE, "4円18銭", "4.18"),
        *((TRADE_PRICES, text, "") for text in ("", "104000/123000", "10400/123000/23500", "104000/1230000/23500", "23500/123000/104000", "105096/121775/23331", "104000/123000/23500.5", "1e9/x/2", "none")),
        *((RELIEF, text, "") for text in ("", "4.50", "2.30/4.50", "45/23", "4.50/0.23", "4.505/2.30", "yes")),
        *((SURCHARGE, text, "") for text in ("", "41.8", "0", "-4.18", "4.18/4.18")),
    ],
)  # fmt: skip
def test_an_answer_is_taken_as_people_type_it_if_it_can_be_right(kind, text, values):
    if values:
        assert " ".join(map(str, check_answer(kind, "2027-02", text, reference()).values())) == values
    else:
        with pytest.raises(RunError, match="2027-02"):
            check_answer(kind, "2027-02", text, reference())


def test_an_answer_is_given_refused_corrected_and_withdrawn_by_command(tmp_path):
    inbox, name = folder(tmp_path / "in", {"a": worked("2027-02")}), id_of(TRADE_PRICES, "2027-02")

    def run(*arguments):
        with in_this_process():
            return CliRunner().invoke(main, [*map(str, arguments), "--lang", "en"])

    def after(*decision):
        assert run("decide", inbox, name, *decision).exit_code == 0
        done = run("ingest", inbox, "--out", tmp_path / "out", "--fail-on", "unverified")
        return done.exit_code, rows(tmp_path / "out/summary.csv")[0]["verdict"], "accept --answer" in done.stdout

    for wrong in ((), ("--answer", "104000/12300/23500")):
        assert run("decide", inbox, name, "accept", *wrong).exit_code == 2
    assert [path.name for path in inbox.iterdir()] == ["a"]
    assert after("accept", "--answer", "104000/132000/23500") == (1, "discrepancy", False)
    assert after("accept", "--answer", "104000/123000/23500") == (0, "verified", False)
    assert after("withdraw") == (1, "unchecked", True)


def test_a_wrong_answer_in_a_review_file_stops_the_run_and_names_its_line():
    with pytest.raises(RunError, match=r"review\.csv, line 2: “45/23”"):
        look({"a": worked("2027-04")}, typed(RELIEF, "2027-04", "45/23"))


def test_an_ignored_series_asks_nothing():
    files = {"a": price_only("2027-06")}
    with ran(files) as results:
        [series] = [price.account.series.key for price in results.prices]
    found = look(files, f"{series},ignore")
    assert (found.pending, found.status) == ([], "ok")


REVISED = (("0.0050", "0.4000", "0.6000"), 80_000, "0.190")


def test_terms_that_most_issuers_miss_are_said_once_to_be_revised_and_the_entry_mends_it():
    files = {
        f"{name}{month}": price_only(month, f"{name}でんき", terms=REVISED) for name in "甲乙" for month in MONTHS[4:7]
    }
    files |= {f"丙{month}": price_only(month, "丙でんき") for month in MONTHS[4:7]}
    found = answered(files)
    [said] = [each for each in found.pending if each.kind == "terms_revised"]
    assert ("From 2027-06" in said.message, "new terms for Tokyo" in found.step) == (True, True)
    entry = said.working
    for value in (REVISED[1], *REVISED[0], REVISED[2]):
        entry = entry.replace('"?"', str(value), 1)
    found = look(files | {"terms.toml": f"format = 1\n{entry}".encode()}, *found.decisions)
    assert (found.pending, None in found.nets.values()) == ([], False)


@pytest.mark.parametrize(("missing", "keeping"), [("甲", ""), ("甲乙", "丙丁")])
def test_one_issuer_or_half_of_them_are_not_most(missing, keeping):
    files = {
        name: price_only("2027-06", f"{name}でんき", terms=REVISED if name in missing else None)
        for name in missing + keeping
    }
    assert [each.kind for each in answered(files).pending] == ["unit_price"] * len(missing)


def test_new_terms_that_are_printed_for_two_voltages_are_said_once_too():
    def printing(issuer):
        average = average_of(prices_of("2027-06"), TERMS["九州"][0])
        low, high = (fuel_of("2027-06", terms=(TERMS["九州"][0], 30_000, unit)) for unit in ("0.150", "0.145"))
        table = f"| 区分 | 基準単価 | 燃料費調整単価 |\n| 低圧 | 0.150円/kWh | {low}円/kWh |\n| 高圧 | 0.145円/kWh | {high}円/kWh |\n\n"
        heading = notice("2027-06", issuer, "九州").partition("| 区分")[0]
        return f"{heading}{table}| 基準燃料価格 | 30,000円/kl |\n| 平均燃料価格 | {average:,}円/kl |\n"

    found = answered({name: printing(name) for name in ("甲でんき", "九州電力")})
    assert [each.kind for each in found.pending].count("terms_revised") == 1


@pytest.mark.parametrize("seed", range(12))
def test_beside_one_worked_notice_no_mistyped_answer_gives_a_wrong_price(seed):
    chance = random.Random(seed)
    month = chance.choice(("2027-04", "2027-05", "2028-02", "2028-03"))
    files = {"a": worked(month), "b": price_only(month), "c": price_only(month, "丙でんき", "九州")}
    prices = list(prices_of(month))
    prices[chance.randrange(3)] += chance.choice((-9000, -900, -9, 90, 2700))
    slips = {TRADE_PRICES: "/".join(map(str, prices)), RELIEF: chance.choice(("none", "4.50/2.30", "2.00/1.00"))}
    kind = chance.choice(list(slips) if relief_of(month) else [TRADE_PRICES])
    found = answered(files, typed(kind, month, slips[kind]))
    for name, area in (("a", "東京"), ("b", "東京"), ("c", "九州")):
        assert found.nets[name] in (None, fuel_of(month, area) - relief_of(month))
    assert found.pending
