"""Each rule has a reason, a Japanese name and an example that needs it; and the order of the rules does not matter."""

import gc
import random
import tomllib

import pytest

from parsers.lexicon.facets import NOTHING, Facets, Tax, over
from parsers.meaning.resolver import FACETS, Claim, Facet, Scope, Standing, Subject
from parsers.meaning.rules.figures.subjects import Draft
from parsers.meaning.rules.notes.remarks import statements_in
from parsers.meaning.rules.sentences.phrases import phrases_of
from parsers.model import Reason
from parsers.parse import read_file
from pipeline.messages import catalogue
from tests.helpers import ROOT
from tests.tools.generator import compose
from tests.tools.typeset import as_html

RULES = {rule.__name__: (facet, rule) for facet in FACETS for rule in facet.rules}
EXAMPLES = tomllib.loads((ROOT / "tests/notices/rules.toml").read_text("utf-8"))
SHORT = {"_adjustment": "", "_fuel_price": "", "2023-": "", "renewable_": ""}


def file_of(example):
    if example.startswith(("<html>", "2023年")):
        return example.encode()
    title = "" if example.startswith("# ") else "# 2023年8月分 燃料費調整単価のお知らせ\n"
    return as_html(title + example.replace("P", "| | 燃料費調整単価 |\n| 低圧 | 1.20円/kWh |\n\n"))


def afresh(data, traced=False):
    phrases_of.cache_clear()
    statements_in.cache_clear()
    return read_file(data, traced=traced)


@pytest.fixture(autouse=True)
def forget_what_was_decided_under_other_rules():
    yield
    afresh(b"")


def listing(example):
    reading = afresh(file_of(example))
    strays = [*reading.strays, *(stray for notice in reading.notices for stray in notice.strays)]
    found = {f"? {stray.printed}" for stray in strays if stray.reason.is_doubt}
    for notice in reading.notices:
        found |= {f"by {notice.issuer}"} if notice.issuer else set()
        for f in notice.figures:
            text = " ".join(
                filter(None, (f.month, f.quantity.name, f.item, f.contract, f.area, f.tax, f.stage, str(f.value)))
            )
            for long, short in SHORT.items():
                text = text.replace(long, short)
            notes = (notice.notes[number] for number in f.notes)
            found |= {text, *(f"note {note.topic} {note.says}" for note in notes if note.says != "general")}
    return found


def test_every_rule_has_a_name_of_its_own_a_reason_and_an_example():
    assert len(RULES) == sum(len(facet.rules) for facet in FACETS)
    assert set(EXAMPLES) == set(RULES)
    assert [name for name, (_, rule) in RULES.items() if not rule.__doc__ or name not in catalogue("ja").rules] == []


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_rules_example_is_read_with_it_and_not_without(name, monkeypatch):
    example, listed = EXAMPLES[name]
    expected = set(filter(None, listed.replace("P", "08 fuel low 1.20").split("; ")))
    assert listing(example) == expected
    facet, rule = RULES[name]
    monkeypatch.setattr(facet, "rules", {other: trigger for other, trigger in facet.rules.items() if other is not rule})
    assert listing(example) != expected


@pytest.mark.parametrize("seed", range(3))
def test_shuffling_the_rules_changes_nothing(seed, monkeypatch):
    markup = [path.read_text("utf-8").split("---\n")[0] for path in sorted(ROOT.glob("tests/notices/*/*.notice"))]
    files = [
        *map(as_html, markup),
        *(as_html(compose(n).markup()) for n in range(30)),
        *(file_of(e) for e, _ in EXAMPLES.values()),
    ]
    before = [afresh(data, traced=True) for data in files]
    for facet in FACETS:
        monkeypatch.setattr(facet, "rules", dict(random.Random(seed).sample([*facet.rules.items()], len(facet.rules))))
    assert [afresh(data, traced=True) for data in files] == before


@pytest.mark.parametrize(
    ("claims", "value", "clashes"),
    [
        ([Claim("wide", scope=Scope.NOTICE), Claim("narrow", scope=Scope.LANE)], "narrow", False),
        ([Claim("far", standing=Standing.CERTAIN, distance=1), Claim("near")], "near", False),
        ([Claim("weak", standing=Standing.WEAK), Claim("usual")], "usual", False),
        ([Claim("same"), Claim("same")], "same", False),
        ([Claim("one"), Claim("other")], "none", True),
        ([Claim("one"), Claim(Reason.UNCLEAR)], Reason.UNCLEAR, False),
    ],
)
def test_the_narrower_claim_wins_and_equals_that_differ_clash(claims, value, clashes):
    class Thing(Subject):
        facet = Facet("none")

    FACETS.remove(Thing.facet)
    Thing.facet.rule(lambda _: iter(claims))
    thing = Thing()
    assert (thing.has_clash, thing.facet) == (clashes, value)


