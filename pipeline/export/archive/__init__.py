"""What goes into a closed month's archive: what was billed, on whose word, and on what evidence."""

import codecs
import csv
import hashlib
import io
import re
from collections.abc import Callable, Iterator
from importlib.resources import files

import msgspec

from parsers.notation.dates import shift
from pipeline.errors import RunError
from pipeline.export.short_tables import to_bill_csv
from pipeline.export.templates import template
from pipeline.export.unit_prices import prices_csv
from pipeline.inputs.listing import Location
from pipeline.messages import Messages
from pipeline.record.archive import FACTS, PRICES, ClosingFacts, Identity
from pipeline.record.rows import COLUMNS, cells_of
from pipeline.record.subjects import about_series
from pipeline.reference.decisions import Decision
from pipeline.results.kinds import kind_of
from pipeline.results.owners import outermost
from pipeline.review.answers import Subjects
from pipeline.review.prices import Price, item_of
from pipeline.review.results import Results
from pipeline.review.verdict import Verdict

_UNSAFE = re.compile(r'[\x00-\x1f<>:"\\|?*]|^\.+$|[. ]$')
"""What Windows cannot unpack, or `sha256sum` would escape."""


def billed(results: Results) -> list[Price]:
    return [
        each
        for each in results.prices
        if each.account.month == results.month and each.net is not None and not each.is_ignored
    ]


def identity_of(price: Price, results: Results) -> Identity:
    account, series = price.account, price.account.series
    about = results.issuers.described(about_series(account), series.publisher, [each.file for each in account.sources])
    said = {name: text for name, text in about._asdict().items() if text}
    return Identity(series.publisher, series.plan, series.base, said, account.fit.terms, account.fit.folds_island)


def parts_of(
    results: Results, facts: ClosingFacts, read: Callable[[Location], bytes], say: Messages
) -> Iterator[tuple[str, bytes]]:
    """Each part's name and content."""
    prices = billed(results)
    decisions, places = _decisions(results, prices), _places("notices", _files_used(results, prices))
    terms = _places("terms", [f"{path.name}" for path in results.own_files])
    yield FACTS, msgspec.json.format(msgspec.json.encode(facts)) + b"\n"
    yield PRICES, b"".join(prices_csv(prices))
    yield "to_bill.csv", b"".join(to_bill_csv(results))
    yield "decisions.csv", _decisions_csv(decisions)
    for name, place in places:
        original = results.originals[name]
        if hashlib.sha256(data := read(original.location)).hexdigest() != original.digest:
            raise RunError("close_changed", file=name)
        yield place, data
    yield from ((place, path.read_bytes()) for path, (_, place) in zip(results.own_files, terms, strict=True))
    shipped = sorted(files("pipeline.reference").iterdir(), key=lambda each: each.name)
    yield from ((f"reference/{each.name}", each.read_bytes()) for each in shipped if each.name.endswith(".toml"))
    page = template("archive/index.html").render(
        say=say, facts=facts, prices=prices, decisions=decisions, files=places + terms, item_of=item_of
    )
    yield "index.html", page.encode()


def _ids_behind(results: Results, prices: list[Price]) -> list[str]:
    ids = [finding.question for finding in Verdict(results).findings]
    for account in (price.account for price in prices):
        ids += [account.id, *(hold.question for hold in account.every_hold), *account.wording]
        ids += [charge.question for charge in account.charges] + (
            [account.calendar.question] if account.calendar else []
        )
    publishers, near = (
        {price.account.series.publisher for price in prices},
        [shift(results.month, by) for by in (-1, 0, 1)],
    )
    for finding in (each for each in results.askable if kind_of(each.kind).takes_a_name):
        publisher = finding.subject.owner.publisher
        if publisher in publishers or (not publisher and finding.subject.month in near):
            ids.append(finding.id)
    return ids


def _decisions(results: Results, prices: list[Price]) -> list[Decision]:
    """Those behind the prices, each naming its subject in full."""
    written = {(row.file, row.line): row for row in results.rows}
    subjects, found = Subjects(results), dict[tuple[str, int], Decision]()
    for name in _ids_behind(results, prices):
        if (decision := results.decisions.get(name)) and decision.review:
            row = written[decision.file, decision.line]  # as it was written, though it was implied here
            found.setdefault(
                (row.file, row.line), row._replace(about=row.about or subjects.about(row.id) or subjects.about(name))
            )
    return [found[place] for place in sorted(found)]


def _decisions_csv(decisions: list[Decision]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([COLUMNS, *map(cells_of, decisions)])
    return codecs.BOM_UTF8 + text.getvalue().encode()


def _files_used(results: Results, prices: list[Price]) -> list[str]:
    """The prices' notices, the files that their checks drew on, and those with findings. A mail goes whole."""
    used = {source.file for price in prices for source in price.account.sources}
    findings = (each for each in Verdict(results).findings if not kind_of(each.kind).takes_a_name)
    used |= {finding.subject.file for finding in findings if finding.question not in results.moot}
    sentences = {name for price in prices for name in price.account.wording}
    with_notices = {summary.file for summary in results.summaries}
    used |= {each.finding.subject.file for each in results.wording.entries if each.id in sentences} - with_notices
    bases = "\n".join({text for price in prices for text in (price.account.checked.basis, price.working)})
    used |= {
        name
        for name in results.originals
        if name in bases and re.search(rf"(?<![^\s(（:：]){re.escape(name)}(?![\w./])", bases)
    }
    return sorted({outermost(name, results.originals) for name in used & results.originals.keys()})


def _places(folder: str, names: list[str]) -> list[tuple[str, str]]:
    """Each name with its place in the archive, which no other has even where case does not count."""
    places, taken = [], set[str]()
    for number, name in enumerate(names, 1):
        place = "/".join([folder, *(_UNSAFE.sub("_", part) for part in name.split("/") if part)])
        if place.lower() in taken:
            place = place.replace("/", f"/{number}/", 1)
        taken.add(place.lower())
        places.append((name, place))
    return places
