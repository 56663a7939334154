"""From each notice's prices to the folder's, with the findings that take more than one notice."""

from pipeline.messages import Messages
from pipeline.results.records import Check, Price, Summary
from pipeline.verify.folder.across import check_across
from pipeline.verify.folder.corrections import supersede
from pipeline.verify.folder.kept_terms import terms_left
from pipeline.verify.folder.merging import merge_prices, name_prices, part_tariffs
from pipeline.verify.folder.parts import join_parts, missing_parts


def compare(summaries: list[Summary], say: Messages) -> tuple[list[Check], list[Price]]:
    part_tariffs(summaries)
    supersede(summaries)
    checks = list(check_across(summaries, say))
    prices = merge_prices(summaries)
    join_parts(prices)
    name_prices(prices)
    return [*checks, *terms_left(prices, say), *missing_parts(prices, say)], prices
