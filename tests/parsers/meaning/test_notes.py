"""Every note on a topic is understood, general or open. None vanishes, and none comes out as its opposite."""

import tomllib

import pytest

from parsers.lexicon import topics
from parsers.lexicon.teaching import Lesson, Teaching
from parsers.parse import read_file
from tests.helpers import ROOT, read
from tests.tools.typeset import as_html

NOTES = tomllib.loads((ROOT / "tests/notices/notes.toml").read_text("utf-8"))
SAYINGS = [(topic, says, text) for topic, kinds in NOTES.items() for says, texts in kinds.items() for text in texts]
NOTICE = "# 2026年9月分 燃料費調整単価のお知らせ（九州エリア）\n| | 燃料費調整単価 |\n| 低圧 | 1.96円/kWh |\n| 高圧 | 1.87円/kWh |\n\n"


def fates(text, notice=NOTICE):
    """What the notes that reach a figure say, by topic."""
    [found] = read(f"{notice}※{text}").notices
    reaching = (found.notes[n] for figure in found.figures for n in figure.notes)
    return {(str(note.topic), str(note.says)) for note in reaching if note.says is not topics.Says.GENERAL}


def test_each_topic_has_ten_of_each():
    assert set(NOTES) == set(topics.Topic)
    for kinds in NOTES.values():
        assert len(kinds["harmless"]) >= 10 <= sum(len(texts) for says, texts in kinds.items() if says != "harmless")


@pytest.mark.parametrize(("topic", "says", "text"), [each for each in SAYINGS if each[1] != "harmless"])
def test_a_paraphrase_is_understood(topic, says, text):
    assert fates(text) == {(topic, says)}


@pytest.mark.parametrize("text", [text for _, says, text in SAYINGS if says == "harmless"])
def test_a_harmless_sentence_says_nothing_of_a_figure(text):
    assert fates(text) == set()


@pytest.mark.parametrize(
    ("topic", "text"),
    [
        ("relief", "国の値引きほにゃらら。"),
        ("relief", "国の値引きを含まないわけではありません。"),
        ("relief", "国の値引きの一部を含みます。"),
        ("relief", "上記単価は国の値引きを適用しておりません。"),
        ("relief", "国の値引きが含まれる場合があります。"),
        ("island", "離島ユニバーサルサービス調整単価をごにょごにょ。"),
        ("market", "市場価格調整は込みとは限りません。"),
        ("cap", "上限を超えてもそのまま請求します。"),
        ("tax", "税込ではありません。"),
    ],
)
def test_what_is_not_understood_is_open(topic, text):
    assert fates(text) == {(topic, "open")}


def test_each_topic_of_a_sentence_has_its_own_verb():
    assert fates("消費税を含み、離島ユニバーサルサービス調整単価は含みません。") == {
        ("tax", "included"),
        ("island", "extra"),
    }


def test_a_note_reaches_only_the_figures_that_it_names():
    [notice] = read(NOTICE + "※高圧の国の値引きほにゃらら。").notices
    assert [(figure.item, len(figure.notes)) for figure in notice.figures] == [("low", 0), ("high", 1)]
    assert notice.notes[0].text == "※高圧の国の値引きほにゃらら"


def test_a_blank_or_pending_cell_is_a_part_to_come_and_a_dash_is_none():
    table = "# 2026年9月分 燃料費調整単価のお知らせ\n| | 燃料費調整単価 | 市場価格調整単価 |\n| 高圧 | 1.87円 | {} |\n| 特別高圧 | 1.84円 | ― |\n\n"
    for cell in ("未定", ""):
        [notice] = read(table.format(cell)).notices
        assert [
            (f.item, [str(notice.notes[n].says) for n in f.notes if notice.notes[n].says != "general"])
            for f in notice.figures
        ] == [
            ("high", ["extra"]),
            ("extra_high", []),
        ]


def test_a_correction_says_what_it_replaces():
    [notice] = read(
        "# 【訂正】2026年9月分 燃料費調整単価のお知らせ\n| | 誤 | 正 |\n| 低圧 | 3.80円/kWh | 2.24円/kWh |\n"
    ).notices
    assert {(str(note.says), tuple(map(str, note.replaces))) for note in notice.notes} == {("replaces", ("3.80",))}


@pytest.mark.parametrize(
    ("means", "says", "quantity"),
    [("国の値引きを含みます。", "included", "fuel_adjustment_after_relief"), ("ignore", "ignored", "fuel_adjustment")],
)
def test_a_user_can_teach_a_note_for_every_month(means, says, quantity):
    teaching = Teaching((("", Lesson("※8月分は国の値引きほにゃらら。", means, is_users=True, is_note=True)),))
    [notice] = read_file(as_html(NOTICE + "※9月分は国の値引きほにゃらら。"), teaching=teaching).notices
    assert [(str(note.says), note.rule) for note in notice.notes] == [(says, "taught")]
    assert {figure.quantity.name for figure in notice.figures} == {quantity}
