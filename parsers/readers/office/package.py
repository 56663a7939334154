"""The parts of an Office file, which is a ZIP archive of XML, whether in its Strict form or its usual one."""

import posixpath
import zipfile
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring


def part(package: zipfile.ZipFile, name: str) -> Element:
    """Without namespaces, in which alone the two forms differ. A part that is not there is empty."""
    names = {each.lower(): each for each in package.namelist()}
    root = fromstring(package.read(names[name.lower()])) if name.lower() in names else Element("missing")
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
    return root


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
