"""From a folder of notices to verified outputs. The public API is what this module exports."""

from pipeline.api import Dataset, audit, calc, ingest
from pipeline.errors import RunError

__all__ = ["Dataset", "RunError", "audit", "calc", "ingest"]
