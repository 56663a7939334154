"""From an amount to its figures: first by its labels, then beside the notice's other figures.

Only labels and printed values are compared here. The tariff formula has no say in what was read.
"""

from parsers.meaning.rules.figures import doubts, equations, items, measures, months, rivals, stages  # noqa: F401
