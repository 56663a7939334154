"""The parts of an Office file, which is a ZIP archive of XML, whether in its Strict form or its usual one."""

import posixpath
import zipfile
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring

from parsers.document import Document
from parsers.model import Spot
from parsers.readers.scan import LARGE_AREA

PICTURES = ("blip", "imagedata")
_POINT = 12_700
"""In the units of a drawing."""


def part(package: zipfile.ZipFile, name: str) -> Element:
    """Without namespaces, in which alone the two forms differ. A part that is not there is empty."""
    names = {each.lower(): each for each in package.namelist()}
    root = fromstring(package.read(names[name.lower()])) if name.lower() in names else Element("missing")
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
    return root


def shows_large_picture(package: zipfile.ZipFile, name: str, drawing: Element, area: float) -> bool:
    """Whether a drawing in the part `name`, of `area` square points, is half a page or more and may say something."""
    ids = [each.get("embed") or each.get("id") for each in drawing.iter() if each.tag in PICTURES]
    if area < LARGE_AREA or not ids:
        return False
    from parsers.readers.scan.blank import may_say_something

    stored = {target for key, (_, target) in relations(package, name).items() if key in ids} & set(package.namelist())
    return not stored or any(may_say_something(package.read(target)) for target in stored)


def area_of(extent: Element | None) -> float:
    """In square points."""
    return 0.0 if extent is None else int(extent.get("cx", 0)) * int(extent.get("cy", 0)) / _POINT**2


def add_pictures(package: zipfile.ZipFile, name: str, drawing: Element, spot: Spot, document: Document) -> None:
    """Those in a drawing of the part `name`."""
    if ids := [each.get("embed") or each.get("id", "") for each in drawing.iter() if each.tag in PICTURES]:
        from parsers.readers.pictures import add_picture

        related, names = relations(package, name), package.namelist()
        for file in (related[each][1] for each in ids if each in related and related[each][1] in names):
            add_picture(document, package.read(file), spot)


def relations(package: zipfile.ZipFile, name: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that this one points to, by id. An empty `name` is the package itself."""
    folder, file = posixpath.split(name)
    return {
        each.get("Id", ""): (
            each.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join("/", folder, unquote(each.get("Target", "")).replace("\\", "/")))[1:],
        )
        for each in part(package, posixpath.join(folder, "_rels", f"{file}.rels"))
        if each.get("TargetMode") != "External"
    }
