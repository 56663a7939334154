"""Issuers' ways of pricing: each proves a right price, and seldom a slip. The prices are worked out here afresh."""

import random
from decimal import ROUND_FLOOR, ROUND_HALF_UP, ROUND_UP, Decimal

import pytest

from parsers.notation.dates import shift
from parsers.quantities import Formula
from pipeline import ingest
from pipeline.messages import catalogue
from pipeline.reference.derived import DEEMED_KWH
from pipeline.verify.folder.knowledge import Folder
from pipeline.verify.notice import verify_notice
from pipeline.verify.sources import Context
from tests.helpers import folder, outcome, read, reference

TAX = Decimal("1.1")
AREAS = {"tokyo": "東京", "chubu": "中部", "tohoku": "東北", "kyushu": "九州"}


def to(step, value, mode=ROUND_HALF_UP):
    return value.quantize(Decimal(step), mode)


def adjustment(area, month, unit_of=lambda unit: unit, formula=Formula.FUEL, terms_of=None):
    [terms, *_] = [
        terms
        for terms in reference().by_area[area, formula]
        if terms.holds_in(terms_of or month) and "low" in terms.unit_prices and terms.weights
    ]
    prices = reference().trade_prices[month].values
    average = to("1E2", sum(weight * prices[fuel] for fuel, weight in terms.weights.items()))
    return to("0.01", (average - terms.base) * unit_of(terms.unit_prices["low"][0]) / 1000)


def relief(month):
    return reference().relief_in(month).values["low"]


def untaxed(area, month):
    return adjustment(area, month, lambda unit: to("0.001", unit / TAX))


def lamp(area, month):
    return adjustment(
        area, month, lambda unit: to("0.001", to("0.001", to("0.001", unit / TAX) * Decimal("3.884")) * TAX)
    )


def yen(value):
    return f"{value}円".replace("-", "▲")


def listing(area, columns, months, note="", issuer="見本でんき株式会社"):
    """`columns` gives each label's price by month."""
    rows = [f"| {m[:4]}年{int(m[5:])}月分 | {' | '.join(yen(each[m]) for each in columns.values())} |" for m in months]
    head = f"{issuer}\n# 燃料費調整単価のお知らせ（{AREAS[area]}エリア）\n| 適用月 | {' | '.join(columns)} |\n"
    return head + "\n".join(rows) + f"\n\n{note}"


def months(first, count):
    return [shift(first, number) for number in range(count)]


def nets(markup, is_untaxed=False):
    return {row.month: row.net for row in outcome({"a": markup})[1] if (row.tax == "excluded") == is_untaxed}


def by_month(price, span):
    return {month: price(month) for month in span}


YEAR, CALM = months("2024-12", 12), months("2021-01", 12)
BEFORE, AFTER = "低圧 燃料費調整単価（値引き前・税込）", "低圧 燃料費調整単価（値引き後・税込）"
WAYS = {
    "untaxed": ("chubu", CALM, {"低圧 燃料費調整単価（税抜）": lambda m: untaxed("chubu", m)}),
    "taxed from untaxed": (
        "tokyo",
        CALM,
        {
            "低圧 燃料費調整単価（税抜）": lambda m: untaxed("tokyo", m),
            "低圧 燃料費調整単価（税込）": lambda m: to("0.01", untaxed("tokyo", m) * TAX, ROUND_FLOOR),
        },
    ),
    "relief a month early": ("tokyo", YEAR, {AFTER: lambda m: adjustment("tokyo", m) - relief(shift(m, 1))}),
    "relief a month late": ("tokyo", YEAR, {AFTER: lambda m: adjustment("tokyo", m) - relief(shift(m, -1))}),
    "relief with no label": ("tokyo", YEAR, {"低圧 燃料費調整単価": lambda m: adjustment("tokyo", m) - relief(m)}),
    "island on former terms": (
        "kyushu",
        YEAR,
        {
            BEFORE: lambda m: (
                adjustment("kyushu", m) + adjustment("kyushu", m, formula=Formula.ISLAND, terms_of="2021-01")
            )
        },
    ),
    "flat rate": ("tokyo", CALM, {"定額電灯 10Wまでの1灯につき 燃料費調整単価": lambda m: lamp("tokyo", m)}),
}


