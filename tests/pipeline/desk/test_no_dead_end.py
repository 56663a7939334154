"""Whoever says yes to every question of a month can close it, and the page says so exactly then."""

from dataclasses import replace

from pipeline.desk.page import ServedPage
from pipeline.export.report.month import Month
from pipeline.messages import catalogue
from pipeline.review.reviewing import reviewed
from pipeline.review.verdict import FAILING, Verdict
from tests.helpers import ROOT, ran, structure, supposing
from tests.pipeline.verify.test_proof import bare

SAY = catalogue("en")


def yes_to_all(page):
    controls, month = [], page.month
    for question in month.to_do:
        assert page.part("question", question.key)
        if question.is_on_wording:
            controls += [page.controls.on_sentence(each.id) for each in page.sentences(question)[0]]
        elif (control := page.controls.on_question(question)).choices:
            controls.append(control)
        else:
            controls += [page.controls.on_price(price.account) for price in question.prices]
    if month.missed and not controls:
        controls = [page.controls.on_awaited(accounts, month.missed) for accounts in month.awaited]
    return list({answer.id: answer for control in controls for answer in control.choices[0].answers}.values())


def test_in_a_folder_of_many_issuers_and_months():
    paths = sorted((ROOT / "tests/notices/structures").glob("*_202*.notice"))
    files = {f"{path.stem}/a": structure(path)[0] for path in paths}
    listed = "# 離島ユニバーサルサービス調整単価のお知らせ（九州エリア）\n> 甲でんき株式会社\n| 区分 | 2020年5月分 | 2020年6月分 |\n| 高圧 | ▲0.01円 | ▲0.03円 |\n\n窓口が変わります。"
    files |= {"4": bare("2020年4月", "▲0.84"), "list": listed, "6": bare("2020年5月", "▲0.87", issuer="乙")}
    with ran(files) as first:
        names = sorted({price.account.month for price in first.prices})
        assert len(names) > 10
        for name in names:
            results = first
            for _ in range(6):
                page = ServedPage(Month(results, name, SAY), SAY, {})
                verdict = Verdict(reviewed(replace(results.undecided, month=name), SAY))
                assert page.month.is_ready == (verdict.level not in FAILING["unread"]), name
                if not (answers := yes_to_all(page)):
                    break
                results = supposing(results, answers, SAY)
            assert page.month.next_step()[0] == "ready", name
