"""The release. `pyproject.toml` takes its version from here."""

VERSION = "1.0.0"
