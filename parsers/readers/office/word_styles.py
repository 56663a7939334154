"""What a Word file's styles, fonts and lists make of its text."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from parsers.notation.characters import UNKNOWN

_OFF = ("", "0", "false", "off")
_TOGGLES = ("vanish", "strike", "dstrike")
"""A style turns these the other way, and does not set them."""
_LONGEST_CHAIN = 20
_SYMBOLS = {
    "Symbol": {0x2D: "-", 0xB4: "×", 0xB8: "÷", 0x61: "α", 0x62: "β", 0x67: "γ", 0x44: "△"}
    | {ord(same): same for same in "0123456789+=()., "},
    "Wingdings 3": {0x70: "▲", 0x71: "▼", 0x72: "△", 0x73: "▽"},
    "Wingdings": {},
    "Wingdings 2": {},
    "Webdings": {},
}
"""Fonts that have pictures at the letters' places. One that is not listed is an unknown glyph."""


def value(element: Element | None, path: str, default: str = "") -> str:
    """An element with no value switches its property on."""
    found = element.find(path) if element is not None else None
    return default if found is None else found.get("val", "on")


def is_on(element: Element | None, path: str) -> bool:
    return value(element, path) not in _OFF


def in_font(text: str, font: str) -> str:
    """Word stores a symbol font's letter at its own place, or 0xF000 above that."""

    def shown(letter: str) -> str:
        is_private = 0xF000 <= ord(letter) <= 0xF0FF
        is_symbol = is_private or (font in _SYMBOLS and "!" <= letter <= "\xff")
        return _SYMBOLS.get(font, {}).get(ord(letter) % 256, UNKNOWN) if is_symbol else letter

    return "".join(map(shown, text))


class WordStyles:
    def __init__(self, styles: Element, numbering: Element) -> None:
        self._by_id = {style.get("styleId"): style for style in styles.iterfind("style")}
        self._plain = next((s.get("styleId", "") for s in styles.iterfind("style[@type='paragraph'][@default]")), "")
        self._defaults, self._numbering = styles.find("docDefaults/rPrDefault"), numbering

    def chain(self, name: str) -> Iterator[Element]:
        """A style, and those that it is based on."""
        for _ in range(_LONGEST_CHAIN):
            if (style := self._by_id.get(name)) is None:
                return
            yield style
            name = value(style, "basedOn")

    def _from(self, name: str, path: str) -> str:
        return next(filter(None, (value(style, path) for style in self.chain(name))), "")

    def of_paragraph(self, paragraph: Element, path: str) -> str:
        return value(paragraph, path) or self._from(value(paragraph, "pPr/pStyle", self._plain), path)

    def of_run(self, run: Element, paragraph: Element, table: str, name: str) -> str:
        """As the run has it; else its style, its paragraph's, its table's, or the document's default."""
        path, owners = f"rPr/{name}", (value(run, "rPr/rStyle"), value(paragraph, "pPr/pStyle", self._plain), table)
        found = [value(run, path), *(self._from(owner, path) for owner in owners), value(self._defaults, path)]
        if name in _TOGGLES and not found[0]:
            return "on" * (sum(each not in _OFF for each in found) % 2)
        return "" if (first := next(filter(None, found), "")) in _OFF else first

    def is_shaded(self, paragraph: Element, table: str) -> bool:
        styles = *self.chain(value(paragraph, "pPr/pStyle", self._plain)), *self.chain(table)
        return any(map(has_shade, (paragraph.find("pPr"), *styles)))

    def bullet(self, paragraph: Element) -> str:
        """What stands before a paragraph of a list; empty for any other."""
        number = self.of_paragraph(paragraph, "pPr/numPr/numId")
        if not number.isdecimal() or not int(number):
            return ""
        kind = value(self._numbering, f"num[@numId='{int(number)}']/abstractNumId")
        level = self.of_paragraph(paragraph, "pPr/numPr/ilvl") or "0"
        path = f"abstractNum[@abstractNumId='{kind}']/lvl[@ilvl='{level}']/lvlText"
        return value(self._numbering, path, "・") if (kind + level).isdecimal() else "・"


def has_shade(properties: Element | None) -> bool:
    shades = properties.iter("shd") if properties is not None else ()
    return any(s.get("fill", "auto").lower() not in ("auto", "ffffff") or s.get("val") == "solid" for s in shades)
