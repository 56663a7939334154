"""A decision follows its price when files are moved, renamed or named, and is never given to another issuer's."""

import shutil

import pytest

from pipeline import RunError, ingest
from tests.helpers import ROOT, changed, folder, nencho, rows
from tests.pipeline.pricing.test_account import table
from tests.pipeline.verify.test_proof import bare

SIGNATURE = ("> 甲でんき株式会社\n", "")
UNSIGNED = changed(bare("2020年5月", "▲0.87"), SIGNATURE)
TWIN = UNSIGNED + "\n"
CHARGED = changed(table("2020年5月", 燃料費調整単価="▲0.87円", 電源調達調整単価="2.00円"), SIGNATURE)
NAMED = 'format = 1\n[[notices]]\nfiles = "*"\nissuer = "見本でんき"\n'.encode()


@pytest.fixture
def run(tmp_path):
    """Runs on these files alone, with nothing left of any earlier run."""

    def on(files, *decisions):
        shutil.rmtree(tmp_path / "in", ignore_errors=True)
        review = "\n".join(["id,decision,price,answer", *decisions]).encode()
        return ingest(folder(tmp_path / "in", files | {"review.csv": review}), jobs=1)

    return on


def nets(data):
    return [None if net is None else str(net) for net in data.unit_prices.net]


def id_of(data, check):
    [name] = set(data.checks[data.checks.check == check].id)
    return name


PLACES = ["a.html", "sub/a.html", "other/deep/b.html"]


@pytest.mark.parametrize("before", PLACES)
@pytest.mark.parametrize(
    ("after", "labels"), [*((place, {}) for place in PLACES), ("x/y.html", {"labels.toml": NAMED})]
)
def test_decisions_survive_moving_renaming_and_naming(run, before, after, labels):
    first = run({before: CHARGED})
    price, charge = first.unit_prices.id[0], id_of(first, "other_charge")
    moved = {after: CHARGED} | labels
    assert nets(run(moved, f"{charge},add")) == ["1.13"]
    assert nets(run(moved, f"{charge},add", f"{price},reject")) == [None]
    assert nets(run(moved, f"{price},accept,▲0.50")) == ["-0.50"]


def test_a_hold_and_a_typed_price_survive_naming_the_area(run):
    notice = {"a": bare("2020年5月", "▲0.87", area="")}
    first = run(notice)
    area = f"{id_of(first, 'which_area')},accept,,九州"
    assert (nets(first), nets(run(notice, area))) == ([None], ["-0.87"])
    assert nets(run(notice, area, f"{first.unit_prices.id[0]},accept,1.00")) == ["1.00"]
    for name in (first.unit_prices.id[0], id_of(first, "unit_price")):
        assert nets(run(notice, area, f"{name},reject")) == [None]


def test_an_id_that_fits_two_issuers_holds_both_and_prices_neither(run):
    name, twins = run({"a": UNSIGNED}).unit_prices.id[0], {"x/a": UNSIGNED, "y/a": changed(TWIN, ("区分", "種別"))}
    assert nets(run(twins, f"{name},reject")) == [None, None]
    typed = run(twins, f"{name},accept,1.00")
    assert (nets(typed), list(typed.checks.check).count("unclear_decision")) == ([None, None], 2)


def test_twins_have_ids_of_their_own_that_follow_their_files(run):
    other = changed(TWIN, ("区分", "種別"))
    first, second = run({"x/a": UNSIGNED, "y/a": other}).unit_prices.id
    assert nets(run({"q/a": UNSIGNED, "p/a": other}, f"{first},accept,1.00")) == ["-0.87", "1.00"]
    assert nets(run({"q/a": UNSIGNED, "p/a": other}, f"{second},reject")) == [None, "-0.87"]


