"""Text in drawing order."""

import random

import pytest

from tests.helpers import outcome, read

OPENING = "見本でんき株式会社\n\n2020年5月分 燃料費調整単価のお知らせ（九州エリア）\n\n"
SENTENCES = ["低圧の燃料費調整単価は▲0.87円/kWhです。", "詳しくは窓口でご案内します。"]
LABELS = ["従", "量", "制", "区 分", "差 額", "定額電灯", "農事用"]


def scattered(count, seed=0):
    amounts = [f"▲{index + 1}.{index + 11}円" for index in range(count)]
    random.Random(seed).shuffle(amounts)
    return (OPENING + "\n\n".join([*LABELS, *amounts, *SENTENCES])).encode()


@pytest.mark.parametrize("seed", range(3))
def test_it_is_said_once_and_holds_the_price(seed):
    checks, prices = outcome({"a.txt": scattered(20, seed)})
    [finding] = [row for row in checks if row.status not in ("ok", "skipped")]
    assert (finding.check, "20 amounts" in finding.message, "PDF" in finding.message) == (
        "table_fell_apart",
        True,
        True,
    )
    assert [row.net for row in prices] == [""]
    assert [row.net for row in outcome({"a.txt": scattered(20, seed)}, accepted=[finding.id])[1]] == ["-0.87"]


def test_its_scraps_are_no_wording():
    [notice] = read(scattered(20)).notices
    listed = [sentence.text for sentence in notice.wording]
    assert (SENTENCES[1] in listed, set(LABELS) & set(listed)) == (True, set())


def test_an_amount_with_its_own_words_is_still_asked_about():
    checks, _ = outcome({"a.txt": scattered(20) + "\n\n冬の特別加算 1.50円/kWh\n".encode()})
    assert any("1.50" in row.message for row in checks if row.status == "warning")


def test_a_few_loose_amounts_are_asked_about_as_they_are():
    kinds = {row.check for row in outcome({"a.txt": scattered(2)})[0]}
    assert ("unexplained" in kinds, "table_fell_apart" in kinds) == (True, False)
