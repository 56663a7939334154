"""What a sheet's name, its footnotes and the lines above a table say of that table's bills."""

import re
from collections.abc import Iterator, Mapping

from parsers.notation.characters import fold
from pipeline.bills.tables.captions import Facts, caption_of, name_in
from pipeline.bills.tables.headers import BillTable, has_number
from pipeline.bills.tables.months import in_full, month_number
from pipeline.bills.tables.remarks import FOOTNOTE, is_void, speaks_of_settlement, void_in

_UNNAMED_SHEET = re.compile(r"(?i)(?:sheet|シート)\s*\d*")
_OF_NO_SITE = frozenset(("measure", "number", "month"))
"""Words that give one of these name no site."""


def sheet_caption(name: str, rows: list[list[str]], given: Mapping[str, str], is_one_of_several: bool) -> Facts:
    facts = caption_of([name], given)
    if is_one_of_several and _OF_NO_SITE.isdisjoint(facts) and not _UNNAMED_SHEET.fullmatch(name) and name_in(name):
        facts["site"] = name_in(name)
    if is_one_of_several and is_void(name) and "実績" not in name:
        facts["void"] = name
    for row in _footnotes(rows):
        said, text = caption_of(row, given), " ".join(" ".join(dict.fromkeys(row)).split())
        facts |= {key: words for key, words in said.items() if key in ("tax", "unsigned") or "unit" in key}
        if void_in(text) or speaks_of_settlement(text):
            facts = _with(facts, {"remark": text})
    return facts


def month_of_sheet(name: str) -> Facts:
    """For a table that has no month. A terse name is then one: 05, 2505, R0705 or 2025_05."""
    terse = re.fullmatch(r"(?:(\d{4}|R?\d\d|R\d)_?(?=\d\d))?(\d\d?)", fold(name))
    if not terse or not month_number(terse[2]):
        return {}
    year = {"year": f"{in_full(terse[1])}年", "period": name} if terse[1] else {}
    return {"number": f"{terse[2]}月", "site": ""} | year


def _footnotes(rows: list[list[str]]) -> Iterator[list[str]]:
    last = next((index for index in reversed(range(len(rows))) if has_number(rows[index])), len(rows))
    for index, row in enumerate(rows):
        is_a_line = index > last and len(set(row) - {""}) < 3  # and no bill that is still to be filled in
        if is_a_line or next(filter(None, row), "").startswith(FOOTNOTE):
            yield row


def table_caption(
    rows: list[list[str]], table: BillTable, before: Facts, given: Mapping[str, str], is_one_of_several: bool
) -> Facts:
    """It adds to what was said before. Where a sheet has several tables, the line just above each names its site."""
    lines = [rows[index] for index in table.above if any(rows[index])]
    facts: Facts = {}
    said: Facts = {}
    for line in lines:
        said = caption_of(line, given)
        if "tax" in said and facts.get("tax", said["tax"]) != said["tax"]:
            said["tax"] = "either"
        facts = _with(facts, said)
    is_heading = is_one_of_several and lines and _OF_NO_SITE.isdisjoint(said)
    if is_heading and "site" not in facts and (name := name_in(next(filter(None, lines[-1])))):
        facts["site"] = name
    if "number" in facts and table.above.start:
        before = {key: words for key, words in before.items() if key != "month"}
    return _with(before, facts)


def _with(facts: Facts, later: Facts) -> Facts:
    """A later fact replaces an earlier one, but every remark is kept."""
    remarks = [each["remark"] for each in (facts, later) if "remark" in each]
    return facts | later | ({"remark": "\n".join(remarks)} if remarks else {})
