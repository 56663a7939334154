"""Making a workbook fit for openpyxl, and leaving out the sheets that would only cost time."""

import html
import io
import re
import zipfile

from parsers.readers.office.package import part

_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_EMPTY_FILL = re.compile(rb"<((?:\w+:)?)fill(?:\s*/>|></\1fill>)")
_UNUSED = re.compile(
    rb"""<(?:\w+:)?family val=["'][-\d]{2,}["']\s*(?:/>|></[\w:]+>)|<(?:\w+:)?definedNames>.*?definedNames>""", re.S
)
"""A font family of two digits, and names such as the print titles. Excel allows values that openpyxl refuses."""
_EMPTY_SHEET = b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData/></worksheet>'
_SHARED = re.compile(rb"""t=["']s["'][^>]*>\s*<(?:\w+:)?v>(\d+)""")
_ON_THE_SUBJECT = "調整|燃|離島|市場"
_MAY_GO_ON = "|単価|円[/／]|原油|LNG|ＬＮＧ|石炭|値引|激変|軽減|賦課|基準|訂正|[▲△]"
"""A short sheet may go on from another without naming the subject again."""
_FEW, _MANY = 5, 2000
"""Counts of numbers. A sheet with fewer than the first may be a cover, which names the issuer."""


def in_usual_form(data: bytes) -> bytes:
    """openpyxl reads neither a Strict workbook nor an empty fill."""
    package = zipfile.ZipFile(io.BytesIO(data))
    markup = ((name, package.read(name)) for name in package.namelist() if name.endswith((".xml", ".rels")))
    changed = {name: usual for name, xml in markup if (usual := _usual_form(name, xml)) != xml}
    return _with_parts(package, changed) if changed else data


def without_idle_sheets(data: bytes, package: zipfile.ZipFile) -> tuple[bytes, bool]:
    """The workbook, and whether a sheet of it was emptied."""
    strings = ["".join(item.itertext()) for item in part(package, "xl/sharedStrings.xml")]
    sheets = (name for name in package.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name))
    idle = {name: _EMPTY_SHEET for name in sheets if _is_beside_the_point(package.read(name), strings)}
    return (_with_parts(package, idle), True) if idle else (data, False)


def _with_parts(package: zipfile.ZipFile, changed: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as archive:
        for name in dict.fromkeys(package.namelist()):
            archive.writestr(name, changed.get(name) or package.read(name))
    return copy.getvalue()


def _usual_form(name: str, xml: bytes) -> bytes:
    xml = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", xml).replace(b' conformance="strict"', b"")
    if b"family " in xml or name.endswith("workbook.xml"):
        xml = _UNUSED.sub(b"", xml)
    return _EMPTY_FILL.sub(rb"<\1fill><\1patternFill/></\1fill>", xml) if name.endswith("styles.xml") else xml


def _is_beside_the_point(xml: bytes, strings: list[str]) -> bool:
    """It holds numbers, such as meter readings, and says nothing of the adjustment."""
    used = list(map(int, _SHARED.findall(xml)))
    numbers = xml.count(b"v>") // 2 - len(used)
    if numbers < _FEW or (numbers < _MANY and b"drawing " in xml):  # its title may be in a text box
        return False
    inline = set(re.findall(r">([^<]*[^\x00-%'-\x7f][^<]*)", xml.decode(errors="replace")))
    text = " ".join([html.unescape(" ".join(inline)), *(strings[n] for n in set(used) if n < len(strings))])
    return not re.search(_ON_THE_SUBJECT + _MAY_GO_ON if numbers < _MANY else _ON_THE_SUBJECT, text)
