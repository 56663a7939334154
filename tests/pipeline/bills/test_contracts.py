"""A contract has one basis, and each bill is judged against that alone. The bills are invented."""

import random
import shlex
from decimal import Decimal

import pytest

from pipeline import RunError, audit, calc
from tests.helpers import folder, nencho, rows
from tests.pipeline.bills.offices import NET, in_short, judged, written
from tests.pipeline.verify.test_proof import bare

LOW = dict(zip(range(4, 10), map(Decimal, ("-0.84", "-0.87", "-0.90", "-0.94", "-1.01", "-1.13")), strict=True))
HIGH = dict(zip(range(4, 10), map(Decimal, ("-0.81", "-0.83", "-0.86", "-0.90", "-0.96", "-1.08")), strict=True))
HEADER = "事業所,請求年月,使用量,燃料費調整額,契約種別,電力会社"


@pytest.fixture(scope="module")
def inbox(tmp_path_factory):
    notices = {
        str(month): bare(f"2020年{month}月", f"▲{-LOW[month]}").replace(
            "円 |\n", f"円 |\n| 高圧 | ▲{-HIGH[month]}円 |\n"
        )
        for month in LOW
    }
    return folder(tmp_path_factory.mktemp("in"), notices)


def table(path, lines, header=HEADER):
    (path / "bills.csv").write_text("\n".join([header, *lines]), "utf-8")
    return path / "bills.csv"


def statuses(frame):
    return "".join(status[0] for status in frame.status)


@pytest.mark.parametrize(
    ("plan", "kwh", "prices", "expected", "stated"),
    [
        ("", 1000, "HHLHHH", "oodooo", "high voltage (as its bills fit) / with tax"),
        ("", 1000, "LLLLHH", "ooooww", "low voltage (as its bills fit)"),  # the contract may have changed
        ("", 1000, "LHLHLH", "uuuuuu", ""),
        ("", 50000, "LLLLLL", "wwwwww", "high voltage"),  # too many kWh for low voltage
        ("産業用電力", 1000, "LLLLLL", "dddddd", "産業用電力 / Kyushu / high voltage / with tax"),
        ("動力", 1000, "HLLLLL", "dooooo", "low voltage"),
        ("高圧", 1000, "XXXHXX", "ooowoo", "without tax (as its bills fit)"),
        ("高圧", 1000, "HHHXHH", "ooowoo", "with tax"),
    ],
)
def test_one_basis_serves_all_of_a_contracts_bills(tmp_path, inbox, plan, kwh, prices, expected, stated):
    price = {"L": LOW, "H": HIGH, "X": {month: price / Decimal("1.1") for month, price in HIGH.items()}}
    lines = (f"工場,2020/{m},{kwh},{price[kind][m] * kwh:.0f},{plan}," for m, kind in zip(LOW, prices, strict=True))
    frame = audit(table(tmp_path, lines), inbox, jobs=1)
    assert statuses(frame) == expected
    assert all(stated in working for working in frame.working)


def tepco(site, slips=(), issuer="東電"):
    off = dict(slips)
    return [f"{site},{2025 + (m < 4)}/{m},500,{(NET[m] + off.get(m, 0)) * 500},従量電灯B,{issuer}" for m in NET]


def test_other_bills_make_a_derived_price_sure_enough(tmp_path):
    """These months' trade prices are derived. Two sites that miss alike put the price in doubt, not the bills."""
    lone = audit(table(tmp_path, tepco("甲", {6: 1})[2:3]))
    among_others = audit(table(tmp_path, tepco("甲", {6: 1, 11: Decimal("0.01")})))
    alike = audit(table(tmp_path, tepco("甲", {6: 1}) + tepco("乙", {6: 1})))
    assert (statuses(lone), statuses(among_others), statuses(alike)) == ("w", "oodoooowoooo", "oowooooooooo" * 2)
    assert "trade prices for 2025-06" in lone.sources.item()


@pytest.mark.parametrize("name", ["東電EP", "TEPCO", "東京電力ＥＰ㈱", "東京電力(EP)"])
def test_a_utility_is_known_by_its_short_names(tmp_path, name):
    assert statuses(audit(table(tmp_path, tepco("甲", issuer=name)[:1]))) == "o"