def case(way):
    area, span, columns = WAYS[way]
    return area, span, {label: by_month(price, span) for label, price in columns.items()}


@pytest.mark.parametrize("way", WAYS)
def test_every_month_is_billed_at_the_printed_price(way):
    area, span, columns = case(way)
    label = [*columns][-1]
    due = {month: price - relief(month) * (label == BEFORE) for month, price in columns[label].items()}
    found = nets(listing(area, columns, span), "税抜" in label)
    assert {month: Decimal(net) for month, net in found.items() if net} == due


def slips(prices, month):
    """A lost or added sign, swapped digits, and last month's price."""
    right = prices[month]
    digits = str(right)
    wrong = (-right, Decimal(digits[:-2] + digits[-1] + digits[-2]), prices.get(shift(month, -1), right))
    return [value for value in wrong if value != right]


def passes(way, month, value):
    area, span, columns = case(way)
    label = [*columns][-1]
    columns[label][month] = value
    return bool(nets(listing(area, columns, span), "税抜" in label)[month])


@pytest.mark.parametrize("way", WAYS)
def test_a_planted_slip_is_not_billed(way):
    _, span, columns = case(way)
    for month in random.Random(way).sample(span, 3):
        assert [value for value in slips([*columns.values()][-1], month) if passes(way, month, value)] == []


def test_one_month_shows_no_calendar_unless_its_label_does():
    late = adjustment("tokyo", "2025-09") - relief("2025-08")
    assert nets(listing("tokyo", {AFTER: {"2025-09": late}}, ["2025-09"])) == {"2025-09": ""}
    assert nets(listing("tokyo", {f"{AFTER}（1日検針）": {"2025-09": late}}, ["2025-09"])) == {"2025-09": str(late)}


def test_a_taxed_price_is_worked_from_an_untaxed_one_only_if_that_is_printed():
    area, span, columns = case("taxed from untaxed")
    label = [*columns][-1]
    month = next(month for month in span if columns[label][month] != adjustment(area, month))
    assert nets(listing(area, {label: columns[label]}, [month])) == {month: ""}


def test_a_label_that_denies_the_relief_in_a_price_is_a_finding():
    area, span, columns = case("relief with no label")
    found = nets(listing(area, {BEFORE: columns.popitem()[1]}, span))
    assert {month for month, net in found.items() if not net} >= {month for month in span if relief(month)}


def test_the_relief_without_tax_is_rounded_up():
    price = untaxed("tokyo", "2025-02") - to("0.01", relief("2025-02") / TAX, ROUND_UP)
    markup = listing("tokyo", {"低圧 燃料費調整単価（値引き後・税抜）": {"2025-02": price}}, ["2025-02"])
    assert nets(markup, is_untaxed=True) == {"2025-02": str(price)}


@pytest.mark.parametrize(("answer", "ahead"), [("", 0), ("early", 1), ("late", -1), ("none", None)])
def test_a_silent_retailer_is_asked_once_for_its_calendar(tmp_path, answer, ahead):
    span = ["2025-08", "2025-09", "2025-10"]
    prices = by_month(lambda month: adjustment("tokyo", month), span)
    folder(tmp_path, {month: listing("tokyo", {"低圧 燃料費調整単価": prices}, [month]) for month in span[:2]})
    data = ingest(tmp_path, jobs=1)
    [asked] = set(data.checks.query("check == 'relief_calendar'").id)
    assert data.unit_prices.net.isna().all()
    later = listing("tokyo", {"低圧 燃料費調整単価": prices}, span[2:])
    folder(tmp_path, {"later": later, "review.csv": f"id,decision,answer\n{asked},accept,{answer}\n".encode()})
    due = [prices[month] - (0 if ahead is None else relief(shift(month, ahead))) for month in span]
    assert list(ingest(tmp_path, jobs=1).unit_prices.net) == due


