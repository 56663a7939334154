"""The figures that are the same for every issuer, in months that the reference does not reach.

`asking` asks for each once, and `needs` keeps the questions that a price waits for. `typed` puts the answers in the
reference, and `doubting` checks them against all else.
"""
