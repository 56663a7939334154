"""Worked formulas and worked bills."""
