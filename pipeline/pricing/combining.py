"""From each notice's accounts to the folder's prices, and the rules that hold them."""

from collections.abc import Callable

from pipeline.messages import Messages
from pipeline.pricing.account import Account, Summary
from pipeline.pricing.corrections import with_corrections
from pipeline.pricing.file_doubts import file_doubts
from pipeline.pricing.holds import FileNames, Rule, Stock, with_holds
from pipeline.pricing.kept_terms import island_left, terms_left
from pipeline.pricing.mentions import open_mentions
from pipeline.pricing.merging import merged, with_plans_parted
from pipeline.pricing.parts import missing_parts, with_parts_joined, with_parts_missed
from pipeline.pricing.revisions import terms_revised
from pipeline.pricing.twins import with_ids
from pipeline.pricing.versions import across_notices, gaps
from pipeline.pricing.wording import compare_wording
from pipeline.pricing.wording.entries import Wording
from pipeline.pricing.wording.papers import Paper
from pipeline.reference.decisions import Decision
from pipeline.results.findings import Finding

RULES: list[Rule] = [
    file_doubts,
    open_mentions,
    across_notices,
    gaps,
    terms_left,
    island_left,
    missing_parts,
    terms_revised,
]
"""Each sees the same accounts, so their order only tells which reason a held price gives first."""


def combine(
    summaries: list[Summary],
    findings: list[Finding],
    names: dict[str, FileNames],
    papers: dict[str, Paper],
    rows: list[Decision],
    cleared: Callable[[list[Account]], list[Account]],
    say: Messages,
) -> tuple[list[Finding], list[Account], Wording]:
    """Returns the findings that it adds to those given.

    `rows` tell which ids of sentences are in use. `cleared` gives the closed prices that are not among some accounts.
    """
    wording, said = compare_wording(summaries, papers, names, rows, say)  # first, while each account has one notice
    said = with_plans_parted(said)
    said = with_corrections(said)  # before merging, since what is replaced stays apart
    accounts = merged(said)
    accounts = with_parts_joined(accounts)  # after merging, so that a part goes to one account
    closed = cleared(accounts)
    accounts = with_parts_missed(accounts, closed)
    accounts = with_ids(accounts)  # last, since an id goes by all the parts
    stock = Stock(summaries, said, accounts, findings, names, say, closed)
    asked, accounts = with_holds(accounts, (each for rule in RULES for each in rule(stock)))
    given = set(map(id, findings))
    added = [finding for finding in asked if id(finding) not in given]
    unread = [entry.finding for entry in wording.entries if entry.finding.status == "warning"]
    return [*added, *unread], accounts, wording
