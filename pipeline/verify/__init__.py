"""Recomputing each figure from the tariff formula, and saying why one is wrong."""
