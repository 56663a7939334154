"""What comes with a notice: its mail, the mail's other attachments, and its issuer's letters."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from parsers.grouping import grouped
from parsers.lexicon.places import issuer_key
from parsers.lexicon.topics import TOPICS, Topic
from parsers.model import Letter, Sentence
from parsers.notation.dates import ordinal, shift
from pipeline.pricing.account import Said, Summary
from pipeline.pricing.holds import FileNames
from pipeline.pricing.wording.dates import month_of, months_named
from pipeline.results.owners import outermost

_YEAR_ONE = "0000-01"


class Paper(NamedTuple):
    """A mail with attachments, or a file that is no notice."""

    wording: list[Sentence]
    is_mail: bool
    letter: Letter | None


def with_their_mail(
    summaries: list[Summary], papers: dict[str, Paper], names: dict[str, FileNames]
) -> tuple[list[Summary], dict[str, Paper]]:
    """Each notice with the wording of every mail that it, or a copy of it, came in; and the letters that are left."""
    mails = {name for name, paper in papers.items() if paper.is_mail}
    with_notices = {summary.file for summary in summaries} if mails else set()
    added: dict[str, list[Said]] = {}
    left = dict(papers)
    for mail, files in grouped(sorted(names) if mails else (), lambda file: outermost(file, mails)).items():
        notices = with_notices.intersection(names[file].copy_of or file for file in files) if mail else set()
        for file in (file for file in files if notices and file in papers):
            said = [Said(sentence, file=file) for sentence in left.pop(file).wording]
            for notice in notices - {file}:
                added.setdefault(notice, []).extend(said)
    worded = [replace(s, wording=s.wording + added[s.file]) if s.file in added else s for s in summaries]
    return worded, {file: left[file] for file in sorted(left) if left[file].letter}


def letters_of(summaries: list[Summary], letters: dict[str, Paper]) -> Iterator[tuple[Summary, set[str], bool]]:
    """Those of one publisher, each in the form of a notice, with the months that it holds and whether it is news."""
    owner = summaries[-1].owner
    for file, paper in letters.items():
        if paper.letter and _is_from(paper.letter, (owner.publisher, *owner.names)):
            priced = {account.month for summary in summaries for account in summary.accounts}
            months = _months_of(paper.wording, priced) if priced else set()
            wording = list(map(Said, paper.wording))
            month = max(months & priced or months, default="")
            if not _is_correction(paper):  # what it changes or ends stays so
                months |= {later for later in priced if later > min(months)}
            yield Summary(file, 0, 1, "", owner, "", month, "ok", [], wording), months, not paper.letter.is_standing


def _is_from(letter: Letter, names: tuple[str, ...]) -> bool:
    return (
        issuer_key(letter.issuer) in names if letter.issuer else any(name and name in letter.sender for name in names)
    )


def _is_correction(letter: Paper) -> bool:
    return any(TOPICS[Topic.CORRECTION].search(sentence.key) for sentence in letter.wording)


def _months_of(wording: list[Sentence], priced: set[str]) -> set[str]:
    """Those that it names. If it names none from the issuer's earliest on, it may be about any."""
    dated = next((date for sentence in wording for date in sentence.dates if date.year and date.unit != "year"), None)
    anchors = [month_of(dated, 0)] if dated else list(map(ordinal, priced))
    latest = ordinal(max(priced))
    plain = [replace(sentence, offsets=()) for sentence in wording if sentence.dates]
    named = {shift(_YEAR_ONE, month) for at in anchors for each in plain for month in months_named(each, at, latest)}
    is_vague = any(sentence.offsets for sentence in wording) or max(named, default="") < min(priced)
    return priced if is_vague else named
