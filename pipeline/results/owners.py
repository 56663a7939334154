"""Whose notice it is. A publisher is an issuer's name; or for an unsigned notice, its folder and title."""

from msgspec import Struct

from parsers.lexicon.places import issuer_key

_ANY_FOLDER = "/"


class Owner(Struct, frozen=True, array_like=True, gc=False):
    issuer: str
    """As printed, or as the user names it."""
    publisher: str
    origin: str
    """The publisher that it would have if the user had named no issuer."""
    anchor: str = ""
    """For an unsigned notice, the digest of its origin's earliest file."""
    is_area_taught: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        """The name that its findings go by, and any that they had before the user named it."""
        printed = self.origin if is_signed(self.origin) else ""
        return tuple(dict.fromkeys((issuer_key(self.issuer), printed)))


NOBODY = Owner("", "", "")


def publisher_of(issuer: str, title: str, file: str) -> str:
    folder = file.rpartition("/")[0]
    return issuer_key(issuer) or f"{folder}\t{title}"


def is_signed(publisher: str) -> bool:
    return "\t" not in publisher


def at_top(publisher: str) -> str:
    """The same publisher, if its notices lay at the top of the input folder."""
    return publisher if is_signed(publisher) else "\t" + publisher.partition("\t")[2]


def unplaced(publisher: str) -> str:
    """The same for its notices in any subfolder."""
    return publisher if publisher == at_top(publisher) else _ANY_FOLDER + at_top(publisher)


def earlier_places(publisher: str) -> set[str]:
    """What it was if its notices have since been moved down: from `a/b`, those of `a`, `b` and the top."""
    if is_signed(publisher):
        return set()
    folder, _, title = publisher.partition("\t")
    names = folder.split("/")
    folders = {"/".join(part) for cut in range(len(names) + 1) for part in (names[:cut], names[cut:])}
    return {f"{each}\t{title}" for each in (*folders, _ANY_FOLDER)} - {publisher}
