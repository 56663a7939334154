"""The wording of a folder: one entry for each thing that a reviewer reads."""

from dataclasses import dataclass, field
from difflib import get_close_matches

from parsers.model import Sentence
from pipeline.pricing.account import Hold
from pipeline.results.findings import Finding

NOW, FORMER = "sentence", "wording"
"""What a sentence's id is made under, today and in release 0.1."""
OF_ONE_MONTH = ("estimate", "relief_denied")
"""These findings ask about a month's figures, and the approval of a sentence does not answer that."""
_MOST_COMPARED = 40
_MOST_DROPPED = 3


@dataclass(eq=False, slots=True)
class IssuerSentence:
    """One sentence of one publisher, in all its months."""

    finding: Finding
    """Its id and its first place. The status is `warning` if it holds prices, and `skipped` if it is only listed."""
    sentence: Sentence
    """As first printed."""
    last_month: str
    reading: str
    is_new: bool
    """The publisher's earliest month does not have it."""
    why: str = ""
    """If its words are known, the code of the message that says what is not."""
    months: set[str] = field(default_factory=set)
    """Those that it can hold: its notices' own, and those that it names."""
    named_in: dict[tuple[str, int], tuple[str, ...]] = field(default_factory=dict)
    """The months that it names in each notice, if it names any."""
    asked: dict[str, Hold] = field(default_factory=dict)
    """The other findings that ask about it, by id."""
    replaces: str = ""
    """The sentence most like it that the notice before had, and this one has not."""
    dropped: tuple[str, ...] = ()
    """A few other sentences that went when it came."""

    @property
    def id(self) -> str:
        return self.finding.id

    @property
    def text(self) -> str:
        return self.sentence.text

    @property
    def publisher(self) -> str:
        return self.finding.subject.owner.publisher


Entries = tuple[IssuerSentence, ...]


@dataclass
class Wording:
    entries: list[IssuerSentence] = field(default_factory=list)
    of_notice: dict[tuple[str, int], tuple[str, ...]] = field(default_factory=dict)
    """The ids of each notice's sentences."""
    listed_in: dict[str, list[str]] = field(default_factory=dict)
    """For each finding that only lists unread amounts, the ids of the sentences that have them."""
    papers: set[str] = field(default_factory=set)
    """The files that are no notices, and were read as the wording of some."""


def mark_changes(added: list[IssuerSentence], gone: list[str]) -> None:
    """Tell the new sentences of a notice which of those that went they stand for."""
    gone = gone[:_MOST_COMPARED]
    for entry in (entry for entry in added[:_MOST_COMPARED] if not entry.replaces):
        for text in get_close_matches(entry.text, gone, n=1, cutoff=0.5):
            entry.replaces = text
            gone.remove(text)
    added[-1].dropped = tuple(gone[:_MOST_DROPPED])
