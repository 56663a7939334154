"""An amount in a sentence, as the sentence's grammar gives it."""

from msgspec import Struct

from parsers.lazy import lazy
from parsers.lexicon.facets import NOTHING, Facets, Measure, Per
from parsers.meaning.resolver import Facet, Subject
from parsers.model import Reason
from parsers.notation.amounts import Amount

OPENING = frozenset("([<〔【")
CLOSING = frozenset(")]>〕】")
TERMS = (Measure.BASE, Measure.CAP, Measure.BASE_UNIT, Measure.MARKET_BASE, Measure.MARKET_TOP)


class ParsedSentence(Struct, eq=False, dict=True):
    raw: str
    folded: str
    """Of its whole line or cell."""
    start: int
    phrases: list["Phrase"] = []


class Phrase(Subject):
    sentence: ParsedSentence
    index: int
    end: int
    """Where its amount ends in the folded text."""
    amount: Amount
    said: Facets
    """Its subject, and the words that qualify it."""
    words: str
    """The text that leads up to it."""
    fresh: Facets
    """The qualifiers since the amount before."""
    after: str
    leads_on: bool
    """Only labels and particles lie between it and the next amount."""
    topic: Facets
    is_factor: bool
    unnamed: Reason | None = None
    """It has no subject, or only that of the amount before."""
    bracket: str = ""
    """The opening bracket, if it stands in one with nothing to say what it is."""

    predicate = Facet[Reason | None](None)
    """Why the words after it do not assert it."""
    name = Facet[Facets | None](None)
    """What its predicate makes it."""
    sign = Facet(0)
    share = Facet[Facets | Reason | None](None)
    """Which member of a list of bare amounts it is."""
    unread = Facet[Reason | None](None)

    @property
    def doubt(self) -> Reason | None:
        return None if self.name or self.sign else self.predicate or self.unnamed

    @lazy
    def facets(self) -> Facets:
        return self.share if isinstance(self.share, Facets) else self.name or self.said

    @lazy
    def reason(self) -> Reason | None:
        shared = self.share if isinstance(self.share, Reason) else None
        return self.unread or (shared if self.share else self.doubt)

    @property
    def signed(self) -> Amount:
        return self.amount.negated() if self.sign < 0 else self.amount

    @property
    def is_deducted(self) -> bool:
        """Only its predicate makes it relief."""
        return (self.name or NOTHING).measure is Measure.RELIEF

    @property
    def is_per_kwh(self) -> bool:
        return Per.KWH in (self.amount.per, self.facets.per)
