"""From a document to its notices' figures and notes. The rest of nencho uses only what is imported here."""

from parsers.meaning.notices import notices_of
from parsers.meaning.rules.notes.remarks import is_understood

__all__ = ["is_understood", "notices_of"]
