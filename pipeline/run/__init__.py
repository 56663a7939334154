"""The machinery of a run: its stages, their worker processes and the cache."""
