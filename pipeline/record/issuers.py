"""Whose each notice is, and whose a decision was, however the files have been moved and named since."""

from collections.abc import Collection

from parsers.grouping import grouped
from parsers.lexicon.places import issuer_key
from pipeline.record.households import DIGEST, Household, digests_in, sort_out, the_one_for, undated
from pipeline.record.ranking import last_word
from pipeline.reference.decisions import About, Decision
from pipeline.results.identifiers import lasting_id
from pipeline.results.likeness import cell_of
from pipeline.results.owners import Filed, Owner, folder_of, is_signed

WHICH_ISSUER = "which_issuer"
_MOST_FILES = 2000
"""A cell of Excel holds no more digests."""


class Issuers:
    def __init__(self, notices: list[Filed], rows: list[Decision]) -> None:
        """`notices` are as they were read before any answer named them."""
        named, pins = _named(rows)
        self.notices, self._pins = notices, pins
        self.households = sort_out([each for each in notices if not each.issuer], named, pins)
        self._named = {each.naming.id: each.naming.answer for each in named if each.naming}
        self._keys = _keys(self.households)
        self._household = {notice: each for each in self.households for notice in each.notices}
        self._anchors = {each.origin: each.digest for each in sorted(notices, key=_earliest, reverse=True)}
        renamed = [each for each in notices if not is_signed(each.origin) or issuer_key(each.issuer) != each.origin]
        self._by_digest = grouped(renamed, lambda each: each.digest[:DIGEST])
        self._by_publisher = grouped(renamed, lambda each: self.owner_of(each).publisher)
        self._found: dict[tuple[str, ...], set[str]] = {}

    def owner_of(self, notice: Filed) -> Owner:
        household, origin = self._household.get(notice), notice.origin
        if not household:
            return Owner(
                notice.issuer, issuer_key(notice.issuer), origin, "" if is_signed(origin) else self._anchors[origin]
            )
        name = household.naming.answer if household.naming else ""
        return Owner(name, issuer_key(name) or self._keys[household], origin, household.notices[0].digest)

    def question_on(self, household: Household) -> str:
        """The id of `which_issuer`. Once it is answered, it stays as it is."""
        return (
            household.naming.id if household.naming else lasting_id(self.owner_of(household.notices[0]), WHICH_ISSUER)
        )

    def joined_from_elsewhere(self, household: Household) -> list[str]:
        """The files that have its name by their wording alone."""
        named = (each for each in household.notices if each.digest[:DIGEST] in self._pins)
        homes = {undated(folder_of(each.file)) for each in named} | {
            undated(each.folder) for each in household.remembered
        }
        return [
            each.file for each in household.notices if household.naming and undated(folder_of(each.file)) not in homes
        ]

    def files_of(self, owner: Owner) -> list[str]:
        """Those that were given its name together. Others may print that name, or have been given it by mistake."""
        notices = self._by_publisher.get(owner.publisher, []) if owner.origin != owner.publisher or owner.anchor else []
        return [notice.file for notice in notices if self.owner_of(notice).anchor == owner.anchor]

    def described(self, about: About, publisher: str, files: Collection[str]) -> About:
        """With what will tell whose it is, if no name is printed. It is about these files."""
        every, files = self._by_publisher.get(publisher, []), set(files)
        notices = sorted((each for each in every if each.file in files), key=_earliest)[-_MOST_FILES:]
        if not notices:
            return about
        about = about._replace(digests=_cell(notices))
        household = self._household.get(notices[-1])
        if not household:
            return about
        if household.naming and about.about != WHICH_ISSUER:
            return about._replace(named_by=household.naming.id)
        rivals = [each for each in self.households if each is not household and each.is_rival_of(household)]
        others = [notice for each in rivals for notice in (each.notices[0], *each.notices[-3:])][:_MOST_FILES]
        latest = next((each for each in reversed(notices) if not each.is_correction), notices[-1])
        return about._replace(title=latest.title, wording=cell_of(latest.wording), others=_cell(others))

    def is_of(self, about: About, owner: Owner) -> bool:
        """A decision that was made under a printed name holds when the user gives that issuer another."""
        publishers = self.publishers_of(about)
        return owner.publisher in publishers or (not about.digests and owner.origin in publishers)

    def publishers_of(self, about: About) -> set[str]:
        """Whose a decision was: by its files; once they have gone, by its name; or else by wording and folder."""
        key = about.issuer, about.digests, about.named_by, about.title
        if key not in self._found:
            self._found[key] = self._by_files(about) or self._by_name(about) or self._by_traces(about)
        return self._found[key]

    def _by_files(self, about: About) -> set[str]:
        present = [each for digest in digests_in(about.digests) for each in self._by_digest.get(digest, ())]
        titled = [each for each in present if each.title == about.title]
        return {self.owner_of(each).publisher for each in titled or present}

    def _by_name(self, about: About) -> set[str]:
        name = self._named.get(about.named_by) or about.issuer
        return {issuer_key(name)} if name or not about.digests else set()

    def _by_traces(self, about: About) -> set[str]:
        household = the_one_for(Household.remembering(about), self.households)
        return {self.owner_of(household.notices[0]).publisher} if household else set()


def _earliest(notice: Filed) -> tuple[str, str]:
    return notice.month, notice.digest


def _cell(notices: list[Filed]) -> str:
    return " ".join(["sha256:", *dict.fromkeys(each.digest[:DIGEST] for each in notices)]) if notices else ""


def _named(rows: list[Decision]) -> tuple[list[Household], dict[str, Household]]:
    """A household for each answer that stands, and the files that belong to it. A later answer takes a file over."""
    named, pins = [], dict[str, Household]()
    ids = {row.id for row in rows if row.about and row.about.about == WHICH_ISSUER}
    asked = grouped((row for row in rows if row.id in ids), lambda row: row.id)
    answers = [(last_word(same, name), [row.about for row in same if row.about]) for name, same in asked.items()]
    for naming, abouts in sorted(
        answers, key=lambda each: (each[0].decided.timestamp() if each[0].decided else 0, each[0].line)
    ):
        if naming.answer:
            named.append(household := Household.remembering(abouts[-1], naming))
            pins |= {digest: household for about in abouts for digest in digests_in(about.digests)}
    return named, pins


def _keys(households: list[Household]) -> dict[Household, str]:
    """One with no name goes by the folder and title of its first notice; if that is taken, by its wording too."""
    keys: dict[Household, str] = {}
    taken: set[str] = set()
    for household in (each for each in households if not each.naming):
        first = household.notices[0]
        choices = first.origin, f"{first.origin}\t{cell_of(first.wording[:2])}", f"{first.origin}\t{first.digest}"
        keys[household] = next(key for key in choices if key not in taken)
        taken.add(keys[household])
    return keys
