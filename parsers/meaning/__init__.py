"""Giving each amount its meaning: on the evidence of its labels, or not at all."""
