"""Mail, saved pages, and the encodings that they come in."""

import base64
from email.message import EmailMessage

import pytest

from parsers import limits
from pipeline import ingest
from tests.helpers import SAMPLES, figures, folder, read, values
from tests.parsers.readers.test_office import RIGHT, SMALL, TITLE, codes
from tests.tools.office import as_xlsx
from tests.tools.typeset import as_html, as_text

BODY = "低圧：▲0.87円/kWh\n高圧：▲0.83円/kWh\n"


def mail(body=BODY, subject=TITLE, **attachments):
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = "見本でんき <a@example.com>", "b@example.com", subject
    message.set_content(body, charset="iso-2022-jp")
    for name, content in attachments.items():
        message.add_attachment(content, "application", "octet-stream", filename=name)
    return message


def statuses(tmp_path, data):
    checks = ingest(folder(tmp_path, {"m.eml": data}), jobs=1).checks
    return {file: rows.status.iloc[0] for file, rows in checks.groupby("file")}


def test_a_body_is_read_under_its_subject_and_its_senders_name():
    assert values(mail(subject=f"Fwd: {TITLE}").as_bytes()) == RIGHT
    assert read(mail().as_bytes()).notices[0].issuer == "見本でんき"


def test_of_text_and_html_only_the_page_is_read():
    message = mail("低圧：9.99円/kWh\n", "お知らせ")
    message.add_alternative(as_html(SMALL).decode(), subtype="html")
    assert values(message.as_bytes()) == RIGHT


def test_attachments_are_files_and_a_covering_note_is_no_error(tmp_path):
    message = mail(
        "今月のお知らせを添付します。\n",
        **{"お知らせ.pdf": (SAMPLES / "misprint.pdf").read_bytes(), "a.doc": b"\xd0\xcf\x11\xe0 "},
    )
    message.add_attachment(
        mail("添付します。\n", "転送", **{"単価.xlsx": as_xlsx(SMALL.replace("九州電力", "甲でんき"))})
    )
    assert statuses(tmp_path, message.as_bytes()) == {
        "m.eml": "skipped",
        "m.eml/お知らせ.pdf": "discrepancy",
        "m.eml/a.doc": "error",
        "m.eml/3.eml": "skipped",
        "m.eml/3.eml/単価.xlsx": "ok",
    }


def test_an_attachments_name_in_iso_2022_jp(tmp_path):
    name = "=?ISO-2022-JP?B?" + base64.b64encode("単価.txt".encode("iso2022_jp")).decode() + "?="
    data = mail("添付\n", "件名", x=as_text(SMALL)).as_bytes().replace(b'filename="x"', f'filename="{name}"'.encode())
    assert statuses(tmp_path, data)["m.eml/単価.txt"] == "ok"


def test_a_mail_that_is_cut_short_is_an_error():
    assert codes(mail(x=as_text(SMALL)).as_bytes()[:-60]) == [("error", "damaged_file")]


def test_a_saved_page_keeps_its_style_sheets(tmp_path):
    message = EmailMessage()
    message["From"] = "<Saved by Blink>"
    message.set_content(as_html(SMALL).decode() + '<p class="old">特別高圧：9.99円/kWh', subtype="html")
    message.add_related(".old { display: none }", subtype="css")
    assert values(message.as_bytes()) == RIGHT
    assert statuses(tmp_path, message.as_bytes()) == {"m.eml": "ok"}


@pytest.mark.parametrize(("encoding", "circled"), [("euc_jp", b"\xad\xa1"), ("iso2022_jp", b"\x2d\x21")])
def test_the_characters_that_windows_adds(encoding, circled):
    stand_in = "亜".encode(encoding)[3:5] if "2022" in encoding else "亜".encode(encoding)
    data = f"{TITLE}\n亜燃料費調整単価\n{BODY}".encode(encoding).replace(stand_in, circled)
    assert values(data) == RIGHT


def test_a_body_has_the_limit_of_a_text(monkeypatch):
    monkeypatch.setattr(limits, "TEXT_BYTES", 20)
    assert codes(mail().as_bytes()) == [("error", "file_too_large")]


@pytest.mark.parametrize(("depth", "is_read"), [(limits.ARCHIVE_DEPTH, True), (limits.ARCHIVE_DEPTH + 1, False)])
def test_mail_nests_as_deep_as_archives(tmp_path, depth, is_read):
    message = mail()
    for _ in range(depth):
        inner, message = message, mail("転送します。\n", "転送")
        message.add_attachment(inner)
    found = ingest(folder(tmp_path, {"m.eml": message.as_bytes()}), jobs=1)
    assert (len(found.figures), "archive_too_deep" in set(found.checks.check)) == (2 * is_read, not is_read)


def raw(body, kind="text/plain; charset=utf-8", more=""):
    return f"From: a@example.com\nSubject: Re: {TITLE}\nContent-Type: {kind}\n{more}\n".encode() + body


