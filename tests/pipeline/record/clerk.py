"""A folder, and what a clerk does with it."""

import csv
import io
from contextlib import contextmanager
from pathlib import Path

from pipeline.commands.close import close
from pipeline.export.unit_prices import row_of
from pipeline.messages import catalogue
from pipeline.review.answers import Answer
from pipeline.review.verdict import Verdict
from pipeline.run.batch import Options, run
from pipeline.run.deciding import decide
from tests.helpers import changed, folder, in_this_process
from tests.pipeline.verify.test_proof import bare

PRICES = {"2020-03": "▲0.82", "2020-04": "▲0.84", "2020-05": "▲0.87", "2020-06": "▲0.90"}
WORDS = {
    "hill": "平素より当社の電気をご利用いただき、まことにありがとうございます。ご不明な点はお客さまセンターまでお問い合わせください。",
    "sea": "海の町の皆さまへお届けする電気の、今月のご案内です。検針票とあわせて、お手元に大切に保管していただきますようお願いします。",
    "wood": "森の電気をお選びくださった会員の方々に御礼を申し上げます。詳しい内容は、会員専用の画面でいつでもご覧いただけます。",
    "": "",
}


def notice(month, words="", signed=False, price=None):
    """Kyushu's low-voltage price. `words` is one of `WORDS`, or any text."""
    markup = bare(f"2020年{int(month[5:])}月", price or PRICES[month], more=f"\n{WORDS.get(words, words)}\n")
    return markup if signed else changed(markup, ("> 甲でんき株式会社\n", ""))


class Clerk:
    def __init__(self, path):
        self.path = Path(path)
        self.path.mkdir(exist_ok=True)

    def put(self, files):
        folder(self.path, files)
        return self

    def move(self, old, new):
        (self.path / new).parent.mkdir(parents=True, exist_ok=True)
        (self.path / old).rename(self.path / new)

    def remove(self, *names):
        for name in names:
            (self.path / name).unlink()

    @contextmanager
    def results(self, month=""):
        with in_this_process(), run([self.path], Options(month=month)) as results:
            yield results

    def prices(self):
        """By the first of their files."""
        with self.results() as results:
            return {row.sources.split(" | ")[0]: row for row in map(row_of, results.prices)}

    def nets(self):
        return {file: row.net for file, row in self.prices().items()}

    def issuers(self):
        return {file: row.issuer for file, row in self.prices().items()}

    def findings(self, kind, month=""):
        with self.results(month) as results:
            return [finding for finding in (*results.findings, *results.unasked) if finding.kind == kind]

    def sentence(self, words):
        with self.results() as results:
            return next(entry.id for entry in results.wording.entries if words in entry.text)

    def level(self, month=""):
        with self.results(month) as results:
            return Verdict(results).level

    def decide(self, *answers, by="佐藤"):
        with self.results() as results:
            decide(results, self.path, [Answer(*each) for each in answers], by, catalogue("en"))

    def name(self, file, name):
        with self.results() as results:
            asked = (each for each in results.findings if each.kind == "which_issuer")
            question = next(each.id for each in asked if file in results.issuers.files_of(each.subject.owner))
            decide(results, self.path, [Answer(question, "accept", answer=name)], "佐藤", catalogue("en"))

    def approve_wording(self):
        with self.results() as results:
            unread = [entry.id for entry in results.wording.entries if entry.id not in results.decisions]
            if unread:
                decide(results, self.path, [Answer(name, "accept") for name in unread], "佐藤", catalogue("en"))

    def close(self, month, reopen_note=""):
        with in_this_process():
            return close(self.path, month, "鈴木", Options(), reopen_note)

    def log(self):
        return list(csv.DictReader(io.StringIO((self.path / "review_log.csv").read_text("utf-8-sig"))))
