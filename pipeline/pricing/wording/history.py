"""Telling which entry each sentence of a publisher's notices belongs to. The notices come in the order of their months.

An id is made from a sentence's key and whether its dates have come. Where the dates or the amounts of a comparison
cannot be left out, it is made from those too. So a sentence has two possible ids, and both depend on it alone. It
joins an earlier entry only while the reviewer has decided on neither.
"""

from collections import deque
from collections.abc import Collection, Iterator
from itertools import accumulate
from typing import NamedTuple

from msgspec.structs import replace

from parsers.model import Date, Sentence
from parsers.notation.dates import ordinal
from parsers.sentences.keys import is_only_dates
from pipeline.pricing.account import Said, Summary
from pipeline.pricing.wording import dates
from pipeline.pricing.wording.changes import Changes
from pipeline.pricing.wording.entries import FORMER, NOW, Entries, IssuerSentence
from pipeline.pricing.wording.headings import Headings
from pipeline.results.findings import Finding
from pipeline.results.identifiers import code_of
from pipeline.results.kinds import identified
from pipeline.results.owners import at_top, is_signed

_MOST_JOINED = 12
"""The most lines over which one sentence is looked for."""
_MOST_RECENT = 12

Found = list[tuple[Said, Entries]]


class _Seen(NamedTuple):
    month: int
    dates: tuple[Date, ...]
    text: str
    entries: Entries


class _Earlier(NamedTuple):
    """A notice, with its keys run together."""

    month: int
    found: Found
    words: str


def ordinal_of(summary: Summary) -> int:
    return ordinal(summary.month or "0000-01")


