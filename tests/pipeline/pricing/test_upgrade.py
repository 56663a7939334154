"""Wording that was approved at release 0.1 stays approved where its text is the same.

`released/wording.csv` was written by commit 5a49629, from the notices beside it.
"""

from pathlib import Path

from tests.helpers import rows
from tests.pipeline.pricing.months import outcome

RELEASED = Path(__file__).parent / "released"
FILES = {path.name: path.read_bytes() for path in sorted((RELEASED / "notices").iterdir())}
STORED = {row["id"]: row["text"] for row in rows(RELEASED / "wording.csv")}
APPROVED = [f"{name},accept" for name in STORED]


def test_every_stored_approval_keeps_its_id_and_its_month_is_billed():
    found = outcome(FILES, APPROVED)
    assert (found.billed, found.passes) == ([3, 4, 5], True)
    assert {STORED[name] for name in found.ids.values()} == set(STORED.values())


def test_a_stored_rejection_still_holds():
    [name] = [name for name, text in STORED.items() if text.startswith("【重要】")]
    decisions = [row for row in APPROVED if not row.startswith(name)] + [f"{name},reject"]
    assert outcome({name: data for name, data in FILES.items() if name < "b"}, decisions).billed == [3, 4]


def test_a_stored_approval_does_not_reach_a_change_that_its_release_overlooked():
    for old, new in (("：○", "：×"), ("1/3", "1/2"), ("0.50円", "2.00円")):
        assert old.encode() in FILES["a5.txt"]
        changed = FILES | {"a5.txt": FILES["a5.txt"].replace(old.encode(), new.encode())}
        assert not outcome(changed, APPROVED).passes
