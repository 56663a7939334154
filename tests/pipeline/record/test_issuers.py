"""An issuer sticks to its files."""

import random
import shutil

import pytest

from pipeline.commands.close import NotReady
from pipeline.export.unit_prices import row_of
from pipeline.record.households import undated
from tests.pipeline.record.clerk import PRICES, notice


def marked(markup, mark):
    """The same notice in other bytes, as another company's file would be."""
    from tests.tools.typeset import as_html

    return as_html(markup) + f"<!-- {mark} -->".encode()


@pytest.mark.parametrize(
    ("folder", "rest"),
    [
        ("2024", ""), ("a/2024/05", "a"), ("2024-05/a", "a"), ("見本でんき_2025年度", "見本でんき"), ("令和6年5月分", ""), ("R6", ""),
        ("202405", ""), ("a/5月", "a"), ("May 2024", ""), ("FY2024", ""), ("issuer1", "issuer1"), ("marine", "marine"), ("a/b", "a/b"),
    ],
)  # fmt: skip
def test_a_folder_without_its_dates(folder, rest):
    assert undated(folder) == rest


def test_three_companies_under_one_title_are_three_issuers(clerk):
    clerk.put({f"{words}{month}": notice(month, words) for words in ("hill", "sea", "wood") for month in PRICES})
    series = {(file[:3], row.series) for file, row in clerk.prices().items()}
    assert (len(series), len({key for _, key in series}), len(clerk.findings("which_issuer"))) == (3, 3, 3)


def test_a_correction_in_words_of_its_own_is_no_new_issuer(clerk):
    words = "先にお知らせした燃料費調整単価に誤りがありましたので、上のとおり訂正いたします。皆さまには多大なご迷惑をおかけしましたことを深くおわび申し上げます。"
    assert (
        clerk.put({"a": notice("2020-05", "hill", price="▲0.78"), "b": notice("2020-05", words)})
        .prices()["a"]
        .superseded_by
        == "b"
    )


def test_a_notice_in_wholly_new_words_is_not_billed_unread(clerk):
    clerk.put({"a": notice("2020-04", "hill")}).approve_wording()
    assert clerk.put({"b": notice("2020-05", "sea")}).nets() == {"a": "-0.84", "b": ""}


@pytest.mark.parametrize("words", ["", "hill"])
def test_month_folders_are_one_issuer_and_folders_that_share_a_month_are_two(clerk, words):
    clerk.put({f"{month}/{company}/n": marked(notice(month, words), company) for month in PRICES for company in "ab"})
    assert len({row.series for row in clerk.prices().values()}) == 2
    clerk.name("2020-03/a/n", "丘でんき")
    assert {(file[8], name) for file, name in clerk.issuers().items()} == {("a", "丘でんき"), ("b", "")}


@pytest.mark.parametrize("words", [("", ""), ("hill", "hill"), ("hill", "sea")])
def test_two_issuers_keep_their_names_and_prices_when_their_folders_change_places(clerk, words):
    clerk.put(
        {f"{company}/may": marked(notice("2020-05", each), company) for company, each in zip("ab", words, strict=True)}
    )
    clerk.name("a/may", "丘でんき")
    clerk.name("b/may", "海でんき")
    clerk.decide((clerk.prices()["a/may"].id, "accept", "1.00"))
    for old, new in ("ac", "ba", "cb"):
        clerk.move(old, new)
    clerk.put({"a/june": marked(notice("2020-06", words[1]), "b")})
    assert clerk.issuers() == {"a/may": "海でんき", "a/june": "海でんき", "b/may": "丘でんき"}
    assert (clerk.nets()["a/may"], clerk.nets()["b/may"]) == ("-0.87", "1.00")


def test_a_new_notice_anywhere_joins_the_one_named_issuer_whose_wording_it_shares(clerk):
    clerk.put({"a/apr": notice("2020-04", "hill"), "b/apr": notice("2020-04", "sea")})
    clerk.name("a/apr", "丘でんき")
    clerk.name("b/apr", "海でんき")
    clerk.put(
        {
            "new/1": notice("2020-05", "sea"),
            "new/2": notice("2020-05", "hill"),
            "new/3": notice("2020-05", "wood"),
            "x/4": notice("2020-05"),
        }
    )
    assert [clerk.issuers()[file] for file in ("new/1", "new/2", "new/3", "x/4")] == ["海でんき", "丘でんき", "", ""]