def test_an_issuer_is_asked_once_and_the_name_holds_for_later_months_and_after_a_move(run):
    april = changed(bare("2020年4月", "▲0.84"), SIGNATURE)
    first = run({"x/a": april})
    [asked] = first.checks[first.checks.check == "which_issuer"].itertuples()
    assert (asked.status, nets(first)) == ("skipped", ["-0.84"])
    for files in ({"x/b": UNSIGNED}, {"moved/a": april, "moved/b": UNSIGNED}):
        named = run(files | {"y/c": changed(TWIN, ("区分", "種別"))}, f"{asked.id},accept,,見本でんき")
        assert list(named.unit_prices.issuer) == ["見本でんき"] * len(files) + [""]
        assert "lapsed" not in set(named.checks.check)


def test_an_answer_that_cannot_be_meant_stops_the_run(run):
    notice = {"a": bare("2020年5月", "▲0.87", area="")}
    first = run(notice)
    for row, said in (
        (f"{id_of(first, 'which_area')},accept,,火星", "no area"),
        (f"{id_of(first, 'which_area')},reject,,九州", "needs the decision accept"),
        (f"{first.unit_prices.id[0]},accept,,九州", "takes this `answer`"),
    ):
        with pytest.raises(RunError, match=f"review.csv, line 2: .*{said}"):
            run(notice, row)


STORED = ROOT / "tests/stored_at_99826f7"
"""An input folder with a review.csv, and the outputs that commit 99826f7 wrote for it."""


@pytest.mark.parametrize("place", ["", "archive"])
def test_what_was_stored_at_99826f7_keeps_its_effect(tmp_path, place):
    shutil.copytree(STORED / "inbox", tmp_path / "in" / place)
    (tmp_path / "in" / place / "review.csv").replace(tmp_path / "in/review.csv")
    (tmp_path / "in" / place / "labels.toml").replace(tmp_path / "in/labels.toml")
    shutil.copytree(STORED / "outputs", tmp_path / "out")
    assert nencho("ingest", tmp_path / "in", "--out", tmp_path / "out").returncode == 0
    columns = ["issuer", "month", "item", "net", "review", *([] if place else ["series"])]
    now, then = (rows(each / "unit_prices.csv") for each in (tmp_path / "out", STORED / "outputs"))
    assert sorted([row[name] for name in columns] for row in now) == sorted([r[n] for n in columns] for r in then)
    assert "lapsed" not in {row["check"] for row in rows(tmp_path / "out/verification_report.csv")}
    assert rows(tmp_path / "out/changes.csv") == rows(STORED / "outputs/changes.csv") != []


NAMED_AT_5A49629 = ROOT / "tests/notices/named_at_5a49629"
"""Two unsigned issuers that print the same prices, named by id alone, and the prices that that commit wrote."""


@pytest.mark.parametrize(
    "place",
    ["{company}/{month}", "{other}/{month}", "{company}/2020/{month}", "{month}/{other}/n", "{month}/{company}"],
)
def test_what_was_named_and_priced_at_5a49629_keeps_its_effect_wherever_the_files_go(tmp_path, place):
    files = {"review.csv": (NAMED_AT_5A49629 / "inbox/review.csv").read_bytes()}
    for path in NAMED_AT_5A49629.glob("inbox/*/*.txt"):
        company = path.parent.name
        files[place.format(company=company, other="ab".replace(company, ""), month=path.stem)] = path.read_bytes()
    assert nencho("ingest", folder(tmp_path / "in", files), "--out", tmp_path / "out").returncode == 0
    columns = ["issuer", "month", "net", "review", "series", "wording"]
    now, then = (rows(each / "unit_prices.csv") for each in (tmp_path / "out", NAMED_AT_5A49629))
    assert [[row[name] for name in columns] for row in now] == [[row[name] for name in columns] for row in then]


def test_a_decision_on_a_price_whose_plan_or_item_was_misread_at_5a49629_still_reaches_it(run):
    rows = "低圧 でんきMプラン(関西D)\t▲0.87円/kWh\n特定小売供給約款\t▲0.87円/kWh\n"
    text = f"甲でんき株式会社\n2020年5月分 燃料費調整単価のお知らせ（九州エリア）\n\n区分\t燃料費調整単価\n{rows}"
    assert nets(run({"a": text.encode()}, "q32jd8km,accept,1.00", "hcxg9vzg,reject")) == ["1.00", None]
