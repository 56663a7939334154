"""A billing team's archive: many issuers' notices, month after month, each right by its issuer's own terms.

No two have the same figures. Half the issuers print their terms, and the others' have to be learnt.
"""

import random
from decimal import Decimal

from parsers.notation.dates import shift
from pipeline.verify.formula import HUNDRED_YEN, price_of, rounded
from tests.helpers import reference

MONTHS = 25
AREAS = {"tohoku": "東北", "tokyo": "東京", "chubu": "中部", "kansai": "関西", "shikoku": "四国", "kyushu": "九州"}
FUELS = {"crude": ("平均原油価格", "kl"), "lng": ("平均LNG価格", "t"), "coal": ("平均石炭価格", "t")}
VOLTAGES = {"低圧": "1.00", "高圧": "0.96", "特別高圧": "0.94"}
KANA = "あいうえおかきくけこさしすせそたちつてなにぬねまみむめらりるれ"
SENTENCES = (
    "平素より格別のお引き立てを賜り、厚く御礼申し上げます。",
    "燃料費調整制度は、火力燃料の価格の変動を毎月の電気料金に反映させるしくみです。",
    "燃料費調整額は、燃料費調整単価にその月のご使用量を乗じて算定いたします。",
    "平均燃料価格は、財務省が公表する貿易統計の実績にもとづいて算定しております。",
    "ご不明な点は、お手元の検針票をご用意のうえ、窓口までお問い合わせください。",
    "今後とも変わらぬご愛顧を賜りますよう、お願い申し上げます。",
)


def dated(month):
    return f"{month[:4]}年{int(month[5:])}月"


def yen(value):
    return f"{'▲' * (value < 0)}{abs(value):,}円"


def issuer(rng):
    return "".join(rng.choices(KANA, k=4)) + "でんき株式会社"


def _begun(number):
    """The issuer's chance, and the notice's area and month."""
    rng = random.Random(number // MONTHS)
    return rng, rng.choice(list(AREAS)), shift("2020-01", rng.randrange(8) + number % MONTHS)


def month_of(number):
    return _begun(number)[2]


def notice(number):
    rng, area, month = _begun(number)
    terms = next(t for t in reference().by_area[area, "fuel"] if t.holds_in("2020-06") and "low" in t.unit_prices)
    base, unit = terms.base + 100 * rng.randrange(-40, 40), Decimal(rng.randrange(130, 260)).scaleb(-3)
    units = {name: round(unit * Decimal(share), 3) for name, share in VOLTAGES.items()}
    months, prints_terms = (shift(month, -1), month), rng.random() < 0.5
    trade = [reference().trade_prices[each].values for each in months]
    averages = [rounded(sum(prices[fuel] * terms.weights[fuel] for fuel in FUELS), HUNDRED_YEN) for prices in trade]

    def row(name, before, now, per=""):
        return f"| {name} | {yen(before)}{per} | {yen(now)}{per} | {yen(now - before)}{per} |"

    def price_row(name, unit):
        return row(name, *(price_of(average, base, unit) for average in averages))

    lamps = {
        f"電灯 {size}Wまでの1灯につき": round(unit * size * Decimal("0.3884"), 3) for size in (10, 20, 40, 60, 100)
    }
    windows = (f"{dated(shift(each, -5))}～{dated(shift(each, -3))}" for each in months)
    lines = [
        f"# {dated(month)}分 燃料費調整単価のお知らせ（{AREAS[area]}エリア）",
        f"> {issuer(rng)}",
        *rng.sample(SENTENCES, 3),
        "## 燃料費調整単価（税込）",
        f"| 区分 | {dated(months[0])}分 | {dated(month)}分 | 前月との差 |",
        *(price_row(f"{name} 1kWhにつき", each) for name, each in units.items()),
        *(price_row(name, each) for name, each in lamps.items() if prints_terms and rng.random() < 0.5),
        "## 平均燃料価格",
        "| 区分 | {} | {} | 差 |".format(*windows),
        *(row(name, trade[0][fuel], trade[1][fuel], f"/{per}") for fuel, (name, per) in FUELS.items()),
        row("平均燃料価格", *averages, "/kl"),
    ]
    if prints_terms:
        lines += ["## 算定の条件", f"基準燃料価格：{base:,}円/kl", "| 区分 | 基準単価 |"]
        lines += [f"| {name} | {each}円/kWh |" for name, each in units.items()]
    return "\n".join([*lines, "", *rng.sample(SENTENCES, 2)])
