"""Writing down what was decided: a notice's figures, the amounts left unread, and its notes."""

from msgspec.structs import replace

from parsers.lexicon import topics
from parsers.lexicon.facets import Measure
from parsers.lexicon.topics import Says, Topic
from parsers.meaning import trace
from parsers.meaning.mention import Mention
from parsers.meaning.resolver import Subject
from parsers.meaning.rules.figures.differences import Difference, Outcomes, differences_in
from parsers.meaning.rules.figures.doubts import is_red
from parsers.meaning.rules.figures.rivals import repeats
from parsers.meaning.rules.figures.stages import remarks_on
from parsers.meaning.rules.figures.subjects import Draft, Drafts
from parsers.meaning.rules.notes.remarks import Remark
from parsers.meaning.strays import Unread, strays_of
from parsers.model import Figure, Note, Reason, Stray
from parsers.quantities import METERED


def write_down(drafts: Drafts, mentions: list[Mention], traced: bool) -> tuple[list[Figure], list[Stray], list[Note]]:
    outcomes, subjects = _outcomes(drafts)
    changes = differences_in(mentions, outcomes)
    subjects |= {mention: (difference,) for mention, difference in changes.items()}
    notes = _Notes(drafts.remarks, mentions)
    read: list[tuple[Mention, Figure]] = []
    unread: list[Unread] = []
    for mention in mentions:
        outcome = changes[mention].quantity if mention in changes else outcomes.get(mention, mention.reason)
        assert outcome
        if isinstance(outcome, Reason):
            unread.append(Unread(mention, outcome, (*subjects.get(mention, ()), *mention.sources)))
            continue
        for draft in outcome:
            figure = _figure(draft, mention, changes.get(mention), notes.on(draft))
            figure.trace = trace.of_figure(draft, changes.get(mention)) if traced else ()
            read.append((mention, figure))
    strays = strays_of(unread, read, traced)
    return _distinct([figure for _, figure in read]), strays, notes.written()


def _outcomes(drafts: Drafts) -> tuple[Outcomes, dict[Mention, tuple[Subject, ...]]]:
    """Each amount's figures or the reason why it has none, and the subjects that decided it."""
    outcomes: Outcomes = {c.mention: c.reason or Reason.OTHER_MONTHS for c in drafts.candidates}
    subjects: dict[Mention, tuple[Subject, ...]] = {c.mention: (c,) for c in drafts.candidates}
    for draft in drafts.every:
        found = outcomes[draft.mention]
        if not draft.reason:
            outcomes[draft.mention] = [draft] if isinstance(found, Reason) else [*found, draft]
        elif isinstance(found, Reason):
            outcomes[draft.mention], subjects[draft.mention] = draft.reason, (draft, draft.candidate)
    return outcomes, subjects


def _figure(draft: Draft, mention: Mention, change: Difference | None, notes: tuple[int, ...]) -> Figure:
    labels = mention.labels
    quantity = draft.quantity
    if not (mention.near.names_quantity or change or mention.bill):
        labels += tuple(label for label in mention.outer if label.facets.measures)[:1]
    printed = tuple([label.printed for label in labels if label.raw])
    return Figure(
        quantity.changed() if change else quantity,
        change.value if change else draft.value,
        mention.amount.printed,
        mention.piece.spot,
        draft.month,
        draft.item,
        draft.plan or draft.contract,
        draft.area,
        quantity.unit(draft.named_item),
        draft.tax or "",
        (mention.phrase, *printed) if mention.phrase and not change else printed,
        prose=not mention.in_table,
        in_sentence=mention.in_sentence,
        stage=draft.stage,
        is_taught=mention.piece.lexicon.is_users and any(label.is_taught for label in (mention.text, *labels)),
        is_red=not change and (draft.value or 0) > 0 and is_red(draft.candidate),
        is_contested=draft.is_contested,
        notes=notes,
    )


class _Notes:
    """The sentences' notes, and one for each part that a table leaves blank. One that reaches no figure is general."""

    def __init__(self, remarks: list[Remark], mentions: list[Mention]) -> None:
        self._numbers: dict[object, int] = {remark: number for number, remark in enumerate(remarks)}
        self._notes = [remark.note() for remark in remarks]
        self._reached: set[int] = set()
        if corrections := [note for note in self._notes if note.says is Says.REPLACES]:
            wrong = [mention.amount.yen() for mention in mentions if mention.find(topics.WRONG)]
            for note in corrections:
                note.replaces = tuple(value for value in wrong if value is not None)

    def on(self, draft: Draft) -> tuple[int, ...]:
        numbers = [self._numbers[remark] for remark in remarks_on(draft)]
        for label in draft.mention.blanks if draft.is_adjustment and draft.item in METERED else ():
            if self._numbers.setdefault(label, len(self._notes)) == len(self._notes):
                topic = {Measure.ISLAND: Topic.ISLAND, Measure.MARKET: Topic.MARKET}.get(label.facets.measures[0])
                says = Says.EXTRA if topic else Says.OPEN
                self._notes.append(
                    Note(label.printed, draft.mention.piece.spot, topic or Topic.CHARGE, says, "blank_cell")
                )
            numbers.append(self._numbers[label])
        self._reached.update(numbers)
        return tuple(numbers)

    def written(self) -> list[Note]:
        return [
            note
            if number in self._reached or note.says in (Says.GENERAL, Says.IGNORED)
            else replace(note, says=Says.GENERAL, rule="of_other_figures")
            for number, note in enumerate(self._notes)
        ]


def _distinct(figures: list[Figure]) -> list[Figure]:
    """One figure for each value of each thing. A repeat that leaves out the item or the tax joins the fuller one."""
    kept: dict[object, list[Figure]] = {}
    by_contract: dict[object, list[Figure]] = {}
    for figure in sorted(figures, key=lambda f: (f.prose, not f.item, not f.tax)):
        stated = figure.quantity, figure.month, figure.printed if figure.value is None else figure.value
        twins, its_contracts = kept.setdefault(stated, []), by_contract.setdefault((stated, figure.contract), [])
        others = its_contracts if figure.contract else twins
        if twin := next((other for other in others if _is_twin(figure, other)), None):
            twin.times += 1
            twin.stage = twin.stage or figure.stage
            twin.tax = twin.tax or figure.tax
            twin.beside_unread |= figure.beside_unread
        else:
            twins.append(figure)
            its_contracts.append(figure)
    firsts = {id(figure) for twins in kept.values() for figure in twins}
    return [figure for figure in figures if id(figure) in firsts]


def _is_twin(figure: Figure, other: Figure) -> bool:
    if figure.prose and not figure.quantity.line:
        return repeats(figure.key[2:5], figure.tax, other.key[2:5], other.tax)
    return figure.key[2:5] == other.key[2:5] and figure.tax in ("", other.tax)
