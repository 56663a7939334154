"""The claims behind a figure or an unread amount, for `nencho explain`."""

from collections.abc import Iterable, Iterator

import regex

from parsers.meaning.resolver import Subject
from parsers.meaning.rules.figures.differences import Difference
from parsers.meaning.rules.figures.subjects import Draft
from parsers.model import Step
from parsers.quantities import Quantity

_FACETS = {
    **dict.fromkeys(("doubt", "aside", "predicate", "outranked", "rival"), "unread"),
    **dict.fromkeys(("part", "name", "subject", "line"), "role"),
    "customers": "item",
    "is_negative": "sign",
    "share": "key",
    "plan": "contract",
}
"""What a reader would call the facets that have a finer name in the rules."""


def of_figure(draft: Draft, change: Difference | None) -> tuple[Step, ...]:
    """A difference has its month and customers from the figure beside it."""
    steps = of_subjects((draft.candidate, draft, *draft.mention.sources))
    if change:
        return (*of_subjects((change, *change.mention.sources)), *(step for step in steps if step.facet != "quantity"))
    return tuple(step for step in steps if step.rule != "item_of_its_labels")


def of_subjects(subjects: Iterable[Subject]) -> tuple[Step, ...]:
    return tuple(dict.fromkeys(step for subject in subjects for step in _steps(subject)))


def _steps(subject: Subject) -> Iterator[Step]:
    """Each winner, and the claims that differed from it."""
    for facet in subject.facet_names:
        for claim in subject.claims.get(facet, ()):
            first = subject.claims[facet][0]
            is_clash = facet in subject.clashes and claim.precedence == first.precedence
            outcome = "clashed" if is_clash else "won" if claim is first else "lost"
            if claim is first or claim.value != first.value:
                yield Step(_FACETS.get(facet, facet), _code(claim.value), claim.rule, _words(claim.words), outcome)


def _code(value: object) -> str:
    """Empty for what has no code in the outputs."""
    if isinstance(value, tuple) and all(isinstance(each, str) for each in value[:2]):
        return " ".join(value[:2] if hasattr(value, "sense") else value)
    return value.name if isinstance(value, Quantity) else value if isinstance(value, str) else ""


def _words(words: object) -> str:
    if isinstance(words, tuple):
        return " / ".join(filter(None, map(str, words)))
    return str(words[0] if isinstance(words, regex.Match) else words)
