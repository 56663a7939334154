"""Notes: what each sentence on a topic that decides the bill says, and of which figures."""

from parsers.meaning.rules.notes import statements  # noqa: F401 - it holds the rules
