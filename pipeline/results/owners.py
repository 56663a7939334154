"""Whose notice it is. A publisher is an issuer's name; or if it has none, its first notice's folder and title."""

from collections.abc import Container
from pathlib import PurePosixPath

from msgspec import Struct

from parsers.lexicon.places import issuer_key
from pipeline.results.likeness import Sketch

ANY_FOLDER = "/"


class Owner(Struct, frozen=True, array_like=True, gc=False):
    issuer: str
    """As printed, or as the user names it."""
    publisher: str
    origin: str
    """The issuer that it prints, or else its own folder and title."""
    anchor: str = ""
    """For an unsigned notice, the digest of its issuer's earliest file."""
    is_area_taught: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        """The name that its findings go by, and any that they had before the user named it."""
        printed = self.origin if is_signed(self.origin) else ""
        return tuple(dict.fromkeys((issuer_key(self.issuer), printed)))


NOBODY = Owner("", "", "")


class Filed(Struct, frozen=True, gc=False):
    """A notice in its place, as far as that tells whose it is."""

    file: str
    digest: str
    issuer: str
    """As printed, or as `labels.toml` names it."""
    origin: str
    title: str
    month: str
    wording: Sketch
    is_correction: bool


def publisher_of(issuer: str, title: str, file: str) -> str:
    return issuer_key(issuer) or f"{folder_of(file)}\t{title}"


def folder_of(file: str) -> str:
    return file.rpartition("/")[0]


def outermost(file: str, among: Container[str]) -> str:
    """Of these files, the outermost that it came in or is, such as its mail. Empty if there is none."""
    outer = map(str, reversed(PurePosixPath(file).parents))
    return next((name for name in (*outer, file) if name in among), "")


def is_signed(publisher: str) -> bool:
    return "\t" not in publisher


def at_top(publisher: str) -> str:
    """The same publisher, if its notices lay at the top of the input folder."""
    return publisher if is_signed(publisher) else "\t" + publisher.partition("\t")[2]


def unplaced(publisher: str) -> str:
    """The same for its notices in any subfolder."""
    return publisher if publisher == at_top(publisher) else ANY_FOLDER + at_top(publisher)