@pytest.mark.parametrize("name", ["", "丘でんき"])
def test_answers_outlive_the_files_that_they_were_given_on(clerk, name):
    clerk.put({"a/list": notice("2020-04", "hill")})
    if name:
        clerk.name("a/list", "誤った名前")
    clerk.approve_wording()
    if name:
        clerk.name("a/list", name)
    clerk.put({"a/list": notice("2020-05", "hill")})
    assert (clerk.issuers(), clerk.level()) == ({"a/list": name}, "ok")


def test_an_answer_on_a_finding_does_not_reach_an_issuer_that_prints_the_same(clerk):
    clerk.put({f"{company}/n": marked(notice("2020-05", price="▲0.78"), company) for company in "ab"})
    clerk.decide((clerk.findings("unit_price")[0].id, "accept"))
    assert clerk.nets() == {"a/n": "-0.78", "b/n": ""}
    shutil.rmtree(clerk.path / "a")
    clerk.move("b", "a")
    assert clerk.nets() == {"a/n": ""}


@pytest.mark.parametrize("seed", range(12))
def test_whatever_is_done_no_decision_reaches_another_subject_and_no_closed_net_changes(clerk, seed):
    """Three companies print the same prices, and two of them the same words. Each keeps to folders of its own."""
    pick, words = (
        random.Random(seed),
        dict(zip("ABC", ("hill", "hill", "sea") if seed % 3 else ("", "", ""), strict=True)),
    )
    homes, places = {company: company.lower() for company in words}, {}
    given, names, closed = {}, {}, {}

    def add(company, month):
        if (company, month) not in places:
            places[company, month] = (
                f"{homes[company]}/{pick.choice(['', '2020/', month + '/'])}{company}{month}-{pick.random()}"
            )
            clerk.put({places[company, month]: marked(notice(month, words[company]), company)})

    def rename(company):
        old, new = homes[company], pick.choice(sorted(set("abcde") - set(homes.values())))
        shutil.rmtree(clerk.path / new, ignore_errors=True)
        clerk.move(old, new)
        homes[company] = new
        places.update({key: new + place[1:] for key, place in places.items() if key[0] == company})

    for company in words:
        add(company, "2020-03")
    for step in range(14):
        company, month = key = pick.choice(sorted(places))
        action = pick.choice(["add", "add", "remove", "rename", "move", "name", "price", "price", "reject", "close"])
        if action == "add":
            add(pick.choice("ABC"), pick.choice(list(PRICES)))
        elif action == "remove" and month != "2020-03":
            clerk.remove(places.pop(key))
        elif action == "rename":
            rename(company)
        elif action == "move":
            clerk.move(places[key], new := f"{homes[company]}/{month[:4]}年/{pick.random()}")
            places[key] = new
        elif action == "name":
            clerk.name(places[key], names.setdefault(company, f"{company}でんき"))
        elif action in ("price", "reject"):
            given[key] = f"{step}.25" if action == "price" else ""
            clerk.decide((clerk.prices()[places[key]].id, "accept" if given[key] else "reject", given[key]))
        elif action == "close" and month not in closed:
            clerk.approve_wording()
            nets = {key: clerk.nets()[place] for key, place in places.items() if key[1] == month}
            try:
                clerk.close(month)
                closed[month] = nets
            except NotReady:
                pass
        with clerk.results() as results:
            prices = list(map(row_of, results.prices))
        by_file = {row.sources: row for row in prices}
        for key, place in places.items():
            printed = PRICES[key[1]].replace("▲", "-")
            net = closed[key[1]].get(key, "") if key[1] in closed else given.get(key, printed)
            assert (by_file[place].net, by_file[place].issuer) == (net, names.get(key[0], "")), (
                step,
                action,
                by_file[place].working,
            )
        for month, nets in closed.items():
            assert sorted(row.net for row in prices if row.month == month and row.net) == sorted(nets.values())
