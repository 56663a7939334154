"""The examples in docs/extending.md run, and its lists are the code's."""

import re
import runpy

from parsers import layouts
from parsers.lexicon import prices
from parsers.lexicon.facets import Measure
from parsers.meaning.resolver import Scope, Standing, Subject
from parsers.meaning.rules.figures import items
from parsers.meaning.rules.figures.subjects import Draft
from pipeline.messages import catalogue
from pipeline.pricing import combining
from tests.helpers import ROOT, outcome, read, values
from tests.pipeline.verify.test_proof import bare

PAGE = (ROOT / "docs/extending.md").read_text("utf-8")
WORDS, RULE, LAYOUT, HOLD_RULE = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
TITLE = "# 2020年5月分 燃料費調整単価のお知らせ\n"


def run(tmp_path, code, module=None):
    """As if the code stood in that module."""
    (tmp_path / "example.py").write_text(code, "utf-8")
    return runpy.run_path(tmp_path / "example.py", module and vars(module))


def test_the_words_match_their_examples(tmp_path):
    lines = "".join(f"    {line.partition('#')[0]},\n" for line in WORDS.splitlines())
    words = run(tmp_path, f"words = [\n{lines}]", prices)["words"]
    assert [word.facets.measure for word in words] == [Measure.FUEL, Measure.FOREIGN]
    assert all(re.fullmatch(word.pattern, word.examples) for word in words)


def test_the_rule_fires_on_a_table_and_on_a_sentence(tmp_path, monkeypatch):
    notices = "| | 燃料費調整単価 |\n| 店舗向けプラン | ▲0.87円 |", "店舗向けプランの燃料費調整単価は▲0.87円/kWhです。"
    assert [values(TITLE + notice) for notice in notices] == [{"": "-0.87"}] * 2
    monkeypatch.setattr(Draft.item, "rules", dict(Draft.item.rules))
    run(tmp_path, RULE, items)
    assert [values(TITLE + notice) for notice in notices] == [{"low": "-0.87"}] * 2


def test_the_layout_claims_its_notice_and_misses_last_month(tmp_path, monkeypatch):
    monkeypatch.setattr(layouts, "LAYOUTS", (*layouts.LAYOUTS, run(tmp_path, LAYOUT)["LAYOUT"]))
    table = "| | ねんりょうスライド額 |\n| 低圧 | ▲0.87円 |\n| 高圧 | ▲0.83円 |"
    [notice] = read(f"# 2020年5月分 燃料費調整単価のご案内\n> 見本でんき株式会社\n{table}").notices
    assert (notice.layout, len(notice.figures)) == ("mihon", 2)
    assert [problem.code for problem in notice.problems] == ["missing_figures"]


def test_the_subjects_facets_scopes_and_standings_are_listed():
    subjects = [each for each in Subject.__subclasses__() if each.__module__.startswith("parsers")]
    rows = dict(re.findall(r"(?m)^\| `([A-Z][a-z]\w+)` \| [^|]+ \| (.+) \|$", PAGE))
    assert rows == {each.__name__: ", ".join(f"`{name}`" for name in each.facet_names) for each in subjects}
    assert [each.name for each in (*Scope, *Standing) if f"`{each.name}`" not in PAGE] == []


def test_the_hold_rule_holds_each_issuers_price_by_a_question_of_its_own(tmp_path, monkeypatch):
    issuers = ("甲でんき", "乙でんき", "丙でんき")
    months = {"2026年1月": "▲7.72", "2026年2月": "▲12.22"}
    files = {
        f"{name}{month}": bare(month, price, "東京").replace("甲でんき", name)
        for name in issuers
        for month, price in months.items()
    }
    assert all(price.net for price in outcome(files)[1])
    monkeypatch.setattr(combining, "RULES", [*combining.RULES, run(tmp_path, HOLD_RULE)["jumps"]])
    monkeypatch.setitem(catalogue("en").templates, "jump", "It was {before} the month before.")
    found, prices = outcome(files)
    asked = [row for row in found if row.check == "jump"]
    assert [price.net for price in prices] == ["-7.72", ""] * 3
    assert len({row.id for row in asked}) == len({row.group for row in asked}) == 3
    answered = outcome(files, accepted=[asked[0].id])[1]
    assert [price.issuer for price in answered if price.net == "-12.22"] == [asked[0].issuer]


def anchors_in(path):
    headings = re.findall(r"(?m)^#+ (.+)$", path.read_text("utf-8"))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = []
    for page in (*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")):
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors_in(target)):
                broken.append(f"{page.name}: {file}#{anchor}")
    assert broken == []
