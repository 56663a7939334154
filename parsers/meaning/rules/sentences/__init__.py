"""Sentences and lists: each amount with the subject before it and the predicate after it."""

from parsers.meaning.rules.sentences import predicates  # noqa: F401 - it holds rules
