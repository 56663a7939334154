"""What tells the amounts of one cell apart, and what leaves an amount of a table unread."""

from msgspec.structs import replace

from parsers.grouping import grouped
from parsers.lazy import once
from parsers.lexicon import grammar
from parsers.lexicon.facets import NOTHING, Measure, of, share_out
from parsers.lexicon.text import Labels, facets_of
from parsers.meaning.outline.keys import ROWS, Key, key_in_header
from parsers.meaning.resolver import Claim, Claims, Scope, Standing
from parsers.meaning.rules.tables.lanes import Entry, Lane
from parsers.model import Reason
from parsers.precompiled import compiled

_TRAILING_SIGN = compiled(r"\S[-－−]$|[▲△]$")
"""A dash apart from the figure only means that the cell's second line is empty."""
_STRAY_MARK = compiled(r"[^\d約(\[<〔【※*)/~ →]")


def _is_bare_list(entry: Entry) -> bool:
    return any(other.phrase and other.phrase.reason is Reason.TWO_VALUES for other in entry.cell)


@once
def _by_row_labels(column: Lane) -> dict[Labels, list[Entry]]:
    return grouped(column.entries, lambda entry: entry.row.printed)


def _is_labelled_aside(entry: Entry) -> bool:
    """A lane that is an aside as a whole, such as (うち値引き), has its figures in brackets too."""
    return all(other.bracket for other in entry.cell) and any(
        (label.folded[:1] in "([" or grammar.PART_OF.search(label.folded))
        and (label.facets.qualifies or label.facets.names_quantity)
        for lane in (entry.row, entry.column)
        for label in lane.labels[:2]
    )


@once
def _has_brackets(column: Lane) -> bool:
    return any(entry.bracket for entry in column.entries)


def _bracketed(entry: Entry) -> list[Entry]:
    """The amounts in brackets in its cell, or on a row of their own under it."""
    if not _has_brackets(entry.column) or _is_bare_list(entry):
        return []
    below = (e for e in _by_row_labels(entry.column)[entry.row.printed][:9] if all(o.bracket for o in e.cell))
    inside = [other for other in entry.cell if other.bracket] or list(below)[:1]
    return [] if inside and _is_labelled_aside(inside[0]) else inside


def _by_key(entry: Entry, key: Key | None, inside: list[Entry], standing: Standing) -> Claims:
    if key and (len(inside) == 1 or not entry.bracket):
        yield Claim(key.inside if entry.bracket else key.outside, key.words, Scope.TABLE, standing)


@Entry.key.rule
def bracket_explained_by_a_note(entry: Entry) -> Claims:
    """A note says what the amounts in brackets are, and those outside are the opposite."""
    if entry.keys and (inside := _bracketed(entry)):
        yield from _by_key(
            entry, next((key for key in entry.keys if key.explains(inside[0].bracket)), None), inside, Standing.USUAL
        )


@Entry.key.rule
def bracket_explained_by_its_header(entry: Entry) -> Claims:
    """The bracket in a header explains the brackets in its cells; that in a caption does so only for tax."""
    if inside := _bracketed(entry):
        yield from _by_key(entry, entry.column.keyed[1] or entry.row.keyed[1], inside, Standing.INFERRED)
        if (caption := key_in_header(entry.outer[:2])) and caption[1].inside.taxes:
            yield from _by_key(entry, caption[1], inside, Standing.WEAK)


@Entry.key.rule
def upper_and_lower(entry: Entry) -> Claims:
    """A note on 上段 and 下段 explains two lines of a cell, or two rows under one label."""
    for key in [key for key in entry.keys if key.opening == ROWS][:1]:
        rows = _by_row_labels(entry.column)[entry.row.printed]
        rows = [other for other in rows if other.row.chain == entry.row.chain and len(other.box.text.amounts) == 1]
        pair = entry.cell if _is_bare_list(entry) else rows
        if len(pair) == 2 and entry in pair:
            yield Claim(key.outside if entry is pair[0] else key.inside, key.words, Scope.TABLE, Standing.SPECIAL)


@Entry.key.rule
def one_for_each_thing_listed(entry: Entry) -> Claims:
    """Several bare amounts in a cell are the several things that its label lists, or the two edges of a band."""
    if entry.phrase and _is_bare_list(entry):
        labels = entry.row.labels + entry.column.labels
        last = entry.cell[-1].phrase
        for distance, label in enumerate((*labels, *entry.outer[:2])):
            if shares := share_out(label.facets, len(entry.cell)):
                yield Claim(
                    replace(shares[entry.cell.index(entry)], measures=()), label, Scope.TABLE, distance=distance
                )
        if len(entry.cell) == 2 and last and "~" in last.words and facets_of(labels).measure is Measure.MARKET_BASE:
            yield Claim(of(Measure.MARKET_BASE), labels, Scope.TABLE, distance=len(labels) + 2)


@Entry.unread.rule
def cell_out_of_place(entry: Entry) -> Claims:
    """In a pasted table that lost its shape, no header is surely a figure's own."""
    if entry.box.cell.adrift:
        yield Claim(Reason.ADRIFT, entry.box.text, standing=Standing.OVERRULING)


@Entry.unread.rule
def mark_that_may_be_a_sign(entry: Entry) -> Claims:
    """One stray character before a figure, or a sign after it, may be its sign."""
    phrases = [other.phrase for other in entry.cell if other.phrase and not other.amount.sign]
    marks = (p.words for p in phrases if not p.facets.qualifies and not p.facets.names_quantity)
    if entry.phrase and (_TRAILING_SIGN.search(entry.box.text.raw) or any(map(_STRAY_MARK.fullmatch, marks))):
        yield Claim(Reason.UNCLEAR, entry.box.text, standing=Standing.SPECIAL)


@Entry.unread.rule
def triangle_that_points_up(entry: Entry) -> Claims:
    """Among differences with ▼, a ▲ may point up and be no minus."""
    for lane in (entry.row, entry.column) if entry.amount.sign in ("▲", "△") else ():
        if lane.facets.change and any(other.amount.sign in ("▼", "▽") for other in lane.entries):
            yield Claim(Reason.UNCLEAR, lane.printed)


@Entry.unread.rule
def bracket_with_no_key(entry: Entry) -> Claims:
    """An amount in brackets is not the figure that its labels name."""
    if entry.bracket and entry.key is NOTHING and _bracketed(entry):
        yield Claim(Reason.BRACKET, entry.box.text, Scope.TABLE)
