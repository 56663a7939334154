"""A run as the reviewer meets it: its prices, its questions and their answers, and the verdict."""
