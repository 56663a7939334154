"""The kind of document, and not the file: notices composed from independent choices, whose figures are known."""

import os
import random

import pytest

from tests.helpers import checks, read
from tests.tools.generator import FORMS, UNRELATED, Fact, compose

SEEDS = range(int(os.environ.get("FUZZ_EXAMPLES", 150)))
TABLES = [seed for seed in SEEDS if compose(seed).style == "table"]


def facts(source):
    return {
        Fact(f.area, f.month, f.quantity.name, f.item, f.tax, f.value)
        for notice in read(source).notices
        for f in notice.figures
        if not f.quantity.line
    }


def failures(seeds, holds):
    return [seed for seed in seeds if not holds(compose(seed), random.Random(seed))]


@pytest.mark.parametrize("form", FORMS)
def test_every_figure_is_read_and_nothing_is_left_in_doubt(form):
    def holds(notice, _):
        data = FORMS[form](notice.markup())
        [found] = read(data).notices
        return facts(data) == notice.facts and (found.issuer, found.month, found.strays) == (
            notice.issuer,
            notice.month,
            [],
        )

    assert failures(SEEDS[:: 3 if form == "pdf" else 1], holds) == []


def test_no_composed_notice_is_accused():
    assert failures(SEEDS, lambda notice, _: not checks(notice.markup(), "discrepancy", "error")) == []


def test_transposing_a_table_changes_nothing():
    assert failures(TABLES, lambda notice, _: facts(notice.markup(transposed=True)) == notice.facts) == []


def test_an_unrelated_note_link_plan_or_bill_changes_no_figure_and_raises_no_doubt():
    def holds(notice, rng):
        first, *others = rng.sample(UNRELATED, 4)
        notice.head.insert(rng.choice((1, 2)), first.replace("## ", "").split("\n")[0] if "|" not in first else "以上")
        markup = notice.markup(extra=others)
        return facts(markup) == notice.facts and not any(s.reason.is_doubt for s in read(markup).notices[0].strays)

    assert failures(SEEDS, holds) == []


@pytest.mark.parametrize("transposed", [False, True])
def test_an_unknown_header_loses_figures_and_never_relabels_them(transposed):
    lost = []

    def holds(notice, rng):
        dimension = rng.choice([d for d in notice.dimensions if len(d.labels) > 1] or [None])
        if not dimension:
            return True
        found = facts(notice.markup(transposed, unknown=(dimension.name, rng.choice(list(dimension.labels)))))
        lost.append(found != notice.facts)
        return found <= notice.facts

    assert failures(TABLES, holds) == []
    assert sum(lost) > len(lost) / 2
