"""What a hold rule gives, and how it is put on the accounts."""

from collections.abc import Iterable
from typing import NamedTuple

from msgspec.structs import replace

from pipeline.pricing.account import Account, Hold
from pipeline.results.records import Check, Finding


class Asked(NamedTuple):
    finding: Finding
    held: Iterable[Account] = ()


def named(check: Check, ids: tuple[str, ...]) -> Finding:
    """`ids` are its id, and then those that it used to have."""
    check.id = ids[0]
    return Finding(check, former=ids[1:])


def with_holds(accounts: Iterable[Account], asked: Iterable[Asked]) -> list[Account]:
    added: dict[int, list[Hold]] = {}
    for finding, held in asked:
        for account in held:
            added.setdefault(id(account), []).append(Hold.by(finding.check))
    return [replace(each, holds=(*each.holds, *added[id(each)])) if id(each) in added else each for each in accounts]
