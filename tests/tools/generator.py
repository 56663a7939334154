"""Composes notices from independent choices, and knows their figures.

A notice is a set of dimensions (quantity, month, voltage, area, tax), each with a wording for its values. Each
dimension goes along the rows, along the columns, into brackets, or into a line of prose. `compose(seed)` makes
every choice; `Composed.markup` takes the few that the properties vary.
"""

import random
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from parsers.notation.dates import shift
from tests.tools.typeset import as_html, as_pdf, as_text

FUEL = ("燃料費調整単価", "燃料調整費", "燃料費調整額", "燃調単価", "燃料費調整単価(円/kWh)")
BEFORE = ("値引き前", "激変緩和措置反映前", "政府支援適用前", "割引前単価", "負担軽減前")
AFTER = ("値引き後", "激変緩和措置反映後", "政府支援適用後", "割引後単価", "負担軽減後")
RELIEF = ("値引き単価", "国の支援", "激変緩和措置", "電気・ガス料金支援", "割引単価")
ISLAND = ("離島ユニバーサルサービス調整単価", "離島調整単価", "離島ユニバーサル調整額")
MARKET = ("市場価格調整単価", "卸市場単価", "市場価格調整項")
TOTAL = ("燃料費等調整単価", "合計", "合計単価")
CHANGE = ("前月との差", "前月比", "増減", "差引", "対前月", "差額", "単価差", "変動幅", "前月差")
VOLTAGES = {"low": "低圧", "high": "高圧", "extra_high": "特別高圧"}
AREAS = {"hokkaido": "北海道", "tokyo": "東京", "chubu": "中部", "kansai": "関西", "kyushu": "九州"}
ISSUERS = ("みほん電力株式会社", "株式会社サンプルエナジー", "たとえばでんき合同会社")
UNRELATED = (
    "※お支払いには早期支払割引55円を含みます。",
    "詳しくはこちら(PDF:120KB)",
    "(関連)2019年1月分の燃料費等調整単価のお知らせ",
    "お問い合わせ 0120-123-456 (受付 9:00~17:00)",
    "〒810-0004 福岡市中央区渡辺通2-1-82",
    "新しい「夜トク割引プラン」は、基本料金が1,100円です。",
    "## 標準的なご家庭への影響\n| | 今月 | 前月 | 差額 |\n| 電気料金 | 7,162円 | 7,248円 | ▲86円 |\n",
    "モデル家庭(260kWh)のお支払額は7,500円で、再エネ賦課金907円を含みます。",
    "※ガスとセットでご契約の場合は、1kWhあたり0.55円を割引します。",
    "容量拠出金相当額は、契約電力1kWにつき110円/月です。",
)
_WIDE = str.maketrans("0123456789.", "０１２３４５６７８９．")


class Fact(NamedTuple):
    area: str
    month: str
    quantity: str
    item: str
    tax: str
    value: Decimal


@dataclass
class Dimension:
    name: str
    labels: dict
    """The wording of each of its values."""


@dataclass
class Composed:
    month: str
    issuer: str
    head: list
    dimensions: list
    in_rows: int
    """How many of the dimensions go along the rows."""
    pair: Dimension | None
    """The dimension whose second value stands in brackets."""
    style: str
    cells: dict
    """The printed amount for each choice of one value from every dimension."""
    facts: set
    tail: list

    def markup(self, transposed=False, unknown=None, extra=()):
        """`unknown` is a (dimension, value) whose label is replaced by a word that means nothing."""
        dimensions = [
            Dimension(d.name, {v: "ほにゃら" if unknown == (d.name, v) else text for v, text in d.labels.items()})
            for d in self.dimensions
        ]
        rows, columns = dimensions[: self.in_rows], dimensions[self.in_rows :]
        body = (
            self._table(*((columns, rows) if transposed else (rows, columns)))
            if self.style == "table"
            else self._lines(dimensions)
        )
        return "\n".join([*self.head, *body, "", *self.tail, *extra, ""])

    def _cell(self, choice):
        if not self.pair:
            return self.cells[frozenset(choice)]
        outside, inside = (self.cells[frozenset([*choice, (self.pair.name, value)])] for value in self.pair.labels)
        return f"{outside}({inside})"

    def _table(self, rows, columns):
        across, down = _choices(columns), _choices(rows)
        stub = max(len(rows), 1)
        lines = [
            [
                *(("区分" if not level else "^") if not n else ("<" if not level else "^") for n in range(stub)),
                *_merged(across, columns, level, "<"),
            ]
            for level in range(len(columns))
        ] or [["区分", *["<"] * (stub - 1), "単価"]]
        stubs = list(zip(*(_merged(down, rows, level, "^") for level in range(len(rows))), strict=True)) or [
            ("1kWhにつき",)
        ]
        lines += [
            [*labels, *(self._cell([*row, *column]) for column in across)]
            for labels, row in zip(stubs, down, strict=True)
        ]
        return ["| " + " | ".join(line) + " |" for line in lines]

    def _lines(self, dimensions):
        *outer, last = dimensions
        lines = []
        for choice in _choices(outer):
            words = [d.labels[value] for d, (_, value) in zip(outer, choice, strict=True)]
            amounts = [(label, self._cell([*choice, (last.name, value)])) for value, label in last.labels.items()]
            if self.style == "prose":
                listed = "、".join(f"{label}は{amount}" for label, amount in amounts)
                lines.append(f"{'の'.join(words)}につきましては、{listed}となります。" if words else f"{listed}です。")
                continue
            lines += [f"■{' '.join(words)}"] * bool(words)
            for label, amount in amounts:
                lines += [f"{label}：{amount}"] if self.style == "entries" else [label, amount]
        return lines


