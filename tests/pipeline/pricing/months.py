"""An issuer whose wording has been approved, and whose next notice arrives in any format."""

import io
from email.message import EmailMessage
from typing import NamedTuple

import pymupdf
from PIL import Image

from pipeline.review.verdict import FAILING, Verdict
from tests.helpers import ran
from tests.tools.office import as_docx, as_xlsx
from tests.tools.typeset import as_html, as_pdf, as_text

PRICES = {3: "▲0.82", 4: "▲0.84", 5: "▲0.87"}


def notice(month, *lines, price=""):
    return "\n".join(
        [
            f"# 2020年{month}月分 燃料費調整単価のお知らせ（九州エリア）",
            "> 甲でんき株式会社",
            "| 区分 | 燃料費調整単価（税込） |",
            f"| 低圧 | {PRICES[month]}円/kWh{price} |",
            "",
            "いつもありがとうございます。",
            *lines,
        ]
    )


def mail(body, *attachments, subject="単価のご連絡"):
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = "a@example.jp", "b@example.jp", subject
    message.set_content(body)
    for number, content in enumerate(attachments):
        message.add_attachment(content, "application", "octet-stream", filename=f"file{number}")
    return message.as_bytes()


def as_mail(markup):
    return mail(as_text(markup).decode())


FORMATS = {"text": as_text, "html": as_html, "pdf": as_pdf, "workbook": as_xlsx, "word": as_docx, "mail": as_mail}


def banner(text, height=60):
    """A PNG file of one line."""
    page = pymupdf.open().new_page(width=20 + 16 * len(text), height=30)
    page.insert_text((10, 21), text, fontname="japan", fontsize=16)
    picture = Image.open(io.BytesIO(page.get_pixmap(dpi=576).tobytes()))
    size = round(picture.width * height / picture.height), height
    picture.resize(size, Image.Resampling.LANCZOS).save(data := io.BytesIO(), "PNG")
    return data.getvalue()


class Outcome(NamedTuple):
    billed: list[int]
    """The months that have a `net`."""
    passes: bool
    """Under `--fail-on unread`."""
    ids: dict[str, str]
    """Of each sentence, by its text."""
    figures: bytes


def outcome(files, decisions=()):
    with ran(files, decisions=list(decisions)) as results:
        billed = sorted({int(price.account.month[5:]) for price in results.prices if price.net is not None})
        ids = {entry.text: entry.id for entry in results.wording.entries}
        passes = Verdict(results).level not in FAILING["unread"]
        return Outcome(billed, passes, ids, b"".join(results.figures_csv()))


def approving(files):
    """The rows of review.csv that approve all their wording."""
    rows = [f"{name},accept" for name in outcome(files).ids.values()]
    assert outcome(files, rows).passes
    return rows


def next_month(first, then, keeps_first=True):
    return outcome((first if keeps_first else {}) | then, approving(first))