class History:
    def __init__(self, summaries: list[Summary], earliest: str, decided: Collection[str]) -> None:
        """`decided` has the first signs of each id in the record, and the `facts` of each full row."""
        self.entries: list[IssuerSentence] = []
        self._decided, self._changes = decided, Changes(summaries)
        self._earliest, self._summary, self._month = earliest, summaries[0], ordinal_of(summaries[0])
        self._known: dict[str, Entries] = {}
        self._formers: set[str] = set()
        self._seen: dict[str, list[_Seen]] = {}
        """By key, for sentences with dates or a comparison."""
        self._this_notice: dict[str, tuple[str, _Seen]] = {}
        self._recent: deque[_Earlier] = deque(maxlen=_MOST_RECENT)
        self._pictures: deque[IssuerSentence] = deque(maxlen=3 * _MOST_RECENT)
        self._headings = Headings()

    def of_notice(self, summary: Summary) -> Found:
        self._summary, self._month = summary, ordinal_of(summary)
        wording, found = summary.wording, Found()
        while len(found) < len(wording):
            said = wording[len(found)]
            key = said.sentence.key
            if key in self._known:
                found.append((said, self._known[key]))
            else:
                ahead = wording[len(found) : len(found) + _MOST_JOINED]
                found += (key not in self._seen and self._joined(ahead)) or [(said, self._entries_of(said))]
        self._remember(found)
        return found + list(self._moved(wording))

    def _moved(self, wording: list[Said]) -> Iterator[tuple[Said, Entries]]:
        """A sentence that has moved to another heading is asked about once more, together with it."""
        for number, heading, has_moved in self._headings.take([said.sentence for said in wording]):
            sentence = wording[number].sentence
            name = f"{heading.key}>{sentence.key}"
            if name in self._known or (has_moved and self._summary.month > self._earliest) or self._is_decided(name):
                said = Said(Sentence(f"{heading.text} {sentence.text}", name, sentence.spot), file=wording[number].file)
                yield said, self._known.get(name) or self._add(name, said)

    def of_letter(self, letter: Summary, is_new: bool) -> Found:
        """It follows no notice, so none of its dates is left out."""
        self._summary, found = letter, Found()
        for said in letter.wording:
            name = said.sentence.key + "".join(f"|{date.year}-{date.month}-{date.day}" for date in said.sentence.dates)
            count = len(self.entries)
            found.append((said, self._known.get(name) or self._add(name, said)))
            for entry in self.entries[count:]:
                entry.is_new = is_new
                entry.finding = replace(entry.finding, kind="new_wording" if is_new else "open_note")
        return found

    def _remember(self, found: Found) -> None:
        for key, now in self._this_notice.values():
            self._seen[key] = [*(each for each in self._last_seen(key) if each[:2] != now[:2]), now]
        self._this_notice.clear()
        self._recent.appendleft(_Earlier(self._month, found, "".join([said.sentence.key for said, _ in found])))

    def _last_seen(self, key: str) -> list[_Seen]:
        """In this month's other notices, and in the last month before it that had the key."""
        seen = self._seen.get(key, [])
        last = max((each.month for each in seen if each.month < self._month), default=0)
        return [each for each in seen if each.month >= last]

    def _general(self, sentence: Sentence) -> str:
        if not sentence.dates and not sentence.changes:
            return sentence.key
        return f"{sentence.key}|{dates.which_have_come(sentence.dates, self._month)}"

    def _exact(self, sentence: Sentence) -> str:
        amounts = ",".join(sentence.changes)
        return f"{self._general(sentence)}|{dates.spelt_out(sentence.dates, self._month)}|{amounts}"

    def _is_decided(self, name: str, under: str = NOW) -> bool:
        owner = self._summary.owner
        if not self._decided:
            return False
        if is_signed(owner.origin):
            codes = [code_of(each, under, name) for each in {owner.publisher, owner.origin}]
        else:  # its id changes when it is named
            codes = [code_of(*whose, under, name) for whose in ([owner.publisher], [at_top(owner.origin)], [])]
        return any(code in self._decided for code in codes)

    def _entries_of(self, said: Said) -> Entries:
        sentence = said.sentence
        if not sentence.dates and not sentence.changes:
            self._known[sentence.key] = self._same_picture(sentence) or self._add(sentence.key, said)
            return self._known[sentence.key]
        if (exact := self._exact(sentence)) not in self._this_notice:
            entries = self._known.get(exact) or self._changing(said, exact)
            self._this_notice[exact] = sentence.key, _Seen(self._month, sentence.dates, sentence.text, entries)
        return self._this_notice[exact][1].entries

    def _changing(self, said: Said, exact: str) -> Entries:
        """For a sentence with dates or a comparison, which has no entry of its own."""
        sentence, seen = said.sentence, self._last_seen(said.sentence.key)
        general = exact if sentence.is_on_row or is_only_dates(sentence.key) else self._general(sentence)
        before = next((each for each in reversed(seen) if self._follows(each, sentence)), None)
        if not self._changes.bear_out(sentence, self._summary, self._month):
            return self._add(exact, said, "other_change", seen)
        if self._is_decided(exact):
            return self._add(exact, said, "" if before else "other_date", seen)
        if before and (general in self._known or not self._is_decided(general)):
            return before.entries
        if is_only_dates(sentence.key) and self._summary.month == self._earliest:
            return ()
        is_known = bool(seen and not before) or general in self._known
        return self._add(exact if is_known else general, said, "" if sentence.is_on_row else "other_date", seen)

    def _follows(self, seen: _Seen, sentence: Sentence) -> bool:
        """A remark that still stands on its old row has not moved to another."""
        if not dates.follow(seen.dates, seen.month, sentence.dates, self._month):
            return False
        has_moved = sentence.is_on_row and seen.dates != sentence.dates
        others = (said.sentence for said in self._summary.wording)
        return not (has_moved and any((other.key, other.dates) == (sentence.key, seen.dates) for other in others))

    def _same_picture(self, sentence: Sentence) -> Entries:
        """OCR may read one logo in two ways. Where it reads other digits, it is believed."""
        if not sentence.picture or self._is_decided(sentence.key):
            return ()
        from parsers.readers.pictures import look_alike

        rivals = (each for each in self._pictures if _digits(each.sentence) == _digits(sentence))
        return next(((each,) for each in rivals if look_alike(each.sentence.picture, sentence.picture)), ())

    def _joined(self, ahead: list[Said]) -> Found:
        """The first of these, if an earlier notice had their words on other lines, or 0.1 took two of them for one."""
        first = ahead[0].sentence
        if first.is_on_row or self._is_decided(self._general(first)):
            return []
        for earlier in (each for each in self._recent if first.key in each.words):
            for ours, theirs in _same_words(ahead, earlier):
                before, now = _as_one([said for said, _ in theirs]).sentence, _as_one(ours).sentence
                is_same = dates.follow(before.dates, earlier.month, now.dates, self._month)
                if is_same and self._changes.bear_out(now, self._summary, self._month):
                    entries = tuple(dict.fromkeys(entry for _, its in theirs for entry in its))
                    return [(said, entries) for said in ours]
        pair = _as_one(ahead[:2]) if self._decided and first.former_key else ahead[0]
        former = pair.sentence.former_key
        if former == first.former_key or former in self._formers or not self._is_decided(former, FORMER):
            return []
        entries = self._add(self._general(pair.sentence), pair)
        return [(said, entries) for said in ahead[:2]]

    def _add(self, name: str, said: Said, why: str = "", seen: list[_Seen] | None = None) -> Entries:
        """An id of release 0.1 stays with the first sentence that has it, since that is the one which was shown."""
        sentence, summary = said.sentence, self._summary
        former, words = sentence.former_key, (NOW, name)
        if former and former not in self._formers:
            self._formers.add(former)
            if self._is_decided(former, FORMER) and not self._is_decided(name):
                words = (FORMER, former)
        subject = replace(summary.subject, page=sentence.spot.page, printed=sentence.text, spot=sentence.spot)
        subject = replace(subject, file=said.file, notice=0) if said.file else subject
        is_new = summary.month > self._earliest
        finding = identified(Finding("new_wording" if is_new else "open_note", "skipped", subject, words=words))
        entry = IssuerSentence(finding, sentence, summary.month, said.reading, is_new)
        if seen:
            entry.why, entry.replaces = why, seen[-1].text
        if sentence.picture:
            self._pictures.appendleft(entry)
        self.entries.append(entry)
        self._known[name] = (entry,)
        return (entry,)


def _digits(picture: Sentence) -> list[str]:
    return list(filter(str.isdecimal, picture.text.partition("]")[2]))


def _same_words(ahead: list[Said], earlier: _Earlier) -> Iterator[tuple[list[Said], Found]]:
    """Each first few of `ahead`, and run of the earlier notice's sentences, whose words are the same."""
    edges = [0, *accumulate(len(said.sentence.key) for said, _ in earlier.found)]
    for start, edge in enumerate(edges):
        position = edge
        for count, said in enumerate(ahead, 1):
            if not earlier.words.startswith(said.sentence.key, position):
                break
            position += len(said.sentence.key)
            if position in edges:
                yield ahead[:count], earlier.found[start : edges.index(position)]
                break


def _as_one(run: list[Said]) -> Said:
    sentences = [said.sentence for said in run]
    sentence = replace(
        sentences[0],
        text="".join(each.text for each in sentences),
        key="".join(each.key for each in sentences),
        dates=tuple(date for each in sentences for date in each.dates),
        changes=tuple(change for each in sentences for change in each.changes),
        former_key="".join(each.former_key for each in sentences),
    )
    return replace(run[0], sentence=sentence)