def _choices(dimensions):
    return list(product(*([(d.name, value) for value in d.labels] for d in dimensions)))


def _merged(choices, dimensions, level, join):
    return [
        join
        if index and choice[: level + 1] == choices[index - 1][: level + 1]
        else dimensions[level].labels[choice[level][1]]
        for index, choice in enumerate(choices)
    ]


def _month(month, style):
    year, number = int(month[:4]), int(month[5:])
    return (f"{year}年{number}月分", f"令和{year - 2018}年{number}月分", f"{year}年{number}月検針分", f"{number}月分")[
        style
    ]


def _amount(value, minus, style, plus=""):
    sign, size = minus if value < 0 else plus, abs(value)
    forms = (
        f"{size}円",
        f"{size}円/kWh",
        f"{int(size)}円{int(size * 100) % 100:02}銭",
        f"{size}円".translate(_WIDE),
        f"{size}",
    )
    return sign + forms[style]


def _quantities(rng, is_table):
    """Each quantity's wording, and how its value follows from the parts."""
    fuel = rng.choice(FUEL if is_table else FUEL[:4])
    stage = rng.randrange(len(BEFORE))
    before, after = (
        f"{words[stage]}の{FUEL[0]}" if not is_table or rng.random() < 0.3 else words[stage]
        for words in (BEFORE, AFTER)
    )
    return rng.choice(
        (
            {"fuel_adjustment": fuel},
            {"fuel_adjustment": fuel},
            {"fuel_adjustment": before, "fuel_adjustment_after_relief": after},
            {"fuel_adjustment": before, "relief": rng.choice(RELIEF), "fuel_adjustment_after_relief": after},
            {"fuel_adjustment": fuel, "island_adjustment": rng.choice(ISLAND), "total_adjustment": rng.choice(TOTAL)},
            {
                "fuel_adjustment": fuel,
                "market_adjustment": rng.choice(MARKET),
                "island_adjustment": rng.choice(ISLAND),
                "total_adjustment": rng.choice(TOTAL),
            },
        )
    )