def test_a_short_name_of_two_utilities_is_settled_by_the_bills(tmp_path):
    nencho("calc", "--month", "2021-05", "--to", "2021-07", "--area", "chubu", "--csv", tmp_path / "p.csv")
    lines = [
        f"甲,{r['month']},100,{Decimal(r['net']) * 100},従量電灯B,中電"
        for r in rows(tmp_path / "p.csv")
        if r["item"] == "low"
    ]
    frame = audit(table(tmp_path, lines))
    assert (statuses(frame), set(frame.area)) == ("ooo", {"chubu"})


def test_a_bill_that_may_have_two_prices_or_a_minimum_is_not_accused(tmp_path):
    lines = [
        "甲,2023/6,300,-1500,従量電灯B,東京電力",
        "乙,2020/5,3,-6.96,従量電灯A,九州電力",
        "丙,2020/5,30,-6.96,従量電灯A,九州電力",
    ]
    frame = audit(table(tmp_path, lines))
    assert (statuses(frame), "two prices" in frame.message[0]) == ("wwd", True)


def test_at_high_voltage_the_relief_may_come_a_month_apart(tmp_path):
    """The relief fell from 3.50 to 1.80 with the bill of October 2023."""
    prices = calc("2023-07", to="2023-12", area="kyushu", item="high")
    nets = dict(zip(prices[prices.standard].month, prices[prices.standard].net, strict=True))
    nets["2023-10"] -= Decimal("1.70")
    frame = audit(table(tmp_path, (f"工場,{month},9000,{net * 9000},高圧電力,九州電力" for month, net in nets.items())))
    assert (statuses(frame), "relief of the month before" in frame.message[3]) == ("ooowoo", True)


def test_points_part_the_thousands_where_commas_part_the_sen(tmp_path):
    lines = ["2025/5;1.300;-8.047,00;東電;低圧", "2025/6;95;-607,05;東電;低圧"]
    frame = audit(table(tmp_path, lines, "請求年月;使用量;燃料費調整額;電力会社;電圧"))
    assert (list(frame.kwh), statuses(frame)) == ([1300, 95], "oo")


def test_a_held_price_gives_a_command_that_runs(tmp_path):
    inbox = folder(tmp_path / "my notices", {"a": bare("2020年5月", "▲0.78")})
    message = audit(table(tmp_path, ["店,2020/5,100,-78,低圧,甲でんき"]), inbox, jobs=1).message.item()
    _, *words = shlex.split(message.split("`")[1])
    assert nencho(*words, "--out", tmp_path / "out", "--fail-on", "warning").returncode == 1


def test_with_an_issuer_nothing_of_the_others_is_in_any_output(tmp_path, inbox):
    lines = ["本店,2020/5,1000,870,低圧,甲でんき,00-123", "秘密の店,2020/5,1000,870,低圧,九州電力,00-456"]
    bills, out = table(tmp_path, lines, f"{HEADER},お客さま番号,社外秘"), tmp_path / "out"
    out.mkdir()
    (out / "audit.xlsx").write_bytes(b"")
    done = nencho("audit", bills, inbox, "--issuer", "甲でんき㈱", "--out", out)
    assert [(row["meter"], row["unit_price"]) for row in rows(out / "audit.csv")] == [("00-123", "-0.87")]
    page = (out / "audit.html").read_text("utf-8")
    assert [words for words in ("秘", "00-456", "九州電力") if words in page] == []
    assert "audit.xlsx is from an earlier run" in done.stdout
    with pytest.raises(RunError, match=r"乙でんき.*one of: 甲でんき, 九州電力"):
        audit(bills, issuer="乙でんき")


def test_suspected_yen_stand_beside_the_confirmed(tmp_path, inbox):
    lines = [
        "本店,2020/5,1000,870,低圧,甲でんき,",
        "支店,2020/5,1000,-370,低圧,甲でんき,精算あり",
        "寮,2020/5,9,0,低圧,甲でんき,見込",
    ]
    done = nencho("audit", table(tmp_path, lines, f"{HEADER},備考"), inbox, "--out", tmp_path / "out")
    assert "Confirmed: overcharged 1,740.00 yen" in done.stdout
    assert "Suspected: overcharged 500.00 yen" in done.stdout