@pytest.mark.parametrize(
    "data",
    [
        raw("低圧：－ \n0.87円/kWh\n高圧：▲0. \n83円/kWh\n".encode(), "text/plain; format=flowed; delsp=yes"),
        b"From - Mon Mar 30 10:00:00 2020\n" + raw(BODY.encode()),
        raw(BODY.encode("gbk"), "text/plain; charset=gb2312"),
        raw(BODY.encode("cp932"), "text/plain; charset=x-sjis"),
        raw(base64.b64encode(BODY.encode()), more="Content-Transfer-Encoding: Base64 \n"),
    ],
    ids=["flowed", "From line", "gb2312", "x-sjis", "space after the encoding"],
)
def test_the_forms_that_mailers_send(data):
    assert values(data) == RIGHT


def test_an_encoded_message_under_a_name_in_raw_utf_8(tmp_path):
    more = 'Content-Transfer-Encoding: base64\nContent-Disposition: attachment; filename="単価.eml"\n'
    data = raw(base64.encodebytes(raw(BODY.encode())), "message/rfc822", more)
    assert set(ingest(folder(tmp_path, {"m.eml": data}), jobs=1).figures.file) == {"m.eml/単価.eml"}


def test_a_reply_that_corrects_does_not_repeat_what_it_quotes():
    quoted = "\n> 低圧：▲0.78円/kWh\n"
    assert values(raw(f"誤りがありました。低圧は正しくは▲0.87円/kWhです。\n{quoted}".encode())) == {"low": "-0.87"}
    assert values(raw(f"誤りがありました。追ってご連絡します。\n{quoted}".encode())) == {}


OLD, NEW = "低圧：▲0.78円/kWh", "低圧：▲0.87円/kWh"
OPENINGS = [
    "差出人: 見本でんき\n送信日時: 2020年3月30日 10:00\n件名: お知らせ",
    "________________________________\nFrom: a@example.com\nSent: Monday, March 30, 2020 10:00 AM",
    "*From:* a@example.com\n*Date:* 2020-03-30",
    "送信元：見本でんき\n宛先：経理部",
    "-----Original Message-----",
    "-------- 元のメール --------",
    "On Mon, Mar 30, 2020 at 10:00 AM a@example.com wrote:",
    "2020年3月30日(月) 10:00 見本でんき a@example.com:",
    "2020/03/30 10:00、見本でんきのメール:",
]


def as_outlooks_page(text):
    lines = (line.replace(":", ":</span></b><span\n>", 1) for line in text.split("\n"))
    page = "".join(f"<p class=MsoNormal><b><span>{line}<o:p></o:p></span></p>\n" for line in lines)
    return raw(page.encode("ascii", "xmlcharrefreplace"), "text/html")


@pytest.mark.parametrize("form", [lambda text: raw(text.encode()), as_outlooks_page], ids=["text", "page"])
@pytest.mark.parametrize("opening", OPENINGS)
def test_all_that_follows_a_mailers_opening_is_quoted(form, opening):
    assert figures(form(f"訂正いたします。\n{NEW}\n\n{opening}\n\n{OLD}")) == figures(raw(NEW.encode()))
    assert values(form(f"ご確認ください。\n\n{opening}\n\n{OLD}")) == {"low": "-0.78"}


@pytest.mark.parametrize(
    "data",
    [
        raw(f"a@example.com wrote:\n> {OLD}\n\n訂正いたします。\n{NEW}".encode()),
        raw(f"<p>訂正いたします。<blockquote><p>{OLD}</blockquote>{NEW}".encode(), "text/html"),
        raw(f"{NEW}\n{OPENINGS[0]}\n{OLD}".encode()).replace(b"Re:", "【訂正】Re:".encode()),
    ],
    ids=["below", "around", "in the subject"],
)
def test_wherever_the_correction_stands(data):
    assert figures(data) == figures(raw(NEW.encode()))


@pytest.mark.parametrize("after", [b"\x1b(B\x0e%b\x0f", b"\x1b(J\x0e%b\x0f\x1b(B", b"\x1b$B$N\x0e%b\x0f$N\x1b(B"])
def test_half_width_kana_between_shifts_as_windows_writes_them(after):
    kana = bytes(byte - 0x80 for byte in "ｶｽﾀﾏｰｾﾝﾀｰ".encode("cp932"))
    assert values(mail(BODY + "@@\n").as_bytes().replace(b"@@", after % kana)) == RIGHT


def test_an_attachment_is_found_in_a_related_mail_with_no_recipient(tmp_path):
    message = mail("今月のお知らせを添付します。\n")
    del message["To"]
    message.add_related(as_xlsx(SMALL), "application", "octet-stream", filename="n.xlsx")
    assert message.get_content_type() == "multipart/related"
    assert [file for file in statuses(tmp_path, message.as_bytes()) if file.endswith("n.xlsx")]