def compose(seed):
    rng = random.Random(seed)
    style = rng.choice(("table",) * 7 + ("prose", "entries", "stacked"))
    quantities = _quantities(rng, style == "table")
    has_relief = "fuel_adjustment_after_relief" in quantities
    month = shift("2023-05", rng.randrange(5)) if has_relief else shift("2020-03", rng.randrange(32))
    items = rng.choice(
        [["low"], ["low", "high"], ["high"]] + [["high", "extra_high"], list(VOLTAGES)] * (not has_relief)
    )
    suffix = rng.choice(("", "供給", "供給の場合", "のお客さま"))
    dimensions = [
        Dimension("quantity", quantities),
        Dimension("item", {item: VOLTAGES[item] + suffix for item in items}),
    ]
    months = rng.choice(
        ([month], [month], [month, shift(month, -1)], [shift(month, -1), month], [shift(month, n) for n in (-2, -1, 0)])
    )
    if len(months) > 1:
        written = rng.randrange(4)
        labels = {m: _month(m, written) for m in months}
        if len(months) == 2 and rng.random() < 0.3:
            labels = {m: "当月" if m == month else "前月" for m in months}
        if len(months) == 2 and style == "table" and "relief" not in quantities and rng.random() < 0.7:
            labels["change"] = rng.choice(CHANGE)
        dimensions.append(Dimension("month", labels))
    if rng.random() < 0.3:
        region = rng.choice(("", "エリア", "電力管内", "電力エリア"))
        dimensions.append(Dimension("area", {area: AREAS[area] + region for area in rng.sample(list(AREAS), 2)}))
    if len(dimensions) < 4 and not has_relief and rng.random() < 0.25:
        dimensions.append(Dimension("tax", {"excluded": rng.choice(("税抜", "税別")), "included": "税込"}))
    cells, facts = _figures(rng, dimensions, month, style)
    notes = ["> (単位:円/kWh)"] * (style == "table")
    pair = _pair(rng, dimensions, notes) if style == "table" else None
    dimensions = [
        d
        for d in dimensions
        if d is not pair and (len(d.labels) > 1 or d.name == "item" or style != "table" or rng.random() < 0.7)
    ]
    rng.shuffle(dimensions)
    in_rows = rng.randint(max(len(dimensions) - 2, 1), max(len(dimensions) - 1, 1))
    issuer, dated = rng.choice(ISSUERS), _month(month, rng.randrange(3))
    title = rng.choice(
        ("{} 燃料費調整単価のお知らせ", "燃料費調整単価のご案内({})", "{}電気料金の燃料費調整について")
    ).format(dated)
    signed = rng.choice((f"> {issuer}", f"お問い合わせ先:{issuer} TEL 03-1234-5678", f"発行:{issuer}"))
    is_below = rng.random() < 0.4
    head = [f"# {title}", *[signed] * (not is_below), "平素より格別のお引き立てを賜り、ありがとうございます。", *notes]
    return Composed(month, issuer, head, dimensions, in_rows, pair, style, cells, facts, [signed] * is_below)


def _pair(rng, dimensions, notes):
    for dimension in dimensions:
        if dimension.name == "tax" and rng.random() < 0.6:
            notes.insert(0, "※( )内は税込の単価です。")
            return dimension
        if list(dimension.labels) == ["fuel_adjustment", "fuel_adjustment_after_relief"] and rng.random() < 0.5:
            notes.insert(
                0, rng.choice(("※( )内は値引き後の単価です。", "かっこ内は国の支援を反映した単価を示します。"))
            )
            return dimension
    return None


def _figures(rng, dimensions, month, style):
    parts = {}
    minus, written = rng.choice(("▲", "-", "△", "－", "マイナス")), rng.randrange(5 if style == "table" else 4)
    written = 1 if style == "prose" else written

    def value(area, when, quantity, item, tax):
        if when == "change":
            return value(area, month, quantity, item, tax) - value(area, shift(month, -1), quantity, item, tax)
        drawn = [Decimal(rng.randint(-size, size)).scaleb(-2) for size in (999, 9, 99)]
        fuel, island, market = parts.setdefault((area, when, item, tax), drawn)
        relief = Decimal("-7.00" if item == "low" else "-3.50")
        total = fuel + island + market * ("market_adjustment" in dimensions[0].labels)
        known = {"fuel": fuel, "relief": relief, "island": island, "market": market, "total": total}
        return fuel + relief if quantity.endswith("after_relief") else known[quantity.split("_")[0]]

    cells, facts = {}, set()
    for choice in _choices(dimensions):
        said = {"area": "", "month": month, "tax": "", **dict(choice)}
        amount = value(*(said[name] for name in ("area", "month", "quantity", "item", "tax")))
        is_change = said["month"] == "change"
        text = _amount(amount, minus, written, "+" * is_change)
        for key in (choice, choice[1:]) if len(dimensions[0].labels) == 1 else (choice,):
            cells[frozenset(key)] = text
        facts.add(
            Fact(
                said["area"],
                month if is_change else said["month"],
                said["quantity"] + "_change" * is_change,
                said["item"],
                said["tax"],
                amount,
            )
        )
    return cells, facts


FORMS = {"html": as_html, "text": as_text, "pdf": lambda markup: as_pdf(markup, subset=False)}