# One set of bills in many shapes, with totals that have no telling name.

MONTHS = (11, 12, 1, 2)


def dated(month):
    return f"{2025 + (month < 4)}年{month}月"


def by_rows(lines, months):
    return "事業所|請求年月|使用量|燃調額\n" + "\n".join(
        f"{name}|{dated(m)}|{own[m]}" for name, own in lines for m in months
    )


def by_months(lines, months):
    return "2026年3月期\n月|事業所|使用量|燃調額\n" + "\n".join(
        f"{m}月|{name}|{own[m]}" for m in months for name, own in lines
    )


def by_sheets(lines, months):
    return "\n".join(
        f"## {m}月\n令和7年度\n事業所|使用量|燃調額\n" + "\n".join(f"{name}|{own[m]}" for name, own in lines)
        for m in months
    )


def by_site_sheets(lines, months):
    return "\n".join(
        f"## {name}\n年月|使用量|燃調額\n" + "\n".join(f"{dated(m)}|{own[m]}" for m in months) for name, own in lines
    )


def months_across(lines, months):
    header = (
        "事業所|" + "|".join(f"{dated(m)}|<" for m in months) + "|期間中|<\n^" + "|使用量|燃調額" * (len(months) + 1)
    )
    return "\n".join([header, *(f"{name}|" + "|".join(own[m] for m in (*months, 0)) for name, own in lines)])


def sites_across(lines, months):
    header = "年月|" + "|".join(f"{name}|<" for name, _ in lines) + "\n^" + "|使用量|燃調額" * len(lines)
    return "\n".join(
        [header, *(f"{dated(m) if m else '期間中'}|" + "|".join(own[m] for _, own in lines) for m in (*months, 0))]
    )


def by_measures(lines, months):
    body = (
        f"{'^' if n else name}|{label}|" + "|".join(own[m].split("|")[n] for m in months)
        for name, own in lines
        for n, label in enumerate(("使用量", "燃調額"))
    )
    return "\n".join(["FY2025", "事業所|項目|" + "|".join(f"{m}月" for m in months), *body])


def merged_rows(lines, months):
    return "事業所|請求年月|使用量|燃調額|確認\n" + "\n".join(
        f"{name}|{dated(m)}|{own[m]}|済\n^|^|^|^|振替" for name, own in lines for m in months
    )


@pytest.mark.parametrize("seed", range(8))
def test_every_shape_with_totals_gives_the_same_yen(tmp_path, seed):
    chance = random.Random(seed)
    months, districts = (
        MONTHS[: chance.randint(2, 4)],
        {name: chance.randint(2, 4) for name in "東西南"[: chance.randint(1, 3)]},
    )
    sites = [f"{district}{number}号館" for district, count in districts.items() for number in range(count)]
    kwh = {(site, month): chance.randrange(100, 5000) for site in sites for month in months}
    slips = {(site, chance.choice(months)): chance.randrange(-900, 900) or 5 for site in chance.sample(sites, 2)}

    def line(name, own):
        def cells(some):
            keys = [(site, month) for site in own for month in some]
            return f"{sum(map(kwh.get, keys))}|{sum(kwh[key] * NET[key[1]] + slips.get(key, 0) for key in keys)}"

        return name, {0: cells(months)} | {month: cells([month]) for month in months}

    way, lines = chance.choice((1, -1)), []
    for district in districts:
        own = [site for site in sites if site.startswith(district)]
        lines += [*(line(site, [site]) for site in own), line(f"{district}部", own)][::way]
    if len(districts) > 1:
        lines.insert(chance.choice((0, len(lines))), line("当社", sites))
    expected = sorted(
        (site, month, f"{slips[site, month]:+}" if (site, month) in slips else "ok") for site, month in kwh
    )
    for shape in (by_rows, by_months, by_sheets, by_site_sheets, months_across, sites_across, by_measures, merged_rows):
        verdicts = judged(written(tmp_path / "bills.xlsx", shape(lines, months)))
        found = sorted((each.row.site, int(each.row.month[5:]), in_short([each])) for each in verdicts)
        assert found == expected, shape.__name__