def test_a_rule_with_a_trigger_is_asked_only_about_subjects_that_have_it():
    class Thing(Subject):
        facet = Facet("none")

    FACETS.remove(Thing.facet)
    Thing.facet.given("months")(lambda _: iter([Claim("dated")]))
    things = Thing(), Thing(triggers=frozenset(["items"])), Thing(triggers=frozenset(["items", "months"]))
    assert [thing.facet for thing in things] == ["none", "none", "dated"]


def test_what_was_decided_on_a_file_is_freed_by_one_young_collection():
    """The workers count on it. A record that the collector does not track would keep whole notices alive."""
    data = file_of("| | 8月分 | 7月分 | 前月差 |\n| 低圧 | 1.20円/kWh | 1.10円/kWh | +0.10円 |")
    gc.collect()
    before = sum(isinstance(each, Draft) for each in gc.get_objects())
    gc.disable()
    try:
        assert len(read_file(data).notices[0].figures) == 3
        gc.collect(0)
        assert sum(isinstance(each, Draft) for each in gc.get_objects()) == before
    finally:
        gc.enable()


def test_a_difference_in_the_cell_of_another_is_only_for_comparison():
    example = "| | 8月分 | 7月分 | 増減 |\n| 低圧 | 1.20円/kWh | 1.10円/kWh | +0.10円（前月比 +0.05円） |"
    assert listing(example) == {"08 fuel low 1.20", "07 fuel low 1.10", "08 fuel_change low 0.10"}


def test_a_row_and_a_column_that_differ_leave_the_amount_unread_and_the_trace_shows_both():
    [notice] = afresh(file_of("P| | 7月分 |\n| 6月分 高圧 | 3.33円 |"), traced=True).notices
    [stray] = notice.strays
    assert stray.reason is Reason.CLASH
    assert {(step.value, step.words) for step in stray.trace if step.outcome == "clashed"} == {
        ("2023-06", "6月分 高圧"),
        ("2023-07", "7月分"),
    }


@pytest.mark.parametrize("example", ["P", "低圧の燃料費調整単価は1.20円/kWhです。"], ids=["table", "sentence"])
def test_equal_rules_that_contradict_each_other_leave_a_price_unread_wherever_it_stands(example, monkeypatch):
    assert "08 fuel low 1.20" in listing(example)
    rivals = [lambda _, tax=tax: iter([Claim(tax)]) for tax in Tax]
    monkeypatch.setattr(Draft.tax, "rules", Draft.tax.rules | dict.fromkeys(rivals, ""))
    assert not any("fuel low" in each for each in listing(example))


def test_renaming_the_rules_changes_no_figure(monkeypatch):
    contested = "| | 燃料費調整単価（値引き前） |\n| 低圧 | 1.20円/kWh |\n\n※上記単価は国の値引きを含みます。"
    files = [file_of(contested), *(file_of(example) for example, _ in EXAMPLES.values())]

    def figures():
        return [figure for data in files for notice in afresh(data).notices for figure in notice.figures]

    before = figures()
    for number, (_, rule) in enumerate(reversed(RULES.values())):
        monkeypatch.setattr(rule, "__name__", f"rule_{number:03d}")
    assert (figures(), before[0].is_contested) == (before, True)


def test_a_reading_does_not_depend_on_the_files_that_were_read_before():
    markup = [path.read_text("utf-8").split("---\n")[0] for path in sorted(ROOT.glob("tests/notices/*/*.notice"))]
    files = [*map(as_html, markup), *(file_of(example) for example, _ in EXAMPLES.values())]
    caches = [each for each in gc.get_objects() if isinstance(each, type(phrases_of)) and _holds_words(each)]

    def alone(data):
        for each in caches:
            each.cache_clear()
        return read_file(data)

    expected = list(map(alone, files))
    assert list(map(read_file, files)) == expected
    assert over(Facets(), NOTHING) is not NOTHING is over(NOTHING, NOTHING)


def _holds_words(cached):
    return cached.__module__.startswith(("parsers.meaning", "parsers.lexicon.text", "parsers.lexicon.facets"))
