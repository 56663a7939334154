"""Cutting a text into clauses, and finding the topics that each speaks of."""

from collections.abc import Iterator

from msgspec import Struct

from parsers.document import Piece
from parsers.lazy import cached, lazy
from parsers.lexicon import grammar, topics
from parsers.lexicon.facets import Measure
from parsers.lexicon.text import BRACKETED, Labels, Text, analyse, facets_of
from parsers.lexicon.topics import Says, Topic
from parsers.meaning.resolver import Facet, Subject
from parsers.model import Note, Spot

_MOST_CLAUSES = 40
_LONGEST = 400
LISTED = "named_in_a_list"
"""Stands for the rule of a remark that is no clause."""


class Statement(Subject):
    """One clause on one topic, wherever it stands."""

    text: Text
    topic: Topic
    start: int
    """Where it first names the topic."""

    says = Facet(Says.OPEN)

    def __post_init__(self) -> None:
        self.folded = self.text.folded
        self.triggers = frozenset([self.topic])
        self.tail = BRACKETED.sub("", self.folded[self.start : self.start + _LONGEST])
        """From its topic on, without the asides in brackets."""

    @property
    def rule(self) -> str:
        claims = self.claims_on("says")
        return claims[0].rule if claims and not self.clashes else ""


class Remark(Struct, eq=False, dict=True):
    """A statement in its place."""

    text: Text
    topic: Topic
    says: Says
    rule: str
    spot: Spot
    whole: Text
    """Its paragraph."""
    before: tuple[Text, ...] = ()
    """The sentences before it there, nearest first."""

    @lazy
    def mark(self) -> str | None:
        opening = grammar.FOOTNOTE_MARK.match(self.whole.folded)
        return (opening[1] or opening[2] or "") if opening else None

    @property
    def may_matter(self) -> bool:
        return self.says is not Says.IGNORED and (self.says is not Says.GENERAL or self.topic in topics.OF_THE_ACCOUNT)

    def note(self) -> Note:
        return Note(self.text.printed[:_LONGEST], self.spot, self.topic, self.says, self.rule)


@cached
def statements_in(clause: Text) -> tuple[Statement, ...]:
    """The 値引き of another discount, or of a plan's name, is no relief."""
    folded = clause.folded[:_LONGEST]
    others = [t for t in clause.tokens if t.facets.measure is Measure.FOREIGN or t.facets.plan]
    found = []
    for topic, cue in topics.TOPICS.items():
        starts = [match.start() for match in cue.re.finditer(folded)]
        if topic is Topic.RELIEF:
            is_states = grammar.GOVERNMENT.search(folded)
            is_anothers = any(t.facets.is_discount or "割引" in folded[t.start : t.end] for t in others)
            is_unnamed = "値引" not in folded and not topics.THE_PRICE.search(folded)
            starts = [at for at in starts if not any(t.start <= at < t.end for t in others)]
            starts = starts if is_states or not (is_anothers or is_unnamed) else []
        found += [Statement(clause, topic, at) for at in starts[:1]]
    return tuple(found)


@cached
def _clauses(text: Text, is_title: bool) -> list[Text]:
    """A label has only the topics that can make its figure something else."""
    if not text.lexicon.notes and not topics.ANY_TOPIC.search(text.folded):
        return []
    if text.is_sentence or text.is_note or (not is_title and text.rest and topics.IS_A_CLAUSE.search(text.folded)):
        return [
            text.part(clause) for clause in topics.CLAUSE_END.re.split(text.folded[:8000])[:_MOST_CLAUSES] if clause
        ]
    return []


def remarks_in(piece: Piece, outer: Labels, is_title: bool) -> Iterator[Remark]:
    """`outer` are the headings over the text."""
    whole = piece.said
    spot = piece.spot
    clauses = _clauses(whole, is_title)
    if not clauses and (label := _of_label(whole, is_title)):
        yield Remark(whole, *label, "said_by_a_label", spot, whole)
    elif not clauses and not is_title and topics.ANY_TOPIC.search(whole.folded):
        says = Says.IGNORED if whole.lexicon.notes and _taught(whole) else Says.GENERAL
        named = (each.topic for each in statements_in(whole) if each.topic in topics.OF_THE_ACCOUNT)
        yield from (Remark(whole, topic, says, LISTED, spot, whole) for topic in named)
    for index, clause in enumerate(clauses):
        before = tuple(clauses[:index][::-1]) if "が、" not in whole.folded else ()
        for topic, says, rule in _said_by(clause, outer):
            yield Remark(clause, topic, says, rule, spot, whole, before)


def _said_by(clause: Text, outer: Labels) -> Iterator[tuple[Topic, Says, str]]:
    """Each topic, what is said of it, and by which rule. Under a model bill, only a charge or a correction counts."""
    if taught := _taught(clause) if clause.lexicon.notes else "":
        for each in statements_in(analyse(taught)) or statements_in(clause):
            yield each.topic, Says.IGNORED if taught == "ignore" else each.says, "taught"
        return
    heading = facets_of(outer)
    for each in statements_in(clause):
        counts = each.says is not Says.OPEN and each.topic in (Topic.CORRECTION, Topic.CHARGE) and heading.charge
        if heading.measure in (Measure.MODEL, Measure.BILL, Measure.FOREIGN) and not counts:
            yield each.topic, Says.GENERAL, "under_another_heading"
        else:
            yield each.topic, each.says, each.rule


def _taught(clause: Text) -> str:
    """What the user says that it means."""
    words = topics.wording(clause.folded)
    return next((means for text, means in reversed(clause.lexicon.notes) if text in words), "")


@cached
def _of_label(text: Text, is_title: bool) -> tuple[Topic, Says] | None:
    if not text.is_value and topics.WRONG.search(text.folded):
        return Topic.CORRECTION, Says.REPLACES
    if is_title or (text.marker and not text.names_adjustment and len(text.folded) < 8):
        said = (Topic.CORRECTION, Says.REPLACES), (Topic.ESTIMATE, Says.ESTIMATE)
        return next((each for each in said if topics.TOPICS[each[0]].search(text.folded)), None)
    is_mixed = Measure.RELIEF in text.named and any(token.facets.is_discount for token in text.tokens)
    return (Topic.CHARGE, Says.INCLUDED) if is_mixed else None


def is_understood(note: str) -> bool:
    """Whether a user's words for a note say something, and leave nothing open."""
    said = {statement.says for statement in statements_in(analyse(note))}
    return Says.OPEN not in said and bool(said - {Says.GENERAL})
