"""Every wording that nencho knows, by topic, and the analysis of a text into what it says.

Patterns match folded text (see `notation.characters.fold`). Each entry has examples, which the tests try.
"""
