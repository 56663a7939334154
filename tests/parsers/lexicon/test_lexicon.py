"""Every entry of the wording has examples, and they hold."""

import pytest

from parsers.lexicon import customers, grammar, left_out, months, places, tokens, topics, units
from parsers.lexicon.entries import Cue
from parsers.lexicon.facets import Measure
from parsers.lexicon.text import KNOWN, analyse
from parsers.lexicon.tokens import WORDS
from parsers.notation.characters import fold
from tests.helpers import ROOT

CUES = {
    f"{topic.__name__}.{name}": cue
    for topic in (customers, grammar, left_out, months, places, topics, units)
    for name, cue in (vars(topic) | grammar.BILL_LINES).items()
    if isinstance(cue, Cue)
} | topics.TOPICS


def examples(entry):
    """Each example, folded, with the span that must match."""
    for example in entry.examples.split():
        before, _, rest = example.rpartition("«")
        inside, _, after = rest.partition("»")
        yield fold(before + inside + after), (len(fold(before)), len(fold(before + inside)))


@pytest.mark.parametrize("word", WORDS, ids=lambda word: word.examples.split()[0])
def test_a_word_is_the_longest_match_in_its_examples(word):
    for text, span in examples(word):
        assert [token.facets for token in KNOWN.tokens(text) if (token.start, token.end) == span] == [word.facets], text


def test_choosing_words_by_their_first_letters_misses_none(monkeypatch):
    notices = (path.read_text("utf-8") for path in ROOT.glob("tests/notices/*/*.notice"))
    texts = {fold(text) for notice in notices for line in notice.splitlines() for text in line.split("|")}
    texts = sorted(texts | {text for word in WORDS for text, _ in examples(word)})
    quick = list(map(KNOWN.tokens, texts))
    monkeypatch.setattr(tokens, "_beginning_with", lambda _: tokens._known())
    assert list(map(KNOWN.tokens, texts)) == quick


@pytest.mark.parametrize("name", CUES)
def test_a_cue_matches_its_examples(name):
    assert CUES[name].examples
    for text, span in examples(CUES[name]):
        assert span in [match.span() for match in CUES[name].re.finditer(text)], text


@pytest.mark.parametrize(
    ("text", "measures"),
    [
        ("夜トク割引プラン", ()),
        ("早期支払割引", (Measure.FOREIGN,)),
        ("低圧値引き単価", (Measure.RELIEF,)),
        ("排出係数", (Measure.UNKNOWN,)),
        ("市場価格調整のないお客さま", ()),
        ("従量制(ご使用量で料金が決まるご契約)", ()),
        ("燃料費調整単価の上限", (Measure.ASIDE,)),
    ],
)
def test_a_word_inside_a_name_or_a_compound_labels_nothing(text, measures):
    assert analyse(text).facets.measures == measures
