"""Opening an Office file, and handing it to the reader of its kind."""

import io
import warnings
import zipfile

from parsers import limits
from parsers.document import Document
from parsers.model import UnreadableError
from parsers.readers.office.package import relations

_OTHERS = {"ppt/": "PowerPoint", "xl/": "Excel (.xlsb)", "mimetype": "OpenDocument", "Index/": "iWork"}


def read_office(data: bytes) -> Document:
    try:
        with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(io.BytesIO(data)) as package:
            return _read(data, package)
    except (UnreadableError, MemoryError):
        raise
    except Exception as error:  # the libraries raise anything on a broken part
        raise UnreadableError("damaged_file", kind="Office") from error


def _read(data: bytes, package: zipfile.ZipFile) -> Document:
    parts = package.infolist()
    markup = sum(part.file_size for part in parts if part.filename.endswith((".xml", ".rels")))
    if markup > limits.OFFICE_BYTES or sum(part.file_size for part in parts) > 2 * limits.FILE_BYTES:
        raise UnreadableError("file_too_large", limit=limits.OFFICE_BYTES // limits.MEGABYTE)
    names = package.namelist()
    if "xl/workbook.xml" in names:
        from parsers.readers.office.workbook import read_workbook

        return read_workbook(data, package)
    main = dict(relations(package, "").values()).get("officeDocument", "word/document.xml")
    if main.startswith("word/") and main in names:
        from parsers.readers.office.word import read_word

        return read_word(package, main)
    kinds = (kind for start, kind in _OTHERS.items() if any(name.startswith(start) for name in names))
    raise UnreadableError("unsupported_format", kind=next(kinds, "Office"))