def test_a_utility_follows_the_states_calendar():
    price = adjustment("tokyo", "2025-09")
    markup = listing(
        "tokyo", {"低圧 燃料費調整単価": {"2025-09": price}}, ["2025-09"], issuer="東京電力エナジーパートナー株式会社"
    )
    assert nets(markup) == {"2025-09": str(price - relief("2025-09"))}


def test_the_deemed_use_gives_each_base_unit_price_that_was_solved_from_kyushus_notices():
    [terms, *_] = [
        t for t in reference().by_area["kyushu", Formula.FUEL] if t.holds_in("2017-05") and "lamp_10w" in t.unit_prices
    ]
    metered = Decimal("0.176")
    listed = terms.unit_prices.keys() & DEEMED_KWH.keys()
    assert len(listed) > 15
    for item in listed:
        assert abs(terms.unit_prices[item][0] / metered / DEEMED_KWH[item] - 1) < Decimal("0.01"), item


def test_a_block_out_of_proportion_is_never_learnt():
    span = months("2021-01", 12)
    columns = {
        "低圧 燃料費調整単価（1kWhにつき）": by_month(lambda m: adjustment("kansai", m), span),
        "最低料金（最初の15kWhまで） 燃料費調整単価": by_month(
            lambda m: adjustment("kansai", m, lambda _: Decimal("2.3")), span
        ),
    }
    markup = listing("tokyo", columns, span).replace("東京", "関西")
    statuses = {(row.item, row.status) for row in outcome({"a": markup})[1]}
    assert statuses == {("low", "ok"), ("minimum_block", "warning")}


ROW_LABELS = [
    "低圧",
    "高圧",
    "ポイントでんき",
    "従量電灯A・従量電灯B・おとくプラン・夜間プラン・ポイントプラン",
    "最低料金",
    "その他",
    "ほにゃらら",
]


@pytest.mark.parametrize("seed", range(40))
def test_every_amount_in_a_price_table_is_a_figure_or_a_stray(seed):
    pick = random.Random(seed)
    amounts = [f"{number / 100:.2f}円" for number in pick.sample(range(101, 999), 4)]
    labels = ["低圧", *(" ".join(pick.sample(ROW_LABELS, pick.randint(1, 2))) for _ in amounts[1:])]
    rows = "".join(f"| {label} | {amount} |\n" for label, amount in zip(labels, amounts, strict=True))
    [notice] = read(f"# 2026年6月分 燃料費調整単価のお知らせ\n| 区分 | 燃料費調整単価 |\n{rows}").notices
    assert {each.printed for each in (*notice.figures, *notice.strays)} >= set(amounts)


@pytest.mark.parametrize("label", ["低圧 燃料費調整単価", f"{AFTER}（1日検針）"])
def test_a_rejection_outlives_a_warning_that_a_way_of_pricing_now_explains(tmp_path, label):
    price = adjustment("tokyo", "2025-09") - relief("2025-08" if "1日" in label else "2025-09")
    markup = listing("tokyo", {label: {"2025-09": price}}, ["2025-09"])
    context = Context(reference(), Folder(), catalogue("en"), tries_habits=False)
    findings = verify_notice(read(markup).notices[0], "a", 1, context)[1]
    [warned] = [finding.id for finding in findings if finding.status == "warning"]
    assert list(ingest(folder(tmp_path, {"a": markup}), jobs=1).unit_prices.net) == [price]
    folder(tmp_path, {"review.csv": f"id,decision\n{warned},reject\n".encode()})
    assert list(ingest(tmp_path, jobs=1).unit_prices.net) == [None]
